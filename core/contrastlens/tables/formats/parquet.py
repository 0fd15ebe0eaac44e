"""Reading Parquet. Its values pass through text, so they get the same care as any other file's."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, from_arrow, trimmed
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions

_DELTAS = frozenset(["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
_LIST = re.compile(r"\.(list|bag|array|key_value)\b")
_BATCH_ROWS = 1_000


def read_parquet(data: bytes, options: ReadOptions, notes: Notes) -> Contents:
    is_first_edition = options.edition == 1
    try:
        table = _read(data, "ns" if is_first_edition else "us")
    except (pa.ArrowException, OSError) as error:
        raise InputError("The Parquet file is damaged or cut short; export it again.") from error
    while not is_first_edition and any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    to_cells = _first_edition_cells if is_first_edition else from_arrow
    names, columns = [], []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name.startswith("__index_level_"):
            notes.add("Left out the row labels that pandas stored.")
        elif (cells := to_cells(column)) is None:
            notes.about(name, "the values are nested data or bytes, and were left out.", warn=True)
        else:
            limits.check_bytes(int(pc.binary_length(cells.texts).to_numpy() @ cells.counts))
            names.append(name)
            columns.append(cells)
    if not columns:
        raise InputError("The file has no column of numbers, dates or text.")
    names = unique_names(names, options.like or (), notes)
    return Contents(dict(zip(names, columns, strict=True)))


def _read(data: bytes, int96_unit: str) -> pa.Table:
    about = pq.read_metadata(pa.BufferReader(data))
    limits.check_shape(about.num_rows, about.num_columns)
    limits.check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    if not about.num_rows:
        raise InputError("The file has column names but no rows of data.")
    # Text stays a dictionary, or a long value on every row could fill the memory.
    deltas = _delta_encoded(about)
    paths = [about.schema.column(i).path for i in range(about.num_columns)]
    file = pq.ParquetFile(
        pa.BufferReader(data),
        read_dictionary=[path for path in paths if path not in deltas and not _LIST.search(path)],
        coerce_int96_timestamp_unit=int96_unit,  # nanoseconds reach only from 1677 to 2262
    )
    size = 0
    for batch in file.iter_batches(_BATCH_ROWS, columns=deltas) if deltas else ():
        limits.check_bytes(size := size + batch.nbytes)  # known only by unpacking
    return file.read()


def _delta_encoded(about: pq.FileMetaData) -> list[str]:
    """The columns of text that Arrow cannot read as dictionaries."""
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = (group.column(i) for group in groups for i in range(about.num_columns))
    return sorted({it.path_in_schema for it in chunks if _DELTAS.intersection(it.encodings)})


def _first_edition_cells(column: pa.ChunkedArray) -> Cells | None:
    """Cells as a saved analysis of format 1 had them: no lists, zones, durations or orders."""
    if pa.types.is_float16(column.type):
        column = column.cast(pa.float32())
    try:
        encoded = column.dictionary_encode().combine_chunks()
        values = encoded.dictionary
        if pa.types.is_timestamp(values.type):
            values = values.cast(pa.timestamp("us"), safe=False)
        texts = values.cast(pa.large_string())
    except pa.ArrowException:
        return None
    is_fraction = pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)
    if pa.types.is_floating(values.type):
        texts = pc.if_else(pc.is_nan(values), "", texts)
    # Nulls take the text at the end, and encoding once more merges what trimming made equal.
    distinct = Cells.of(pa.concat_arrays([trimmed(texts), trimmed([""])]))
    codes = distinct.codes[encoded.indices.cast(pa.int64()).fill_null(len(texts)).to_numpy()]
    used, codes = np.unique(codes, return_inverse=True)
    texts = distinct.texts.take(used)
    declared = "number" if pa.types.is_floating(values.type) else None
    declared = (
        "date" if pa.types.is_timestamp(values.type) or pa.types.is_date(values.type) else declared
    )
    return Cells(texts, codes.astype(np.int32), texts if is_fraction else None, declared)
