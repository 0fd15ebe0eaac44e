"""Handing a file's cells and the analyst's settings to the schema, which types them."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from contrastlens.notes import Notes
from contrastlens.schema.blanks import DEFAULT_BLANKS
from contrastlens.schema.cells import Cells
from contrastlens.schema.description import EDITION
from contrastlens.schema.texts import Settings, read_columns
from contrastlens.tables.options import ReadOptions


def type_columns(
    cells: Mapping[str, Cells], options: ReadOptions, notes: Notes
) -> tuple[pd.DataFrame, ReadOptions]:
    """The typed frame, and the options with types, blanks and conventions filled in."""
    settings = Settings(
        kinds=options.column_types or {},
        like=options.like_columns,
        blanks=tuple(options.blanks or DEFAULT_BLANKS),
        column_blanks=options.column_blanks or {},
        orders=options.orders or {},
        decimal=options.decimal,
        day_first=options.day_first,
        # Semicolons are what spreadsheets write where the comma is decimal.
        is_continental=options.delimiter == ";",
        edition=options.edition or EDITION,
    )
    read = read_columns(cells, settings, notes)
    return read.frame, replace(
        options,
        blanks=settings.blanks,
        column_types=read.kinds,
        decimal=read.decimal,
        day_first=read.day_first,
    )
