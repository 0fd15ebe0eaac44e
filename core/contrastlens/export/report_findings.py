"""What the report says about the key findings."""

from typing import Any

from contrastlens.analyses.findings import story_of
from contrastlens.analyses.workflow import Workflow
from contrastlens.plots.differences import WATERFALL_KEY, waterfall_figure
from contrastlens.plots.findings import build_up_figure, driver_figure, overlap_figure, trend_figure
from contrastlens.plots.gauges import gauges


def about_the_findings(work: Workflow) -> dict[str, Any]:
    """The names that report_findings.html uses."""
    pictures = (gauges, build_up_figure, driver_figure, overlap_figure, trend_figure)
    named = {picture.__name__: picture for picture in pictures}
    return {
        "story": story_of(work),
        "sides_figure": waterfall_figure,
        "sides_key": WATERFALL_KEY,
        **named,
    }
