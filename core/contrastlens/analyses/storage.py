"""An analysis as one file: a zip of the data as loaded, the settings, the model and its test."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from contrastlens.analyses.analysis import Analysis, choices
from contrastlens.analyses.guesses import record_guesses, with_guesses
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.files import read_bytes, write_atomically
from contrastlens.items.conditions import Condition
from contrastlens.mining.constraints import Constraints
from contrastlens.names import PlainNames

SUFFIX = ".contrastlens"
VERSION = 3

_FORMAT = "contrastlens-analysis"
_TUPLES = ("positive", "against", "sides", "trail")
_MOST_UNPACKED = 1 << 30
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


def save_analysis(analysis: Analysis, path: str | os.PathLike[str]) -> None:
    """Write an analysis, with its data, as one file. The app opens names ending .contrastlens."""
    write_atomically(path, to_bytes(analysis))


def load_analysis(source: str | os.PathLike[str] | bytes) -> Analysis:
    """Read a saved analysis from a path or from its bytes.

    Raises
    ------
    InputError
        If the file is damaged, of another kind, or from a newer version.
    """
    content = source if isinstance(source, bytes) else read_bytes(source)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _read(archive)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("This file is not a saved analysis, or it is damaged.") from error


def is_analysis(file_name: str) -> bool:
    return Path(file_name).suffix.lower() == SUFFIX


def to_bytes(analysis: Analysis) -> bytes:
    work = Workflow.of(analysis)
    settings = choices(work) | {
        "constraints": work.constraints and work.constraints.to_dict(),
        "pins": [[condition.to_dict() for condition in pin] for pin in work.pins],
        "explored": [condition.to_dict() for condition in work.explored],
        "within": [condition.to_dict() for condition in work.within],
        "names": asdict(work.names),
    }
    del settings["data"], settings["second_data"], settings["model"], settings["own_predictions"]
    if work.constraints and work.constraints.score is not None:
        raise InputError("An analysis with a score function of your own cannot be saved.")
    manifest = {"format": _FORMAT, "version": VERSION, "settings": settings}
    manifest["guesses"] = record_guesses(work)
    buffer, is_own = io.BytesIO(), work.model_origin == "these settings"
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("analysis.json", json.dumps(manifest, indent=1))
        archive.writestr("data", work.data)
        if work.second_data:
            archive.writestr("second_data", work.second_data)
        if work.own_predictions:
            archive.writestr("own_predictions", work.own_predictions)
        if work.model is not None:
            archive.writestr("model.json", work.model.to_json())
        for name, (result, write, _) in _model_results().items() if is_own else ():
            if (kept := work.recall("model", result)) is not None:
                archive.writestr(name, write(kept))
    return buffer.getvalue()


def _read(archive: zipfile.ZipFile) -> Workflow:
    if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED:
        raise InputError("This analysis unpacks to more than the limit of 1 GB.")
    manifest = json.loads(archive.read("analysis.json"))
    if manifest["format"] != _FORMAT or type(manifest["version"]) is not int:
        raise ValueError("another format")
    if manifest["version"] > VERSION:
        raise InputError(
            f"This analysis was saved by a newer Contrastlens (format {manifest['version']}); "
            "upgrade to open it."
        )
    stored = manifest["settings"]
    restored: dict[str, Any] = {
        "data": archive.read("data"),
        **{name: tuple(stored[name]) for name in ("require", "forbid", "report_rows")},
        "constraints": stored["constraints"] and Constraints.from_dict(stored["constraints"]),
        "pins": tuple(tuple(map(Condition.from_dict, pin)) for pin in stored["pins"]),
    }
    if manifest["version"] == 1:
        restored |= {"group": False, "reading": {**stored["reading"], "edition": 1}}
    else:
        leaks = stored["allowed_leaks"]
        restored |= {
            "allowed_leaks": None if leaks is None else tuple(leaks),
            "explored": tuple(map(Condition.from_dict, stored["explored"])),
            "names": PlainNames(**stored["names"]),
            "second_data": archive.read("second_data") if stored["second_file_name"] else b"",
        }
    if manifest["version"] >= 3:
        restored |= {name: _tuples(stored[name]) for name in _TUPLES}
        restored["preferred"] = tuple(map(str, stored.get("preferred", ())))
        restored["within"] = tuple(map(Condition.from_dict, stored["within"]))
    if "own_predictions" in archive.namelist():
        restored["own_predictions"] = archive.read("own_predictions")
    work = with_guesses(Workflow(**stored | restored), manifest["guesses"])
    return _with_model(work, archive) if "model.json" in archive.namelist() else work


def _with_model(work: Workflow, archive: zipfile.ZipFile) -> Workflow:
    from contrastlens.model.loading import model_from_json

    work = work.replace(model=model_from_json(archive.read("model.json")))
    results = {
        result: read(archive.read(name))
        for name, (result, _, read) in _model_results().items()
        if name in archive.namelist()
    }
    if "evaluation" in results and results["evaluation"].n_rows != len(work.rows.table):
        raise ValueError("the test is of other rows")
    for result, kept in results.items():
        work.keep("model", result, kept)
    return work


def _model_results() -> dict[str, tuple[str, Callable[[Any], str | bytes], Callable[[bytes], Any]]]:
    """By entry: a result that took work or a choice, and how it is written and read."""
    from contrastlens.analyses.modelling import Flagging  # scikit-learn is slow to import
    from contrastlens.model.evaluation.storage import evaluation_from_bytes, evaluation_to_bytes
    from contrastlens.model.loading import model_from_json

    return {
        "test": ("evaluation", evaluation_to_bytes, evaluation_from_bytes),
        "full_model.json": ("fit", lambda model: model.to_json(), model_from_json),
        "flagging.json": (
            "flagging",
            lambda it: json.dumps(asdict(it)),
            lambda text: Flagging(**json.loads(text)),
        ),
    }


def _tuples(stored: Any) -> Any:
    return tuple(map(_tuples, stored)) if isinstance(stored, list) else stored
