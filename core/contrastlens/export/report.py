"""One self-contained HTML report."""

from collections.abc import Sequence
from importlib import resources
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.search import Search, incomplete_note, is_whole_class
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.export import explanations
from contrastlens.export.reproduce import reproduce_command
from contrastlens.findings.inspection import compare
from contrastlens.items.conditions import EVERY_ROW
from contrastlens.items.summary import summarise_columns
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import Evaluation
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.plots.markers import merge_patterns
from contrastlens.plots.model import class_colours, waterfall_figure
from contrastlens.plots.plane import plane_figure
from contrastlens.wording import effect, percent, plural, purity

_MOST_COLUMNS = 60
_MOST_NOTES = 30
_FIGURE_WIDTH = 700  # fits A4 and Letter


def html_report(
    analysis: Analysis,
    patterns: PatternSet | None = None,
    evaluation: Evaluation | None = None,
    rows: Sequence[int] | None = None,
) -> str:
    """A page that opens offline and prints well.

    Parameters
    ----------
    analysis : Analysis
        Its model, unless that is from earlier settings, is described too.
    patterns : PatternSet, optional
        The result of the analysis's search, which is run if this is left out.
    evaluation : Evaluation, optional
        From :func:`evaluate`, for the model's held-out quality.
    rows : sequence of int, optional
        Positions in the table, from 0, of the rows to explain, instead of ``report_rows``.
    """
    work = Workflow.of(analysis)
    search = Search.run(work) if patterns is None else Search.of(work, patterns)
    model = work.current_model
    if rows is None:
        rows = work.report_rows if model else ()
    if len(rows) and model is None:
        raise InputError("Rows can be explained only if the analysis has a model.")
    source = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {
        "percent": percent,
        "plural": plural,
        "effect": effect,
        "figure": _embed,
        "grouped": "{:,}".format,
    }
    return environment.from_string(source).render(
        plotly=get_plotlyjs(),
        every_row=EVERY_ROW,
        work=work,
        rows=work.rows,
        columns=summarise_columns(work.table).head(_MOST_COLUMNS),
        notes=[*work.table.warnings, *work.rows.notes, *work.binarizer.notes_][:_MOST_NOTES],
        limits=_limits_in_words(search.patterns.constraints),
        command=reproduce_command(work),
        search=search,
        incomplete=incomplete_note(search.patterns),
        whole_class=is_whole_class(search.patterns),
        plane=plane_figure(
            search.patterns,
            merge_patterns(search.patterns),
            work.search_rows,
            search.shortlist.positions.tolist(),
        ),
        pins=compare(work.usable_pins, work.search_rows),
        model=model,
        quality=_quality(model, evaluation),
        explained=[_explained(work, model, row) for row in rows if model is not None],
    )


def _limits_in_words(limits: Constraints) -> list[str]:
    phrases = {
        "min_support": "at least {} rows of the class",
        "max_negative": "at most {} other rows",
        "min_growth": f"a purity of at least {purity(limits.growth)}",
        "min_chi2": "a chi-square of at least {}",
        "max_length": "at most {} conditions",
    }
    return [
        phrases.get(name, f"{name} {{}}").format(value)
        for name, value in limits.to_dict().items()
        if value is not None
    ]


def _quality(model: RuleClassifier | None, evaluation: Evaluation | None) -> dict[str, Any] | None:
    if model is None or evaluation is None:
        return None
    size = model.max_rules
    return {
        "source": evaluation.source(),
        "scores": evaluation.scores(size, model.threshold),
        "confusion": evaluation.confusion(size, model.threshold)
        .add_prefix("Predicted ")
        .reset_index(names="Actual"),
    }


def _explained(work: Workflow, model: RuleClassifier, position: int) -> dict[str, Any]:
    frame: pd.DataFrame = work.table.frame
    if not 0 <= position < len(frame):
        raise InputError(f"The table has no row {position + 1:,}; it has {len(frame):,}.")
    explanation = explain_row(model, frame.iloc[[position]])
    top = explanation.waterfalls[0]
    of_interest = top.name if model.threshold_ is not None else work.rows.target_name
    colours = class_colours(model.class_names_, of_interest)[top.name]
    return {
        "number": position + 1,
        "explanation": explanation,
        "waterfall": waterfall_figure(top, explanation.threshold, colours),
        "steps": explanations.steps_frame(top),
        "classes": explanations.classes_frame(explanation),
    }


def _embed(figure: go.Figure) -> str:
    """Plotly's JSON escapes < and >, so users' text cannot end the script."""
    figure.update_layout(template="plotly_white", width=_FIGURE_WIDTH, font_size=11)
    config = {"displayModeBar": False, "responsive": False}
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config=config))
