"""Reading Stata, SPSS and SAS files, with their labels."""

import base64
import codecs
import io
import json
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.notes import Notes, Remedy
from contrastlens.schema import Column
from contrastlens.schema.arrow import from_arrow
from contrastlens.schema.cells import PADDING, Cells, trimmed
from contrastlens.schema.parsing.orders import MONTHS, WEEKDAYS, with_rank
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents, number_text
from contrastlens.tables.formats.display import Display, display_of, padded_width, unit_of
from contrastlens.tables.formats.isolated import run_script
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions
from contrastlens.tables.source import sas_members
from contrastlens.wording import listed, quote, quoted

PROGRAMS = {"stata": "Stata", "spss": "SPSS", "sas": "SAS"}

_READERS = {"stata": "read_dta", "spss": "read_sav", "sas": "read_sas7bdat"}
_SAS_OWN_FORMATS = re.compile(
    r"\$?(|F|Z|E|BEST|CHAR|UPCASE|COMMAX?|DOLLARX?|EUROX?|YEN|NEGPAREN|PERCENTN?|NUMX|NL\w+)[\d.]*",
    re.IGNORECASE,
)
# pyreadstat knows encodings by iconv's names, most of which are Python's too.
_ICONV = {"mac-roman": "macintosh", "utf-8-sig": "utf-8"}
_NAMED_BY_SPSS = {"WKDAY": (WEEKDAYS[-1], *WEEKDAYS[:-1]), "MONTH": MONTHS}
_LEAST_LABELLED = 0.75  # of a column's distinct values, for them to be categories


def read_variables(data: bytes, form: str, options: ReadOptions, notes: Notes) -> Contents:
    encoding = options.encoding and codecs.lookup(options.encoding).name
    encoding = encoding and _ICONV.get(encoding, encoding.replace("euc_", "euc-"))
    settings: dict[str, object] = {"reader": _READERS[form], "encoding": encoding}
    if data.startswith(b"HEADER RECORD"):
        settings["reader"] = "read_xport"
    elif data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            settings["members"] = sas_members(archive)
    dump = run_script(
        "variable_dump.py",
        data,
        settings,
        damaged=f"The {PROGRAMS[form]} file is damaged, cut short or in an encoding that it does "
        "not state; set the encoding, or save it again.",
        huge=f"The {PROGRAMS[form]} file is damaged or too large; save fewer rows or variables.",
    )
    lines = io.BytesIO(dump)
    limits.check_shape(**json.loads(lines.readline()))
    variables = [json.loads(line) for line in lines]
    if not variables or not variables[0]["codes"]:
        raise InputError("The file has column names but no rows of data.")
    names = unique_names([it["name"] for it in variables], options.like or (), notes)
    named = dict(zip(names, variables, strict=True))
    if form == "sas":
        _note_missing_catalog(named, notes)
    columns = {name: _cells(name, it, form, options, notes) for name, it in named.items()}
    limits.check_shape(len(columns[names[0]].codes), len(columns))
    return Contents(columns, {name: it["label"] for name, it in named.items() if it["label"]})


def _cells(
    name: str, variable: dict[str, Any], form: str, options: ReadOptions, notes: Notes
) -> Cells:
    values, format = variable["values"], variable["format"]
    codes = np.frombuffer(base64.b64decode(variable["codes"]), np.int32)
    is_number = variable["type"] != "string"
    texts = [_text(value, variable["type"] == "float") for value in values]
    labels = {value: label.strip(PADDING) for value, label in variable["value_labels"] if label}
    if form == "spss":
        labels = labels or dict(enumerate(_NAMED_BY_SPSS.get(format.rstrip("0123456789"), ()), 1))
    used = {value: labels[value] for value in sorted(it for it in values if it in labels)}
    declared, order = "number" if is_number else None, list[str]()
    like = options.like_columns.get(name)
    wants_numbers = (like.kind if like else (options.column_types or {}).get(name)) == "number"
    display = display_of(form, format) if is_number else None
    if display and not wants_numbers:
        return _moments(display, values, codes)
    if used and not wants_numbers and _takes_labels(used, texts, like):
        notes.about(name, "the values were replaced by their labels.")
        texts = [used.get(value, text) for value, text in zip(values, texts, strict=True)]
        declared = "text"
        if variable["measure"] == "ordinal":
            ranked = sorted(pair for pair in zip(values, texts, strict=True) if pair[1])
            declared, order = "ordered", with_rank(dict.fromkeys(text for _, text in ranked))
    elif used and not (wants_numbers or like):
        _note_labels(name, used, options, notes)
    elif (
        is_number and (width := padded_width(format)) and all(map(str.isdigit, filter(None, texts)))
    ):
        declared, texts = "code", [text and text.zfill(width) for text in texts]
    elif re.match("%-?tb", format):
        notes.about(name, "the values count days of a business calendar, not dates.", warn=True)
    distinct = Cells.of(trimmed(texts))
    stored = distinct.texts if declared in ("number", "code") else None
    return Cells(
        distinct.texts, distinct.codes[codes], stored, declared, order=order, unit=unit_of(format)
    )


def _moments(display: Display, values: list[Any], codes: NDArray[np.int32]) -> Cells:
    """What is too large for a date is spelled so that it counts as unreadable."""
    numbers = np.array(values, dtype=np.float64)
    moments, fits = display.convert(numbers)
    cells = from_arrow(moments)
    assert cells is not None
    misfits = trimmed([None if it is None else f"value {_text(it)}" for it in values])
    texts = pc.replace_substring(cells.texts, ".000000", "").take(cells.codes)
    return replace(cells, codes=codes).respelled(pc.if_else(fits, texts, misfits))


def _takes_labels(used: dict[Any, str], texts: list[str], like: Column | None) -> bool:
    """As in training, so that a row reads the same whichever other rows come with it."""
    if like is None:
        return len(used) >= _LEAST_LABELLED * sum(map(bool, texts))
    return (
        like.is_categorical
        and like.held_as != "number"
        and set(map(_text, used)).isdisjoint(set(like.values) - set(used.values()))
    )


def _note_labels(name: str, used: dict[Any, str], options: ReadOptions, notes: Notes) -> None:
    blanks = list((options.column_blanks or {}).get(name, ()))
    if used := {_text(value): it for value, it in used.items() if _text(value) not in blanks}:
        meanings = listed([f"{value} is {quote(label)}" for value, label in used.items()], most=4)
        clause = f"only some values have a label ({meanings}), so the values were kept; "
        # The ends of a scale have labels too, and those are answers.
        answers = with_rank(used.values())
        unknown = [value for value, label in used.items() if label not in answers]
        remedy = Remedy.reading(
            f"Make {listed(unknown, most=4)} blank", column_blanks={name: blanks + unknown}
        )
        clause += "if one means unknown, set it as a blank."
        notes.about(name, clause, warn=True, remedy=remedy if unknown else None)


def _text(value: str | float | None, is_single: bool = False) -> str:
    if isinstance(value, float):
        # Widened from single precision, 0.1 would be 0.10000000149011612.
        return number_text(float(str(np.float32(value))) if is_single else value)
    return "" if value is None else str(value)


def _note_missing_catalog(variables: dict[str, dict[str, Any]], notes: Notes) -> None:
    lacking = [
        name
        for name, it in variables.items()
        if not (it["value_labels"] or display_of("sas", it["format"]))
        and not _SAS_OWN_FORMATS.fullmatch(it["format"])
    ]
    if lacking:
        notes.warn(
            f"The value labels of {quoted(lacking)} are not in this file; to use them, zip it "
            "together with its catalog (.sas7bcat)."
        )
