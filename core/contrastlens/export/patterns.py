"""Patterns as CSV, Excel, JSON or SQL."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.export.blocks import (
    TEXT,
    arrow_text,
    as_bytes,
    blocks,
    joined,
    side_by_side,
    spelled,
)
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.export.sql.statements import encode_statements
from contrastlens.files import write_atomically
from contrastlens.mining.patterns import PatternSet

JSON_VERSION = 1
SUFFIXES = (".csv", ".xlsx", ".json", ".sql")

Settings = Mapping[str, Any]


def export_patterns(
    patterns: PatternSet, path: str | os.PathLike[str], settings: Settings | None = None
) -> None:
    """Write all of these patterns to a file, in the form that its extension names.

    Parameters
    ----------
    patterns : PatternSet
    path : path
        Ending in .csv, .xlsx, .json or .sql.
    settings : dict, optional
        Recorded in Excel and JSON, beside the constraints and whether the search was complete.
    """
    write_atomically(path, encode_patterns(patterns, Path(path).suffix.lower(), settings or {}))


def encode_patterns(
    patterns: PatternSet,
    suffix: str,
    settings: Settings,
    extra: pd.DataFrame | None = None,
    *,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> bytes:
    """``extra`` holds more columns, with one row for each pattern."""
    if suffix == ".sql":
        return b"".join(encode_statements(patterns, progress=progress, cancel=cancel))
    if suffix not in SUFFIXES:
        raise InputError(f"Patterns can be written as {', '.join(SUFFIXES)}, not as {suffix!r}.")
    frame = patterns.to_frame()
    if extra is not None:
        frame = pd.concat([frame, extra.reset_index(drop=True)], axis=1)
    if suffix == ".csv":
        return to_csv(frame, progress=progress, cancel=cancel)
    record = search_record(patterns, settings)
    if suffix == ".json":
        return _to_json(patterns, frame, record, blocks(*frame.shape, progress, cancel))
    listed = pd.DataFrame(flatten(record), columns=["setting", "value"])
    return to_excel({"Patterns": frame, "Settings": listed}, progress=progress, cancel=cancel)


def search_record(patterns: PatternSet, settings: Settings) -> dict[str, Any]:
    return {
        **settings,
        "constraints": patterns.constraints.to_dict(),
        "target_rows": patterns.n_positive,
        "other_rows": patterns.n_negative,
        "complete": patterns.complete,
        "stop_reason": patterns.stop_reason,
        "p_value": "chi-square test on the searched rows, not corrected for the search",
        "contrastlens": version("contrastlens"),
    }


def flatten(record: Settings, prefix: str = "") -> list[tuple[str, str]]:
    """Nested settings as pairs of text."""
    pairs = []
    for name, value in record.items():
        if isinstance(value, Mapping) and value:
            pairs += flatten(value, f"{prefix}{name}: ")
        else:
            pairs.append((f"{prefix}{name}", value if isinstance(value, str) else _dump(value)))
    return pairs


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def _to_json(
    patterns: PatternSet, frame: pd.DataFrame, record: Settings, parts: Iterable[slice]
) -> bytes:
    """One pattern a line. JSON has no infinity, so a jumping pattern's growth rate is null."""
    conditions = patterns.matrix.conditions
    items = patterns.matrix.labels if conditions is None else [it.to_dict() for it in conditions]
    head = {"format": "contrastlens-patterns", "version": JSON_VERSION, "settings": record}
    opening = "".join(f"{_dump(key)}: {_dump(value)},\n" for key, value in head.items())
    opening = f'{{\n{opening}"items": {_dump(items)},\n"patterns": [\n'
    lines = (_json_lines(patterns.take(rows), frame.iloc[rows]) for rows in parts)
    return b"".join([opening.encode(), b",\n".join(lines), b"\n]}\n"])


def _json_lines(patterns: PatternSet, frame: pd.DataFrame) -> bytes:
    # Not DataFrame.to_json, which rounds a p-value of 1e-20 to 0.
    pieces: list[pa.Array | str] = ["{"]
    for name, cells in frame.items():
        pieces += [f"{_dump(name)}: ", _json_values(cells), ", "]
    items = joined(pa.array(patterns.items).cast(TEXT), patterns.offsets, ", ")
    return as_bytes(side_by_side([*pieces, '"items": [', items, "]}"]), ",\n")


def _json_values(cells: pd.Series) -> pa.Array:
    if cells.dtype.kind == "f":
        return spelled(cells, lambda value: repr(value) if math.isfinite(value) else "null", "null")
    if cells.dtype == "str" and not cells.hasnans:
        texts = arrow_text(cells)
        if not pc.any(pc.match_substring_regex(texts, r'["\\\x00-\x1f]')).as_py():
            return side_by_side(['"', texts, '"'])
    return spelled(cells, _dump, "null")
