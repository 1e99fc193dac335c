import csv
import io

import pytest

from acquisition.formats.spreadsheet import csv_text


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\u200b=1", "＝1"])
def test_text_cannot_become_a_formula(text):
    assert next(csv.reader(io.StringIO(csv_text([[text]])))) == [f"'{text}"]


def test_nor_where_semicolons_part_the_cells():
    assert next(csv.reader(io.StringIO(csv_text([[1, "a;=1"]])), delimiter=";"))[1].startswith("'")


def test_numbers_and_plain_text_are_unchanged():
    assert csv_text([[-1.5, 2, 'O"Neil, A-B']]) == '-1.5,2,"O""Neil, A-B"\r\n'
