"""How a file was read: every guess, and a way to override it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.storage import is_analysis
from contrastlens.analyses.workflow import Workflow
from contrastlens.notes import Note
from contrastlens.tables import Table
from contrastlens.tables.options import DELIMITER_NAMES
from ui.load import meaning, opening
from ui.shared import state
from ui.shared.notes import Mend, mend_analysis, show_note
from ui.shared.text import literal

Reading = Mapping[str, Any]
Apply = Callable[[Reading], object]

_ENCODINGS = [
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gb18030", "cp949", "cp950", "cp850", "mac-roman"),
]
_MOST_WARNINGS = 4
_RAGGED = {"error": "stop and tell me", "pad": "fill short rows with blanks", "skip": "skip them"}


def show_refused_file() -> None:
    refused: opening.Refused | None = st.session_state.get("refused")
    if refused is None:
        return
    st.error(literal(refused.reason))
    if state.current().data:
        st.caption(f"{literal(state.current().file_name)} is still open, with all your settings.")
    if refused.data and not is_analysis(refused.name):
        with st.expander(f"Try other settings on {literal(refused.name)}"):
            show_overrides(
                "refused",
                refused.reading,
                None,
                lambda reading: opening.open_file(refused.data, refused.name, reading),
            )
    st.button("Dismiss", on_click=st.session_state.pop, args=("refused", None))


def show_reading(work: Workflow) -> None:
    def apply(reading: Reading) -> None:
        # Another header or delimiter gives other columns, to which old types may not apply.
        layout = ("sheet", "header_row", "delimiter", "encoding", "quote", "name_rows", "baskets")
        if any(reading.get(name) != work.reading.get(name) for name in layout):
            reading = {
                name: value for name, value in reading.items() if name not in meaning.BY_COLUMN
            }
        state.change(editing.set_reading, reading)

    with st.container(border=True):
        picker, kind, blanks = st.columns(3)
        column = picker.selectbox("One column", list(work.table.schema), key="typed_column")
        meaning.edit(work, column, kind, blanks, st.container())
    show_notes(work.table.notes)
    show_overrides("reading", work.reading, work.table, apply)


def show_warnings(warnings: Sequence[str], mend: Mend = mend_analysis) -> None:
    mendable = [it for it in warnings if Note.of(it).remedy][:_MOST_WARNINGS]
    for warning in mendable:
        show_note(warning, is_warning=True, key="reading", mend=mend)
    if others := [it for it in warnings if it not in mendable]:
        lines = [literal(warning) for warning in others[:_MOST_WARNINGS]]
        more = f"{len(others) - len(lines):,} more are listed" if others[len(lines) :] else ""
        advice = f"{more or 'The settings are'} under “How the file was read”."
        st.warning("  \n".join([*lines, advice]))


def show_notes(notes: Sequence[str]) -> None:
    if notes:
        with st.container(height=260 if len(notes) > 10 else "content", border=False):
            st.text("\n".join(f"• {note}" for note in notes))


def show_overrides(prefix: str, reading: Reading, table: Table | None, apply: Apply) -> None:
    """An empty box shows the guess, and a filled one overrides it."""
    guessed = table.options.to_dict() if table else {}

    def setting(name: str, show: Callable[[Any], str] = str) -> dict[str, Any]:
        def edit(value: Any) -> None:
            if name == "skip_rows":  # typed options come as text
                value = [int(line) if str(line).isdecimal() else line for line in value]
            apply({key: it for key, it in {**reading, name: value}.items() if it not in (None, [])})

        hint = f"Guessed: {show(guessed[name])}" if name in guessed else "Guess"
        value = reading.get(name, [] if name in ("blanks", "skip_rows") else None)
        bind = state.bound_list if isinstance(value, list) else state.bound_clearable
        return {"placeholder": hint, **bind(f"{prefix}_{name}", value, edit)}

    def choose(label: str, name: str, options: Mapping[Any, str], **more: Any) -> None:
        def show(value: Any) -> str:
            return options.get(value, str(value))

        listed = list(dict.fromkeys([*options, *([reading[name]] if name in reading else [])]))
        st.selectbox(label, listed, index=None, format_func=show, **more, **setting(name, show))

    first, second, third = st.columns(3)
    with first:
        if table is None or table.sheets:
            sheets = {name: name for name in table.sheets} if table else {}
            choose("Sheet", "sheet", sheets, accept_new_options=table is None)
        if table is None or not (table.sheets or table.format == "parquet"):
            choose("Encoding", "encoding", {n: n for n in _ENCODINGS}, accept_new_options=True)
        if table is None or table.format == "text":
            choose("Delimiter", "delimiter", DELIMITER_NAMES, accept_new_options=True)
            choose("Quote mark", "quote", {'"': 'double "', "'": "single '", "none": "none"})
            choose("Each line is a basket of items", "baskets", {True: "yes", False: "no"})
    with second:
        st.number_input("Header row (0 for none)", 0, value=None, **setting("header_row"))
        st.number_input("Rows of names", 1, value=None, **setting("name_rows"))
        st.number_input("Footer rows to ignore", 0, value=None, **setting("footer_rows"))
        st.multiselect(
            "Rows to skip",
            list(dict.fromkeys([0, *reading.get("skip_rows", []), *guessed.get("skip_rows", [])])),
            select_all=False,
            accept_new_options=True,
            help="Type the numbers of lines that are not data. 0 keeps them all.",
            **setting(
                "skip_rows", lambda lines: ", ".join(map(str, filter(None, lines))) or "none"
            ),
        )
    with third:
        choose("Ragged rows (too few or too many cells)", "ragged", _RAGGED)
        choose("Decimal mark", "decimal", {".": "point (1.5)", ",": "comma (1,5)"})
        choose("Dates such as 01/02/2024", "day_first", {True: "day first", False: "month first"})
        st.multiselect(
            "Spellings that mean blank",
            list(dict.fromkeys(["?", "NA", "n/a", "null", "-", *reading.get("blanks", [])])),
            select_all=False,
            accept_new_options=True,
            help="These replace the usual spellings. An empty cell is always a blank.",
            **setting("blanks", ", ".join),
        )
