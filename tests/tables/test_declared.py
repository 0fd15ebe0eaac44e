"""Each type that a file can declare is read by what it means, or left out by name."""

import io
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from contrastlens import RuleClassifier, read_table
from contrastlens.schema import Schema
from contrastlens.schema.arrow import from_arrow
from tests.tables.reading import cells, read, says

DAY, MOMENT = datetime(2020, 1, 1), datetime(2020, 1, 1, 6, 30, 15)
CLOCK, LONG = time(6, 30, 15), timedelta(hours=30)
ID = UUID(int=0x41 << 120 | 7)


def written(tmp_path, writer, columns, **declared):
    path = tmp_path / "file"
    getattr(pyreadstat, writer)(pd.DataFrame(columns), str(path), **declared)
    return path.read_bytes()


def formats(*groups):
    return [(name, raw, meant) for names, raw, meant in groups for name in names.split()]


STATA = formats(
    ("%td %d %tdDD/NN/CCYY %-td %dM_d,_CY", 21_915, DAY),
    ("%tc %tcCCYY-NN-DD_HH:MM:SS %tcDDmonCCYY", 1_893_479_415_000, MOMENT),
    ("%tC", 1_893_479_442_000, MOMENT),
    ("%tcHH:MM:SS %tchh:MM_am", 23_415_000, CLOCK),
    ("%tw", 3121, datetime(2020, 1, 8)),
    ("%tm %tmMon_CCYY", 721, datetime(2020, 2, 1)),
    ("%tq", -1, datetime(1959, 10, 1)),
    ("%th", 121, datetime(2020, 7, 1)),
    ("%ty %tg %9.0g %10.2fc %9.2e %21x %tbcal", 2020, 2020),
    ("%05.0f", 501, "00501"),
)
SPSS = formats(
    ("DATE11 ADATE10 EDATE10 JDATE7 SDATE10 QYR8 MOYR8 WKYR10", 13_797_216_000, DAY),
    ("DATETIME20 YMDHMS19", 13_797_239_415, MOMENT),
    ("TIME8", 23_415, CLOCK),
    ("TIME9 DTIME11 MTIME8", 108_000, LONG),
    ("DTIME12", -90, timedelta(seconds=-90)),
    ("WKDAY9", 2, "Monday"),
    ("MONTH9", 2, "February"),
    ("F8.2 COMMA8.2 DOT8.2 E10.3 DOLLAR8.2 PCT8.2 CCA8.2", 1.125, 1.125),
    ("N5", 501, "00501"),
)
SAS = formats(
    ("DATE9. DDMMYY10. MMDDYYS10. YYMMDDN8. MONYY7. YYQ6. YEAR4. WEEKDATE. WORDDATX.", 21_915, DAY),
    ("JULIAN7. E8601DA. B8601DA. NLDATE20. DOWNAME. EURDFDD10. MONTH2. WEEKU5.", 21_915, DAY),
    ("DATETIME19. DATEAMPM. DTDATE9. E8601DT. B8601DN. NLDATM. MDYAMPM.", 1_893_479_415, MOMENT),
    ("TIME8. HHMM5. TIMEAMPM11. E8601TM.", 23_415, CLOCK),
    ("TOD8.", 1_893_479_415, CLOCK),
    ("TIME9. HOUR4. MMSS8.", 108_000, LONG),
    ("BEST12. COMMA8.2 DOLLAR8.2 PERCENT8.2 E10.", 1.125, 1.125),
    ("Z5.", 501, "00501"),
)


@pytest.mark.parametrize(
    ("writer", "listed"), [("write_dta", STATA), ("write_sav", SPSS), ("write_xport", SAS)]
)
def test_every_display_format(tmp_path, writer, listed):
    columns = {f"v{n}": [float(raw), np.nan] for n, (_, raw, _) in enumerate(listed)}
    declared = {f"v{n}": name for n, (name, _, _) in enumerate(listed)}
    table = read(written(tmp_path, writer, columns | {"y": [1, 2]}, variable_format=declared))
    found = {name: cells(table)[column] for column, name in declared.items()}
    assert found == {name: [meant, None] for name, _, meant in listed}
    assert not says(table.warnings, "catalog")


def test_a_currency_and_an_impossible_date(tmp_path):
    declared = {"fee": "DOLLAR8.2", "on": "DATE11"}
    columns = {"fee": [1.5, 2], "on": [13_797_216_000, 1e30]}
    table = read(written(tmp_path, "write_sav", columns, variable_format=declared))
    assert table.schema["fee"].with_unit("2") == "$2"
    assert cells(table)["on"] == [DAY, None] and says(table.warnings, "1e+30", "blank")


def test_answers_beside_an_ordinal_scale_have_no_rank(tmp_path):
    labels = {"q": {1: "Meh", 2: "Nice", 3: "Wow", 8: "Don't know"}}
    declared = {"variable_value_labels": labels, "variable_measure": {"q": "ordinal"}}
    table = read(written(tmp_path, "write_sav", {"q": [8, 3, 1, 2]}, **declared))
    assert table.schema["q"].order == ("Meh", "Nice", "Wow")


@pytest.mark.parametrize(
    ("trained", "expected"), [([1, 2, 4, 5, 3], ["Poor", "3"]), (range(1, 30), [1, 3])]
)
def test_labels_are_taken_as_in_training(tmp_path, trained, expected):
    def file(values):
        labels = {"q": {1: "Poor", 2: "Fair", 4: "Good", 5: "Great"}}
        return written(tmp_path, "write_sav", {"q": values}, variable_value_labels=labels)

    like = read_table(file(trained)).schema
    assert cells(read_table(file([1, 3]), like=like))["q"] == expected
    assert cells(read_table(file([1]), like=like))["q"] == expected[:1]


def test_a_short_stay_is_a_duration_if_training_had_long_ones(tmp_path):
    def file(*hours):
        columns = {"stay": [3600.0 * it for it in hours]}
        return written(tmp_path, "write_sav", columns, variable_format={"stay": "TIME8"})

    like = read_table(file(2, 30)).schema
    assert cells(read_table(file(2), like=like))["stay"] == [timedelta(hours=2)]


@pytest.mark.parametrize("encoding", ["latin-1", "mac-roman", "cp1252"])
def test_an_encoding_by_its_name_in_python(tmp_path, encoding):
    data = written(tmp_path, "write_sav", {"city": ["Gen#ve", "Bern"]})
    data = data.replace(b"Gen#ve", "Genève".encode(encoding))
    assert cells(read_table(data, encoding=encoding))["city"] == ["Genève", "Bern"]


def of(value, *types):
    return [(pa.array([value, None], it), value) for it in types]


def extension(held, value):
    return pa.ExtensionArray.from_storage(held, pa.array([value, None], held.storage_type))


TEXTS = (pa.string(), pa.large_string(), pa.string_view())
LISTS = (pa.list_, pa.large_list, pa.list_view, pa.large_list_view)
ARROW = [
    *of(7, pa.int8(), pa.int16(), pa.int32(), pa.int64()),
    *of(7, pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()),
    *of(0.5, pa.float16(), pa.float32(), pa.float64()),
    *of(Decimal("1.125"), *(it(7, 3) for it in (pa.decimal32, pa.decimal64, pa.decimal128))),
    *of(Decimal("1.125"), pa.decimal256(50, 3)),
    *of("é", *TEXTS, pa.dictionary(pa.int8(), pa.string())),
    *of(MOMENT, *map(pa.timestamp, ("s", "ms", "us", "ns"))),
    *of(CLOCK, pa.time32("s"), pa.time32("ms"), pa.time64("us"), pa.time64("ns")),
    *of(LONG, *map(pa.duration, ("s", "ms", "us", "ns"))),
    *((pa.array([date(2020, 1, 1), None], it), DAY) for it in (pa.date32(), pa.date64())),
    *((pa.array([b"ab", None], it), "ab") for it in (pa.binary(), pa.binary(2), pa.binary_view())),
    *((pa.array([["a", None, "b"], None], it(pa.string())), "a;b") for it in LISTS),
    (pa.array([[1, 2], [None, None]], pa.list_(pa.int8(), 2)), "1;2"),
    (pa.array([2**64 - 1, None], pa.uint64()), str(2**64 - 1)),
    (pa.array([True, None]), "true"),
    (pa.nulls(2), None),
    (extension(pa.bool8(), 2), "true"),
    (extension(pa.uuid(), ID.bytes), str(ID)),
    (extension(pa.json_(), '{"a": 1}'), '{"a": 1}'),
    (pa.array(pd.array(["2020-01", None], "period[M]")), DAY),
    (pa.array(pd.array([pd.Interval(0.0, 5.0), None])), "(0.0, 5.0]"),
]
LEFT_OUT = [
    pa.array([b"\x01\x02", None]),
    pa.array([b"\xff\xfe", None]),
    pa.array([[[1]], None]),
    pa.array([[{"a": 1}], None]),
    pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int8())),
    extension(pa.opaque(pa.int64(), "money", "vendor"), 1),
    pa.FixedShapeTensorArray.from_numpy_ndarray(np.zeros((2, 2, 2))),
]


def parquet(column):
    pq.write_table(pa.table({"x": column, "y": range(len(column))}), file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(("column", "meant"), ARROW, ids=[str(it.type) for it, _ in ARROW])
def test_every_type_of_parquet(column, meant):
    table = read(parquet(column))
    assert cells(table)["x"] == [meant, None] and not says(table.warnings, "left out")
    if meant is not None:  # and the same from memory
        conformed, _ = table.schema.conform(pa.table({"x": column, "y": [0, 1]}))
        assert conformed["x"].iloc[0] == meant and pd.isna(conformed["x"].iloc[1])


@pytest.mark.parametrize("column", LEFT_OUT, ids=lambda it: str(it.type))
def test_what_has_no_kind_is_left_out_by_name(column):
    table = read(parquet(column))
    assert list(table.frame) == ["y"] and says(table.warnings, "'x'", "left out")


def test_types_that_only_arrow_has():
    runs = pa.RunEndEncodedArray.from_arrays([2], [1.5])
    spans = pa.array([(0, 1, 6 * 3600 * 10**9)] * 2, pa.month_day_nano_interval())
    schema = Schema.of(pa.table({"runs": runs, "spans": spans}))
    assert (schema["runs"].high, schema["spans"].high) == (1.5, LONG)
    assert from_arrow(pa.UnionArray.from_sparse(pa.array([0], pa.int8()), [pa.array([1])])) is None


def test_types_that_only_parquet_has(tmp_path):
    row = "INTERVAL 30 HOURS AS wait, INTERVAL 1 YEAR AS term, "
    row += f"'{ID}'::UUID AS u, 'b'::ENUM('b') AS e"
    duckdb.sql(f"SELECT {row}").write_parquet(str(tmp_path / "file"))
    found = cells(read_table(tmp_path / "file"))
    assert found == {"wait": [LONG], "term": [timedelta(365.25)], "u": [str(ID)], "e": ["b"]}


def test_moments_keep_their_zone_unless_training_had_another():
    monday = pd.Timestamp("2024-01-01 08:00", tz="Australia/Sydney")
    data = parquet(pa.array([monday]))
    assert read(data).frame["x"].dt.day_name().tolist() == ["Monday"]
    assert cells(read(data, like={"x": "date"}))["x"] == [monday.tz_convert(None)]


def test_a_list_is_joined_as_in_training():
    like = {"x": {"kind": "tags", "separator": "|", "edition": 2}}
    assert cells(read(parquet(pa.array([["a", "b"]])), like=like))["x"] == ["a|b"]


@pytest.mark.parametrize(
    ("file", "column", "expected"),
    [
        ("duration.sav", "stay", [timedelta(hours=it) for it in (2, 30, 54)]),
        ("dates.dta", "day", [DAY]),
        ("dates.dta", "moment", [DAY]),
        ("interval.parquet", "wait", [timedelta(it) for it in (1, 2, 3)]),
        ("period.parquet", "month", [datetime(2024, it, 1) for it in (1, 2)]),
        ("null_in_list.parquet", "t", ["a;b", "a"]),
        ("uuid_noise.parquet", "customer_id", ["02da109c-4761-ae83-1000-000000000000"]),
    ],
)
def test_cases(data_dir, file, column, expected):
    assert cells(read_table(data_dir / "cases" / file))[column][: len(expected)] == expected


def test_a_row_has_one_score_in_any_batch(data_dir):
    train = read_table(data_dir / "cases" / "batch_train.sav").frame
    model = RuleClassifier(random_state=0).fit(train[["q"]], train["y"])
    scores = [
        model.predict_proba(read_table(data_dir / "cases" / it, like=model.column_types_).frame)[0]
        for it in ("batch_train.sav", "batch_a.sav", "batch_b.sav")
    ]
    assert np.ptp(scores, axis=0).max() == 0
