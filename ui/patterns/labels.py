"""What columns and conditions are called in a list to choose from."""

from collections import Counter
from collections.abc import Sequence

from contrastlens.items.conditions import Condition
from contrastlens.names import PlainNames


def column_labels(conditions: Sequence[Condition], names: PlainNames) -> dict[str, str]:
    return _distinct({it.column: it.title(names) for it in conditions})


def condition_labels(conditions: Sequence[Condition], names: PlainNames) -> dict[str, str]:
    """By the condition as it prints in full."""
    return _distinct({str(it): it.label(names) for it in conditions})


def choice_labels(conditions: Sequence[Condition], names: PlainNames) -> dict[str, str]:
    return column_labels(conditions, names) | condition_labels(conditions, names)


def _distinct(labels: dict[str, str]) -> dict[str, str]:
    """Streamlit tells options apart by their labels, so those that clash are spelled out."""
    uses = Counter(labels.values())
    return {real: label if uses[label] == 1 else real for real, label in labels.items()}
