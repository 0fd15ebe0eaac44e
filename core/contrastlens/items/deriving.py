"""Which derived columns a table offers, and which of them are worth having."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from contrastlens.evidence.mixes import chance_of_mixes
from contrastlens.items.cuts import Tally, count_by_class
from contrastlens.items.feature import Feature
from contrastlens.items.rows import Rows
from contrastlens.items.scales import Scale
from contrastlens.schema import Column
from contrastlens.schema.derived import DaysBetween, Derived, Month, Tag, Weekday
from contrastlens.schema.kinds.date import NO_END, NO_START

_MOST_PAIRED = 6  # date columns
_MOST_TAGS = 150
_DAYS_FOR_WEEKDAYS, _DAYS_FOR_MONTHS = 13, 330  # in less, a range of dates says the same
_LUCK = 0.01


def tag_features(column: Column, inputs: pd.DataFrame, rows: Rows) -> list[Feature]:
    """One for each tag. Of very many, those that are commonest in some class."""
    tags = [str(tag) for tag in column.values]
    if len(tags) > _MOST_TAGS:
        tags = _commonest_tags(column, inputs[column.name], rows)
    derived = [Tag((column.name,), tag=tag, separator=column.separator) for tag in tags]
    return [_feature(tag, (column,), inputs) for tag in derived]


def date_features(columns: Sequence[Column], inputs: pd.DataFrame) -> list[Feature]:
    dates = [column for column in columns if column.kind == "date" and column.low is not None]
    features = []
    # A stand-in such as 9999-12-31 would pass for a Friday in December.
    for date in (it for it in dates if it.high.year < NO_END.year and it.low.year > NO_START.year):
        days = (date.to_number(date.high) - date.to_number(date.low)) / 86_400
        for kind, fewest in ((Weekday, _DAYS_FOR_WEEKDAYS), (Month, _DAYS_FOR_MONTHS)):
            if days >= fewest:
                features.append(_feature(kind((date.name,), date.zone), (date,), inputs))
    for pair in combinations(dates[:_MOST_PAIRED], 2):
        between = _days_between(pair, inputs)
        features.append(
            _days_between(pair[::-1], inputs) if between.cells.median() < 0 else between
        )
    return [feature for feature in features if feature.cells.nunique() > 1]


def tells_something(feature: Feature, rows: Rows) -> bool:
    if not rows.is_labelled:
        return True
    if feature.is_categorical:
        counts = count_by_class(feature.codes, len(feature.levels), rows.classes, rows.weights)
        return chance_of_mixes(counts) < _LUCK
    return bool(Tally.of(feature.cells, rows.classes, rows.weights).cuts("mdlp", 0))


def _feature(derived: Derived, sources: tuple[Column, ...], inputs: pd.DataFrame) -> Feature:
    scale = Scale(derived.levels) if len(derived.levels) > 2 else None
    return Feature(derived.compute(inputs), sources, derived, scale)


def _days_between(pair: tuple[Column, ...], inputs: pd.DataFrame) -> Feature:
    zone = next((column.zone for column in pair if column.zone), "")
    return _feature(DaysBetween(tuple(column.name for column in pair), zone), pair, inputs)


def _commonest_tags(column: Column, cells: pd.Series, rows: Rows) -> list[str]:
    codes, distinct = np.asarray(cells.cat.codes), cells.cat.categories.tolist()
    counts = count_by_class(codes, len(distinct), rows.classes, rows.weights)
    lists = pd.Series([{tag.lower() for tag in column.split(cell)} for cell in distinct]).explode()
    by_tag = pd.DataFrame(counts[lists.index]).groupby(lists.to_numpy()).sum()
    shares = (by_tag / np.maximum(rows.class_sizes, 1e-9)).max(axis=1)
    kept = set(shares.nlargest(_MOST_TAGS).index)
    return [str(tag) for tag in column.values if str(tag).lower() in kept]
