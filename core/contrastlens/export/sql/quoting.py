"""Names and text in SQL, so that nothing in them is run."""

import re
from collections.abc import Iterable
from itertools import count

from contrastlens.errors import InputError

_PART = r'"(?:[^"]|"")+"|[^".]+'
_LONGEST_NAME = 63  # bytes: PostgreSQL cuts longer ones


def name(identifier: str) -> str:
    return _quote(identifier, '"')


def text(value: str) -> str:
    return _quote(value, "'")


def table_parts(written: str) -> list[str]:
    """``schema.table`` is two names. A name with a full stop in it is written in double quotes."""
    if not re.fullmatch(rf"(?:{_PART})(?:\.(?:{_PART})){{0,2}}", written):
        return [name(written)]
    parts = re.findall(_PART, written)
    return [name(it[1:-1].replace('""', '"') if it[0] == '"' else it) for it in parts]


def comment(words: str) -> str:
    """Without a star, users' text can neither end the comment nor open another."""
    return f"/* {''.join(it if it.isprintable() and it != '*' else ' ' for it in words)} */"


def distinct_names(wanted: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Names that stay apart in a database that ignores case, or cuts long names."""
    used, names = {_cut(it, "").casefold() for it in taken}, []
    for stem in wanted:
        options = (_cut(stem, f"_{n}" if n > 1 else "") for n in count(1))
        names.append(next(it for it in options if it.casefold() not in used))
        used.add(names[-1].casefold())
    return names


def as_text(column: str) -> str:
    return f"CAST({column} AS VARCHAR)"


def among(subject: str, literals: Iterable[str], *, negated: bool = False) -> str:
    distinct = list(dict.fromkeys(literals))
    if len(distinct) == 1:
        return f"{subject} {'<>' if negated else '='} {distinct[0]}"
    if not distinct:
        return f"{subject} IS NOT NULL" if negated else "1 = 0"
    return f"{subject} {'NOT IN' if negated else 'IN'} ({', '.join(distinct)})"


def given(expression: str, **values: str) -> str:
    """An expression with names for its parts. The limit keeps each from being computed anew."""
    named = ", ".join(f"{value} AS {key}" for key, value in values.items())
    return f"(SELECT {expression} FROM (SELECT {named} LIMIT 1) AS _parts)"


def _cut(stem: str, suffix: str) -> str:
    return stem.encode()[: _LONGEST_NAME - len(suffix)].decode(errors="ignore") + suffix


def _quote(value: str, mark: str) -> str:
    if "\0" in value:
        raise InputError(f"SQL cannot hold the NUL character in {value!r}.")
    return mark + value.replace(mark, 2 * mark) + mark
