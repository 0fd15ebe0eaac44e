"""Several tags in a cell or a list. A typed column has the cells as categories of text."""

import re
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from contrastlens.schema.cells import LIST_SEPARATOR
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Categorical
from contrastlens.schema.remembered import Facts

_SEPARATORS = (LIST_SEPARATOR, "|", ",")
_PRINTED_LIST = re.compile(r"""\[\s*(?:(?:'[^']*'|"[^"]*")[,\s]*)*\]""")
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_PROBE = 5000  # distinct cells


class Tags(Categorical):
    name, turn, editor = "tags", 90, "tags"
    meaning = "several tags in a cell: Books;Toys"
    merges_spellings = False

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        if not isinstance(cells.dtype, pd.CategoricalDtype):
            return None
        texts = _probe(cells)
        if texts and all(map(_PRINTED_LIST.fullmatch, texts)):
            return {"separator": LIST_SEPARATOR, "held_as": "printed list"}
        return next(({"separator": mark} for mark in _SEPARATORS if _are_tags(texts, mark)), None)

    def describe(self, cells: pd.Series, facts: Facts) -> Facts:
        """The values are the tags, each in its commonest spelling."""
        separator = facts.get("separator") or _commonest_separator(_probe(cells))
        rows: Counter[str] = Counter()
        for cell, count in cells.value_counts(sort=False).items():
            rows.update(dict.fromkeys(split(str(cell), separator), count))
        spellings = {tag.lower(): tag for tag, _ in reversed(rows.most_common())}
        tags = [spellings[tag] for tag in sorted(spellings)]
        return {"values": tuple(tags), "separator": separator}

    def respell(self, texts: list[str], column: Description, are_numbers: bool) -> list[str | None]:
        return [
            join(split(text, column.separator), column.separator) if text[:1] == "[" else text
            for text in texts
        ]


def split(cell: str, separator: str) -> list[str]:
    """The tags of a cell, also of one that is printed as a list: ``['a', 'b']``."""
    if _PRINTED_LIST.fullmatch(cell):
        cell = separator.join(single or double for single, double in _QUOTED.findall(cell))
    return [tag for part in cell.split(separator) if (tag := part.strip())]


def join(tags: Iterable[str], separator: str) -> str:
    return separator.join(tags)


def _probe(cells: pd.Series) -> list[str]:
    distinct = cells.cat.categories
    return list(distinct[:: 1 + len(distinct) // _PROBE].tolist())


def _commonest_separator(texts: list[str]) -> str:
    return max(_SEPARATORS, key=lambda mark: sum(mark in text for text in texts))


def _are_tags(texts: list[str], separator: str) -> bool:
    """Tags recur in other company and other places, unlike the parts of "Paris, France"."""
    if sum(separator in text for text in texts) < max(len(texts) / 4, 1):
        return False
    lists = [tags for text in texts if (tags := split(text, separator))]
    seen = Counter(tag for tags in lists for tag in tags)
    moving = {tags[0] for tags in lists} & {tag for tags in lists for tag in tags[1:]}
    are_words = sum(bool(re.search(r"[^\W\d]", tag)) for tag in seen) > len(seen) / 2
    is_recurring = len(seen) < len(lists) or seen.total() >= 3 * len(seen)
    is_moving = sum(seen[tag] for tag in moving) >= seen.total() / 3
    return bool(is_recurring and is_moving and (are_words or separator != ","))


KIND = Tags()
