"""From a file to a typed table."""

import io
import os
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.tables.options import ReadOptions
from contrastlens.tables.table import Table


def read_table(
    source: str | os.PathLike[str] | bytes | IO[bytes], *, name: str | None = None, **overrides: Any
) -> Table:
    """Read well-formed delimited text."""
    options = ReadOptions(**overrides)
    try:
        if isinstance(source, str | os.PathLike):
            source = Path(source).read_bytes()
        data = source if isinstance(source, bytes) else source.read()
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=options.delimiter or ",",
            encoding=options.encoding,
            dtype="str",
            keep_default_na=False,
            na_values=["", " ", *(options.blanks or ("?", "NA", "n/a"))],
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{name or 'The file'} cannot be read as a table.") from error
    types = {}
    for column in frame:
        numbers = convert(frame[column], "number")
        wanted = (options.like or {}).get(column) or (options.column_types or {}).get(column)
        guess = "number" if numbers.count() == frame[column].count() else "text"
        types[column] = guess if wanted is None else wanted if isinstance(wanted, str) else "text"
        if types[column] in ("number", "date"):
            frame[column] = convert(frame[column], types[column])
    return Table(frame, [], [], replace(options, column_types=types), types, "text", [])


def convert(cells: pd.Series, kind: str) -> pd.Series:
    """Read text as numbers or dates; what cannot be read becomes blank."""
    if kind == "date":
        return pd.to_datetime(cells, errors="coerce", format="ISO8601").astype("datetime64[us]")
    return pd.to_numeric(cells, errors="coerce")
