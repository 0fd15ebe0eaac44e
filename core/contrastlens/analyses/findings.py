"""An analysis's key findings, with their tests on held-out rows and their course over time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from contrastlens.analyses import editing, exploring
from contrastlens.analyses.workflow import Workflow
from contrastlens.control import Progress
from contrastlens.evidence.intervals import ALPHA, holm
from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.findings.differences.search import find_differences
from contrastlens.findings.engine.search import DEFAULT_SIZE, Search
from contrastlens.findings.key.results import KeyFindings
from contrastlens.findings.key.search import find_key_findings, outcome_of
from contrastlens.findings.listing import Group
from contrastlens.items.conditions import Value, format_value
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.classes import BLANK, FILLED, Values, spelled
from contrastlens.schema.frames import kind_of, typed
from contrastlens.validation.structure import DEFAULT_SHARE
from contrastlens.validation.timeline import Trend
from contrastlens.wording import plural

Found = KeyFindings | KeyDifferences

_MOST_CLASSES = 12  # that share one screen
_FINDINGS_A_CLASS = 2


class Retest(NamedTuple):
    """One finding on the rows that played no part in finding it."""

    value: float
    rows: int
    is_confirmed: bool


@dataclass(frozen=True, eq=False)
class Story:
    """``held_out`` has one entry for each finding, or none. ``trends`` are by a finding's place."""

    found: Found
    basis: str  # how far the figures can be trusted
    held_out: tuple[Retest, ...] = ()
    trends: Mapping[int, Trend] = field(default_factory=dict)

    def facts(self, place: int, names: PlainNames = REAL_NAMES) -> list[str]:
        """One finding's figures, and a few words on each check of it."""
        found: Any = self.found
        facts: list[str] = found.facts(found[place])
        if self.held_out:
            value, rows, is_confirmed = self.held_out[place]
            figure = (
                f"{found.outcome.texts(value)[0]} in {plural(rows, 'row')}"
                if rows
                else "none match"
            )
            facts.append(f"{'' if is_confirmed else 'not '}confirmed when held out ({figure})")
        if trend := self.trends.get(place):
            facts.append(trend.words(names.column(trend.column)))
        return facts

    def to_frame(self) -> pd.DataFrame:
        frame = self.found.to_frame()
        if self.held_out:
            values, rows, is_confirmed = map(np.array, zip(*self.held_out, strict=True))
            if self.found.rows.is_amount:
                frame = frame.assign(held_out_rows=rows, held_out_mean=values)
            else:
                hits = np.rint(np.nan_to_num(values) * rows).astype(np.int64)
                frame = frame.assign(held_out_positive=hits, held_out_negative=rows - hits)
            frame = frame.assign(confirmed=is_confirmed)
        verdicts = {place: trend.verdict for place, trend in self.trends.items()}
        return frame.assign(trend=pd.Series(verdicts)) if verdicts else frame


def tell(
    work: Workflow, size: int = DEFAULT_SIZE, other_side: bool = False, **control: Any
) -> Story:
    """With a time column, the findings come from the earlier rows and are tested on the later."""
    search = Search(size, set(work.all_forbidden), _own_cuts(work), work.preferred, **control)
    if work.by:
        whole = work.replace(holdout=None) if work.holdout else work
        differences = find_differences(whole.rows, whole.features, search, work.set_aside)
        return Story(differences, _basis(whole))
    tested = work.replace(holdout=DEFAULT_SHARE) if work.time and not work.holdout else work
    found = find_key_findings(
        tested.search_rows, tested.features, search, work.set_aside, other_side
    )
    return Story(found, _basis(tested), _test(tested, found), _trends(work, found))


def story_of(work: Workflow) -> Story:
    """The findings that the page shows first."""
    return work.remember("findings", story_key(False), lambda: tell(work))


def story_key(other_side: bool) -> str:
    return "story of the rest" if other_side else "story"


def classes_of(work: Workflow) -> list[str]:
    """The target's values, the commonest first, if there are three or more and not too many."""
    if (
        work.rows.is_amount
        or work.by
        or work.predicted
        or work.rows.condition.operator in ("<=", ">")
    ):
        return []
    cells = typed(work.replace(against=None).rows.table[work.target])
    sizes = cells.value_counts()
    values = [format_value(value) for value in sizes.index[sizes > 0]]
    is_few = kind_of(cells) == "text" or len(values) <= _MOST_CLASSES
    return values[:_MOST_CLASSES] if len(values) > 2 and is_few else []


def tell_each_class(work: Workflow, progress: Any = None, cancel: Any = None) -> dict[str, Story]:
    stories, classes = {}, classes_of(work)
    for done, value in enumerate(classes):
        if progress:
            progress(Progress(done / len(classes), "Looking at each class"))
        stories[value] = tell(as_class(work, value), _FINDINGS_A_CLASS, cancel=cancel)
    return stories


def as_class(work: Workflow, value: str) -> Workflow:
    """One value against all the others."""
    return editing.set_question(editing.set_target(work, work.target, value), against=None)


def prefer(work: Workflow, column: str) -> Workflow:
    """Let this column stand in for its twins in the findings."""
    return work.replace(preferred=(*(it for it in work.preferred if it != column), column))


def can_explore(work: Workflow, other_side: bool) -> bool:
    return not work.by and not (other_side and work.predicted and not work.rows.is_amount)


def explore(work: Workflow, finding: Group, other_side: bool) -> Workflow:
    """A finding about the rest makes the rest the class."""
    if other_side and not work.rows.is_amount:
        names = replace(work.names, target=work.names.other, other=work.names.target)
        against = work.against and work.positive
        work = editing.set_question(work, positive=_the_rest(work), against=against).replace(
            names=names
        )
    return exploring.explore(work, finding.conditions)


def _the_rest(work: Workflow) -> Values:
    rows, condition = work.rows, work.rows.condition
    if condition.operator in ("<=", ">"):
        return f"{'<=' if condition.operator == '>' else '>'} {format_value(condition.value)}"
    if "missing" in condition.operator:
        return work.against or (FILLED if condition.operator == "missing" else BLANK)
    return work.against or spelled(list(rows.table[work.target][~rows.is_target].unique()))


def _own_cuts(work: Workflow) -> dict[str, tuple[Value, ...]]:
    typed_in = [
        name for name, it in work.binarizing.get("cuts", {}).items() if isinstance(it, list)
    ]
    return {name: work.binarizer.cuts_[name] for name in typed_in if name in work.binarizer.cuts_}


def _test(work: Workflow, found: KeyFindings) -> tuple[Retest, ...]:
    if (rows := work.held_rows) is None or not len(found):
        return ()
    matches, outcome = found.matches(rows.features).T, outcome_of(rows, found.is_other_side)
    corrected = holm(outcome.tested.p_values(matches))
    return tuple(
        Retest(outcome.mean(mask), rows.total(mask), bool(p_value <= ALPHA))
        for mask, p_value in zip(matches, corrected, strict=True)
    )


def _trends(work: Workflow, found: KeyFindings) -> dict[int, Trend]:
    """A finding about the date itself, such as a month, comes and goes without any trend."""
    if (timeline := work.timeline) is None:
        return {}
    return {
        place: timeline.trend(rows, found.is_other_side)
        for place, rows in enumerate(found.matches(work.rows.features).T)
        if all(timeline.column not in it.inputs for it in found[place].conditions)
    }


def _basis(work: Workflow) -> str:
    structure = work.search_structure
    counting = (
        "" if structure.groups is None else f", counting {structure.counted(structure.n_groups())}"
    )
    luck = f"Each finding stands out by more than a search of pure noise would give{counting}."
    if work.by:
        return luck + " A difference alone shows no cause." * (not work.randomized)
    if work.held_rows is None:
        return f"{luck} No rows were held out, so the figures may be a little flattering."
    held = plural(sum(work.held_rows.class_sizes), "row")
    return f"{luck} Tested on {work.structure.held_out_words} ({held})."
