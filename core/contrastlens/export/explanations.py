"""A row's explanation as tables and lines, for the app, the report and the command line."""

from collections.abc import Iterator

import pandas as pd
from scipy.special import expit

from contrastlens.items.conditions import describe_briefly
from contrastlens.model.explaining.explanation import (
    TYPICAL_ROW,
    Check,
    RowExplanation,
    Waterfall,
    evidence_of,
)
from contrastlens.model.explaining.phrases import chance_text
from contrastlens.model.explaining.reasons import Reason
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import effect


def reason_rules(
    reason: Reason, typed: pd.DataFrame, class_name: str, names: PlainNames = REAL_NAMES
) -> Iterator[tuple[str, str]]:
    """For each rule behind a reason: the rule, and how it bears on the row in ``typed``."""
    for rule, share in reason.rules:
        is_met = all(part.holds(typed)[0] for part in rule.conditions)
        yield (
            f"{'Meets' if is_met else 'Does not meet'}: {describe_briefly(rule.conditions, names)}",
            f"The rule gives {effect(rule.weight)}, and {evidence_of(rule, class_name)}. "
            f"Its part in this reason: {effect(share)}.",
        )


def steps_frame(waterfall: Waterfall, names: PlainNames = REAL_NAMES) -> pd.DataFrame:
    lines = [
        (_with_values(step.checks, names), effect(step.contribution), step.evidence)
        for step in waterfall.steps[1:]
    ]
    return pd.DataFrame(lines, columns=["Rule that the row matches", "Effect", "Evidence"])


def near_misses_frame(waterfall: Waterfall, names: PlainNames = REAL_NAMES) -> pd.DataFrame:
    lines = [
        (it.text, _with_values((it.failed,), names), chance_text(it.probability), it.evidence)
        for it in waterfall.near_misses
    ]
    columns = ["Rule", "Missed on", "Chance had it matched", "Evidence"]
    return pd.DataFrame(lines, columns=columns)


def classes_frame(explanation: RowExplanation) -> pd.DataFrame:
    lines = [
        (it.name, chance_text(it.chance), chance_text(it.probability))
        for it in explanation.waterfalls
    ]
    return pd.DataFrame(
        lines, columns=["Class", "Chance against the rest", "After dividing by the sum"]
    )


def as_lines(explanation: RowExplanation) -> Iterator[str]:
    """The sentence, the reasons by column, and then the rules that the row matches."""
    top = explanation.waterfalls[0]
    yield explanation.sentence
    if top.typical_score is not None:
        yield f"{TYPICAL_ROW} has a {top.chance_of} of {chance_text(expit(top.typical_score))}."
        for reason in top.reasons:
            yield f"  {reason.text}: {effect(reason.contribution)}, to {chance_text(reason.after)}"
        yield "The rules that this row matches:" if top.steps[1:] else "This row matches no rule."
    for rule, size, evidence in steps_frame(top).itertuples(index=False):
        yield f"  {rule}: {size}; {evidence}"
    if explanation.normalising:
        yield explanation.normalising


def _with_values(checks: tuple[Check, ...], names: PlainNames) -> str:
    return "\nAND ".join(
        f"{it.condition.label(names)} (this row: {it.shown_value})" for it in checks
    )
