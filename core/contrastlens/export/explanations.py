"""A row's explanation as tables and lines, for the app, the report and the command line."""

from collections.abc import Iterator

import pandas as pd

from contrastlens.items.conditions import describe_briefly
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.explanation import (
    Check,
    RowExplanation,
    Waterfall,
)
from contrastlens.model.explaining.yardsticks import yardsticks_of
from contrastlens.names import REAL_NAMES, PlainNames


def reasons_frame(
    model: RuleModel, waterfall: Waterfall, row: pd.DataFrame, names: PlainNames = REAL_NAMES
) -> pd.DataFrame:
    """Each reason, with the rules that it acts through. Some may be those of another class."""
    typed, lines = model.conform(row)[0], []
    sticks = zip(yardsticks_of(model, names), model.scorecards_, strict=True)
    owners = {rule: stick for stick, card in sticks for rule in card.rules}
    for reason in (it for shown in waterfall.reasons for it in shown.others or [shown]):
        for rule, share in reason.rules:
            is_met = all(part.holds(typed)[0] for part in rule.conditions)
            text = describe_briefly(rule.conditions, names)
            lines.append(
                (
                    reason.text if rule is reason.rules[0][0] else "",
                    f"{'Meets' if is_met else 'Does not meet'}: {text}",
                    waterfall.yardstick.effect(share),
                    owners[rule].evidence(rule),
                )
            )
    return pd.DataFrame(lines, columns=["Reason", "Rule", "Its part", "Evidence"])


def steps_frame(waterfall: Waterfall, names: PlainNames = REAL_NAMES) -> pd.DataFrame:
    lines = [
        (
            _with_values(step.checks, names),
            waterfall.yardstick.effect(step.contribution),
            step.evidence,
        )
        for step in waterfall.steps[1:]
    ]
    return pd.DataFrame(lines, columns=["Rule that the row matches", "Effect", "Evidence"])


def near_misses_frame(waterfall: Waterfall, names: PlainNames = REAL_NAMES) -> pd.DataFrame:
    text = waterfall.yardstick.text
    lines = [
        (it.text, _with_values((it.failed,), names), text(it.probability), it.evidence)
        for it in waterfall.near_misses
    ]
    columns = ["Rule", "Missed on", "Had it matched", "Evidence"]
    return pd.DataFrame(lines, columns=columns)


def as_lines(explanation: RowExplanation) -> Iterator[str]:
    """The sentence, the reasons by column, and then the rules that the row matches."""
    top = explanation.waterfalls[0]
    stick = top.yardstick
    yield explanation.sentence
    if top.typical_score is not None:
        yield f"For all rows, the {stick.title} is {stick.at(stick.start)}."
        for it in top.reasons:
            yield f"  {it.text}: {stick.effect(it.contribution)}, to {stick.text(it.after)}"
        yield "The rules that this row matches:" if top.steps[1:] else "This row matches no rule."
    for rule, size, evidence in steps_frame(top).itertuples(index=False):
        yield f"  {rule}: {size}; {evidence}"


def _with_values(checks: tuple[Check, ...], names: PlainNames) -> str:
    return "\nAND ".join(
        f"{it.condition.label(names)} (this row: {it.shown_value})" for it in checks
    )
