"""Headers, titles, totals and ragged rows."""

import pytest

from tests.tables.reading import cells, read, refusal, says

HEADER = "name,age,city\n"
BODY = "Ann,31,Rome\nBo,4,Oslo\nCy,50,Rome\n"
EXPECTED = {"name": ["Ann", "Bo", "Cy"], "age": [31, 4, 50], "city": ["Rome", "Oslo", "Rome"]}


@pytest.mark.parametrize(
    "above",
    [
        "Staff list\n",
        "Staff list,,\n,,\n",
        "Staff list, 2024\n\n",
        "Exported by,Dana\nDate,2024-01-05\n\n",
        "Exported by,Dana,\nRows,3,\n",
        "# made by a script, version 2\n# more\n",
        "Person,,Place\n",
        "Person,Person,Place\n",
    ],
)
def test_rows_above_the_header(above):
    table = read(above + HEADER + BODY)
    assert cells(table) == EXPECTED
    assert table.options.header_row == above.count("\n") + 1
    assert says(table.warnings, "above the table", "set the header row")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (HEADER + BODY + "Total,85,\n", 5),
        (HEADER + BODY + ",85,\n", 5),
        (HEADER + BODY + "\nGrand total,85,\nSource: payroll\n", 6),
        (HEADER + BODY + "\nAges as of last May\n", 6),
        (HEADER + BODY + "(3 rows)\n", 5),
        (HEADER + ",years,\n" + BODY, 2),
        (HEADER + BODY.replace("Bo", HEADER + "Bo"), 3),
    ],
)
def test_rows_that_are_not_data(text, line):
    table = read(text)
    assert cells(table) == EXPECTED
    assert says(table.warnings, f"line {line} ", "footer rows" if line > 4 else "rows to skip")


@pytest.mark.parametrize("last", ["Total,7,Paris", ",12,", "Di,,", "Di,85,"])
def test_a_last_row_that_only_resembles_totals_stays(last):
    assert len(read(HEADER + BODY + last).frame) == 4


def test_rows_to_skip_can_be_set():
    text = HEADER + BODY + "Total,85,\n"
    assert cells(read(text, footer_rows=0))["name"] == ["Ann", "Bo", "Cy", "Total"]
    assert cells(read(text, footer_rows=2))["name"] == ["Ann", "Bo"]
    assert "fewer footer rows" in refusal(text, footer_rows=4)
    assert len(read(HEADER + ",years,\n" + BODY, skip_rows=[0]).frame) == 4
    assert cells(read(text, skip_rows=[2, 5]))["name"] == ["Bo", "Cy"]


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        "1,2,3\n4,5,6\n7,8,9\n",
        "5.1,3.5,setosa\n4.9,3.0,setosa\n6.2,2.9,virginica\n",
        "x,o,win\no,x,loss\nx,x,win\no,o,loss\n",
        "?,a,1\n2,b,2\n3,c,3\n",
        "7,,\n1,2,3\n4,5,6\n",
        "2019,5.5\n2020,6.5\n2021,7.5\n",
        "2024-01-01,4\n2024-01-02,9\n",
        "Ann,unknown,3,9,5\nBo,2,6,1,2\nCy,3,7,8,3\n",
    ],
)
def test_no_header(text):
    table = read(text)
    assert list(table.frame)[:2] == ["column_1", "column_2"]
    assert len(table.frame) == text.count("\n")
    assert says(table.warnings, "set the header row to 1")


def test_a_title_above_no_header():
    table = read("Staff list\n\n" + BODY)
    assert cells(table)["column_1"] == EXPECTED["name"]


@pytest.mark.parametrize(
    ("header", "body"),
    [
        ("name,city", "Ann,Rome\nBo,Oslo\n"),
        ("country,2019,2020,2021", "Peru,1.5,2.5,3.5\nChad,4,5,6\n"),
        ("country,2020", "Peru,15\nChad,4\n"),
        ("0,1,2", "0.5,1.5,7\n2.5,0.1,3\n"),
        ("400,410,420,430", "0.5,0.6,0.9,0.1\n0.2,0.1,0.3,0.4\n"),
        ("id,10,25,50,90", "1,5,6,7,1\n2,8,9,1,2\n"),
        ("shop,2024-01-01,2024-02-01", "a,5,6\nb,7,8\n"),
        ("milk,bread", "milk,\n,bread\nmilk,bread\n"),
        ("spam,length", "spam,10\nham,12\n"),
        ("![x](y),<b>,$5-$10,=1+1,a = b AND c,O'Brien", "1,2,3,4,5,6\n"),
    ],
)
def test_unusual_headers(header, body):
    assert list(read(f"{header}\n{body}").frame) == header.split(",")


def test_header_row_can_be_set():
    assert cells(read("a,b\nc,d\n", header_row=0)) == {
        "column_1": ["a", "c"],
        "column_2": ["b", "d"],
    }
    assert cells(read("a,b\n\n5,7\n3,4\n", header_row=3)) == {"5": [3], "7": [4]}
    assert "line 9" in refusal("a,b\n1,2\n", header_row=9)


def test_empty_and_repeated_names():
    table = read(',x,x,x_2,"two\nlines ",,none\n1,2,3,4,5,,\n')
    assert list(table.frame) == ["column_1", "x", "x_3", "x_2", "two lines", "none"]
    assert table.frame.iloc[0, :5].tolist() == [1, 2, 3, 4, 5]
    assert says(table.notes, "'x' to 'x_3'")
    assert says(table.notes, "1 empty column")


def test_a_header_with_few_names_is_no_title():
    table = read(",,,class\n1,2,3,a\n4,5,6,b\n7,8,9,a\n1,1,1,b\n2,2,2,a\n3,3,3,a\n")
    assert list(table.frame) == ["column_1", "column_2", "column_3", "class"]


def test_a_header_that_leaves_the_row_labels_unnamed():
    assert list(read(",name\nx,Ann\ny,Bo\n").frame) == ["column_1", "name"]
    table = read(",sex,colour\nAnn,f,red\n" + "Bo,m,blue\n" * 7)
    assert list(table.frame) == ["column_1", "sex", "colour"]


def test_row_names_as_r_writes_them():
    table = read('"age" "city"\n"1" 31 "Rome"\n"2" 4 "Oslo"\n'.replace(" ", "\t"))
    assert cells(table) == {"column_1": [1, 2], "age": [31, 4], "city": ["Rome", "Oslo"]}
    assert says(table.warnings, "row names")


def test_short_row():
    text = HEADER + '"A\nnn",31,Rome\n\nBo,4\nCy,50,Rome\n'
    assert "Line 5 has 2 cells instead of 3" in refusal(text)
    padded, skipped = read(text, ragged="pad"), read(text, ragged="skip")
    assert cells(padded)["city"] == ["Rome", None, "Rome"]
    assert cells(skipped)["age"] == [31, 50]
    assert says(padded.warnings, "line 5")
    assert says(skipped.warnings, "line 5")


def test_long_row_is_never_cut():
    text = HEADER + BODY + "Lee, Di,7,Oslo\n"
    assert "Line 5 has 4 cells instead of 3" in refusal(text)
    assert "Line 5" in refusal(text, ragged="pad")
    assert cells(read(text, ragged="skip")) == EXPECTED


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (HEADER + "Ann,31,\nBo,4,Oslo\nLee, Di,7,\n", 4),  # the extra cell hides behind a blank
        (HEADER + "Ann,31,Rome,\nBo,4,Oslo,\nCy,Rome,\n", 4),  # or the missing one behind a comma
        (HEADER + "Ann\n" + BODY, 2),
        (HEADER + "Lee, Di,7,Oslo\n" + BODY, 2),
        (HEADER + BODY + "Di", 5),
        ("name,age\n" + BODY + BODY, 2),
        ("a,b,c,d,e\n" + BODY, 2),
        ("1,2\n3,4,5\n6,7,8\n9,1,2\n", 1),
    ],
)
def test_shifted_cells_are_not_passed_over(text, line):
    assert f"Line {line} has" in refusal(text)


def test_a_word_above_numbers_makes_a_header_even_if_other_names_are_values_too():
    text = "red,blue,size\n" + "".join(f"red,blue,{n}\nblue,red,{n}.5\n" for n in range(10))
    assert list(read(text).frame.columns) == ["red", "blue", "size"]
