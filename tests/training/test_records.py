import pytest

from training.records import DS2, held_back


def test_ds2_and_its_excerpts_are_held_back():
    assert len(DS2) == 22
    assert all(held_back("mitdb", name) and held_back("qtdb", f"sel{name}") for name in DS2)
    assert not held_back("mitdb", "101")


@pytest.mark.parametrize("name", ["803", "820", "821", "840", "847"])
def test_an_excerpt_follows_its_svdb_patient(name):
    assert held_back("qtdb", f"sel{name}") == held_back("svdb", name)
