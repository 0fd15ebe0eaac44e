"""The analysis's own rows to follow up, the highest prediction first."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.scoring import with_numbers
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.reasons import top_reasons
from contrastlens.model.loading import Model
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.questions.focus import rows_within
from contrastlens.schema.frames import typed
from contrastlens.schema.vocabulary import Name
from contrastlens.wording import percent, plural

_SOURCES = {
    "held out": "from a model that was built without the row",
    "new row": "its outcome is blank, so the model never saw it",
    "seen in training": "the model learned from the row, so the figure leans to its outcome",
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """The rows in focus, and those that would be if their outcome were not blank."""

    model: Model
    positions: Codes  # in the table, the highest prediction first
    values: Floats  # chances of the class, or amounts
    is_held_out: Mask
    is_unseen: Mask  # its outcome is blank, so no model learned from it
    is_open: Mask  # it does not have the outcome yet
    threshold: float | None  # None where the model has none: for an amount, or several classes

    def take(self, rows: Mask | slice) -> "Ranking":
        arrays = {name: it for name, it in vars(self).items() if isinstance(it, np.ndarray)}
        taken: dict[str, Any] = {name: it[rows] for name, it in arrays.items()}
        return replace(self, **taken)

    @property
    def n_flagged(self) -> int:
        """Without a threshold, the highest tenth."""
        if self.threshold is None:
            return -(-len(self.values) // 10)
        return int(np.count_nonzero(self.values >= self.threshold))


def rank_rows(work: Workflow, model: Model) -> Ranking:
    """``model`` is the analysis's own. Held-out predictions take the place of its own."""
    rows, frame = work.rows, work.frame
    is_known = np.zeros(len(frame), dtype=bool)
    is_known[rows.positions] = True
    is_unseen = typed(frame[work.target]).isna().to_numpy() & ~is_known
    is_unseen &= rows_within(frame, work.within)
    is_open, held = is_unseen.copy(), np.full(len(frame), np.nan)
    is_open[rows.positions] = not rows.is_amount and ~rows.is_target
    if (tested := modelling.held_out(work)) is not None:
        held[rows.positions] = tested
    positions = np.flatnonzero(is_known | is_unseen)
    is_held_out = ~np.isnan(held)
    values = np.where(is_held_out, held, _predictions(work, model))
    order = positions[np.argsort(-values[positions], kind="stable")]
    marks = is_held_out[order], is_unseen[order], is_open[order]
    return Ranking(model, order, values[order], *marks, getattr(model, "threshold_", None))


def flagged_table(work: Workflow, listed: Ranking) -> pd.DataFrame:
    """Each row's number, ids, prediction and reasons, and then its cells as they came."""
    table, model = work.table, listed.model
    own = with_numbers(table.as_written, table).iloc[listed.positions]
    ids = [name for name, it in table.schema.items() if it.kind == "id" or Name.of(name).says_id]
    first = list(dict.fromkeys([*ids, *filter(None, [work.group]), work.target]))
    stick = explaining.yardstick_of(work, model)
    added = pd.DataFrame({"prediction" if work.rows.is_amount else "chance": listed.values})
    added["source"] = _sources(work, listed)
    why = top_reasons(model, table.frame.iloc[listed.positions], towards=stick)
    added = added.set_axis(own.index).join(why)
    added.insert(0, "row", listed.positions + 1)
    while len(taken := added.columns.intersection(own.columns)):
        added = added.rename(columns={name: f"{name}'" for name in taken})
    parts = [added.iloc[:, :1], own[first], added.iloc[:, 1:], own.drop(columns=first)]
    return pd.concat(parts, axis=1)


def describe_list(work: Workflow, ranking: Ranking, size: int) -> str:
    """How the first ``size`` rows were chosen."""
    stick = explaining.yardstick_of(work, ranking.model)
    among = f"{size:,} of {plural(len(ranking.values), 'row')}"
    if ranking.threshold is not None and size == ranking.n_flagged:
        return f"The {stick.title} is at least {percent(ranking.threshold)} in {among}."
    return f"The {among} with the highest {stick.title}."


def describe_sources(work: Workflow, listed: Ranking) -> str:
    present = set(_sources(work, listed))
    meanings = [f"“{name}”: {meaning}." for name, meaning in _SOURCES.items() if name in present]
    return f"Rated as {' '.join(meanings)} The reasons are those of the final model."


def _sources(work: Workflow, listed: Ranking) -> np.ndarray:
    evaluation = modelling.evaluation_of(work)
    is_fair = evaluation is not None and evaluation.held_out  # not so with picked patterns
    held, new, seen = _SOURCES
    return np.select([listed.is_held_out & is_fair, listed.is_unseen], [held, new], seen)


def _predictions(work: Workflow, model: Model) -> Floats:
    known, _ = model.conform(work.frame)
    if not isinstance(model, RuleClassifier):
        return np.asarray(model.predict(known))
    wanted = modelling.labels(work)[work.rows.is_target].iloc[0]
    return np.asarray(model.predict_proba(known)[:, list(model.classes_).index(wanted)])
