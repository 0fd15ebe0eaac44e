"""Encodings, delimiters, quotes and packing."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from contrastlens.tables import read_table
from tests.tables.reading import cells, read, refusal, says

CLEAN = "name,age\nJosé,31\nZoë,4\n"
EXPECTED = {"name": ["José", "Zoë"], "age": [31, 4]}


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_warning(encoding):
    table = read(CLEAN.encode(encoding))
    assert (cells(table), table.warnings) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *(
            ("cp1252", words)
            for words in (
                *("José", "É", "Søren,José", "Straße,Größe", "São Paulo,Conceição", "Þórður"),
                *("m²,µm,°C", "€€,€€€", "it’s “ok” – fine", "José,Müller,Søren,François,Núñez"),
            )
        ),
        ("cp1250", "Wrocław"),
        ("cp1250", "Dvořák,Plzeň,České Budějovice,Ústí"),
        ("cp1254", "İstanbul,Eskişehir,Muğla,Çanakkale,Diyarbakır"),
        ("cp1251", "да,нет"),
        ("cp1251", "Москва,Санкт-Петербург,Казань"),
        ("cp1253", "Αθήνα,Θεσσαλονίκη,Πάτρα"),
        ("cp1256", "القاهرة,الرياض,دبي"),
        ("cp932", "男,女"),
        ("cp932", "カタカナ"),
        ("cp932", "東京,大阪,名古屋"),
        ("gbk", "男,女"),
        ("gbk", "北京,上海,广州"),
        ("cp949", "서울,부산,대구"),
        ("cp950", "台北,高雄,台中"),
        ("mac_roman", "José,Müller,Zürich,Köln,François"),
    ],
)
def test_code_page_is_guessed_from_few_words_and_flagged(encoding, words):
    words = words.split(",")
    text = "id,word\n" + "".join(f"{i},{word}\n" for i, word in enumerate(words))
    table = read(text.encode(encoding))
    assert cells(table)["word"] == words
    assert says(table.warnings, "set the encoding")


def test_encoding_can_be_set():
    table = read("id,sex\n1,м\n2,ж\n".encode("koi8_r"), encoding="koi8_r")
    assert (cells(table)["sex"], table.warnings) == (["м", "ж"], [])
    assert "Line 2" in refusal(CLEAN.encode("cp1252"), encoding="ascii")


def test_a_stray_byte_does_not_spoil_utf8():
    table = read("name,age\nJosé,31\n".encode() + "Zoë,4\n".encode("cp1252"))
    assert cells(table) == EXPECTED
    assert says(table.warnings, "line 3")


def test_accents_far_down_the_file_decide_the_encoding():
    table = read(("name,age\n" + "Ann,1\n" * 20_000 + "Zoë,4\n").encode("cp1252"))
    assert table.frame["name"].iloc[-1] == "Zoë"


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " , ", "~", "   ", "\x1f")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", ",,\n", "\n\n")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "sep=!\r\n" + CLEAN.replace(",", "!"),
        CLEAN.rstrip(),
        CLEAN + ",\n  \n\x1a",
        "name,age\nJosé,31,\nZoë,4,\n",
        "name,age,\nJosé,31\nZoë,4\n",
        "name,age\nJosé,31,\nZoë,4\n",
        '"name", "age"\n"José" , "31"\n"Zoë" ,4\n',
        "'name','age'\n'José',31\n'Zoë',4\n",
        "name,age\nJose\u0301\0,31\nZoe\u0308\xa0,4\n",
        "| name | age |\n|---|---:|\n| José | 31 |\n| Zoë | 4 |\n",
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_dialects(text):
    assert cells(read(text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b\n1,5;2,5\n3,5;4,5\n", {"a": [1.5, 3.5], "b": [2.5, 4.5]}),
        ("1,5;2,5\n3,5;4,5\n", {"column_1": [1.5, 3.5], "column_2": [2.5, 4.5]}),
        ("a b\n1,5 2\n3,5 4\n", {"a": [1.5, 3.5], "b": [2, 4]}),
        ("id,tags\n1,a;b\n2,c;d\n", {"id": [1, 2], "tags": ["a;b", "c;d"]}),
        ('id,"a;b"\n1,"c;d"\n', {"id": [1], "a;b": ["c;d"]}),
        ("size, cm;name\n1,5;a\n2,5;b\n", {"size, cm": [1.5, 2.5], "name": ["a", "b"]}),
        ("id,size\n1,5\" disk\n2,O'Brien\n", {"id": [1, 2], "size": ['5" disk', "O'Brien"]}),
        ('a,b\n1,"x \\"y\\" z"\n2,C:\\tmp\n', {"a": [1, 2], "b": ['x "y" z', "C:\\tmp"]}),
        ('a\tb\n1\t"Weird" Al\n2\tx\n', {"a": [1, 2], "b": ['"Weird" Al', "x"]}),
    ],
)
def test_marks_inside_cells(text, expected):
    assert cells(read(text)) == expected


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["full name", "Ann Lee", "Bo Chen"], None),
        (["name", "Ann", "Lee, Bo", "Cy", "Di"], None),
        (["time", "10:30", "11:45"], None),
        (["price", "1,5", "2,25", "3"], [1.5, 2.25, 3]),
    ],
)
def test_one_column_is_not_split(lines, expected):
    table = read("\n".join(lines))
    assert cells(table) == {lines[0]: expected or lines[1:]}
    assert says(table.warnings, "set the delimiter")


def test_one_column_with_a_comma_on_every_line_is_flagged_and_can_be_set():
    text = "name\nLee, Ann\nChen, Bo\nDiaz, Cy\n"
    assert says(read(text).warnings, "Left out line 1", "'name'")
    assert cells(read(text, delimiter="tab")) == {"name": ["Lee, Ann", "Chen, Bo", "Diaz, Cy"]}


@pytest.mark.parametrize("rest", ["3,c\n", '3,"c"\n', "3,c\n" * 50_000], ids=len)
def test_an_unclosed_quote_is_reported_where_it_opens(rest):
    assert "line 3 is never closed" in refusal('id,x\n1,a\n2,"b\n' + rest)


def test_stray_quotes_that_pair_up_across_rows_are_flagged():
    text = 'id,x,y\n1,"a,u\n2,b,v\n3,c",w\n4,d,x\n'
    assert says(read(text).warnings, "line 2", "quote")
    assert cells(read(text, quote="none"))["x"] == ['"a', "b", 'c"', "d"]


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped(people=data)]
)
def test_compressed(pack):
    assert cells(read(pack(CLEAN.encode()))) == EXPECTED


def test_an_archive_of_several_files_is_refused():
    assert "2 files" in refusal(zipped(one=CLEAN, two=CLEAN))


def test_sources_and_misleading_extension(tmp_path):
    path = tmp_path / "people.xlsx"
    path.write_bytes(CLEAN.encode())
    for source in (path, str(path), io.BytesIO(CLEAN.encode())):
        table = read_table(source)
        assert (cells(table), table.format) == (EXPECTED, "text")


def test_printed_lists_do_not_make_the_quote_a_single_one():
    table = read("said;tags\n" + '"say ""hi""";' + "['a', 'b', 'c']\nno;['c', 'a', 'b']\n")
    assert cells(table)["said"] == ['say "hi"', "no"]
