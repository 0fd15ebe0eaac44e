"""The frame around every page: the list of steps, and the way back when one is missing."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.findings import covers
from contrastlens.findings.engine import search as engine
from contrastlens.mining.search import warm_up
from contrastlens.model.loading import Model
from contrastlens.wording import percent
from ui.load import opening
from ui.question import earlier, line
from ui.shared import naming, state
from ui.shared.text import literal

_SIDEBAR_WIDTH = 208
_KEYS = f"<script>{Path(__file__).with_name('frame.js').read_text(encoding='utf-8')}</script>"
_log = logging.getLogger(__name__)


class Step(NamedTuple):
    script: str
    title: str


LOAD = Step("app.py", "1 · Load")
FINDINGS = Step("pages/findings.py", "2 · Findings")
PATTERNS = Step("pages/patterns.py", "3 · Patterns")
MODEL = Step("pages/model.py", "4 · Model")
EXPLAIN = Step("pages/explain.py", "5 · Explain")
BINARIZE = Step("pages/binarize.py", "Conditions")
FLAGGED = Step("pages/flagged.py", "Flagged rows")
SCORE = Step("pages/score.py", "Score a new file")
HAND_OVER = Step("pages/hand_over.py", "Save and hand over")


@contextmanager
def page(step: Step) -> Iterator[Workflow]:
    """Wraps a page's body. Bad input ends the body with one sentence."""
    title = f"{step.title.split(' · ')[-1]} · Contrastlens"
    st.set_page_config(title, "🔍", layout="wide", initial_sidebar_state=_SIDEBAR_WIDTH)
    st.html(Path(__file__).with_name("frame.css"))
    _compile_in_background()
    opening.open_file_of_launcher()
    work = state.current()
    if st.query_params.get(state.TOKEN) != state.token():
        st.query_params[state.TOKEN] = state.token()
    if refusal := st.session_state.pop("refusal", None):
        st.toast(literal(refusal), icon=":material/error:", duration="long")
    sidebar = st.sidebar.container()
    st.sidebar.html(_KEYS, unsafe_allow_javascript=True)
    try:
        with errors_in_place():
            with st.container():  # holds its place, so that nothing below is drawn anew
                if work.data:
                    line.show_line(work, is_labelled=step is LOAD)
                    line.show_why_unanswered(work)
                    if work.by and step in (MODEL, EXPLAIN, FLAGGED):
                        st.caption("The model takes both sides together; findings compare them.")
            yield work
    except _NoAnswer:
        pass
    except _StepMissing as missing:
        st.info(missing.reason)
        link(missing.step, f"Go to {missing.step.title}")
    except Exception as fault:  # one of ours must not take the way to the other pages with it
        _log.exception("The page %s failed.", step.script)
        st.error("This page failed. Your analysis is intact, and the other pages still work.")
        st.expander("Details for a bug report").exception(fault)
    with sidebar:  # last, so that it shows what this run has done
        _sidebar(state.current())
    state.leave_snapshot()


@contextmanager
def errors_in_place() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        st.error(literal(error))


class _NoAnswer(Exception):
    """The question line has said why."""


class _StepMissing(Exception):
    def __init__(self, step: Step, reason: str) -> None:
        self.step, self.reason = step, reason


def need_table(work: Workflow) -> None:
    if not work.data:
        raise _StepMissing(LOAD, "Load a table first. A sample takes one click.")
    if not has_answer(work):
        raise _NoAnswer


def need_items(work: Workflow) -> None:
    need_table(work)
    if not work.matrix.n_items:
        raise _StepMissing(
            BINARIZE,
            "No column gives a condition. Put one back, or cut numbers by equal frequency.",
        )


def need_model(work: Workflow) -> Model:
    if work.model is None:
        raise _StepMissing(MODEL, "Fit a model first. It takes one click.")
    if work.model_origin == "earlier settings":
        raise _StepMissing(MODEL, "The data or settings changed since the model was fitted.")
    return work.model


def link(step: Step, label: str, icon: str = ":material/arrow_forward:") -> None:
    st.page_link(step.script, label=label, icon=icon, query_params={state.TOKEN: state.token()})


def has_answer(work: Workflow) -> bool:
    try:
        return bool(work.data and work.rows)
    except InputError:
        return False


def _sidebar(work: Workflow) -> None:
    st.header("Contrastlens")
    is_loaded = has_answer(work)
    has_model = work.current_model is not None
    progress = {
        LOAD: is_loaded,
        FINDINGS: work.has_reached("findings"),
        PATTERNS: work.has_reached("patterns"),
        MODEL: has_model,
        EXPLAIN: has_model and work.recall("model", "scored") is not None,
    }
    for step, is_done in progress.items():
        icon = "check_circle" if is_done else "radio_button_unchecked"
        link(step, step.title, f":material/{icon}:")
    st.space("xsmall")
    link(BINARIZE, BINARIZE.title, ":material/tune:")
    link(FLAGGED, FLAGGED.title, ":material/flag:")
    link(SCORE, SCORE.title, ":material/upload_file:")
    link(HAND_OVER, HAND_OVER.title, ":material/ios_share:")
    if is_loaded:
        naming.offer_plain_names(work, type="tertiary")
    earlier.offer_earlier()
    if work.data:
        held = f", {percent(work.holdout)} held out from the search" if work.holdout else ""
        st.caption(
            literal(" and ".join(filter(None, [work.file_name, work.second_file_name]))) + held
        )
    st.caption("Your data stays on this computer.")


@st.cache_resource(show_spinner=False)
def _compile_in_background() -> None:
    def compile_kernels() -> None:
        engine.warm_up()  # first, since the findings come first
        warm_up()
        covers.warm_up()

    threading.Thread(target=compile_kernels, daemon=True).start()
