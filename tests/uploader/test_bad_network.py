import pytest

from benchmarks.bad_network import discrepancies, run_all


def test_kills_and_a_faulty_network_lose_and_repeat_nothing(site, tmp_path):
    runs = list(run_all(site, [1001, 1002, 1003], tmp_path))
    assert [run.faults for run in runs] == [[]] * 3
    assert all(len(run.spooled) == 3 and run.tally["uploader killed"] for run in runs)


@pytest.mark.parametrize(
    ("stored", "complaint"),
    [
        ({"a": [1, 2], "b": [4, 5]}, ""),
        ({"a": [1, 2], "b": [4]}, "b has 1 samples stored and 2 spooled"),
        ({"a": [1, 2]}, "b has 0 samples stored and 2 spooled"),
        ({"a": [1, 3], "b": [4, 5]}, "a has wrong or repeated samples"),
        ({"a": [1, 2], "b": [2, 3]}, "b has wrong or repeated samples"),
        ({"a": [1, 2], "b": [4, 5], "c": [4, 5]}, "c is stored but was never spooled"),
    ],
)
def test_the_audit_sees_each_kind_of_harm(stored, complaint):
    assert "".join(discrepancies([1, 2, 3, 4, 5], {"a": 2, "b": 2}, stored)) == complaint
