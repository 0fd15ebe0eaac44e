"""What the reader returns."""

from dataclasses import dataclass

import pandas as pd

from contrastlens.tables.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Table:
    """A typed table, and an account of how it was read.

    Attributes
    ----------
    frame : DataFrame
        Numbers are int64 or float64, dates datetime64[us], and all else ``str``.
    notes : list of str
        Every guess and merge, as sentences. They quote the file, so show them as plain text.
    warnings : list of str
        The notes that the user should look at.
    options : ReadOptions
        The settings with every guess filled in. Reading again with them gives the same frame.
    column_types : dict of str to str
        "number", "date", "text" or "code" for each column.
    format : {"text", "xlsx", "xls", "xlsb", "ods", "parquet", "arff"}
        What the file turned out to be, once unpacked.
    sheets : list of str
        The sheets of a workbook; empty for other formats.
    """

    frame: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    options: ReadOptions
    column_types: dict[str, str]
    format: str
    sheets: list[str]
