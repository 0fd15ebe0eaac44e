"""Checks on the settings of a rule model."""

from numbers import Integral, Real
from typing import Any

from contrastlens.errors import InputError


def check_settings(estimator: Any) -> None:
    check_whole("max_rules", estimator.max_rules, least=0)
    check_whole("max_length", estimator.max_length, least=1)
    threshold = getattr(estimator, "threshold", None)
    if threshold is not None and not (isinstance(threshold, Real) and 0 <= float(threshold) <= 1):
        raise InputError(f"threshold must be a probability from 0 to 1, not {threshold!r}.")


def check_whole(name: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}.")
