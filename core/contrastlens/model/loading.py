"""A model of either kind, and opening its file."""

import os

from contrastlens.files import read_bytes
from contrastlens.model import storage
from contrastlens.model.amounts import Amount
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.regressor import RuleRegressor

Model = RuleClassifier | RuleRegressor


def threshold_of(model: Model) -> float | None:
    """The threshold that was set on a classifier, if any."""
    return model.threshold if isinstance(model, RuleClassifier) else None


def load_model(path: str | os.PathLike[str]) -> Model:
    """The ``RuleClassifier`` or ``RuleRegressor`` that was saved in this file."""
    return model_from_json(read_bytes(path))


def model_from_json(text: str | bytes) -> Model:
    fitted, settings = storage.decode(text)
    kind = RuleRegressor if isinstance(fitted.outcome, Amount) else RuleClassifier
    return kind.restored(fitted, settings)
