import io

import pandas as pd
import pytest

from contrastlens import read_table


def test_text_comes_back_as_it_came():
    table = read_table(b"phone,ref,size,ok\n+4900859,1.10,$5,Yes\n+4900860,?,,yes\n")
    assert table.as_written.to_csv(index=False, lineterminator="\n") == (
        "phone,ref,size,ok\n+4900859,1.10,$5,Yes\n+4900860,?,,yes\n"
    )


@pytest.mark.parametrize("writer", ["to_parquet", "to_excel"])
def test_stored_values_keep_their_types(writer):
    days = pd.to_datetime(["2024-01-31", "2024-02-01"])
    frame = pd.DataFrame({"n": [-999, 3], "x": [0.5, None], "ref": ["1.10", "?"], "on": days})
    getattr(frame, writer)(file := io.BytesIO(), index=False)
    written = read_table(file.getvalue(), column_blanks={"n": [-999]}).as_written
    assert written.iloc[0].tolist() == [-999, 0.5, "1.10", days[0]]
    assert written["ref"].tolist() == ["1.10", "?"]


@pytest.mark.parametrize(
    ("cell", "printed"),
    [("$%d.5", "-$1,200"), ("%d.5 kg", "-1,200 kg"), ("%d.5%%", "-1,200%"), ("%d.5", "-1,200")],
)
def test_a_column_prints_numbers_in_its_unit(cell, printed):
    table = read_table("\n".join(["x", *(cell % n for n in range(5))]).encode())
    assert table.schema["x"].with_unit("-1,200") == printed
