"""Values that are probably codes for "unknown". They are pointed out, and never changed."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.kinds.base import Counting, Measured
from contrastlens.schema.strays import FEW
from contrastlens.schema.vocabulary import NEVER_ZERO, Name
from contrastlens.wording import quote

_CODE = re.compile(r"-?9+9[789]?|-9|-?888+|-?777+")
_LEAST_SHARE = 0.01


def note_unknown(
    name: str, kind: Measured, values: NDArray[Any], counting: Counting, notes: Notes
) -> str | None:
    """Point out such a value among a column's distinct ones, and give it as it prints."""
    if not len(values) or not (unknown := kind.likely_unknown(name, values, counting)):
        return None
    code, meaning = kind.format(unknown[0]), quote(unknown[1])
    clause = f"{code} may stand for {meaning}; if so, make it a blank of the column."
    notes.about(name, clause, warn=True)
    return code


def unknown_number(name: str, values: NDArray[Any], counting: Counting) -> float | None:
    """The lowest or highest of the distinct values, if it stands apart as codes do."""
    finite = np.isfinite(values)
    if finite.sum() < 4:
        return None
    present = values if finite.all() else values[finite]
    for end in (float(present.min()), float(present.max())):
        is_code = end.is_integer() and _CODE.fullmatch(str(int(end)))
        if not is_code and end not in (0, -1):
            continue
        rest = present[present != end]
        if len(rest) < 3:
            continue
        gap = max(rest.min() - end, end - rest.max())
        if is_code and (gap > np.ptp(rest) or (end < 0 <= rest.min()) or gap > abs(end) / 2):
            return end
        if not is_code and len(rest) > FEW and rest.min() >= 0:
            counts = counting()[finite]
            if _stands_apart(name, end, rest, counts[present != end], counts[present == end].sum()):
                return end
    return None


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
