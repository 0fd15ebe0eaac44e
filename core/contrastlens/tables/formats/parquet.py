"""Reading Parquet. Its values pass through text, so they get the same care as any other file's."""

import re
import struct

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.arrow import from_arrow
from contrastlens.schema.cells import Cells
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions

_DELTAS = frozenset(["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
_LIST = re.compile(r"\.(list|bag|array|key_value)\b")
_OPAQUE = ("BSON", "GEOMETRY", "GEOGRAPHY")
_BATCH_ROWS = 1_000


def read_parquet(data: bytes, options: ReadOptions, notes: Notes) -> Contents:
    is_first_edition = options.edition == 1
    try:
        table, logical = _read(data, "ns" if is_first_edition else "us")
    except (pa.ArrowException, OSError) as error:
        raise InputError("The Parquet file is damaged or cut short; export it again.") from error
    while not is_first_edition and any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    to_cells = _as_first_edition if is_first_edition else from_arrow
    names, columns = [], []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if logical.get(name) == "INTERVAL":
            column = _from_interval(column)
        if name.startswith("__index_level_"):
            notes.add("Left out the row labels that pandas stored.")
        elif logical.get(name) in _OPAQUE or (cells := to_cells(column)) is None:
            notes.about(name, "the values are nested data or bytes, and were left out.", warn=True)
        else:
            limits.check_bytes(int(pc.binary_length(cells.texts).to_numpy() @ cells.counts))
            names.append(name)
            columns.append(cells)
    if not columns:
        raise InputError("The file has no column of numbers, dates or text.")
    names = unique_names(names, options.like or (), notes)
    return Contents(dict(zip(names, columns, strict=True)))


def _read(data: bytes, int96_unit: str) -> tuple[pa.Table, dict[str, str]]:
    """The table, and the logical type of each column."""
    # pandas teaches Arrow its periods and intervals only when it first converts one.
    pa.array(pd.PeriodIndex([], freq="D").array)
    about = pq.read_metadata(pa.BufferReader(data))
    limits.check_shape(about.num_rows, about.num_columns)
    limits.check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    if not about.num_rows:
        raise InputError("The file has column names but no rows of data.")
    # Text stays a dictionary, or a long value on every row could fill the memory.
    deltas = _delta_encoded(about)
    logical = {
        column.path: str(column.logical_type).split("(")[0].upper() for column in about.schema
    }
    texts = [path for path, type in logical.items() if type in ("STRING", "ENUM", "NONE")]
    file = pq.ParquetFile(
        pa.BufferReader(data),
        read_dictionary=[path for path in texts if path not in deltas and not _LIST.search(path)],
        coerce_int96_timestamp_unit=int96_unit,  # nanoseconds reach only from 1677 to 2262
    )
    size = 0
    for batch in file.iter_batches(_BATCH_ROWS, columns=deltas) if deltas else ():
        limits.check_bytes(size := size + batch.nbytes)  # known only by unpacking
    return file.read(), logical


def _delta_encoded(about: pq.FileMetaData) -> list[str]:
    """The columns of text that Arrow cannot read as dictionaries."""
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = (group.column(i) for group in groups for i in range(about.num_columns))
    return sorted({it.path_in_schema for it in chunks if _DELTAS.intersection(it.encodings)})


def _from_interval(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Parquet's own intervals, which Arrow hands on as bytes: months, days and milliseconds."""
    parts = (it and struct.unpack("<3I", it) for it in column.to_pylist())
    spans = [it and (it[0], it[1], it[2] * 1_000_000) for it in parts]
    return pa.chunked_array([spans], pa.month_day_nano_interval())


def _as_first_edition(column: pa.ChunkedArray) -> Cells | None:
    """Cells as a saved analysis of format 1 had them: no lists, zones, durations or orders."""
    cells = from_arrow(column.cast(pa.int64()) if pa.types.is_duration(column.type) else column)
    if cells is None or cells.declared == "tags":
        return None
    kind = None if cells.declared == "time" else cells.declared
    return Cells(cells.texts, cells.codes, cells.stored_numbers, kind)
