"""What the report says about the key findings."""

from typing import Any

from contrastlens.analyses.findings import story_of
from contrastlens.analyses.workflow import Workflow
from contrastlens.plots.findings import build_up_figure, driver_figure, rate_gauge, trend_figure


def about_the_findings(work: Workflow) -> dict[str, Any]:
    """The names that report_findings.html uses."""
    pictures = (rate_gauge, build_up_figure, driver_figure, trend_figure)
    return {"story": story_of(work), **{picture.__name__: picture for picture in pictures}}
