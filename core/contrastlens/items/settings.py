"""A Binarizer's settings as plain data, for code that must start without scikit-learn."""

from collections.abc import Mapping
from typing import Any

from contrastlens.errors import InputError
from contrastlens.items.features import Features, usable_features
from contrastlens.schema.frames import column_names

# They are off by default, so that a call keeps finding the patterns that it once found.
RICH_ITEMS: Mapping[str, Any] = dict.fromkeys(
    ("sets", "guess_kinds", "derived", "round_cuts"), True
)


def features_under(settings: Mapping[str, Any], X: Any, y: Any, sample_weight: Any) -> Features:
    """The columns that these settings would use, typed, and the derived ones."""
    include, exclude = settings.get("include", ()), settings.get("exclude", ())
    if isinstance(include, str) or isinstance(exclude, str):
        raise InputError("include and exclude take a list of column names.")
    return usable_features(
        X,
        y,
        sample_weight=sample_weight,
        include=column_names([*include, *(settings.get("cuts") or {})]),
        exclude=column_names(exclude),
        guess_kinds=settings.get("guess_kinds", False),
        derived=settings.get("derived", False),
    )
