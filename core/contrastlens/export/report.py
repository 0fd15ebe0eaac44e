"""One self-contained HTML report: a brief, with its tables and settings in an appendix."""

from collections.abc import Sequence
from importlib import resources
from typing import Any

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs
from scipy.special import expit

from contrastlens.analyses import explaining
from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.findings import story_of
from contrastlens.analyses.search import Search, incomplete_note, is_whole_class, named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.export import report_model
from contrastlens.export.report_form import form_data
from contrastlens.export.reproduce import reproduce_command
from contrastlens.findings.inspection import compare, conditions_of
from contrastlens.items.conditions import describe_briefly, merge_bounds
from contrastlens.items.summary import summarise_columns
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.evaluation.folds import Evaluation
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.plots import style
from contrastlens.plots.findings import build_up_figure, driver_figure, rate_gauge, trend_figure
from contrastlens.plots.markers import merge_patterns
from contrastlens.plots.plane import plane_figure
from contrastlens.wording import effect, percent, plural, purity

_MOST_COLUMNS = 60
_MOST_NOTES = 30
_FIGURE_WIDTH = 740  # fits A4 and Letter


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
        Positions in the table, from 0, of the rows to explain, instead of ``report_rows``. If
        neither names any, two unnamed rows serve as examples; an empty sequence here gives none.
    """
    work = Workflow.of(analysis)
    search = Search.run(work) if patterns is None else Search.of(work, patterns)
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {
        "percent": percent,
        "plural": plural,
        "effect": effect,
        "chance": expit,
        "briefly": describe_briefly,
        "merged": merge_bounds,
        "figure": _embed,
        "grouped": "{:,}".format,
    }
    pictures = (rate_gauge, build_up_figure, driver_figure, trend_figure)
    environment.globals |= {picture.__name__: picture for picture in pictures}
    return environment.get_template("report.html").render(
        plotly=get_plotlyjs(),
        style=style,
        work=work,
        story=story_of(work),
        rows=work.rows.named(work.names),
        subject=work.names.target or f"“{work.rows.target_name}”",
        contents=report_contents(work, rows),
        **_about_the_model(work, evaluation, rows),
        **_appendix(work, search),
    )


def report_contents(work: Workflow, rows: Sequence[int] | None = None) -> str:
    """What a reader of the report learns of the data."""
    sentences = [
        "The names of the file and its columns, counts and rates for groups of rows, and the "
        "categories and ranges of the columns that were analysed. Ids and free text are left out."
    ]
    chosen = work.report_rows if rows is None else rows
    if work.current_model is None:
        return f"{sentences[0]} No single row is shown."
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


def _about_the_model(
    work: Workflow, evaluation: Evaluation | None, rows: Sequence[int] | None
) -> dict[str, Any]:
    model = work.current_model
    parts: dict[str, Any] = dict.fromkeys(["effects", "form", "quality"])
    parts |= {"model": model, "examples": [], "colours": (style.TARGET, style.OTHER)}
    if model is None:
        if rows is not None and len(rows):
            raise InputError("Rows can be explained only if the analysis has a model.")
        return parts
    names = explaining.names_for(work)
    words = ClassWords(model.fitted_.classes, names)
    parts["scorecards"] = zip(map(words.name, words.classes.scored), model.scorecards_, strict=True)
    can_score = report_model.can_score(work, model)
    if len(chosen := work.report_rows if rows is None else rows):
        parts["examples"] = report_model.chosen_examples(work, model, chosen)
    elif rows is None and can_score:
        parts["examples"] = report_model.unnamed_examples(work, model)
    if evaluation is not None:
        parts["quality"] = report_model.quality(model, evaluation, names)
    if model.columns_:
        drivers = report_model.drivers(work, model) if can_score else None
        X = work.rows.features if can_score else None
        parts |= {
            "effects": drivers,
            "form": form_data(model, X, names, drivers.in_order if drivers else ()),
            "form_script": _source("report_form.js"),
            "colours": report_model.colours_of_interest(work, model),
        }
    return parts


def _appendix(work: Workflow, search: Search) -> dict[str, Any]:
    withheld = [*work.binarizer.left_out_, *work.forbidden_columns]
    columns = summarise_columns(work.table).head(_MOST_COLUMNS)
    columns.loc[columns["Column"].isin(withheld), "Values"] = "not shown"
    shortlisted = search.shortlist.positions.tolist()
    # A warning from reading a column may quote its cells.
    warnings = [it for it in work.table.warnings if not any(repr(name) in it for name in withheld)]
    return {
        "shortlisted": [conditions_of(search.patterns, at) for at in search.shortlist.positions],
        "columns": columns,
        "notes": [*warnings, *work.rows.notes, *work.binarizer.notes_][:_MOST_NOTES],
        "limits": _limits_in_words(search.patterns.constraints),
        "command": reproduce_command(work),
        "search": search,
        "incomplete": incomplete_note(search.patterns),
        "whole_class": is_whole_class(search.patterns),
        "plane": plane_figure(
            search.patterns,
            merge_patterns(search.patterns, shortlisted),
            named_rows(work),
            shortlisted,
        ),
        "pins": compare(work.usable_pins, work.search_rows),
    }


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


def _source(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _embed(figure: go.Figure, width: int = _FIGURE_WIDTH) -> Markup:
    """Plotly's JSON escapes < and >, so users' text cannot end the script."""
    figure.update_layout(template="plotly_white", width=width)
    config = {"displayModeBar": False, "responsive": False}
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config=config))
