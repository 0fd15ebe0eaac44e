"""What a pattern must meet to qualify."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from contrastlens.errors import InputError
from contrastlens.mining import frontier
from contrastlens.mining.frontier import Counts, Score

Support = int | float | str

_MOST_TARGET_ROWS = 200_000_000  # ``allowed`` takes 8 bytes for each
_RARELY_SET = ("min_information_gain", "max_fisher_p", "score", "min_score")


@dataclass(frozen=True)
class Constraints:
    """Limits on a pattern that matches p of P target rows and n of N other rows.

    None lifts a limit.

    Parameters
    ----------
    min_support : int, float or str, default 1
        The least p: rows (``14``) or a share of P (``0.02`` or ``"2%"``), which rounds up.
    max_negative : int, float or str, optional
        The largest n: rows or a share of N, which rounds down. 0 gives jumping patterns.
    min_growth : float, Fraction or str, optional
        The least ratio of counts p / n, compared exactly as it is spelled: 11 and 10 meet 1.1.
        A fraction such as ``"7/3"`` (70% of matching rows are target rows) is accepted too.
    min_chi2 : float, optional
        The least chi-square (Pearson's, no continuity correction), with p/P > n/N.
    max_length : int, optional
        The most items in a pattern.
    min_information_gain : float, optional
        The least information gain in bits, with p/P > n/N.
    max_fisher_p : float, optional
        The largest p-value in Fisher's one-sided exact test.
    score : callable, optional
        Your own ``score(p, n, P, N)``, best written for arrays p and n. It must never fall as p
        rises and never rise as n rises; a search refuses a score that is seen to do so.
    min_score : float, optional
        The least value of ``score``.

    Raises
    ------
    InputError
        If a value is out of range. The message names the field.
    """

    min_support: Support = 1
    max_negative: Support | None = None
    min_growth: float | Fraction | str | None = None
    min_chi2: float | None = None
    max_length: int | None = None
    min_information_gain: float | None = None
    max_fisher_p: float | None = None
    score: Score | None = None
    min_score: float | None = None

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            value = getattr(self, name)
            if value is not None or name == "min_support":
                object.__setattr__(self, name, check(name, value))
        if (self.score is None) != (self.min_score is None):
            raise InputError("score and min_score must be given together.")
        if self.score is not None and not callable(self.score):
            raise InputError(f"score must be a function of (p, n, P, N), not {self.score!r}.")

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"Constraints({', '.join(given)})"

    @property
    def growth(self) -> Fraction:
        """``min_growth`` as an exact fraction; 0 if it is lifted."""
        return Fraction(str(self.min_growth or 0))

    def resolve(self, P: int, N: int) -> "Constraints":
        """The same constraints with shares turned into rows."""
        most = self.max_negative
        return replace(
            self,
            min_support=max(math.ceil(_rows(self.min_support, P)), 1),
            max_negative=None if most is None else math.floor(_rows(most, N)),
        )

    def allowed(self, P: int, N: int) -> Counts:
        """For each p from 0 to P, the largest n that qualifies, or -1. It never falls."""
        P, N = int(P), int(N)
        if P > _MOST_TARGET_ROWS:
            raise InputError(
                f"The search takes up to {_MOST_TARGET_ROWS:,} rows of the class, but the table "
                f"stands for {P:,}; give the counts in thousands."
            )
        rows = self.resolve(P, N)
        allowed = np.full(P + 1, N if rows.max_negative is None else min(int(rows.max_negative), N))
        if self.growth:
            frontier.limit_by_growth(allowed, self.growth)
        allowed[: int(rows.min_support)] = -1
        if self.min_chi2:
            limit = Fraction(str(self.min_chi2))
            frontier.limit_by_test(allowed, frontier.chi2_test(limit, P, N))
        if self.min_information_gain:
            test = frontier.information_gain_test(self.min_information_gain, P, N)
            frontier.limit_by_test(allowed, test)
        if self.max_fisher_p is not None:
            allowed = np.minimum(allowed, frontier.fisher_frontier(float(self.max_fisher_p), P, N))
        if self.score is not None and self.min_score is not None:
            allowed = frontier.score_frontier(self.score, self.min_score, allowed, P, N)
        return allowed

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON. Of a ``score`` only the name is kept."""
        data = {
            name: value
            for name, value in vars(self).items()
            if value is not None or name not in _RARELY_SET
        }
        if isinstance(self.min_growth, Fraction):
            data["min_growth"] = str(self.min_growth)
        if self.score is not None:
            data["score"] = getattr(self.score, "__name__", type(self.score).__name__)
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Constraints":
        """The reverse of ``to_dict``. A ``score`` must be put back as a function first."""
        if unknown := data.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"There is no constraint named {min(unknown)!r}.")
        return cls(**data)


def _rows(support: Support, class_size: int) -> Fraction:
    if isinstance(support, str):
        return Fraction(support.removesuffix("%")) * class_size / 100
    return Fraction(support) if isinstance(support, int) else Fraction(str(support)) * class_size


def _exact(value: object) -> Fraction | None:
    """The number as it is spelled, or None if it is not a finite number."""
    try:
        float(exact := Fraction(str(value)))
    except (ValueError, ZeroDivisionError, OverflowError):
        return None
    return exact


def _support(name: str, value: object) -> Support:
    least = 1 if name == "min_support" else 0
    if isinstance(value, str) and value.strip().endswith("%"):
        digits = value.strip().removesuffix("%").strip()
        percent = _exact(digits)
        if percent is not None and 0 <= percent <= 100 and (percent or not least):
            return f"{digits}%"
    elif (number := _exact(value)) is not None:
        if number.denominator == 1 and number >= least:
            return int(number)
        if 0 < number < 1:
            return float(number) if Fraction(str(float(number))) == number else f"{number * 100}%"
    raise InputError(
        f"{name} must be a whole number of rows from {least}, or a share such as 0.02 or '2%', "
        f"not {value!r}."
    )


def _growth(name: str, value: object) -> float | Fraction:
    number = _exact(value)
    if number is None or number < 0:
        raise InputError(f"{name} must be a finite number from 0, such as 9 or 7/3, not {value!r}.")
    if number.denominator == 1:
        return int(number)
    # A float only where it spells the same number, so that equal limits compare equal.
    return float(number) if Fraction(str(float(number))) == number else number


def _length(name: str, value: object) -> int:
    number = _exact(value)
    if number is None or number.denominator != 1 or number < 1:
        raise InputError(f"{name} must be a whole number from 1, not {value!r}.")
    return int(number)


def _number(name: str, value: object) -> float:
    number = _exact(value)
    if number is None:
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return int(value) if isinstance(value, Integral) else float(number)


def _not_negative(name: str, value: object) -> float:
    if (number := _number(name, value)) < 0:
        raise InputError(f"{name} must be 0 or more, not {value!r}.")
    return number


def _probability(name: str, value: object) -> float:
    if not 0 < (number := _number(name, value)) <= 1:
        raise InputError(f"{name} must be above 0 and at most 1, not {value!r}.")
    return number


_CHECKS = {
    "min_support": _support,
    "max_negative": _support,
    "min_growth": _growth,
    "min_chi2": _not_negative,
    "max_length": _length,
    "min_information_gain": _not_negative,
    "max_fisher_p": _probability,
    "min_score": _number,
}
