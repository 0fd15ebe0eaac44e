"""Patterns as CSV, Excel, JSON or SQL."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.analyses.search import about_search, search_title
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
from contrastlens.export.headings import Heading, for_people, pattern_headings
from contrastlens.export.sheets import Overview, to_csv, to_excel
from contrastlens.export.sql.statements import encode_statements
from contrastlens.files import write_atomically
from contrastlens.findings import browse
from contrastlens.findings.inspection import conditions_of, pattern_sentence
from contrastlens.findings.means import with_means
from contrastlens.items.conditions import describe
from contrastlens.mining.patterns import PatternSet
from contrastlens.names import REAL_NAMES
from contrastlens.questions.labelled import Labelled

JSON_VERSION = 1
SUFFIXES = (".csv", ".xlsx", ".json", ".sql")

_MOST_FOR_PEOPLE = 2000
_FOR_PEOPLE = (
    *("rank", "pattern", "positive_support", "negative_support", "confidence", "mean", "lift"),
    *("coverage", "held_out", "confirmed"),
)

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
    rows: Labelled | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> bytes:
    """``extra`` holds more columns, with one row for each pattern. ``rows`` were searched."""
    if suffix == ".sql":
        within = rows.question.within if rows else ()
        lines = encode_statements(patterns, progress=progress, cancel=cancel, within=within)
        return b"".join(lines)
    if suffix not in SUFFIXES:
        raise InputError(f"Patterns can be written as {', '.join(SUFFIXES)}, not as {suffix!r}.")
    frame = patterns_frame(patterns, extra, rows)
    if suffix == ".csv":
        return to_csv(frame, progress=progress, cancel=cancel)
    record = search_record(patterns, settings)
    if suffix == ".json":
        return _to_json(patterns, frame, record, blocks(*frame.shape, progress, cancel))
    listed = pd.DataFrame(flatten(record), columns=["setting", "value"])
    sheets = {"Patterns": frame, "Settings": listed}
    overview = _overview(patterns, frame, rows, settings)
    return to_excel(sheets, overview, progress=progress, cancel=cancel)


def patterns_frame(
    patterns: PatternSet, extra: pd.DataFrame | None, rows: Labelled | None
) -> pd.DataFrame:
    """An amount adds the column ``mean``, and a question about some rows the column ``within``."""
    frame = patterns.to_frame()
    if extra is not None:
        frame = pd.concat([frame, extra.reset_index(drop=True)], axis=1)
    if rows is None:
        return frame
    frame, within = with_means(frame, patterns, rows), rows.question.within
    return frame.assign(within=describe(within)) if within else frame


def _overview(
    patterns: PatternSet, frame: pd.DataFrame, rows: Labelled | None, settings: Settings
) -> Overview:
    notes = [f"From {settings['file']}." if settings.get("file") else ""]
    notes.append(about_search(patterns, rows))
    if "coverage" in frame:  # a shortlist
        frame = frame.assign(rank=range(1, len(frame) + 1))
    elif len(frame) > _MOST_FOR_PEOPLE:
        best = browse.sort_patterns(patterns, np.arange(len(frame)), "chi2")[:_MOST_FOR_PEOPLE]
        notes.append(f"These are the strongest {len(best):,}; the sheet “Patterns” has them all.")
        patterns, frame = patterns.take(best), frame.iloc[best]
    known = pattern_headings(rows)
    headings = {name: known[name] for name in _FOR_PEOPLE}
    labels = browse.brief_labels(patterns, rows.names if rows else REAL_NAMES)
    frame = for_people(frame).assign(pattern=labels)
    if rows is None:
        return Overview("Patterns", notes, frame, headings)
    means = frame.get("mean", [None] * len(frame))
    numbers = zip(frame["positive_support"], frame["negative_support"], means, strict=True)
    sentences = [
        pattern_sentence(conditions_of(patterns, at), p, n, rows, mean)
        for at, (p, n, mean) in enumerate(numbers)
    ]
    headings["sentence"] = Heading("In words", "sentence")
    return Overview(search_title(rows), notes, frame.assign(sentence=sentences), headings)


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
    lines = (_json_lines(patterns.take(part), frame.iloc[part]) for part in parts)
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
