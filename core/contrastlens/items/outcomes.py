"""Guessing the outcome column, and its class of interest."""

import re
from pathlib import PurePath

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import format_value
from contrastlens.schema.frames import kind_of, typed
from contrastlens.schema.spelling import fold, name_words, truth_of

_MOST_CLASSES = 12  # a column of numbers with more values is split at a value instead
_USUAL = 0.7  # a class with more of the rows than this is the rule, and the rest is the news
_POINTS_BY_VALUES = {2: 4, 5: 3.5, _MOST_CLASSES: 2.5}

_ROLE = re.compile(
    "(target|class|label|outcome|result|response)(e?s)?|y|diagnosis|species|verdict|decision"
)
_EVENT = re.compile(
    r"(churn|surviv|attrit|fraud|fail|exit|approv|conver[ts]|cancel|default|readmi|reject|accept"
    r"|deni|purchas|subscrib|click|renew|defect|relaps|recur|bankrupt|delinquent|respond)\w*"
    "|risk|disease|stroke|cancer|death|died|dead|deceased|mortality|spam|deny|left|dropout|bought"
    "|won|win|success|successful|hired|promoted|admit|admitted|passed|returned|anomaly"
)
_MEASURE = re.compile("status|quality|rating|score|grade|price|sales|income|salary|satisfaction")
_TRAIT = re.compile(
    "gender|sex|age|race|ethnicity|marital|married|education|region|country|state|city|year|month"
    "|day|weekday|date|id|num|number|count"
)
_FLAG = frozenset({"is", "has", "was", "did", "will", "flag"})
_NOTHING_HAPPENED = re.compile(
    r"(no|not|non|none|never)\b.*|absent|negative|normal|benign|healthy|ok|false|0|other|unknown"
)


def guess_target(frame: pd.DataFrame, file_name: str = "") -> str:
    """The column most likely to be the outcome: by its few values, its name and its place."""
    return likely_targets(frame, file_name)[0]


def likely_targets(frame: pd.DataFrame, file_name: str = "") -> list[str]:
    """All columns, the likeliest outcome first."""
    distinct = [cells.nunique() for _, cells in frame.items()]
    subject = name_words(PurePath(file_name).stem)
    is_one_flag = distinct.count(2) == 1
    # Ids often stand before an outcome that comes first.
    first = next((at for at, values in enumerate(distinct) if values < len(frame)), 0)

    def likelihood(position: int) -> tuple[bool, float, int]:
        values, words = distinct[position], name_words(str(frame.columns[position]))
        points = next((it for most, it in _POINTS_BY_VALUES.items() if values <= most), 0.0)
        points += is_one_flag and values == 2
        points += points_for_name(words, has_classes=values <= _MOST_CLASSES)
        if words and set(words) <= set(subject):  # the file is named after it
            points += 2.5 + 1.5 * (words[-1] == subject[-1])
        points += 2 if position == len(distinct) - 1 else position in (0, first)
        return values > 1, points, position

    return [str(frame.columns[at]) for at in sorted(range(len(distinct)), key=likelihood)[::-1]]


def is_amount(cells: pd.Series) -> bool:
    """Whether a column is better taken as it is than as classes."""
    column = typed(cells)
    return kind_of(column) in ("number", "duration") and column.nunique() > _MOST_CLASSES


def guess_positive(cells: pd.Series) -> str:
    """The likely class of interest, in a spelling that ``label_rows`` takes."""
    column = typed(cells).dropna()
    shares = column.value_counts(normalize=True)
    if column.empty:
        raise InputError(f"Column {cells.name!r} is empty, so it cannot be the target.")
    if kind_of(column) != "text" and len(shares) > _MOST_CLASSES:
        return guess_split(column)
    share = {format_value(value): part for value, part in shares.items() if part}
    if len(share) == 2:
        common, rare = share
        return common if is_event(common) > is_event(rare) and share[common] <= _USUAL else rare
    return max(share, key=lambda spelling: (share[spelling] <= 0.5, is_event(spelling)))


def guess_split(cells: pd.Series) -> str:
    """A split of numbers or dates near their median, which leaves rows on both sides."""
    column = typed(cells).dropna()
    below_top = column[column < column.max()]
    return f"> {format_value(min(column.quantile(0.5, interpolation='lower'), below_top.max()))}"


def points_for_name(words: list[str], has_classes: bool) -> float:
    """How much a name suggests an outcome. Its last word says most about what a column is."""
    is_flag = not _FLAG.isdisjoint(words)
    *others, head = [word for word in words if word not in _FLAG] or [""]
    if _TRAIT.fullmatch(head) or (others and _TRAIT.fullmatch(others[0])):
        return -2
    if _ROLE.fullmatch(head):
        return 5 if not others and (has_classes or head != "y") else 3.5
    if _EVENT.fullmatch(head):
        return 4 if has_classes else 2.5
    if has_classes and any(_ROLE.fullmatch(word) or _EVENT.fullmatch(word) for word in others):
        return 2.5
    if _MEASURE.fullmatch(head):
        return 1 if has_classes else 2.5
    return has_classes * (is_flag or head.endswith("ed"))


def is_event(spelling: str) -> bool:
    """False for a value that says that nothing happened."""
    return truth_of(spelling) is not False and not _NOTHING_HAPPENED.fullmatch(fold(spelling))
