"""What the reader returns."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from contrastlens.notes import Note
from contrastlens.schema import Schema
from contrastlens.tables.contents import Contents
from contrastlens.tables.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Table:
    """A typed table, and an account of how it was read.

    Attributes
    ----------
    frame : DataFrame
        Numbers are int64 or float64, dates datetime64[us], durations timedelta64[us], times of
        day Arrow's time64[us], and all else ``str``. Its ``attrs`` hold how it was read.
    notes : list of str
        Every guess and merge, as sentences. They quote the file, so show them as plain text.
    warnings : list of str
        The notes that the user should look at.
    options : ReadOptions
        The settings with every guess filled in. Reading again with them gives the same frame.
    column_types : dict of str to str
        How each column was read: "number", "date", "time", "duration", "text" or "code", or
        another kind if one was set.
    schema : Schema
        What each column means to findings and models, with guesses of codes, ids, tags and orders.
    format : {"text", "xlsx", "xls", "xlsb", "ods", "parquet", "arff", "json", "stata", "spss", \
"sas"}
        What the file turned out to be, once unpacked.
    sheets : list of str
        The sheets of a workbook; empty for other formats.
    labels : dict of str to str
        Longer texts that the file gives for columns: a survey's questions, or variable labels.
    """

    frame: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    options: ReadOptions
    column_types: dict[str, str]
    format: str
    sheets: list[str]
    labels: dict[str, str] = field(default_factory=dict)
    _contents: Contents | None = field(default=None, repr=False)

    @property
    def as_written(self) -> pd.DataFrame:
        """The cells as they came, to hand back: text as text, and stored numbers as numbers."""
        if self._contents is None:
            return self.frame
        return self._contents.as_written(self.frame, is_text=self.format in ("text", "arff"))

    @cached_property
    def unknown_codes(self) -> dict[str, str]:
        """By column, a value such as -999 that may stand for no value."""
        remedies = [it.remedy for it in map(Note.of, self.warnings) if it.kind == "unknown codes"]
        blanks = [it.changes["reading"]["column_blanks"] for it in remedies if it]
        return {name: codes[-1] for each in blanks for name, codes in each.items()}

    @cached_property
    def schema(self) -> Schema:
        return Schema.of(self.frame, guess=self.options.edition != 1)
