"""An analysis: a file, and the choices that were made about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from contrastlens.findings.inspection import Pattern
from contrastlens.mining.constraints import Constraints
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.classes import Values
from contrastlens.questions.question import Mistakes

if TYPE_CHECKING:  # scikit-learn is slow to import, and findings do without it
    from contrastlens.model.loading import Model

QUESTION_FIELDS = (
    *("target", "positive", "against", "per", "predicted", "mistakes", "predicted_from"),
    *("within", "by", "sides", "randomized", "group", "time", "count", "own_predictions"),
)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A table with everything that was chosen about it, as the app saves it.

    Parameters
    ----------
    data : bytes
        The content of the file.
    file_name : str
    target, positive : str
        As for :func:`find_patterns`. A target with no ``positive`` is an amount.
    reading : dict
        Arguments of :func:`read_table`.
    holdout : float, optional
        The share of rows that is kept from cuts and search, to check patterns on.
    binarizing : dict
        Arguments of :class:`Binarizer`, as plain data: lists, and dates as text.
    require, forbid : tuple of str
        Columns, or items as they print.
    constraints : Constraints, optional
        Suggested from the data if left out.
    pins : tuple of tuple of Condition
    modelling : dict
        ``candidates`` ("mined", "pinned" or "both") and ``all_classes`` (bool).
    model : RuleClassifier or RuleRegressor, optional
    model_origin : {"these settings", "earlier settings", "file"}
        Where the model came from.
    report_rows : tuple of int
        Positions in the table, from 0, of the rows that the report explains.
    group : str or False, optional
        The column that says whose row each is. Without one, only copies are kept together in
        checks; False takes all rows as independent.
    time : str, optional
        A column of dates or numbers. Checks then test on the later rows.
    count : str, optional
        A column that says how many rows each row stands for.
    second_data, second_file_name : bytes and str
        A second table, stacked below the first. A new column says which file each row is from.
    allowed_leaks : tuple of str, optional
        If given, columns that give the outcome away are set aside, except for these.
    names : PlainNames
    explored : tuple of Condition
        The finding that is marked among the patterns.
    against, per, predicted, mistakes, within
        As for :func:`find_patterns`.
    amount_split : str, optional
        Where the exact search splits an amount, such as ``"> 50"``.
    predicted_from : float
        The chance in ``predicted`` from which the class counts as predicted.
    by, sides, randomized
        As for :func:`key_differences`.
    trail : tuple of int
        How many conditions of ``within`` each step added.
    own_predictions : bytes
        While the question is where the analysis's own model is wrong: its held-out prediction
        for each row of the table, as little-endian doubles.
    cuts_as_needed : bool
        Whether every column of numbers is cut at least once if MDLP gives fewer than ten items.
    preferred : tuple of str
        Columns that stand in for their twins in the findings, the last one first.
    """

    data: bytes = field(default=b"", repr=False)
    file_name: str = ""
    target: str = ""
    positive: Values = ""
    reading: Mapping[str, Any] = field(default_factory=dict)
    holdout: float | None = None
    binarizing: Mapping[str, Any] = field(default_factory=dict)
    require: tuple[str, ...] = ()
    forbid: tuple[str, ...] = ()
    constraints: Constraints | None = None
    pins: tuple[Pattern, ...] = ()
    modelling: Mapping[str, Any] = field(default_factory=dict)
    model: Model | None = None
    model_origin: str = "file"
    report_rows: tuple[int, ...] = ()
    group: str | Literal[False] | None = None
    time: str | None = None
    count: str | None = None
    second_data: bytes = field(default=b"", repr=False)
    second_file_name: str = ""
    allowed_leaks: tuple[str, ...] | None = None
    names: PlainNames = REAL_NAMES
    explored: Pattern = ()
    against: Values | None = None
    per: str | None = None
    amount_split: str | None = None
    predicted: str | None = None
    mistakes: Mistakes = "all"
    predicted_from: float = 0.5
    within: Pattern = ()
    by: str | None = None
    sides: tuple[Values, Values] | None = None
    randomized: bool = False
    trail: tuple[int, ...] = ()
    own_predictions: bytes = field(default=b"", repr=False)
    cuts_as_needed: bool = False
    preferred: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Analysis) and _content(self) == _content(other)


def choices(analysis: Analysis) -> dict[str, Any]:
    return {each.name: getattr(analysis, each.name) for each in fields(Analysis)}


def _content(analysis: Analysis) -> dict[str, Any]:
    model = analysis.model
    return choices(analysis) | {"model": None if model is None else model.to_json()}
