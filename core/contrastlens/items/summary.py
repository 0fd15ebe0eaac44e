"""A table's columns at a glance."""

import pandas as pd

from contrastlens.items.binarizer import Binarizer
from contrastlens.schema import Column
from contrastlens.schema.values import format_value
from contrastlens.tables import Table

_MOST_VALUES = 6


def summarise_columns(table: Table) -> pd.DataFrame:
    lines = [
        (name, column.kind, int(cells.isna().sum()), cells.nunique(), _values(column))
        for (name, column), (_, cells) in zip(
            table.schema.items(), table.frame.items(), strict=True
        )
    ]
    summary = pd.DataFrame(
        lines, columns=["Column", "Type", "Blanks", "Different values", "Values"]
    )
    if table.labels:
        summary["Described as"] = [table.labels.get(name, "") for name in table.schema]
    return summary


def summarise_items(binarizer: Binarizer) -> pd.DataFrame:
    lines = []
    for name, plan in binarizer.columns_.items():
        cuts = f"cut at {', '.join(map(format_value, plan.cuts))}" if plan.cuts else ""
        status = f"left out: {plan.left_out}" if plan.left_out else plan.remark or cuts
        lines.append((name, plan.kind, len(plan.conditions), status))
    return pd.DataFrame(lines, columns=["Column", "Type", "Conditions", "How"])


def _values(column: Column) -> str:
    if column.low is not None:
        unit = column.unit if column.kind == "number" else column.zone
        return f"{format_value(column.low)} to {format_value(column.high)} {unit}".rstrip()
    values = [str(value) for value in (column.order or column.values)[: _MOST_VALUES + 1]]
    values[_MOST_VALUES:] = ["…"] * (len(values) > _MOST_VALUES)
    return (" < " if column.order else ", ").join(values)
