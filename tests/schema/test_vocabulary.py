import pytest

from contrastlens.schema.vocabulary import Name


@pytest.mark.parametrize("name", ["CustNo", "custno", "customer_no", "Customer No."])
def test_one_name_however_it_is_spelled(name):
    read = Name.of(name)
    assert (read.noun, read.says_number, read.names_individuals) == ("customer", True, True)


@pytest.mark.parametrize("name", ["paid", "humidity", "number_of_children", "customer_age", ""])
def test_ordinary_names_say_nothing_of_ids(name):
    read = Name.of(name)
    assert not (read.says_id or read.says_number or read.names_individuals)
