"""Guessing the outcome column, and its class of interest."""

import math
import re
from collections import Counter
from pathlib import PurePath

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import format_value
from contrastlens.items.sampling import some_rows
from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema import Schema
from contrastlens.schema.describing import MOST_LEVELS
from contrastlens.schema.frames import kind_of, typed
from contrastlens.schema.spelling import fold, truth_of
from contrastlens.schema.vocabulary import EVENTS, FLAGS, MEASURES, ROLES, TRAITS, Name

_USUAL = 0.7  # a class with more of the rows than this is the rule, and the rest is the news
_MOST_ROWS = 20_000  # that are looked at; fewer could hide a rare class

# How often the outcome has each shape and place. Columns that are alike share the chance.
_SHAPES = {"two classes": 0.5, "classes": 0.15, "amount": 0.35, "other": 1e-4, "constant": 1e-12}
_FIRST, _LAST = 0.2, 0.3  # by custom; otherwise it stands anywhere

_NOTHING_HAPPENED = re.compile(
    r"(no|not|non|none|never)\b.*|absent|negative|normal|benign|healthy|ok|false|0|other|unknown"
)


def guess_target(frame: pd.DataFrame, file_name: str = "") -> str:
    return likely_targets(frame, file_name)[0]


def likely_targets(frame: pd.DataFrame, file_name: str = "") -> list[str]:
    """All columns, the likeliest outcome first: by the odds of its shape, place and name."""
    sample = frame.iloc[some_rows(len(frame), _MOST_ROWS)]
    shapes = [_shape(cells, at == 0) for at, (_, cells) in enumerate(sample.items())]
    places = range(len(shapes))
    usable = [at for at in places if shapes[at] not in ("other", "constant")] or places
    by_custom, anywhere = {usable[0]: _FIRST, usable[-1]: _LAST}, 1 - _FIRST - _LAST
    names = [Name.of(re.sub(r"\d+", " ", str(name))) for name in frame.columns]
    alike, subject = Counter(shapes), Name.of(PurePath(file_name).stem).words
    namesakes = Counter(name.words for name in names)

    def log_odds(at: int) -> tuple[float, int]:
        shape, words = shapes[at], names[at].words
        odds = _SHAPES[shape] / alike[shape] * (by_custom.get(at, 0) + anywhere / len(usable))
        points = _points_for_name(words, shape)
        values = sample.iloc[:, at].dropna().unique() if shape == "two classes" else []
        for called in (words, *(Name.of(value).words for value in values)):
            if called and set(called) <= set(subject):  # the file is named after it
                points += 2.5 * (1 + (called[-1] == subject[-1]))
        return math.log(odds / math.sqrt(namesakes[words])) + points, at

    return [str(frame.columns[at]) for at in sorted(places, key=log_odds, reverse=True)]


def is_amount(cells: pd.Series) -> bool:
    """Whether a column is better taken as it is than as classes."""
    column = typed(cells)
    return kind_of(column) in ("number", "duration") and column.nunique() > MOST_LEVELS


def guess_positive(cells: pd.Series) -> str:
    """The likely class of interest, in a spelling that ``label_rows`` takes."""
    column = typed(cells).dropna()
    shares = column.value_counts(normalize=True)
    if column.empty:
        raise InputError(f"Column {cells.name!r} is empty, so it cannot be the target.")
    if kind_of(column) != "text" and len(shares) > MOST_LEVELS:
        below_top = column[column < column.max()].max()
        return f"> {format_value(min(column.quantile(0.5, interpolation='lower'), below_top))}"
    share = {format_value(value): part for value, part in shares.items() if part}
    if len(share) == 2:
        common, rare = share
        return common if _is_event(common) > _is_event(rare) and share[common] <= _USUAL else rare
    order = Schema.of(cells.to_frame("cells"))["cells"].order if kind_of(column) == "text" else ()
    if len(order := tuple(it for it in order if it in share)) > 2:
        return _end_of_scale(order, share)
    return max(share, key=lambda spelling: (share[spelling] <= 0.5, _is_event(spelling)))


def _end_of_scale(order: tuple[str, ...], share: dict[str, float]) -> str:
    """The answers below or above the middle, whichever are rarer."""
    size = len(order) // 2
    ends = {f"<= {order[size - 1]}": order[:size], f">= {order[-size]}": order[-size:]}
    end = min(
        ends, key=lambda it: (not _is_event(ends[it][0]), sum(map(share.__getitem__, ends[it])))
    )
    return end if size > 1 else ends[end][0]


def _shape(cells: pd.Series, is_first: bool) -> str:
    column = typed(cells)
    distinct = column.nunique()
    if distinct < 2:
        return "two classes" if distinct and column.hasnans else "constant"  # a mark, or nothing
    if kind_of(column) == "date" or reason_to_leave_out(column, is_first_of_several=is_first):
        return "other"
    if distinct <= MOST_LEVELS:
        return "two classes" if distinct == 2 else "classes"
    return "amount" if kind_of(column) in ("number", "duration") else "other"


def _points_for_name(words: tuple[str, ...], shape: str) -> float:
    """Log-odds that a name is an outcome's. Its last word says most about what a column is."""
    has_classes = shape.endswith("classes")
    *others, head = [word for word in words if word not in FLAGS] or [""]
    if head in TRAITS or not TRAITS.isdisjoint(others[:1]):
        return -3
    if ROLES.fullmatch(head) and (has_classes or head != "y"):
        return 4 if others else 6
    if EVENTS.fullmatch(head):
        return 4 + (not others) if has_classes else 2
    if MEASURES.fullmatch(head):
        return 2 if has_classes else 3
    if any(it.fullmatch(word) for word in others for it in (ROLES, EVENTS, MEASURES)):
        return 2
    return has_classes * (not FLAGS.isdisjoint(words) or head.endswith("ed"))


def _is_event(spelling: str) -> bool:
    """False for a value that says that nothing happened."""
    return truth_of(spelling) is not False and not _NOTHING_HAPPENED.fullmatch(fold(spelling))
