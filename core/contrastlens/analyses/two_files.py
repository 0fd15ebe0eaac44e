"""Two tables as one, to ask what sets the rows of one apart from those of the other."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.notes import quote, quoted
from contrastlens.tables import Table, read_table


def stack_tables(
    first: Table, first_name: str, data: bytes, name: str, reading: Mapping[str, Any]
) -> Table:
    """The shared columns of both files, and a last one that says which file each row is from."""
    second = read_table(data, name=name)
    shared = [column for column in first.frame if column in second.frame]
    if not shared:
        raise InputError(f"{quote(first_name)} and {quote(name)} have no column in common.")
    warnings = [
        f"Only {quote(file)} has {quoted(own)}, which is left out."
        for file, table in ((first_name, first), (name, second))
        if (own := [column for column in table.frame if column not in shared])
    ]
    frame = pd.concat([first.frame[shared], second.frame[shared]], ignore_index=True)
    labels = [Path(first_name).stem] * len(first.frame) + [Path(name).stem] * len(second.frame)
    frame["file"] = labels
    types = {column: first.column_types[column] for column in shared} | {"file": "text"}
    return replace(
        first,
        frame=frame,
        notes=first.notes + warnings,
        warnings=first.warnings + warnings,
        column_types=types,
    )
