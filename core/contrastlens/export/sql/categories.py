"""Tests on categories and tags, in a table that has them as they were written."""

import re
from collections.abc import Iterable
from functools import cached_property

from contrastlens.export.sql.quoting import among, as_text, name, text
from contrastlens.schema import Column
from contrastlens.schema.blanks import DEFAULT_BLANKS
from contrastlens.schema.spelling import are_booleans, truth_of

# As databases print booleans, and as people write them.
_TRUTHS = {True: ("true", "t", "yes", "y", "1"), False: ("false", "f", "no", "n", "0")}
_WHOLE = re.compile(r"-?(0|[1-9]\d*)")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_ASCII_LOWER = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}


class Categories:
    """A column of categories. Like the model, it ignores case where that loses nothing."""

    def __init__(self, column: Column) -> None:
        self._column = column
        values = [str(value) for value in column.values]
        self._spellings: dict[str, list[str]] = {value: [value] for value in values}
        for other, value in column.spellings.items():
            self._spellings.setdefault(value, [value]).append(other)
        lowered = [{_lower(it) for it in group} for group in self._spellings.values()]
        self._taken = {it for group in lowered for it in group}
        self._ignores_case = len(self._taken) == sum(map(len, lowered))
        self._are_booleans = are_booleans(values) and len(set(map(truth_of, values))) == len(values)
        self._are_numbers = column.held_as == "number" and all(map(_NUMBER.fullmatch, values))

    def test(self, operator: str, values: Iterable[str]) -> str:
        if operator in ("=", "in"):
            return among(self._subject, self._literals(values))
        if operator == "missing":
            is_null = f"{name(self._column.name)} IS NULL"
            return (
                f"({is_null} OR {among(self._subject, self._blanks)})" if self._blanks else is_null
            )
        return among(self._subject, [*self._literals(values), *self._blanks], negated=True)

    @cached_property
    def _subject(self) -> str:
        column = name(self._column.name)
        if self._are_numbers:
            return column
        return (
            f"LOWER(TRIM({as_text(column)}))" if self._ignores_case else f"TRIM({as_text(column)})"
        )

    @cached_property
    def _blanks(self) -> list[str]:
        own = self._column.blanks
        if self._are_numbers:
            return [blank for blank in own if _NUMBER.fullmatch(blank)]
        usual = DEFAULT_BLANKS if self._column.has_blanks else ()
        written = ["", *(it for blank in own for it in _number_forms(blank)), *usual]
        if self._ignores_case:
            return self._quoted(it for it in written if _lower(it) not in self._taken)
        return self._quoted(it for it in written if it not in self._spellings)

    def _literals(self, values: Iterable[str]) -> list[str]:
        if self._are_numbers:
            return [value if _NUMBER.fullmatch(value) else text(value) for value in values]
        written = []
        for value in values:
            spellings = list(self._spellings.get(value, [value]))
            if self._are_booleans and (truth := truth_of(value)) is not None:
                spellings += _TRUTHS[truth]
            forms = (form for it in spellings for form in _number_forms(it))
            written += [it for it in forms if it == value or it not in self._spellings]
        return self._quoted(written)

    def _quoted(self, spellings: Iterable[str]) -> list[str]:
        if self._ignores_case:
            spellings = (form for it in spellings for form in _lower_forms(it))
        return [text(it.strip(" ")) for it in spellings]


def has_tag(column: Column, tag: str) -> str:
    """1 or 0, and NULL for a blank. Spaces are ignored, so that they may stand around tags."""
    cell, separator = f"LOWER({as_text(name(column.name))})", column.separator
    dropped = "" if separator == " " else " "
    if column.held_as in ("list", "printed list"):  # printed as [a, 'b c'], {a,"b c"} or JSON
        cell = f"REPLACE(TRIM({cell}, '[]{{}}'), ',', {text(separator)})"
        tag, dropped = tag.replace(",", separator), dropped + "'\"\\"
    for mark in dropped:
        cell, tag = f"REPLACE({cell}, {text(mark)}, '')", tag.replace(mark, "")
    padded = f"{text(separator)} || {cell} || {text(separator)}"
    wanted = (re.sub("[%_!]", r"!\g<0>", separator + it + separator) for it in _lower_forms(tag))
    found = " OR ".join(f"{padded} LIKE {text(f'%{it}%')} ESCAPE '!'" for it in wanted)
    return f"CASE WHEN {found} THEN 1 WHEN {_is_filled(column)} THEN 0 END"


def _is_filled(column: Column) -> str:
    usual = DEFAULT_BLANKS if column.has_blanks else ()
    blanks = [it for it in ("", "[]", "{}", *column.blanks, *usual) if it not in column.values]
    return among(f"TRIM({as_text(name(column.name))})", map(text, blanks), negated=True)


def _number_forms(spelling: str) -> list[str]:
    """A column of floating-point numbers prints 3 as 3.0."""
    return [spelling, f"{spelling}.0"] if _WHOLE.fullmatch(spelling) else [spelling]


def _lower(spelling: str) -> str:
    """Letter by letter, as databases do it."""
    return spelling.lower() if spelling.isascii() else "".join(it.lower()[0] for it in spelling)


def _lower_forms(spelling: str) -> list[str]:
    """What LOWER can give for any usual case. SQLite's changes only the letters A to Z."""
    if spelling.isascii():
        return [spelling.lower()]
    lower = _lower(spelling)
    cases = [it for it in (spelling, lower.upper(), lower.title()) if _lower(it) == lower]
    return list(dict.fromkeys([lower, *(it.translate(_ASCII_LOWER) for it in cases)]))
