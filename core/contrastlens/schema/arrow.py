"""Arrow's types, which Parquet, polars and pandas share, as the few that have a kind."""

from dataclasses import replace
from uuid import UUID

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.schema.cells import LIST_SEPARATOR, Cells, trimmed
from contrastlens.schema.parsing.orders import with_rank
from contrastlens.schema.parsing.units import DAY, seconds_in

_TEXT = pa.large_string()
_CONTROLS = r"[\x00-\x08\x0e-\x1f]"


def plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A column by what its type means, not by how it is stored. Others stay as they are."""
    held = column.type
    match getattr(held, "extension_name", None):
        case "arrow.uuid":
            raw = column.cast(held.storage_type).to_pylist()
            return pa.chunked_array([[it and str(UUID(bytes=it)) for it in raw]], _TEXT)
        case "arrow.json":
            return column.cast(held.storage_type)
        case "arrow.bool8":
            return column.cast(held.storage_type).cast(pa.bool_())
        case "pandas.period":
            periods = held.to_pandas_dtype().__from_arrow__(column)
            return pa.chunked_array([pa.array(periods.to_timestamp())])
        case "pandas.interval":
            bands = pd.Categorical(held.to_pandas_dtype().__from_arrow__(column), ordered=True)
            return pa.chunked_array([pa.array(bands.rename_categories(str))])
    if pa.types.is_run_end_encoded(held):
        return plain(pc.run_end_decode(column))
    if pa.types.is_interval(held):
        spans = [it and _span(it[0], it[1], it[2] // 1000) for it in column.to_pylist()]
        return pa.chunked_array([spans], pa.duration("us"))
    if held in (pa.int64(), pa.uint64()) and column.null_count:  # which pandas would make floats
        return column.cast(_TEXT) if (pc.max(column).as_py() or 0) >= 2**53 else column
    if pa.types.is_string_view(held) or pa.types.is_binary_view(held):
        return column.cast(_TEXT if pa.types.is_string_view(held) else pa.large_binary())
    return column.cast(pa.float32()) if pa.types.is_float16(held) else column


def _span(months: int, days: int, microseconds: int) -> int:
    return round((months * seconds_in("month") + days * DAY) * 1e6) + microseconds


def zone_name(held: pa.DataType) -> str:
    zone = getattr(held, "tz", None) or ""
    return "UTC" if zone in ("Etc/UTC", "GMT", "+00:00") else zone


def from_arrow(column: pa.Array | pa.ChunkedArray) -> Cells | None:
    """A typed column of a file as text that reads back exactly. None for records and bytes."""
    try:
        column = plain(pa.chunked_array([column]) if isinstance(column, pa.Array) else column)
        if hasattr(column.type, "value_field"):
            return _from_lists(column.combine_chunks())
        if isinstance(column.type, pa.BaseExtensionType):
            return None  # what its storage means is not known
        is_ordered = pa.types.is_dictionary(column.type) and column.type.ordered
        if pa.types.is_decimal(column.type) and column.type.bit_width < 128:
            column = column.cast(pa.decimal128(column.type.precision, column.type.scale))
        encoded = column.dictionary_encode().combine_chunks()
        values = plain(pa.chunked_array([encoded.dictionary])).combine_chunks()
        values = values.dictionary_decode() if pa.types.is_dictionary(values.type) else values
        texts = trimmed(_spelled(values))
    except (pa.ArrowException, OverflowError, pd.errors.OutOfBoundsDatetime):
        return None
    # Nulls take the text at the end.
    codes = encoded.indices.cast(pa.int32()).fill_null(len(texts)).to_numpy()
    cells = Cells(pa.concat_arrays([texts, trimmed([""])]) if encoded.null_count else texts, codes)
    if pa.types.is_dictionary(column.type):  # which may list values that no row has
        cells = cells if cells.counts.all() else Cells.of(cells.texts.take(codes))
    if not pa.types.is_integer(column.type):
        cells = cells.respelled(cells.texts)  # trimming or rounding may have made some equal
    order = with_rank(filter(None, texts.to_pylist())) if is_ordered else ()
    return replace(_as_declared(cells, values.type), order=tuple(order))


def _from_lists(lists: pa.Array) -> Cells | None:
    if pa.types.is_map(lists.type) or pa.types.is_nested(lists.type.value_type):
        return None
    if (items := from_arrow(lists.flatten())) is None:
        return None
    texts = items.texts.take(items.codes)
    is_item = pc.binary_length(texts).to_numpy() > 0
    ends = np.append(0, pc.list_value_length(lists).fill_null(0).to_numpy().cumsum())
    kept = pa.LargeListArray.from_arrays(
        np.append(0, is_item.cumsum())[ends], texts.filter(is_item)
    )
    joined = pc.binary_join(kept, pa.scalar(LIST_SEPARATOR, _TEXT))
    return replace(Cells.of(joined), declared="tags", held_as="list")


def _as_declared(cells: Cells, held: pa.DataType) -> Cells:
    if pa.types.is_floating(held):
        return replace(cells, stored_numbers=cells.texts, declared="number")
    if pa.types.is_decimal(held) or pa.types.is_integer(held):  # long ones are codes
        return replace(cells, stored_numbers=cells.texts)
    if pa.types.is_timestamp(held) or pa.types.is_date(held):
        return replace(cells, declared="date", zone=zone_name(held))
    if pa.types.is_duration(held):
        return replace(cells, declared="duration")
    if pa.types.is_boolean(held):
        return replace(cells, held_as="boolean")
    return replace(cells, declared="time") if pa.types.is_time(held) else cells


def _spelled(values: pa.Array) -> pa.Array:
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp("us"), safe=False)
    if pa.types.is_duration(values.type):
        ticks = values.cast(pa.duration("us"), safe=False).cast(pa.int64()).to_numpy()
        days, rest = np.divmod(ticks, DAY * 10**6)
        parts = (_spelled(pa.array(days)), _spelled(pa.array(rest, pa.time64("us"))))
        return pc.binary_join_element_wise(*parts, pa.scalar(" days ", _TEXT))
    texts = values.cast(_TEXT)
    # Older writers store text as plain bytes, so bytes are text if they read as such.
    if "binary" in str(values.type) and pc.match_substring_regex(texts, _CONTROLS).true_count:
        raise pa.ArrowInvalid("not text")
    return pc.if_else(pc.is_nan(values), "", texts) if pa.types.is_floating(values.type) else texts
