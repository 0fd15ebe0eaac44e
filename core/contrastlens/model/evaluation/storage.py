"""An evaluation as bytes: a line of JSON, then arrays. Reading them never runs anything."""

import io
import json
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.model.evaluation.held_out import FoldPrediction
from contrastlens.model.evaluation.results import Tested, evaluation_of
from contrastlens.model.storage import restore_outcome, store_outcome

_VERSION = 1
_ARRAYS = ("rows", "truth", "folds", "counts", "weights")
_PLAIN = ("n_rows", "held_out", "max_rules", "n_independent", "held_out_words", "peer_rows")


def evaluation_to_bytes(evaluation: Tested) -> bytes:
    lists = [*evaluation.paths, *evaluation.peers.values()]
    header = {name: getattr(evaluation, name) for name in _PLAIN} | {
        "version": _VERSION,
        "outcome": store_outcome(evaluation.outcome),
        "peers": list(evaluation.peers),
        "parts": [[(part.threshold, part.n_rules) for part in parts] for parts in lists],
    }
    buffer = io.BytesIO()
    buffer.write(json.dumps(header, default=lambda number: number.item()).encode() + b"\n")
    arrays = [getattr(evaluation, name) for name in _ARRAYS]
    for array in arrays + [part.values for parts in lists for part in parts]:
        codes, distinct = pd.factorize(array.ravel())  # rules give few distinct predictions
        np.save(buffer, distinct)
        np.save(buffer, codes.astype(np.min_scalar_type(len(distinct))).reshape(array.shape))
    return buffer.getvalue()


def evaluation_from_bytes(content: bytes) -> Tested:
    buffer = io.BytesIO(content)

    def next_array() -> NDArray[Any]:
        return np.asarray(np.load(buffer)[np.load(buffer)])

    try:
        header = json.loads(buffer.readline())
        if header["version"] != _VERSION:
            raise ValueError("another version")
        given = {name: header[name] for name in _PLAIN} | {name: next_array() for name in _ARRAYS}
        lists = [[FoldPrediction(next_array(), *it) for it in parts] for parts in header["parts"]]
        n_folds, outcome = len(lists) - len(header["peers"]), restore_outcome(header["outcome"])
        given["paths"] = lists[:n_folds]
        given["peers"] = dict(zip(header["peers"], lists[n_folds:], strict=True))
        evaluation = evaluation_of(outcome, **given)
        evaluation.by_row()  # fails if the arrays do not agree
    except (LookupError, TypeError, ValueError, EOFError, AttributeError) as error:
        raise InputError("The stored test of the model is damaged.") from error
    return evaluation
