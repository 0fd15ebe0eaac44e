"""The sliders: each constraint in an analyst's words."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import streamlit as st
from scipy.special import chdtrc

from contrastlens.analyses import editing, exploring
from contrastlens.analyses.search import named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.means import split_steps
from contrastlens.items.conditions import format_value
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import percent, plural, purity
from ui.patterns.labels import choice_labels
from ui.shared import state
from ui.shared.text import literal, quoted

_OFF = "no limit"
_CHI2_STEPS = (3.84, 6.63, 10.83, 15.14, 25, 50, 100, 200, 500, 1000)
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
_LONGEST = 10
_SIDES = {">": "above", "<=": "at most"}


def show_split(work: Workflow) -> None:
    """The exact search needs a class, so an amount is split in two."""
    rows = work.rows.named(work.names)
    if not rows.is_amount:
        return
    side = rows.condition.operator
    cut: Any = rows.condition.value
    steps: list[Any] = work.remember("question", "split steps", lambda: split_steps(rows))
    by_text = {_split_text(rows, it): it for it in sorted({*steps, cut})}
    shown = _split_text(rows, cut)

    def move(side: str, cut: Any) -> None:
        state.change(editing.set_split, f"{side} {format_value(cut)}")

    st.radio(
        f"Set apart the rows where {literal(rows.amount_name)} is",
        horizontal=True,
        help="Findings and the model use the amount itself. The exact search needs two classes.",
        **state.bound_choice("split_side", _SIDES, side, lambda new: move(new, cut)),
    )
    if len(by_text) > 1:
        st.select_slider(
            "Split at",
            list(by_text),
            label_visibility="collapsed",
            **state.bound("split", shown, lambda text: move(side, by_text[text])),
        )


def _split_text(rows: Labelled, cut: Any) -> str:
    return literal(rows.unit.format(cut.total_seconds() if rows.unit.is_duration else cut))


def show_sliders(work: Workflow) -> None:
    rows = named_rows(work)
    (P, N), target, other = rows.class_sizes, literal(rows.target_rows), literal(rows.other_rows)
    _slider(
        work,
        "min_growth",
        f"Purity: share of {target} ({percent(P / (P + N))} overall)",
        [Fraction(whole, 100 - whole) for whole in range(100 * P // (P + N) + 1, 100)],
        lambda growth: f"at least {purity(growth)}",
        f"Minimum growth rate, now {float(work.limits.growth):.3g}: the ratio of {target} to "
        f"{other} matched. 90% is a growth rate of 9. A higher limit can give more patterns: "
        "a short one that drops out makes way for its longer, purer versions.",
        off="first",
    )
    _slider(
        work,
        "min_support",
        f"Match at least this many {target}",
        _row_steps(P),
        lambda rows: f"{rows:,} ({percent(rows / P)})",
        "Minimum positive support. Higher gives fewer, more general patterns.",
    )
    _slider(
        work,
        "max_length",
        "Length of a pattern, at most",
        range(1, _LONGEST + 1),
        lambda length: plural(length, "condition"),
        "Maximum length. Longer patterns take longer to find, and to read.",
        off="last",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        more = st.popover(f"More limits{_badge(work)}", key="more_limits", on_change="rerun")
        st.button(
            "Suggested limits",
            disabled=work.constraints is None and not work.explored,
            on_click=state.change,
            args=(exploring.leave,),
            icon=":material/restart_alt:",
            type="tertiary",
        )
    if more.open:
        with more:
            _show_more(work, N, other)
    if work.set_aside:
        columns = ", ".join(quoted(work.names.column(name)) for name in work.set_aside)
        st.caption(f"Set aside for giving the outcome away: {columns}. See More limits.")


def _show_more(work: Workflow, N: int, other: str) -> None:
    _slider(
        work,
        "max_negative",
        f"Exceptions: match at most this many {other}",
        [0, *_row_steps(N)[:-1]],
        lambda rows: f"{rows:,} ({percent(rows / N)})",
        "Maximum negative support. 0 gives patterns without exceptions (jumping patterns).",
        off="last",
    )
    _slider(
        work,
        "min_chi2",
        "Evidence against chance, at least",
        _CHI2_STEPS,
        lambda value: f"χ² {value:g} (p {chdtrc(1, value):.1g})",
        "Minimum chi-square. Its p-value is in-sample and not corrected for the number of "
        "patterns tried; “Is it real?” below has a fair test.",
        off="first",
    )
    _choose_scope(work)
    for column, reason in work.set_aside.items():
        st.button(
            f"Put back {quoted(work.names.column(column))}",
            key=f"put_back_{column}",
            help=literal(reason),
            on_click=state.change,
            args=(editing.set_leak_use, column, True),
        )


def describe_limit(name: str, value: Any) -> str:
    """A constraint's new value, as the end of "Loosen ...", in the words of its slider."""
    label = {
        "min_support": "the rows to match",
        "min_growth": "purity",
        "max_negative": "exceptions",
        "min_chi2": "evidence",
        "max_length": "length",
    }.get(name, name)
    if value is None:
        return f"{label} to {_OFF}"
    if name == "min_growth":
        return f"{label} to {purity(Fraction(str(value)))}"
    return f"{label} to {value:,}"


def _slider(
    work: Workflow,
    name: str,
    label: str,
    steps: Iterable[Any],
    show: Callable[[Any], str],
    meaning: str,
    off: str | None = None,
) -> None:
    def step_of(limits: Any) -> Any:
        value = limits.growth if name == "min_growth" else getattr(limits, name)
        return _OFF if value is None or (off == "first" and not value) else value

    # The suggested value stays among the steps, so that the slider keeps its shape as it moves.
    value = step_of(work.limits)
    ordered = sorted({*steps, step_of(work.suggested), value} - {_OFF})
    options = [_OFF] * (off == "first") + ordered + [_OFF] * (off == "last")
    # Streamlit tells the steps apart by their text.
    by_text = {_OFF if step == _OFF else show(step): step for step in [*options, value]}
    if len(by_text) < 2:
        return

    def edit(text: str) -> None:
        state.change(editing.set_limits, **{name: None if text == _OFF else by_text[text]})

    shown = _OFF if value == _OFF else show(value)
    st.select_slider(label, list(by_text), help=meaning, **state.bound(name, shown, edit))


def _row_steps(total: int) -> list[int]:
    """Fine among few rows and coarse among many, in round numbers of rows and round shares."""
    rows = {round(step * 10**power) for step in _ROUND_NUMBERS for power in range(8)}
    shares = {-(-total * whole // 100) for whole in (1, 2, 5, *range(10, 101, 10))}
    return sorted(step for step in {*range(1, 11), *rows, *shares} if step <= total)


def _badge(work: Workflow) -> str:
    chosen = len(work.require) + len(work.forbid)
    chosen += (work.limits.max_negative is not None) + bool(work.limits.min_chi2)
    return f" ({chosen})" if chosen else ""


def _choose_scope(work: Workflow) -> None:
    labels = choice_labels(work.binarizer.conditions_, work.names)
    for name, label in (("require", "Every pattern must use"), ("forbid", "No pattern may use")):
        chosen = list(getattr(work, name))

        def edit(choices: list[str], name: str = name) -> None:
            state.change(editing.set_scope, **{name: tuple(choices)})

        st.multiselect(
            label,
            list(dict.fromkeys([*labels, *chosen])),
            format_func=lambda choice: labels.get(choice, choice),
            select_all=False,
            placeholder="Columns or conditions",
            width=420,
            **state.bound_list(name, chosen, edit),
        )
