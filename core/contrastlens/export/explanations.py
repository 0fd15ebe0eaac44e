"""A row's explanation as tables, for the app and the report."""

import pandas as pd

from contrastlens.model.explaining.explanation import Check, RowExplanation, Waterfall, chance_text
from contrastlens.wording import effect


def steps_frame(waterfall: Waterfall) -> pd.DataFrame:
    lines = [
        (_with_values(step.checks), effect(step.contribution), step.evidence)
        for step in waterfall.steps[1:]
    ]
    return pd.DataFrame(lines, columns=["Rule that the row matches", "Effect", "Evidence"])


def near_misses_frame(waterfall: Waterfall) -> pd.DataFrame:
    lines = [
        (miss.text, _with_values((miss.failed,)), chance_text(miss.probability), miss.evidence)
        for miss in waterfall.near_misses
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


def _with_values(checks: tuple[Check, ...]) -> str:
    return "\nAND ".join(f"{check.condition} (this row: {check.shown_value})" for check in checks)
