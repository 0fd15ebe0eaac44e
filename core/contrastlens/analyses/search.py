"""A search's patterns with what every view of them needs."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.chance import looks_like_noise
from contrastlens.findings.covers import Positions
from contrastlens.findings.inspection import Pattern
from contrastlens.findings.means import with_means
from contrastlens.findings.shortlist import Shortlist, shortlist
from contrastlens.mining.advice import Advice
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.reach import Reach, best_reach
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import listed, plural, purity

_REASONS = {
    "cancelled": "it was stopped",
    "interrupted": "it was interrupted",
    "time limit": "it reached the time limit",
    "pattern limit": "it reached the limit on the number of patterns",
}


@dataclass(frozen=True, eq=False)
class PatternSearch:
    patterns: PatternSet
    shortlist: Shortlist
    checks: pd.DataFrame | None  # the held-out figures, one row for each pattern
    noise_note: str | None
    rows: Labelled  # that were searched

    @classmethod
    def of(cls, work: Workflow, patterns: PatternSet) -> "PatternSearch":
        checks = work.check(patterns)
        is_confirmed = checks is not None and checks["confirmed"].any()
        note = None if is_confirmed else noise_note(work, patterns)
        return cls(patterns, shortlist(patterns), checks, note, work.search_rows)

    @classmethod
    def run(cls, work: Workflow, **options: Any) -> "PatternSearch":
        return cls.of(work, work.search(shortest_first=True, **options))

    def checks_of(self, positions: Positions | slice) -> pd.DataFrame | None:
        return None if self.checks is None else self.checks.iloc[positions].reset_index(drop=True)

    def frame(self, positions: Positions) -> pd.DataFrame:
        patterns = self.patterns.take(positions)
        frame = pd.concat([patterns.to_frame(), self.checks_of(positions)], axis=1)
        return with_means(frame, patterns, self.rows)

    def shortlist_frame(self) -> pd.DataFrame:
        frame = pd.concat(
            [self.shortlist.to_frame(), self.checks_of(self.shortlist.positions)], axis=1
        )
        frame = with_means(frame, self.shortlist.patterns, self.rows)
        return frame.assign(rank=range(1, len(frame) + 1))


def find_reach(work: Workflow, **control: Any) -> Reach:
    """The best that patterns of the chosen length can reach, whatever the other limits."""
    scope, is_target = work.scope, work.search_rows.is_target
    return best_reach(scope.matrix, is_target, work.limits.max_length, scope.required, **control)


def named_rows(work: Workflow) -> Labelled:
    """The searched rows, for sentences and charts."""
    return work.search_rows.named(work.names)


def search_title(rows: Labelled) -> str:
    return f"What sets {rows.names.target or f'“{rows.target_name}”'} apart?"


def about_search(patterns: PatternSet, rows: Labelled | None) -> str:
    """What a picture or a sheet must say to stand alone: which rows, and which limits."""
    sentences = [
        about_rows(rows) if rows else "",
        limits_sentence(patterns.constraints),
        incomplete_note(patterns),
    ]
    return " ".join(filter(None, sentences))


def about_rows(rows: Labelled) -> str:
    """Which rows a search is about, if the name of its class does not tell."""
    question = rows.question
    against = f"Compared with {rows.other_rows} only." if question.against is not None else ""
    return " ".join(filter(None, [question.scope(rows.names), against, pooling_note(rows)]))


def pooling_note(rows: Labelled) -> str:
    if not rows.side_names:
        return ""
    first, second = rows.side_names
    return f"Patterns take “{first}” and “{second}” together; the findings compare them."


def limits_sentence(limits: Constraints) -> str:
    phrases = {
        "min_support": "at least {} rows of the class",
        "max_negative": "at most {} other rows",
        "min_growth": f"a purity of at least {purity(limits.growth)}",
        "min_chi2": "a chi-square of at least {}",
        "max_length": f"at most {plural(limits.max_length or 0, 'condition')}",
    }
    needs = [
        phrases.get(name, f"{name} {{}}").format(value)
        for name, value in limits.to_dict().items()
        if value is not None
    ]
    return f"A pattern needs {listed(needs)}."


def reach_note(reach: Reach) -> str:
    length = reach.max_length
    some = f"up to {length} of " if length else ""
    if reach.is_proved:
        return f"No pattern of {some}this search's conditions lies above “Best possible”."
    proved = f" beyond {plural(reach.proved_length, 'condition')}" if reach.proved_length else ""
    return f"“Best found” is not proved{proved}, for lack of time: better patterns may exist."


def why_out_of_reach(work: Workflow, pattern: Pattern) -> str | None:
    """Why “Best possible” does not speak of this pattern, as the end of "It ..."."""
    scope, longest = work.scope, work.limits.max_length
    own = set(map(str, pattern))
    items = {at for at, label in enumerate(scope.matrix.labels) if label in own}
    if len(items) < len(own):
        return "uses a condition that patterns may no longer use"
    if longest and len(pattern) > longest:
        return f"has more than {plural(longest, 'condition')}"
    if any(items.isdisjoint(group) for group in scope.required):
        return "lacks what every pattern must use"
    return None


def is_whole_class(patterns: PatternSet) -> bool:
    """Whether the answer is the empty pattern: the table as a whole meets the constraints."""
    return len(patterns) == 1 and patterns.lengths[0] == 0


def noise_note(work: Workflow, patterns: PatternSet) -> str | None:
    """A warning, if luck alone could have given these patterns."""
    if is_whole_class(patterns) or (not len(patterns) and not patterns.complete):
        return None
    if not len(patterns):
        is_best_effort = work.limits == work.suggested and not work.require
        return (
            "This looks like noise: no limits were found that give a pattern."
            if is_best_effort
            else None
        )
    structure = work.search_structure
    weights = work.remember("split", "evidence", lambda: structure.evidence(patterns.is_target))
    if not looks_like_noise(patterns, weights, work.search_rows.features.shape[1]):
        return None
    return (
        "This looks like noise: among so many conditions, luck alone gives patterns as strong "
        f"as these on {structure.counted(structure.n_groups())}."
    )


def describe_yield(advice: Advice) -> str:
    return f"{'' if advice.complete else 'at least '}{plural(advice.n_patterns, 'pattern')}"


def incomplete_note(patterns: PatternSet) -> str | None:
    if patterns.stop_reason is None:
        return None
    length = patterns.complete_length
    missing = (
        f"All patterns of up to {plural(length, 'condition')} were found; longer ones"
        if length
        else "Patterns"
    )
    return f"The search is incomplete: {_REASONS[patterns.stop_reason]}. {missing} may be missing."
