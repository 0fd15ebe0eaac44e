"""The analysis of one browser tab, and its survival across a refresh."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from contrastlens.analyses.history import Earlier, History
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError

OnChange = Callable[[Any], object]

TOKEN = "tab"
_MOST_SNAPSHOTS = 20
_MOST_HISTORIES = 3  # of the snapshots also keep their earlier questions

# A refresh empties the session, so each tab leaves its analysis here under the token in its URL.
_snapshots: OrderedDict[str, tuple[History, Workflow]] = OrderedDict()
_lock = threading.Lock()


def current() -> Workflow:
    if "work" not in st.session_state:
        with _lock:
            earlier, snapshot = _snapshots.get(
                st.query_params.get(TOKEN, ""), (History(), Workflow())
            )
        # A token of its own keeps a duplicated tab from writing over the original.
        st.session_state["token"] = secrets.token_urlsafe(12)
        st.session_state["history"] = earlier
        st.session_state["work"] = snapshot.without_results(keeping="model")
    work: Workflow = st.session_state["work"]
    return work


def history() -> History:
    current()
    earlier: History = st.session_state["history"]
    return earlier


def token() -> str:
    current()
    return str(st.session_state["token"])


def change(edit: Callable[..., Workflow], *args: Any, **kwargs: Any) -> None:
    """Apply ``edit(work, ...)``. If it fails, the work stays as it was and the page says why."""
    try:
        _store(*history().edited(current(), edit(current(), *args, **kwargs)))
    except InputError as error:
        st.session_state["refusal"] = str(error)


def open_work(work: Workflow, is_saved: bool) -> None:
    """A saved analysis opens as it was saved, and a table as it was left."""
    _store(
        *((history().keeping(current()), work) if is_saved else history().opened(current(), work))
    )


def go_back() -> None:
    _store(*history().back(current()))


def return_to(entry: Earlier) -> None:
    _store(*history().returned_to(entry, current(), current()))


def _store(earlier: History, work: Workflow) -> None:
    before = current()
    st.session_state["history"], st.session_state["work"] = earlier, work
    for name, job in list(st.session_state.get("jobs", {}).items()):
        if not work.shares(job.stage, before):
            job.stop()
            del st.session_state["jobs"][name]
    leave_snapshot()


def leave_snapshot() -> None:
    work, key = current(), token()
    if not work.data and work.model is None:
        return
    with _lock:
        _snapshots[key] = history(), work.without_results(keeping="model")
        _snapshots.move_to_end(key)
        while len(_snapshots) > _MOST_SNAPSHOTS:
            _snapshots.popitem(last=False)
        for older in list(_snapshots)[:-_MOST_HISTORIES]:
            _snapshots[older] = History(), _snapshots[older][1]


def bound(key: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """Arguments for a widget that shows ``value`` and reports the user's edits.

    The analysis is the only store, so choices outlive page changes and come back from a file.
    ``value`` is also the default: a widget that the browser first draws after a rerun starts
    from its default, and would report that as an edit.
    """
    return {"value": value, **bound_clearable(key, value, on_change)}


def bound_number(key: str, value: int, on_change: OnChange, low: int, high: int) -> dict[str, Any]:
    """``bound`` for a number box. Its range takes in a stored value, or Streamlit would fail."""
    limits = {"min_value": min(low, value), "max_value": max(high, value)}
    return {**limits, **bound(key, value, on_change)}


def bound_list(key: str, values: list[Any], on_change: OnChange) -> dict[str, Any]:
    """``bound`` for a multiselect."""
    return {"default": values, **bound_clearable(key, values, on_change)}


def bound_choice(
    key: str, labels: Mapping[Any, str], value: Any, on_change: OnChange
) -> dict[str, Any]:
    """``bound`` for a select box or radio, whose labels can change while its value does not.

    The browser knows only the label, and would send a stale one back as the value.
    """
    options = list(labels)
    return {
        "options": options,
        "index": options.index(value) if value in labels else 0,
        "format_func": labels.__getitem__,
        **bound_clearable(f"{key}_{hash(tuple(labels.items()))}", value, on_change),
    }


def bound_clearable(key: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """``bound`` for a box that can be emptied, which Streamlit allows only without a default."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}
