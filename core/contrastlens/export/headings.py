"""What the columns of a table are called for people, alike on the screen and in Excel."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from contrastlens.questions.amounts import Unit
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import percent

Form = Literal["sentence", "text", "count", "share", "times", "number", "p", "amount"]

# Each form's format in Excel and in a text, and the width of its cells in characters.
_FORMS: dict[Form, tuple[str, Callable[[Any], str], int]] = {
    "sentence": ("@", str, 52),
    "text": ("@", str, 17),
    "count": ("#,##0", "{:,}".format, 7),
    "share": ("0.0%", percent, 7),
    "times": ('0.0"×"', "{:.1f}×".format, 6),
    "number": ("#,##0.0", "{:,.1f}".format, 7),
    "p": ("0.0E+00", "{:.1e}".format, 8),
    "amount": ("", str, 9),
}
_LONGEST_TITLE = 20


@dataclass(frozen=True)
class Heading:
    title: str
    form: Form = "text"
    meaning: str = ""
    unit: Unit = field(default_factory=Unit)  # of an amount

    @property
    def characters(self) -> int:
        return max(_FORMS[self.form][2], min(len(self.title) + 1, _LONGEST_TITLE))

    @property
    def is_text(self) -> bool:
        return self.form in ("text", "sentence")

    def spell(self, value: Any) -> str:
        spell = self.unit.format if self.form == "amount" else _FORMS[self.form][1]
        return "–" if pd.isna(value) else spell(value)

    @property
    def in_excel(self) -> str:
        if self.form != "amount":
            return _FORMS[self.form][0]
        if self.unit.is_duration or self.unit.is_share:
            return "[h]:mm:ss" if self.unit.is_duration else "0.0%"
        before, _, after = self.unit.format(0).replace('"', "″").partition("0")
        large, small = (f'"{before}"{it}"{after}"'.replace('""', "") for it in ("#,##0", "0.00#"))
        return f"[>=100]{large};[<=-100]-{large};{small}"

    @property
    def excel_scale(self) -> float:
        """Excel counts durations in days."""
        return 1 / 86_400 if self.unit.is_duration else 1


def pattern_headings(rows: Labelled | None) -> dict[str, Heading]:
    """By the names that the columns have for programs."""
    target, other = (rows.target_name, rows.other_name) if rows else ("In the class", "Others")
    class_rows = rows.target_rows if rows else "rows of the class"
    mean = Heading("Mean")
    if rows and rows.is_amount:
        meaning = f"Of {rows.amount_name}; {rows.unit.format(rows.mean())} overall"
        mean = Heading("Mean", "amount", meaning, rows.unit)
    return {
        "rank": Heading("#", "count"),
        "pattern": Heading("Pattern", "sentence"),
        "condition": Heading("Condition", "sentence"),
        "dropped": Heading("Without", "sentence"),
        "length": Heading("Conditions", "count", "Two bounds on one column count as two."),
        "positive_support": Heading(target, "count", f"{class_rows} matched (positive support)"),
        "negative_support": Heading(other, "count", "Other rows matched (negative support)"),
        "confidence": Heading(
            "Purity", "share", f"Share of the matching rows that are {class_rows} (confidence)"
        ),
        "mean": mean,
        "lift": Heading("Lift", "times", "Purity as a multiple of the share among all rows"),
        "chi2": Heading("Chi-square", "number", "Strength of the association in the searched rows"),
        "p_value": Heading(
            "p (uncorrected)",
            "p",
            "In-sample and not corrected for the search, so it overstates the evidence. "
            "Hold out rows for a fair test.",
        ),
        "coverage": Heading(
            "Running total",
            "share",
            f"Share of all {class_rows} matched by this pattern or one ranked above it",
        ),
        "overlap": Heading(
            "Overlap", "share", "Of the rows that either matches, the share that both do"
        ),
        "held_out": Heading(
            "Held-out purity", "text", "On rows that the search never saw, with a 95% interval"
        ),
        "confirmed": Heading(
            "p (corrected)",
            "text",
            "Fisher's test on the held-out rows, corrected (Holm) for all patterns found. "
            "✓ means confirmed: at most 0.05.",
        ),
    }


def for_people(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of patterns with its five held-out columns as two texts."""
    if "confirmed" not in frame:
        return frame
    ranges = frame[["held_out_confidence", "held_out_low", "held_out_high"]].to_numpy()
    texts = [
        f"{c:.0%} ({low:.0%} to {high:.0%})" if c >= 0 else "no rows" for c, low, high in ranges
    ]
    tests = frame[["corrected_p_value", "confirmed"]].to_numpy()
    verdicts = [f"{'✓' if is_confirmed else '✗'} {p:.2g}" for p, is_confirmed in tests]
    return frame.assign(held_out=texts, confirmed=verdicts)
