"""From a file to a typed table."""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.tables.formats.arff import is_arff, read_arff
from contrastlens.tables.formats.records import is_json, read_json
from contrastlens.tables.formats.statistics import PROGRAMS, read_variables
from contrastlens.tables.formats.text.delimited import read_delimited
from contrastlens.tables.formats.text.encoding import to_utf8
from contrastlens.tables.formats.workbook import read_sheet
from contrastlens.tables.layout.cutting import cut_out
from contrastlens.tables.options import ReadOptions
from contrastlens.tables.source import WORKBOOKS, Source, load
from contrastlens.tables.table import Table
from contrastlens.tables.values import type_columns
from contrastlens.wording import quote


def read_table(source: Source, *, name: str | None = None, **overrides: Any) -> Table:
    """Read a table as people save it, and say what had to be guessed.

    Parameters
    ----------
    source : path, bytes or binary file
        Delimited text, a workbook, Parquet, JSON, ARFF, or a Stata, SPSS or SAS file, perhaps
        compressed. The content tells which.
    name : str, optional
        What to call the file in messages. The default is the name in the path.
    **overrides
        Settings in place of guesses: the fields of `ReadOptions`.

    Returns
    -------
    Table

    Raises
    ------
    InputError
        With one sentence that names the cause and, where there is one, the setting that helps.

    Examples
    --------
    >>> table = read_table(b"price;sold\\n1,5;Yes\\n2,25;yes\\n?;No\\n")
    >>> table.frame.to_dict("list")
    {'price': [1.5, 2.25, nan], 'sold': ['Yes', 'Yes', 'No']}
    >>> table.options.decimal
    ','
    """
    if unknown := set(overrides) - {field.name for field in fields(ReadOptions)}:
        raise InputError(f"There is no setting called {quote(min(unknown))}.")
    options = ReadOptions(**overrides)
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    lead = f"Cannot read {quote(name)}: " if name else ""
    try:
        return _read(source, options)
    except InputError as error:
        raise InputError(_sentence(lead, str(error))) from error.__cause__
    except MemoryError:
        raise InputError(_sentence(lead, "The table does not fit in memory.")) from None
    except RecursionError:
        raise InputError(_sentence(lead, "The data is nested too deeply for a table.")) from None
    except Exception as error:  # parsers fail on damaged bytes in more ways than they document
        message = "The file is damaged or in an unknown form; save the data as CSV or xlsx."
        raise InputError(_sentence(lead, message)) from error


def _sentence(lead: str, message: str) -> str:
    return lead + message[0].lower() + message[1:] if lead else message


def _read(source: Source, options: ReadOptions) -> Table:
    notes = Notes()
    sheets: list[str] = []
    data, form = load(source, notes)
    if form in WORKBOOKS:
        sheet = read_sheet(data, options.sheet, notes)
        sheets, options = sheet.all_names, replace(options, sheet=sheet.name)
        contents, options = cut_out(sheet.grid, options, notes, sheet.stored_numbers)
    elif form == "parquet":
        from contrastlens.tables.formats.parquet import read_parquet

        contents = read_parquet(data, options, notes)
    elif form in PROGRAMS:
        contents = read_variables(data, form, options, notes)
    else:
        data, encoding = to_utf8(data, options.encoding, notes)
        options = replace(options, encoding=encoding)
        if is_arff(data):
            form, contents = "arff", read_arff(data, options, notes)
        elif options.delimiter is None and is_json(data):
            form, contents = "json", read_json(data, options, notes)
        else:
            grid, options = read_delimited(data, options, notes)
            contents, options = cut_out(grid, options, notes)
    frame, options = type_columns(contents.columns, options, notes)
    return Table(
        frame=frame,
        notes=list(notes.sentences()),
        warnings=list(notes.sentences(only_warnings=True)),
        options=options,
        column_types=dict(options.column_types or {}),
        format=form,
        sheets=sheets,
        labels=contents.labels,
        _contents=contents,
    )
