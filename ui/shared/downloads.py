"""Downloads: one click for a small file, and a job with progress and Stop for a large one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from contrastlens.errors import InputError, Stopped
from ui.shared import jobs
from ui.shared.text import literal

# About two seconds of writing. Streamlit's page gives up on a file that takes three minutes.
_MOST_QUICK_CELLS = 3_000_000
_MOST_QUICK_EXCEL_CELLS = 200_000


@dataclass(frozen=True)
class _Preparation:
    sources: Sequence[object]
    job: jobs.Job


def download(label: str, build: Callable[[], bytes | str], file_name: str, **options: Any) -> None:
    """A small file, built when it is asked for. ``build`` cannot see the session."""
    options.setdefault("key", f"download_{file_name}")
    st.download_button(
        label, build, file_name, on_click="ignore", icon=":material/download:", **options
    )


def download_table(
    label: str,
    build: jobs.Task,
    file_name: str,
    *,
    cells: int,
    sources: Sequence[object],
    **options: Any,
) -> None:
    """A file that may be large, with about ``cells`` rows times columns.

    ``build(progress=, cancel=)`` gives its bytes, and cannot see the session. A prepared file is
    dropped when one of ``sources``, the things that it is made from, changes.
    """
    key = options.setdefault("key", f"download_{file_name}")
    sources = (*sources, file_name)
    begun = _preparations().get(key)
    if begun and not _are_same(begun.sources, sources):
        _preparations().pop(key).job.stop()
    is_excel = Path(file_name).suffix == ".xlsx"
    if cells <= (_MOST_QUICK_EXCEL_CELLS if is_excel else _MOST_QUICK_CELLS):
        download(label, lambda: build(progress=None, cancel=None), file_name, **options)
    elif key not in _preparations() or not _show_preparation(key, file_name):
        st.button(
            label,
            on_click=_prepare,
            args=(key, build, sources),
            icon=":material/download:",
            help="This file is large, so it is prepared first.",
            **options,
        )


def _prepare(key: str, build: jobs.Task, sources: Sequence[object]) -> None:
    # Finished files are let go, so that a tab does not collect hundreds of megabytes.
    for other in [name for name, it in _preparations().items() if it.job.outcome.done()]:
        del _preparations()[other]
    _preparations()[key] = _Preparation(sources, jobs.Job("table", build))


def _show_preparation(key: str, file_name: str) -> bool:
    """Progress, or the finished file. False if there will be none."""
    job = _preparations()[key].job
    if not job.ends_soon():
        with st.container(width=320):
            jobs.show_progress(key, lambda: job)
        return True
    if error := job.outcome.exception():
        del _preparations()[key]
        if isinstance(error, InputError):
            st.error(literal(error))
        elif not isinstance(error, Stopped):
            raise error
        return False
    size = len(job.outcome.result()) / 1e6
    label = f"Ready: save {literal(file_name)} ({size:,.1f} MB)"
    download(label, job.outcome.result, file_name, key=f"prepared_{key}", type="primary")
    return True


def _are_same(old: Sequence[object], new: Sequence[object]) -> bool:
    return len(old) == len(new) and all(map(_is_same, old, new))


def _is_same(old: object, new: object) -> bool:
    if isinstance(old, np.ndarray) and isinstance(new, np.ndarray):
        return np.array_equal(old, new)
    return old is new or (isinstance(old, str | int | float) and old == new)


def _preparations() -> dict[str, _Preparation]:
    preparations: dict[str, _Preparation] = st.session_state.setdefault("preparations", {})
    return preparations
