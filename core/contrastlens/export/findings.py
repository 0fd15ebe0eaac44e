"""Findings and differences as files."""

import json
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.analyses.findings import Story
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.headings import Heading
from contrastlens.export.sheets import Overview, to_csv, to_excel
from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.items.conditions import describe
from contrastlens.questions.focus import rows_within


def findings_csv(work: Workflow, story: Story, *, for_excel: bool = True) -> bytes:
    return to_csv(_frame(work, story), for_excel=for_excel)


def findings_excel(work: Workflow, story: Story) -> bytes:
    found: Any = story.found
    names, places = work.names, range(len(found))
    said = pd.DataFrame(
        {
            "rank": [place + 1 for place in places],
            "sentence": [found.sentence(it, names) for it in found],
            "facts": ["; ".join(story.facts(place, names)) for place in places],
        }
    )
    headings = {
        "rank": Heading("#", "count"),
        "sentence": Heading("Finding", "sentence"),
        "facts": Heading("Behind it", "sentence"),
    }
    notes = [work.question.scope(names), found.summary(names), *found.asides(names), story.basis]
    sheets = {"Findings": _frame(work, story)}
    if isinstance(found, KeyDifferences):
        sheets["Waterfall"] = pd.DataFrame(_waterfall(found))
    return to_excel(sheets, Overview(found.heading(names), [*filter(None, notes)], said, headings))


def findings_json(work: Workflow, story: Story) -> bytes:
    """Version 1 holds a class in all rows. Version 2 adds amounts, sides and ``within``."""
    found, rows = story.found, story.found.rows
    lines = story.to_frame().replace(np.nan, None).to_dict("records")
    findings = [
        numbers | {"conditions": [condition.to_dict() for condition in finding.conditions]}
        for numbers, finding in zip(lines, found, strict=True)
    ]
    further: dict[str, Any] = {"amount": rows.amount_name} if rows.is_amount else {}
    if work.within:
        further["within"] = [condition.to_dict() for condition in work.within]
    if isinstance(found, KeyDifferences):
        further |= {"by": work.by, "sides": found.side_names, "values": found.values()}
        further |= {
            name: getattr(found, name) for name in ("difference", "interval", "mix", "rate")
        }
        further["waterfall"] = _waterfall(found)
    content: dict[str, Any] = {
        "format": "contrastlens-findings",
        "version": 2 if further else 1,
        "file": work.file_name,
    }
    content |= further if rows.is_amount else {"class": rows.target_name, **further}
    content |= {"basis": story.basis, "findings": findings}
    return json.dumps(content, indent=1, ensure_ascii=False).encode()


def marked_table(work: Workflow, story: Story) -> pd.DataFrame:
    """The rows in focus as they were written, after a column of 1 or 0 for each finding."""
    in_focus = rows_within(work.frame, work.within)
    cells = work.table.as_written[in_focus]
    titles = [f"Finding {place}: {finding}" for place, finding in enumerate(story.found, start=1)]
    marks = pd.DataFrame(story.found.matches(work.frame[in_focus]) * 1, cells.index, titles)
    return pd.concat([marks, cells], axis=1)


def _frame(work: Workflow, story: Story) -> pd.DataFrame:
    frame = story.to_frame()
    return frame.assign(within=describe(work.within)) if work.within else frame


def _waterfall(found: KeyDifferences) -> list[dict[str, Any]]:
    first, second = (
        {"step": name, "kind": "side", "value": value}
        for name, value in zip(found.side_names, found.values(), strict=True)
    )
    steps = [
        {"step": it.label, "kind": "mix" if it.is_mix else "rate", "value": it.value}
        for it in found.waterfall()
    ]
    return [first, *steps, second]
