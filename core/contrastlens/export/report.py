"""One self-contained HTML report: a brief, with its tables and settings in an appendix."""

from collections.abc import Sequence
from importlib import resources
from typing import Any

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from contrastlens.analyses import asking
from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.search import (
    PatternSearch,
    about_search,
    is_whole_class,
    named_rows,
    search_title,
)
from contrastlens.analyses.workflow import Workflow
from contrastlens.export import report_findings, report_model
from contrastlens.export.headings import for_people, pattern_headings
from contrastlens.export.reproduce import reproduce_command
from contrastlens.findings.inspection import conditions_of, inspect_on
from contrastlens.items.conditions import describe_briefly, merge_bounds
from contrastlens.items.summary import summarise_columns
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.evaluation.results import Tested
from contrastlens.notes import Note
from contrastlens.plots import style
from contrastlens.plots.markers import merge_patterns
from contrastlens.plots.plane import KEY, plane_figure
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import effect, listed, percent, plural

_MOST_COLUMNS = 60
_MOST_NOTES = 30
_FIGURE_WIDTH = 740  # of the page, in report.css
_NUMBERS = (
    *("positive_support", "negative_support", "confidence", "mean", "coverage"),
    *("held_out", "confirmed"),
)


def html_report(
    analysis: Analysis,
    patterns: PatternSet | None = None,
    evaluation: Tested | None = None,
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
        Positions in the table, from 0, of the rows to explain, instead of ``report_rows``. If
        neither names any, two unnamed rows serve as examples; an empty sequence here gives none.
    """
    work = Workflow.of(analysis)
    search = PatternSearch.run(work) if patterns is None else PatternSearch.of(work, patterns)
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {
        "percent": percent,
        "plural": plural,
        "effect": effect,
        "briefly": describe_briefly,
        "merged": merge_bounds,
        "figure": _embed,
        "grouped": "{:,}".format,
    }
    return environment.get_template("report.html").render(
        plotly=get_plotlyjs(),
        source=_source,
        style=style,
        work=work,
        rows=work.rows.named(work.names),
        **_opening(work),
        contents=report_contents(work, rows),
        **report_findings.about_the_findings(work),
        **report_model.about_the_model(work, evaluation, rows),
        **_appendix(work, search),
    )


def report_contents(work: Workflow, rows: Sequence[int] | None = None) -> str:
    """What a reader of the report learns of the data."""
    sentences = [
        "The names of the file and its columns, counts and rates for groups of rows, and the "
        "categories and ranges of the columns that were analysed. Ids and free text are left out."
    ]
    named = {it.column for pattern in (work.within, *work.usable_pins) for it in pattern}
    if shown := sorted(named & _withheld(work)):
        sentences.append(f"The question or a pinned pattern does name values of {listed(shown)}.")
    chosen = work.report_rows if rows is None else rows
    if work.current_model is None:
        return " ".join([*sentences, "No single row is shown."])
    sentences.append("The form holds the whole model.")
    if len(chosen):
        sentences.append(
            f"{plural(len(chosen), 'row')} chosen for it, by number, with the values behind the "
            "prediction."
        )
    elif rows is None:
        sentences.append(
            "Up to two example rows show the values behind their prediction, with no id or number."
        )
    else:
        sentences.append("No single row is shown.")
    return " ".join(sentences)


def _opening(work: Workflow) -> dict[str, Any]:
    rows = work.rows.named(work.names)
    sides = [(rows, "")]
    if rows.side_names and rows.is_second is not None:
        first, second = rows.side_names
        sides = [(rows.take(~rows.is_second), first), (rows.take(rows.is_second), second)]
    return {
        "question": asking.summary(work),
        "sizes": [(name, _size_and_outcome(side)) for side, name in sides],
        "pins": [inspect_on(pin, named_rows(work), brief=True) for pin in work.usable_pins],
    }


def _size_and_outcome(rows: Labelled) -> str:
    size = plural(sum(rows.class_sizes), "row")
    if rows.is_amount:
        return f"{size}, whose mean {rows.amount_name} is {rows.unit.format(rows.mean())}"
    share = percent(rows.base_rate)
    return f"{size}, with {rows.class_sizes[0]:,} {rows.target_rows} ({share})"


def _withheld(work: Workflow) -> set[str]:
    return {*work.binarizer.left_out_, *work.forbidden_columns}


def _appendix(work: Workflow, search: PatternSearch) -> dict[str, Any]:
    rows, withheld = named_rows(work), _withheld(work)
    columns = summarise_columns(work.table).head(_MOST_COLUMNS)
    columns.loc[columns["Column"].isin(withheld), "Values"] = "not shown"
    shortlisted = search.shortlist.positions.tolist()
    # A warning from reading may quote cells, so it must be known to be about other columns.
    warnings = [
        it
        for it in map(Note.of, work.table.warnings)
        if it.columns and not withheld & {*it.columns}
    ]
    frame, headings = for_people(search.shortlist_frame()), pattern_headings(rows)
    markers = merge_patterns(search.patterns, shortlisted)
    return {
        "shortlisted": [conditions_of(search.patterns, at) for at in shortlisted],
        "numbers": [(headings[name], frame[name].tolist()) for name in _NUMBERS if name in frame],
        "columns": columns,
        "notes": [*warnings, *work.rows.notes, *work.binarizer.notes_][:_MOST_NOTES],
        "unshown_warnings": len(work.table.warnings) - len(warnings),
        "search_title": search_title(rows),
        "about_search": about_search(search.patterns, rows),
        "command": reproduce_command(work),
        "search": search,
        "whole_class": is_whole_class(search.patterns),
        "plane": plane_figure(search.patterns, markers, rows, shortlisted),
        "plane_key": KEY,
    }


def _source(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _embed(figure: go.Figure, width: int = _FIGURE_WIDTH) -> Markup:
    """Plotly's JSON escapes < and >, so users' text cannot end the script."""
    figure = go.Figure(figure).update_layout(template="plotly_white", width=width)
    config = {"displayModeBar": False, "responsive": False}
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config=config))
