"""A warning's remedy does what it says, and special codes go in one step."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from contrastlens import read_table
from tests.tables.reading import cells, read, read_column, says


def remedied(data, note, **reading):
    return read_table(data, **note.remedy.applied_to({"reading": reading})["reading"])


def test_codes_in_twenty_columns_go_in_one_step():
    rng = np.random.default_rng(0)
    clean = pd.DataFrame({f"x{n}": rng.integers(0, 2 + 9 * n, 300) for n in range(20)})
    coded = clean.copy()
    for n, name in enumerate(clean):
        codes = [[-9], [-9, -8], [-9, -8, -7], [-7]][n % 4]
        coded.loc[:29, name] = np.resize(codes, 30)
    coded["change"] = clean["change"] = np.resize(range(-9, 10), 300)
    coded.loc[30, "x5"] = 1234
    data, reading = coded.to_csv(index=False).encode(), {"column_blanks": {"x5": ["1234"]}}
    (note,) = read_table(data, **reading).warnings
    assert "-9, -8 and -7 may stand for" in note and note.columns == tuple(clean)[:20]
    assert note.remedy.label == "Make -9, -8 and -7 blank in 20 columns"
    table = remedied(data, note, **reading)
    assert table.warnings == []
    assert table.frame.isna().equals((coded != clean) & coded.notna())
    assert cells(read_table(b"x0,change\n-8,-8\n", like=table.schema)) == {
        "x0": [None],
        "change": [-8],
    }


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 2, 3, 4, 5, 97, 98, 99], ["99", "98", "97"]),
        ([1, 2, 3, 4, 5, 77, 88, 99], ["99", "88", "77"]),
        ([-9, -8, -2, -1, *range(20, 60)], ["-9", "-8", "-2", "-1"]),
        ([-9, *range(18, 98), 999], ["-9", "999"]),
        ([0, 1, 99], ["99"]),
        (range(-9, 30), None),
        (range(-3, 4), None),
        ([-7, *range(30)], None),
        (range(90, 100), None),
        ([96, 97, 98, 99], None),
        ([66, 77, 88, 99], None),
    ],
)
def test_which_values_are_codes(values, codes):
    found = [it.remedy.changes["reading"] for it in read_column(list(values)).warnings]
    assert found == [{"column_blanks": {"x": codes}}] * bool(codes)


def test_a_doubtful_code_counts_where_several_columns_have_it():
    rows = [
        f"{n or -8},{'abc'[n % 3] if n else -8},{n % 3 * 2 - 2},{n % 3 * 2 - 2}" for n in range(30)
    ]
    (note,) = read("\n".join(["age,answer,dose,shift", *rows])).warnings
    assert note.remedy.changes["reading"] == {"column_blanks": {"age": ["-8"], "answer": ["-8"]}}


def test_unrelated_codes_have_a_button_each():
    rows = [f"{n or -999},{60 + n if n else 0}" for n in range(40)]
    labels = [it.remedy.label for it in read("\n".join(["score,pulse", *rows])).warnings]
    assert labels == ["Make -999 blank", "Make 0 blank"]


def numbered(*values):
    return "n,x\n" + "".join(f'{n},"{value}"\n' for n, value in enumerate(values))


@pytest.mark.parametrize(
    ("content", "column", "last"),
    [
        (numbered("5", "1,234"), "x", 1.234),
        (numbered("03/04/2024", "01/02/2024"), "x", pd.Timestamp("2024-02-01")),
        (numbered(20240130, 20240131), "x", pd.Timestamp("2024-01-31")),
        (numbered("12", "007"), "x", 7),
        (numbered("1.1", "1.10"), "x", "1.10"),
        (numbered("QQ", "XY", "NA"), "x", "NA"),
        (numbered("A", "A", "B", "a"), "x", "a"),
        (numbered("A", "A", "a"), "x", "A"),
        (numbered(*range(20), "later"), "x", "later"),
        (numbered(*"12345", "6+", *"12345", "6+"), "x", 6),
        ("n,x\na,1\nb,2\nc,3\nTotal,6\n", "n", "Total"),
        ("1,2\n3,4\n5,7\n", "2", 7),
        ("a,b\n1,2\n3,4\n5,6\n7,8\n\nc,d\n1,5\n2,9\n", "d", 9),
    ],
)
def test_a_remedy_reads_the_other_way(content, column, last):
    note = next(it for it in read(content).warnings if it.remedy)
    json.dumps(note.remedy.changes)
    table = remedied(content.encode(), note)
    assert cells(table)[column][-1] == last and note not in table.warnings


@pytest.mark.parametrize("counts", [",,1,2,3", "1,2,3,4,5"])
def test_a_row_that_numbers_the_columns_is_no_header(counts):
    rows = "".join(f"{7 * n},{n % 3},{n * n},{9 - n},5\n" for n in range(9))
    table = read(f"{counts}\nb,AC,LB,AC,FM\n{rows}")
    assert list(table.frame) == ["b", "AC", "LB", "AC_2", "FM"] and len(table.frame) == 9
    assert list(read(f"0,1,2,3,4\nkg,kg,kg,m,m\n{rows}").frame) == list("01234")


def test_a_name_that_is_also_a_value_casts_no_doubt_on_many_others():
    rows = "".join(f"{n},{n % 5},{n * n},{['Remote', 'Office'][n % 2]}\n" for n in range(9))
    assert read(f"pay,years,size,Remote\n{rows}").warnings == []


def test_rows_that_a_filter_hides_are_pointed_out():
    book = openpyxl.Workbook()
    for row in [("a", "b"), *((n, n % 3) for n in range(6))]:
        book.active.append(row)
    book.active.auto_filter.ref = "A1:B7"
    for row in (3, 5, 20):
        book.active.row_dimensions[row].hidden = True
    book.save(file := io.BytesIO())
    table = read(file.getvalue())
    assert len(table.frame) == 6 and says(table.warnings, "A filter hides 2 rows")


@pytest.mark.parametrize("orient", ["columns", "index"])
@pytest.mark.parametrize("third", [["x", "y", "z"], [1, 2, 3]])
def test_json_with_named_rows_is_read_the_right_way_round(orient, third):
    frame = pd.DataFrame({"age": [31, 45, 27], "b": third}, index=["C1", "C2", "C3"])
    assert cells(read(frame.to_json(orient=orient))) == {
        "key": ["C1", "C2", "C3"],
        **frame.to_dict("list"),
    }
    one = read(frame.head(1).assign(c=5).to_json(orient=orient), like={"age": "number"})
    assert cells(one)["age"] == [31]


@pytest.mark.parametrize("form", ["```json\n{}\n```\n", "// exported\n{}"])
def test_json_as_it_is_pasted(form):
    assert cells(read(form.format('[{"a": "//x"}, {"a": "y"}]'))) == {"a": ["//x", "y"]}


def test_cases(data_dir):
    def table(name):
        return read_table(data_dir / "cases" / name)

    assert table("numbers_above_header.csv").options.header_row == 2
    assert says(table("filtered_rows.xlsx").warnings, "filter hides 100 rows")
    assert cells(table("indexed.json"))["age"] == [31, 45, 27]
    assert table("ordinal.sav").schema["sat"].order[-1] == "Very satisfied"
    assert table("sydney.parquet").frame["visit"][0].day_name() == "Monday"
