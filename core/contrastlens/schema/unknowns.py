"""Values that are probably codes for "unknown". They are pointed out, and never changed."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.notes import Notes, Remedy
from contrastlens.schema.kinds.base import Counting, Unknown
from contrastlens.schema.strays import FEW
from contrastlens.schema.vocabulary import NEVER_ZERO, Name
from contrastlens.wording import listed, plural, quote

_SURE = re.compile(r"-?9+9[6789]?|-9|-?888+|-?777+")
_IN_COMPANY = re.compile(r"-[1-8]|-?(66|77|88)+|-?9+[0-8]|-?666+")
_MOST_CODES = 6  # at one end of a column
_LEAST_SHARE = 0.01


def note_unknowns(
    found: Mapping[str, Sequence[Unknown]], blanks: Mapping[str, Sequence[str]], notes: Notes
) -> None:
    """One note for all the columns that share codes. ``blanks`` are those already set."""
    columns_with = Counter(code.text for codes in found.values() for code in codes)
    families: list[dict[str, list[Unknown]]] = []
    for name, codes in found.items():
        if kept := [code for code in codes if code.is_sure or columns_with[code.text] > 1]:
            own = {code.text for code in kept}
            related = [it for it in families if not own.isdisjoint(_texts(it))]
            joined = {column: it for family in related for column, it in family.items()}
            families = [it for it in families if it not in related] + [joined | {name: kept}]
    for family in families:
        texts, meaning = _texts(family), next(iter(family.values()))[0].meaning
        one, columns = len(texts) == 1, [name for name in found if name in family]
        remedy = Remedy.reading(
            f"Make {listed(texts, most=5)} blank"
            + f" in {plural(len(columns), 'column')}" * (len(columns) > 1),
            column_blanks={
                name: [*blanks.get(name, ()), *_codes_for(family[name], texts)] for name in columns
            },
        )
        clause = (
            f"{'' if one else 'the values '}{listed(texts)} may stand for {quote(meaning)}; "
            f"if so, make {'it a blank' if one else 'them blanks'}."
        )
        notes.about(columns, clause, warn=True, kind="unknown codes", remedy=remedy)


def _codes_for(own: Sequence[Unknown], shared: Sequence[str]) -> list[str]:
    """With those that the column lacks but cannot mean otherwise, as new data may bring them."""
    more = [it for it in shared if it[0] == "-"] if any(it.is_below_all for it in own) else []
    return list(dict.fromkeys([*(code.text for code in own), *more]))


def _texts(family: Mapping[str, Sequence[Unknown]]) -> list[str]:
    texts = {code.text for codes in family.values() for code in codes}
    return sorted(texts, key=lambda text: (float(text) if text[1:].isdigit() else 0, text))


def unknown_numbers(name: str, values: NDArray[Any], counting: Counting) -> list[Unknown]:
    """The lowest and highest of the distinct values, if they stand apart as codes do."""
    finite = np.isfinite(values)
    rest = values if finite.all() else values[finite]
    found = []
    for sign in (1, -1):
        ends, rest = _codes_at_end(rest, sign)
        is_sure = any(map(_SURE.fullmatch, ends))
        found += [
            Unknown(text, is_sure=is_sure, is_below_all=float(text) < 0 <= rest.min())
            for text in ends
        ]
    if any(code.is_sure for code in found) or not finite.any():
        return found
    if (lowest := values[finite].min()) in (0, -1):
        others = finite & (values != lowest)
        if others.sum() > FEW and values[others].min() >= 0:
            counts, rows = counting()[others], counting()[values == lowest].sum()
            if _stands_apart(name, lowest, values[others], counts, rows):
                return [Unknown(str(int(lowest)))]
    return found


def unknown_texts(texts: Iterable[str]) -> list[Unknown]:
    """Such as -9 among words."""
    return [Unknown(it, is_sure=False) for it in texts if it[:1] == "-" and _is_code(it)]


def _is_code(text: str) -> bool:
    return bool(_SURE.fullmatch(text) or _IN_COMPANY.fullmatch(text))


def _codes_at_end(values: NDArray[Any], sign: int) -> tuple[list[str], NDArray[Any]]:
    """The longest run of codes at the low end (or with -1 the high end), and the other values."""
    run: list[tuple[str, float, NDArray[Any]]] = []
    rest = values
    while len(rest) > 2 and len(run) < _MOST_CODES:
        end = float(rest.min() if sign > 0 else rest.max())
        text = f"{end:.15g}"
        if not _is_code(text) or not len(rest := rest[rest != end]):
            break
        run.append((text, end, rest))
    while run:
        _, end, rest = run[-1]
        texts = [text for text, *_ in run]
        gap = max(rest.min() - end, end - rest.max())
        # Negative numbers with no gaps, or that mirror the highest, are a scale.
        is_below_zero = end < 0 <= rest.min() and len(run) < -run[0][1] != rest.max()
        is_far = gap > min(np.ptp(rest), abs(end) / 2) and any(map(_SURE.fullmatch, texts))
        if is_below_zero or (is_far and rest.min() < rest.max()):
            return texts, rest
        run.pop()
    return [], values


def _stands_apart(
    name: str, end: float, rest: NDArray[Any], counts: NDArray[Any], rows: int
) -> bool:
    """Whether 0 or -1 is no measurement, although many columns start there."""
    share = rows / (rows + counts.sum())
    if end == -1:
        return bool(share >= _LEAST_SHARE and rows > 3 * counts[rest.argmin()])
    if Name.of(name).has(NEVER_ZERO) and rest.min() > 5:
        return bool(share < 0.5)
    if not _LEAST_SHARE <= share < 0.25 or rest.min() < rest.max() / 20:
        return False
    lowest, median = np.quantile(rest, [0.01, 0.5], weights=counts, method="inverted_cdf")
    return bool(lowest > median / 2)
