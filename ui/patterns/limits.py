"""The sliders: each constraint in an analyst's words."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import streamlit as st
from scipy.stats import chi2

from contrastlens.analyses import editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.holdout import DEFAULT_SHARE
from contrastlens.wording import percent, plural, purity
from ui.shared import state
from ui.shared.text import quoted

_OFF = "no limit"
_CHI2_STEPS = (3.84, 6.63, 10.83, 15.14, 25, 50, 100, 200, 500, 1000)
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
_LONGEST = 10


def show_sliders(work: Workflow) -> None:
    P, N = work.class_sizes
    target, other = quoted(work.rows.target_name), quoted(work.rows.other_name)
    _slider(
        work,
        "min_support",
        f"Match at least this many {target} rows",
        _row_steps(P),
        lambda rows: f"{rows:,} ({percent(rows / P)})",
        "Minimum positive support. Higher gives fewer, more general patterns.",
    )
    _slider(
        work,
        "min_growth",
        f"Purity: matching rows that are {target} ({percent(P / (P + N))} overall)",
        [Fraction(whole, 100 - whole) for whole in range(100 * P // (P + N) + 1, 100)],
        lambda growth: f"at least {purity(growth)}",
        f"Minimum growth rate, now {float(work.limits.growth):.3g}: the ratio of {target} to "
        f"{other} rows matched. 90% is a growth rate of 9. A higher limit can give more patterns: "
        "a short one that drops out makes way for its longer, purer versions.",
        off="first",
    )
    _slider(
        work,
        "max_negative",
        f"Exceptions: match at most this many {other} rows",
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
        lambda value: f"χ² {value:g} (p {chi2.sf(value, 1):.1g})",
        "Minimum chi-square. Its p-value is in-sample and not corrected for the number of "
        "patterns tried; “Is it real?” below has a fair test.",
        off="first",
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
    with st.container(horizontal=True):
        with st.popover(f"Require or forbid{_badge(work)}"):
            _choose_scope(work)
        st.button(
            "Suggested limits",
            disabled=work.constraints is None,
            on_click=state.change,
            args=(Workflow.replace,),
            kwargs={"constraints": None},
            icon=":material/restart_alt:",
            type="tertiary",
        )


def holdout_switch(work: Workflow) -> None:
    def hold(share: float | None) -> None:
        state.change(editing.set_holdout, share)

    st.toggle(
        "Hold out rows to test the patterns on",
        **state.bound(
            "holds_out", work.holdout is not None, lambda on: hold(DEFAULT_SHARE if on else None)
        ),
    )
    if work.holdout is not None:
        shares = sorted({0.2, DEFAULT_SHARE, 0.4, 0.5, work.holdout})
        edit = state.bound("holdout", work.holdout, hold)
        st.select_slider("Share of each class", shares, format_func=percent, width=300, **edit)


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
    return f" ({chosen})" if chosen else ""


def _choose_scope(work: Workflow) -> None:
    columns = dict.fromkeys(item.column for item in work.binarizer.conditions_)
    for name, label in (("require", "Every pattern must use"), ("forbid", "No pattern may use")):
        chosen = list(getattr(work, name))

        def edit(choices: list[str], name: str = name) -> None:
            state.change(editing.set_scope, **{name: tuple(choices)})

        st.multiselect(
            label,
            list(dict.fromkeys([*columns, *work.matrix.labels, *chosen])),
            select_all=False,
            placeholder="Columns or conditions",
            width=420,
            **state.bound(name, chosen, edit),
        )
