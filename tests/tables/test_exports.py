"""The layouts of other programs' exports: surveys, stamps, stacked tables and baskets."""

import pytest

from contrastlens import read_table
from tests.tables.reading import cells, read, refusal, says
from tests.tables.test_formats import workbook

ANSWERS = "71,Yes,Mail,,4\n72,No,,Chat,5\n73,Yes,Mail,Chat,2\n74,No,,,4\n"
MONKEY = "Id,Stay?,Channels?,,Score\n,Response,Mail,Chat,Open-Ended Response\n" + ANSWERS
QUESTIONS = "StartDate,Q1,Q2\nStart Date,How old are you?,Which plan?\n"
IMPORT_IDS = ",".join(['"{""ImportId"":""QID""}"'] * 3) + "\n"
REPLIES = "2024-05-01,31,Gold\n2024-05-02,45,Free\n2024-05-03,27,Gold\n"
SALES = "shop,units,price,paid\nNorth,4,2.5,yes\nSouth,7,3.5,no\nNorth,1,9.5,no\nEast,2,1.5,yes\n"
STAFF = "name,age\nAda,36\nBo,41\n"
BASKETS = ["milk,bread", "tea", "bread,Milk,figs,tea", "figs,tea,milk", "bread", "tea,bread"]


@pytest.mark.parametrize("title", ["", "Spring survey\n\n"])
def test_a_question_is_joined_to_its_choices(title):
    table = read(title + MONKEY)
    assert list(table.frame) == ["Id", "Stay?", "Channels? - Mail", "Channels? - Chat", "Score"]
    assert cells(table)["Score"] == [4, 5, 2, 4]
    assert says(table.warnings, "header takes up", "name rows")


def test_a_tall_header_can_be_denied_and_set():
    assert len(read(MONKEY, name_rows=1, header_row=1, skip_rows=[0]).frame) == 5
    assert cells(read(MONKEY, skip_rows=[4]))["Score"] == [4, 2, 4]
    assert "Channels?" in read(MONKEY, header_row=1, skip_rows=[2]).frame
    assert len(read(MONKEY, edition=1).frame) == 5
    table = read("a,,b\nx,y,z\np,q,r\ns,t,u\n", header_row=1, name_rows=2)
    assert (list(table.frame), table.labels) == (["a - x", "a - y", "b"], {"b": "z"})


@pytest.mark.parametrize("third", ["", IMPORT_IDS, "\n" + IMPORT_IDS])
def test_question_texts_are_kept_beside_their_codes(third):
    table = read(QUESTIONS + third + REPLIES)
    assert cells(table)["Q1"] == [31, 45, 27]
    assert table.labels == {
        "StartDate": "Start Date",
        "Q1": "How old are you?",
        "Q2": "Which plan?",
    }
    assert len(table.warnings) == 1
    known = read_table((QUESTIONS + third + REPLIES).encode(), like={"Q1": "number"})
    assert cells(known)["Q1"] == [31, 45, 27]


def test_merged_cells_of_a_header_are_joined():
    rows = [["shop", "2023 sales", None, "2024 sales"], [None, "min", "max", "min", "max"]]
    rows += [[name, 1, 2, 3, 4] for name in "ABC"]
    table = read(workbook(merge=["A1:A2", "B1:C1", "D1:E1"], S=rows))
    assert list(table.frame)[:4] == [
        "shop",
        "2023 sales - min",
        "2023 sales - max",
        "2024 sales - min",
    ]
    assert len(table.frame) == 3


@pytest.mark.parametrize(
    "content",
    [
        "who,said,age\nAnn Lee,why not?,31\nBo Ray,fine by me,45\nCy Orr,no idea,27\n",
        "who,age,size\nAnn Lee,not known,not known\nBo,45,3\nCy,27,4\nDi,33,5\n",
        "id,kind\n1,Response\n2,Request\n3,Response\n4,Request\n",
        "id,kind,size\n1,Response,4\n2,Request,5\n3,Request,6\n4,Request,7\n",
    ],
)
def test_a_first_row_of_data_stays_data(content):
    assert len(read(content).frame) == content.count("\n") - 1


@pytest.mark.parametrize(
    "stamp",
    [
        "07/02/2023,,10:15:00,",
        "Exported by,jdoe,,",
        "2024-01-05 10:00",
        "Report generated on 5 May",
    ],
)
def test_an_export_stamp_is_left_out(stamp):
    table = read(SALES + stamp + "\n")
    assert cells(table) == cells(read(SALES))
    assert says(table.warnings, "line 6", "stamp")


def test_a_last_row_with_blanks_is_no_stamp():
    days = "day,start,units,paid\n" + "".join(f"2024-01-0{n},08:30,{n},no\n" for n in range(1, 6))
    assert len(read(days + "2024-01-09,09:00,,\n").frame) == 6


@pytest.mark.parametrize("title", ["", "Our people\n"])
def test_of_stacked_tables_the_longest_is_read_and_the_others_are_named(title):
    line = 7 + bool(title)
    content = f"{SALES}\n{title}{STAFF}"
    for data in (content, workbook(S=[row.split(",") for row in content.split("\n")])):
        table = read(data)
        assert cells(table) == cells(read(SALES))
        assert says(table.warnings, "2 tables", f"{line} ('name')")
    assert cells(read(content, header_row=line)) == cells(read(STAFF))


def test_a_short_summary_above_the_table_is_passed_over():
    table = read("region,count,mean,open\nAll,4,4.25,no\n\n" + SALES)
    assert cells(table) == cells(read(SALES))


def test_parts_with_one_header_are_one_table_without_their_titles():
    table = read(f"{SALES}\nSecond half\n{SALES}")
    assert len(table.frame) == 8
    assert says(table.warnings, "Second half", "title")


def test_an_empty_line_among_rows_starts_no_table():
    assert len(read(SALES + "\nWest,3,4.5,no\nNorth,3,1.5,no\n").frame) == 6
    assert len(read("f,g\nnone,\n\nb,f\nd,x\n,d\nd,\n").frame) == 5
    assert len(read(STAFF + "Cy,50\n\nDi,unknown\n").frame) == 4


@pytest.mark.parametrize("form", ["ragged", "padded", "named", "titled"])
def test_baskets_become_a_column_for_each_item(form):
    lines = BASKETS if form == "ragged" else [it + "," * (3 - it.count(",")) for it in BASKETS]
    top = {"named": "Item 1,Item 2,Item 3,Item 4\n", "titled": "Sales in May\n\n"}.get(form, "")
    table = read(top + "\n".join(lines))
    assert {name: "".join(it[0] for it in column) for name, column in cells(table).items()} == {
        "bread": "ynynyy",
        "tea": "nyyyny",
        "milk": "ynyynn",
        "figs": "nnyynn",
    }
    assert says(table.warnings, "basket", "4 items")


def test_a_basket_keeps_its_class_and_gains_the_items_that_a_model_knows():
    content = "\n".join(f"{'won' if n % 2 else 'lost'},{it}" for n, it in enumerate(BASKETS))
    found = cells(read(content, like={"rice": ["no", "yes"]}))
    assert (found["column_1"], found["rice"]) == (["lost", "won"] * 3, ["no"] * 6)
    assert "won" not in found
    known = dict.fromkeys(["tea", "figs", "milk"], ("no", "yes"))
    assert cells(read("milk,tea\n", like=known)) == {
        "milk": ["yes"],
        "tea": ["yes"],
        "figs": ["no"],
    }


def test_baskets_can_be_denied_and_set():
    assert "cell" in refusal("\n".join(BASKETS), baskets=False)
    assert cells(read("1 2\n2\n3 1\n", baskets=True, delimiter="space"))["1"] == [
        "yes",
        "no",
        "yes",
    ]


def test_ranked_choices_under_a_header_are_no_baskets():
    lines = [it + "," * (3 - it.count(",")) for it in BASKETS]
    assert "first" in read("first,second,third,last\n" + "\n".join(lines)).frame


@pytest.mark.parametrize(
    ("name", "shape", "warnings"),
    [
        ("surveymonkey_response_row.csv", (30, 4), 1),
        ("surveymonkey_two_headers.csv", (30, 11), 1),
        ("qualtrics_three_headers.csv", (30, 6), 1),
        ("export_stamp_footer.csv", (30, 6), 1),
        ("baskets.csv", (12, 6), 1),
        ("records.jsonl", (12, 3), 0),
        ("stata114.dta", (12, 2), 0),
    ],
)
def test_reference_cases(data_dir, name, shape, warnings):
    table = read((data_dir / "cases" / name).read_bytes())
    assert (table.frame.shape, len(table.warnings)) == (shape, warnings)
