"""The fast splitter gives what the csv module gives, or declines."""

import csv
import io
import random

import pytest

from contrastlens.schema.cells import PADDING
from contrastlens.tables.formats.text import bulk
from contrastlens.tables.formats.text.dialect import split

CELLS = ["", " ", "a", " é ", '""', '"x"', '" , "', '""""', '"é""\t"', '",;"']
UNTIDY = ['"', ' "x"', '"x" ', 'a"b', '"a"b', '"\n"', "\r", 'a""', '\xa0"x"']


def by_csv(text, delimiter, quote):
    reader = split(io.StringIO(text, newline=""), delimiter, quote, strict=True)
    rows = [(reader.line_num, [cell.strip(PADDING) for cell in row]) for row in reader]
    return [(line, row) for line, row in rows if any(row)]


@pytest.mark.parametrize("block", [5, 1 << 20])
@pytest.mark.parametrize(("delimiter", "quote"), [(",", '"'), ("\t", '"'), (";", "none")])
def test_same_cells_and_lines_as_csv(monkeypatch, block, delimiter, quote):
    monkeypatch.setattr(bulk, "_BLOCK", block)
    rng = random.Random(0)
    for _ in range(200):
        is_tidy = rng.random() < 0.5
        pool = CELLS if is_tidy else CELLS + rng.sample(UNTIDY, 1)
        lines = [delimiter.join(rng.choices(pool, k=rng.randrange(4))) for _ in range(4)]
        text = rng.choice(["\n", "\r\n"]).join(lines)
        grid = bulk.split_in_bulk(text.encode(), delimiter, quote)
        assert grid is not None or not is_tidy
        if grid is not None:
            spans = zip(grid.lines, grid.starts, grid.widths, strict=True)
            rows = [
                (line, grid.texts.take(grid.codes[start : start + width]).to_pylist())
                for line, start, width in spans
            ]
            assert rows == by_csv(text, delimiter, quote), text


def test_a_cell_too_long_for_csv_is_declined():
    assert bulk.split_in_bulk(b"x" * (csv.field_size_limit() + 1), ",", '"') is None
