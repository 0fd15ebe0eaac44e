"""Two tables as one, to ask what sets the rows of one apart from those of the other."""

import os
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.schema import Schema
from contrastlens.tables import Table, read_table
from contrastlens.tables.source import Source
from contrastlens.wording import quote, quoted

_LAYOUT = ("encoding", "delimiter", "quote", "sheet", "header_row", "name_rows", "ragged")


def read_two_tables(
    first: Source, second: Source, *, names: tuple[str, str] | None = None, **overrides: Any
) -> Table:
    """Read two files with the same columns as one table, to ask what sets one apart.

    Parameters
    ----------
    first, second : path, bytes or binary file
        The second file's values are read as those of the first are.
    names : pair of str, optional
        What to call the files. The default is the names in their paths.
    **overrides
        As for :func:`read_table`. They apply to the second file's layout only if it cannot be
        read without them.

    Returns
    -------
    Table
        The columns that both have, and a last one, ``file``, with each row's file name less its
        extension. Columns that only one file has are named in ``warnings``.
    """
    names = names or (_name_of(first, "first"), _name_of(second, "second"))
    one = read_table(first, name=names[0], **overrides)
    other = _read_like(one, second, names[1], overrides)
    shared = [name for name in one.frame.columns if name in other.frame.columns]
    if not shared:
        raise InputError(
            f"{quote(names[0])} and {quote(names[1])} have no column in common, so they cannot "
            "be compared."
        )
    left_out = [
        f"Only {quote(file)} has {quoted(own)}, so {'it is' if len(own) == 1 else 'they are'} "
        "left out."
        for file, table in zip(names, (one, other), strict=True)
        if (own := [name for name in table.frame.columns if name not in shared])
    ]
    frame = pd.concat([one.frame[shared], other.frame[shared]], ignore_index=True)
    frame.attrs = one.frame.attrs
    source = free_name("file", [*one.frame.columns, *other.frame.columns])
    labels = pd.Series(_labels(*names), dtype="str")
    frame[source] = labels.repeat([len(one.frame), len(other.frame)]).array

    def of_second(notes: Iterable[str]) -> list[str]:
        return [f"{names[1]}: {note}" for note in notes]  # a remedy would change the first file

    return replace(
        one,
        frame=frame,
        _contents=None,
        notes=[*left_out, *one.notes, *of_second(other.notes)],
        warnings=[*left_out, *one.warnings, *of_second(other.warnings)],
        column_types={name: one.column_types[name] for name in shared} | {source: "text"},
    )


def source_task(frame: pd.DataFrame) -> tuple[str, str]:
    """The target and the class that set the first file's rows against the second's."""
    return str(frame.columns[-1]), str(frame.iloc[0, -1])


def _read_like(one: Table, source: Source, name: str, overrides: Mapping[str, Any]) -> Table:
    data = source.read() if hasattr(source, "read") else source
    # Kinds that were only guessed, such as codes among numbers, are guessed anew on both files.
    like = Schema.of(one.frame, guess=False)
    layout = {key: value for key, value in overrides.items() if key in _LAYOUT}
    if layout:
        with suppress(InputError):
            table = read_table(data, name=name, like=like)
            if set(table.frame.columns) & set(one.frame.columns):
                return table
    return read_table(data, name=name, like=like, **layout)


def _name_of(source: Source, otherwise: str) -> str:
    return Path(source).name if isinstance(source, str | os.PathLike) else otherwise


def _labels(first: str, second: str) -> tuple[str, str]:
    for one, other in ((Path(first).stem, Path(second).stem), (first, second)):
        if one.casefold() != other.casefold():
            return one, other
    return "first", "second"


def free_name(wanted: str, taken: Container[str]) -> str:
    return free_name(f"source_{wanted}", taken) if wanted in taken else wanted
