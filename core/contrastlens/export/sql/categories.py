"""Tests on categories and tags, in a table that has them as they were written."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache

from contrastlens.export.sql.checks import is_no_number
from contrastlens.export.sql.quoting import among, as_text, text
from contrastlens.schema import Column
from contrastlens.schema.blanks import DEFAULT_BLANKS
from contrastlens.schema.cells import PADDING
from contrastlens.schema.spelling import are_booleans, fold, truth_of

# As databases print booleans, and as people write them.
_TRUTHS = {True: ("true", "t", "yes", "y", "1"), False: ("false", "f", "no", "n", "0")}
_WHOLE = re.compile(r"-?(0|[1-9]\d*)")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_ASCII_LOWER = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}
_SPACES = " \t\xa0"


class Categories:
    """A column of categories. Like the model, it ignores case and padding if that loses nothing."""

    def __init__(self, column: Column, cell: str) -> None:
        self._column, self._cell, self._trimmed = column, cell, _trimmed(cell)
        values = [str(value) for value in column.values]
        self._spellings: dict[str, list[str]] = {value: [value] for value in values}
        for other, value in column.spellings.items():
            self._spellings.setdefault(value, [value]).append(other)
        self._are_booleans = are_booleans(values) and len(set(map(truth_of, values))) == len(values)
        self._are_numbers = column.held_as == "number" and all(map(_NUMBER.fullmatch, values))
        ways: dict[str, Callable[[str], list[str]]] = {
            f"LOWER({self._trimmed})": _loose_forms,
            self._trimmed: lambda it: [it.strip(_SPACES)],
            as_text(cell): lambda it: [it],
        }
        for self._subject, self._forms in ways.items():
            groups = [
                {it for one in own for it in self._forms(one)} for own in self._spellings.values()
            ]
            self._taken = {it for group in groups for it in group}
            if len(self._taken) == sum(map(len, groups)):
                break

    def test(self, operator: str, values: Iterable[str]) -> str:
        if self._are_numbers:
            subject = blank = self._cell
            named = [value if _NUMBER.fullmatch(value) else text(value) for value in values]
            blanks = list(filter(_NUMBER.fullmatch, self._column.blanks))
        else:
            subject, blank = self._subject, self._trimmed
            named, blanks = list(map(text, self._written(values))), _blanks(self._column)
        if operator in ("=", "in"):
            return among(subject, named)
        if operator == "missing":
            return f"({self._cell} IS NULL OR {among(blank, blanks)})"
        tests = [among(subject, named, negated=True)] * bool(named)
        return " AND ".join([*tests, among(blank, blanks, negated=True)])

    def doubt(self, values: Iterable[str]) -> str:
        """A test for a cell that is no known spelling, but that the library may take for one."""
        if self._are_numbers:
            return is_no_number(self._cell)
        subject, values = self._subject, list(values)
        letters = _letters_for(values)
        doubts = [f"LTRIM({subject}, {text(letters)}) = ''"]
        if self._forms is _loose_forms:  # which is exact for plain text
            plain = text("".join(filter(str.isascii, letters)))
            doubts[0] += f" AND (LTRIM({subject}, {plain}) <> '' OR {subject} LIKE '%  %')"
        if numbers := [Decimal(it).normalize() for it in values if _NUMBER.fullmatch(it)]:
            forms = (form for it in numbers for form in _number_forms(f"{it:f}"))
            doubts.append(among(subject, map(text, forms)))
        doubt = "TRUE" if self._are_booleans else " OR ".join([*doubts, _has_control(subject)])
        alike = [it for it in self._spellings if set(_lower(it)) <= set(letters)]
        known = self._written(self._spellings if self._are_booleans else [*values, *alike])
        is_exact = self._forms is _loose_forms and not self._are_booleans
        blanks = ["''"] if is_exact else _blanks(self._column)
        is_unknown = among(subject, map(text, known), negated=True)
        return f"{is_unknown} AND ({doubt}) AND {among(self._trimmed, blanks, negated=True)}"

    def _written(self, values: Iterable[str]) -> list[str]:
        written = []
        for value in values:
            own = self._spellings.get(value, [value])
            others = [form for it in own for form in _number_forms(it)]
            if self._are_booleans and (truth := truth_of(value)) is not None:
                others += [form for it in _TRUTHS[truth] for form in _number_forms(it)]
            written += [form for it in own for form in self._forms(it)]
            written += [it for it in others if it not in own and it not in self._taken]
        return written


def has_tag(column: Column, cell: str, tag: str) -> str:
    """1 or 0, and NULL for a blank. Spaces are ignored, so that they may stand around tags."""
    tags, separator = f"LOWER({as_text(cell)})", column.separator
    dropped = _SPACES.replace(separator, "")
    if column.held_as in ("list", "printed list"):  # printed as [a, 'b c'], {a,"b c"} or JSON
        tags = f"REPLACE(TRIM({tags}, '[]{{}}'), ',', {text(separator)})"
        tag, dropped = tag.replace(",", separator), dropped + "'\"\\"
    for mark in dropped:
        tags, tag = f"REPLACE({tags}, {text(mark)}, '')", tag.replace(mark, "")
    padded = f"{text(separator)} || {tags} || {text(separator)}"
    wanted = (re.sub("[%_!]", r"!\g<0>", separator + it + separator) for it in _cases(tag))
    found = " OR ".join(f"{padded} LIKE {text(f'%{it}%')} ESCAPE '!'" for it in wanted)
    is_filled = among(_trimmed(cell), [*_blanks(column), "'[]'", "'{}'"], negated=True)
    return f"CASE WHEN {found} THEN 1 WHEN {is_filled} THEN 0 END"


def doubt_about_tags(column: Column, cell: str) -> str:
    """A line end, or a list that is not what training had, or JSON with escaped letters."""
    tags = _trimmed(cell)
    is_list = f"{tags} LIKE '[%]' OR {tags} LIKE '{{%}}'"
    if column.held_as in ("list", "printed list"):
        is_list = f"{tags} LIKE '%\\u%' ESCAPE '!'"
    return f"{tags} <> '' AND ({_has_control(tags)} OR {is_list})"


def _trimmed(cell: str) -> str:
    return f"TRIM({as_text(cell)}, {text(_SPACES)})"


def _has_control(subject: str) -> str:
    """At either end, as a line end that an import left there."""
    return f"SUBSTR({subject}, 1, 1) < ' ' OR SUBSTR({subject}, LENGTH({subject})) < ' '"


def _blanks(column: Column) -> list[str]:
    own = (form for it in column.blanks for form in _number_forms(it))
    return [text(it) for it in ("", *own, *DEFAULT_BLANKS) if it not in column.values]


def _number_forms(spelling: str) -> list[str]:
    """A column of floating-point numbers prints 3 as 3.0."""
    return [spelling, f"{spelling}.0"] if _WHOLE.fullmatch(spelling) else [spelling]


def _lower(spelling: str) -> str:
    """Letter by letter, as databases do it."""
    return spelling.lower() if spelling.isascii() else "".join(it.lower()[0] for it in spelling)


def _loose_forms(spelling: str) -> list[str]:
    return list(dict.fromkeys([*_cases(spelling.strip(_SPACES)), fold(spelling)]))


def _cases(spelling: str) -> list[str]:
    """What LOWER can give for any usual case, with accents joined to their letters or apart.

    SQLite's changes only the letters A to Z.
    """
    if spelling.isascii():
        return [spelling.lower()]
    forms = []
    for written in (spelling, *(unicodedata.normalize(it, spelling) for it in ("NFC", "NFD"))):
        lower = _lower(written)
        cases = [it for it in (written, lower.upper(), lower.title()) if _lower(it) == lower]
        forms += [lower, *(it.translate(_ASCII_LOWER) for it in cases)]
    return list(dict.fromkeys(forms))


def _letters_for(values: Iterable[str]) -> str:
    """Every character that can stand in some spelling of these values, except line ends."""
    bare = set(_bare("".join(values))) | {" "}
    others = (it for it, parts in _variants().items() if parts <= bare)
    return "".join(sorted(it for it in {*bare, *others} if len(f"{it}.".splitlines()) == 1))


def _bare(spelling: str) -> str:
    return unicodedata.normalize("NFD", fold(spelling))


@cache
def _variants() -> dict[str, set[str]]:
    """What folding makes of each character that it changes."""
    letters = (chr(code) for code in range(ord(" "), 0x10000) if not 0xD800 <= code < 0xE000)
    changed = {it: set(bare) for it in letters if (bare := _bare(it)) != it}
    return changed | {it: set() for it in PADDING if it > " "}
