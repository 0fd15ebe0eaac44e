"""Reading Stata, SPSS and SAS files, with their labels."""

import base64
import io
import json
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.cells import PADDING, Cells, trimmed
from contrastlens.tables import limits
from contrastlens.tables.contents import Contents, number_text
from contrastlens.tables.formats.isolated import run_script
from contrastlens.tables.layout.names import unique_names
from contrastlens.tables.options import ReadOptions
from contrastlens.tables.source import sas_members
from contrastlens.wording import listed, quote, quoted

PROGRAMS = {"stata": "Stata", "spss": "SPSS", "sas": "SAS"}

_READERS = {"stata": "read_dta", "spss": "read_sav", "sas": "read_sas7bdat"}
_KINDS = {"int": "number", "float": "number", "date": "date", "datetime": "date"}
_SAS_OWN_FORMATS = re.compile(
    r"\$?(|F|Z|E|BEST|CHAR|UPCASE|COMMAX?|DOLLARX?|EUROX?|PERCENTN?|NUMX|NL\w+)[\d.]*",
    re.IGNORECASE,
)
_LEAST_LABELLED = 0.75  # of a column's distinct values, for them to be categories


def read_variables(data: bytes, form: str, options: ReadOptions, notes: Notes) -> Contents:
    settings: dict[str, object] = {"reader": _READERS[form], "encoding": options.encoding}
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
    columns = {name: _cells(name, it, options, notes) for name, it in named.items()}
    limits.check_shape(len(columns[names[0]].codes), len(columns))
    return Contents(columns, {name: it["label"] for name, it in named.items() if it["label"]})


def _cells(name: str, variable: dict[str, Any], options: ReadOptions, notes: Notes) -> Cells:
    values, kind = variable["values"], _KINDS.get(variable["value_type"])
    texts = [_text(value, variable["is_single"]) for value in values]
    labels = {value: label.strip(PADDING) for value, label in variable["value_labels"] if label}
    used = sorted(value for value in values if value in labels)
    wanted = (options.like or {}).get(name) or (options.column_types or {}).get(name)
    wants_numbers = (wanted.get("kind") if isinstance(wanted, dict) else wanted) == "number"
    is_labelled = len(used) >= _LEAST_LABELLED * sum(map(bool, texts))
    order: tuple[str, ...] = ()
    if used and is_labelled and not wants_numbers:
        notes.about(name, "the values were replaced by their labels.")
        texts = [labels.get(value, text) for value, text in zip(values, texts, strict=True)]
        kind = "text"
        if variable["measure"] == "ordinal":
            ranked = sorted(pair for pair in zip(values, texts, strict=True) if pair[1])
            kind, order = "ordered", tuple(dict.fromkeys(text for _, text in ranked))
    elif used and not wants_numbers:
        meanings = listed([f"{_text(value)} is {quote(labels[value])}" for value in used], most=4)
        clause = f"only some values have a label ({meanings}), so the values were kept; "
        notes.about(name, clause + "if one means unknown, set it as a blank.", warn=True)
    distinct = Cells.of(trimmed(texts))
    codes = distinct.codes[np.frombuffer(base64.b64decode(variable["codes"]), np.int32)]
    stored = distinct.texts if kind == "number" else None
    return replace(distinct, codes=codes, stored_numbers=stored, declared=kind, order=order)


def _text(value: str | float | None, is_single: bool = False) -> str:
    if isinstance(value, float):
        # Widened from single precision, 0.1 would be 0.10000000149011612.
        return number_text(float(str(np.float32(value))) if is_single else value)
    return "" if value is None else str(value)


def _note_missing_catalog(variables: dict[str, dict[str, Any]], notes: Notes) -> None:
    lacking = [
        name
        for name, it in variables.items()
        if it["value_type"] in ("float", "str")
        and not it["value_labels"]
        and not _SAS_OWN_FORMATS.fullmatch(it["format"] or "")
    ]
    if lacking:
        notes.warn(
            f"The value labels of {quoted(lacking)} are not in this file; to use them, zip it "
            "together with its catalog (.sas7bcat)."
        )
