import pytest

import contrastlens as cl
from contrastlens.analyses import editing
from contrastlens.analyses.two_files import read_two_tables


def test_the_second_file_is_read_as_the_first_and_lone_columns_are_named():
    first = b"day,paid,price,file,old\n25/01/2024,Yes,1.5,a,1\n03/02/2024,No,2.5,b,2\n"
    second = b"price;new;paid;day;file\n3,5;x;yes;04/03/2025;c\nask;y;NO;05/03/2025;d\n"
    table = read_two_tables(first, second, names=("2024.csv", "2025.csv"))
    assert list(table.frame) == ["day", "paid", "price", "file", "source_file"]
    assert table.frame["source_file"].tolist() == ["2024", "2024", "2025", "2025"]
    assert table.frame["paid"].tolist() == ["Yes", "No", "Yes", "No"]
    assert table.frame["day"].dt.month.tolist() == [1, 2, 3, 3]
    assert table.frame["price"].fillna(0).tolist() == [1.5, 2.5, 3.5, 0]
    assert table.warnings[:2] == [
        "Only '2024.csv' has 'old', so it is left out.",
        "Only '2025.csv' has 'new', so it is left out.",
    ]
    assert any(note.startswith("2025.csv") and "'price'" in note for note in table.warnings)


def test_files_of_one_name_are_told_apart_and_the_second_can_go_again():
    work = editing.open_file(b"a,y\n1,p\n2,q\n", "export.csv")
    both = editing.set_second_file(work, b"a,y\n3,p\n4,q\n5,q\n", "export.csv")
    assert (str(both.rows.condition), both.class_sizes) == ("file = first", (2, 3))
    assert editing.set_second_file(both) == work
    with pytest.raises(cl.InputError, match="no column in common"):
        editing.set_second_file(work, b"b,c\n1,p\n2,q\n", "other.csv")
