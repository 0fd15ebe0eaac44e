"""A finding's sentence, with its conditions and its figure in bold."""

from typing import Any

from contrastlens.analyses.workflow import Workflow
from ui.shared.text import literal


def sentence(work: Workflow, found: Any, place: int) -> str:
    finding = found[place]
    where = " and ".join(f"**{literal(it.in_words(work.names))}**" for it in finding.conditions)
    before, figure, after = found.claim(finding, work.names)
    start, end = found.span(finding)
    colour = "blue" if end < start or getattr(found, "is_other_side", False) else "orange"
    return f"Where {where}, {literal(before)} :{colour}[**{literal(figure)}**] {literal(after)}"
