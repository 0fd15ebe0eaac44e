"""A table's columns at a glance."""

import pandas as pd

from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import format_value
from contrastlens.tables import Table


def summarise_columns(table: Table) -> pd.DataFrame:
    lines = []
    for name, cells in table.frame.items():
        kind = table.column_types[str(name)]
        distinct = cells.dropna().unique()
        if kind in ("number", "date") and len(distinct):
            values = f"{format_value(distinct.min())} to {format_value(distinct.max())}"
        else:
            values = ", ".join(distinct[:5]) + (", …" if len(distinct) > 5 else "")
        lines.append((name, kind, int(cells.isna().sum()), len(distinct), values))
    return pd.DataFrame(lines, columns=["Column", "Type", "Blanks", "Different values", "Values"])


def summarise_items(binarizer: Binarizer) -> pd.DataFrame:
    lines = []
    for name, plan in binarizer.columns_.items():
        cuts = f"cut at {', '.join(map(format_value, plan.cuts))}" if plan.cuts else ""
        status = f"left out: {plan.left_out}" if plan.left_out else plan.remark or cuts
        lines.append((name, len(plan.conditions), status))
    return pd.DataFrame(lines, columns=["Column", "Items", "How"])
