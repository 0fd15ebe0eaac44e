"""Reading Parquet. Its values pass through text, so they get the same care as any other file's."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.tables import limits
from contrastlens.tables.grid import Cells, trimmed
from contrastlens.tables.layout.names import unique_names


def read_parquet(data: bytes, known_names: Collection[str], notes: Notes) -> dict[str, Cells]:
    try:
        table = _read(data)
    except (pa.ArrowException, OSError) as error:
        raise InputError("The Parquet file is damaged or cut short; export it again.") from error
    names, columns = [], []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name.startswith("__index_level_"):
            notes.add("Left out the row labels that pandas stored.")
        elif (cells := _cells(column)) is None:
            notes.about(
                name, "the values are lists, records or bytes, and were left out.", warn=True
            )
        else:
            names.append(name)
            columns.append(cells)
    if not columns:
        raise InputError("The file has no column of numbers, dates or text.")
    return dict(zip(unique_names(names, known_names, notes), columns, strict=True))


def _read(data: bytes) -> pa.Table:
    about = pq.read_metadata(pa.BufferReader(data))
    limits.check_shape(about.num_rows, about.num_columns)
    limits.check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    if not about.num_rows:
        raise InputError("The file has column names but no rows of data.")
    # Text stays a dictionary, or a long value on every row could fill the memory.
    paths = [about.schema.column(i).path for i in range(about.num_columns)]
    return pq.ParquetFile(pa.BufferReader(data), read_dictionary=paths).read()


def _cells(column: pa.ChunkedArray) -> Cells | None:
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
    limits.check_bytes(int(pc.binary_length(texts).to_numpy()[codes].sum()))
    declared = "number" if pa.types.is_floating(values.type) else None
    declared = (
        "date" if pa.types.is_timestamp(values.type) or pa.types.is_date(values.type) else declared
    )
    return Cells(texts, codes.astype(np.int32), texts if is_fraction else None, declared)
