"""Splitting delimited text into a grid."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.tables import limits
from contrastlens.tables.formats.text.bulk import split_in_bulk
from contrastlens.tables.formats.text.dialect import guess_delimiter, guess_quote, split
from contrastlens.tables.grid import SAMPLE, Grid, commonest
from contrastlens.tables.options import DELIMITER_NAMES, ReadOptions
from contrastlens.wording import numbered

_SEP_LINE = re.compile(rb'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_MARKUP = re.compile(rb"(?i)\s*<(!doctype|html|\?xml|table|head>|body|meta )")
_SAMPLE_BYTES = 1 << 20


class _QuoteError(InputError):
    """Quotes that do not pair up under the rules that were tried."""


def read_delimited(data: bytes, options: ReadOptions, notes: Notes) -> tuple[Grid, ReadOptions]:
    """The cells of UTF-8 text, and the options with the delimiter and the quote filled in."""
    if options.delimiter is None and _MARKUP.match(data):
        raise InputError(
            "The file is a web page or XML, not a table; save the data as CSV or xlsx."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n")  # what a line end translated twice looks like
    delimiter = options.delimiter
    if stated := _SEP_LINE.match(data):
        delimiter = delimiter or stated[1].decode()
        data = data[stated.end() :]  # the line end stays, so that line numbers do too
    sample = _sample(data)
    quote = options.quote or guess_quote(sample)
    delimiter = delimiter or guess_delimiter(sample, quote)
    if delimiter == quote:
        raise InputError("The delimiter and the quote must differ.")
    try:
        grid = _read_tolerantly(data, delimiter, quote, notes)
    except _QuoteError:
        if options.quote or delimiter != "\t":
            raise
        quote = "none"  # many programs write tab-separated text without any quoting
        grid = _read(data, delimiter, quote, notes)
        notes.warn("The quotes do not pair up, so they were kept as text; if wrong, set the quote.")
    if options.quote is None and quote == "'":
        notes.add("Cells are quoted with single quotes.")
    if options.delimiter is None and grid.widths.max(initial=0) > 1:
        name = DELIMITER_NAMES.get(delimiter, repr(delimiter))
        notes.add(f"The delimiter is the {name}.")
    elif options.delimiter is None or grid.widths.max(initial=0) == 1:
        notes.warn("The file has only one column; if it should have more, set the delimiter.")
    return grid, replace(options, delimiter=delimiter, quote=quote)


def text_lines(data: bytes) -> Iterator[str]:
    file = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    while line := file.readline(limits.MAX_LINE):
        if len(line) == limits.MAX_LINE:
            raise InputError(f"A line is longer than the limit of {limits.MAX_LINE:,} characters.")
        yield line


def _sample(data: bytes) -> list[str]:
    lines: list[str] = []
    size = 0
    for line in islice(text_lines(data), SAMPLE):
        lines.append(line)
        size += len(line)
        if size > _SAMPLE_BYTES:
            break
    return lines


def _read_tolerantly(data: bytes, delimiter: str, quote: str, notes: Notes) -> Grid:
    """Read by the standard's rules, and failing that by the two common departures from them."""
    try:
        return _read(data, delimiter, quote, notes)
    except _QuoteError:
        if f"\\{quote}".encode() in data:
            with suppress(_QuoteError):
                # Other backslashes are text, so they are doubled to survive the escaping.
                escaped = re.sub(
                    rb"(\\[\\%b])|\\" % quote.encode(), lambda found: found[1] or b"\\\\", data
                )
                grid = _read(escaped, delimiter, quote, notes, escapechar="\\")
                notes.add("A backslash before a quote was read as escaping it.")
                return grid
        padded = rf"{quote} +(?={re.escape(delimiter)}|[\r\n]|$)".encode()
        if delimiter != " " and re.search(padded, data):
            return _read(re.sub(padded, quote.encode(), data), delimiter, quote, notes)
        raise


def _read(data: bytes, delimiter: str, quote: str, notes: Notes, **more: Any) -> Grid:
    if not more and (grid := split_in_bulk(data, delimiter, quote)) is not None:
        return grid
    reader = split(text_lines(data), delimiter, quote, strict=True, **more)
    spanning: list[tuple[int, int]] = []  # of rows over several lines: line, delimiters in cells

    def rows() -> Iterator[tuple[int, list[str]]]:
        line = 1
        try:
            for row in reader:
                if reader.line_num > line:
                    spanning.append((line, _delimiters_across_lines(row, delimiter)))
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise _explain(error, line, reader.line_num) from error

    grid = Grid.of(rows())
    if spanning and len(grid):
        lines, delimiters = np.array(spanning).T
        swallowing = lines[delimiters >= max(commonest(grid.widths) - 1, 1)]
        if len(swallowing):
            notes.warn(
                f"A quoted cell on {numbered('line', swallowing)} runs over lines that look like "
                "rows; if its quote is a stray one, remove it or set the quote to none.",
                remedy=Remedy.reading("Read quotes as text", quote="none"),
            )
    return grid


def _delimiters_across_lines(row: list[str], delimiter: str) -> int:
    """How many delimiters a row's multi-line cells hold. A swallowed row brings a row's worth."""
    return sum(cell.count(delimiter) for cell in row if "\n" in cell or "\r" in cell)


def _explain(error: csv.Error, first: int, last: int) -> InputError:
    if "field limit" in str(error) and first == last:
        return InputError(
            f"A cell on line {first} is longer than the limit of "
            f"{csv.field_size_limit():,} characters."
        )
    fault = "is followed by more text" if first == last and "expected after" in str(error) else ""
    return _QuoteError(
        f"A quoted cell on line {first} {fault or 'is never closed'}; "
        "mend that line, or set the quote to none if quotes are ordinary text."
    )
