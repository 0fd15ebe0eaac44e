"""Contrastlens: what sets this class of rows apart, and why did this row get that prediction?

The names in ``__all__`` are the public interface. All else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from contrastlens.analyses.analysis import Analysis
    from contrastlens.analyses.storage import load_analysis, save_analysis
    from contrastlens.analyses.two_files import read_two_tables
    from contrastlens.errors import InputError, Stopped
    from contrastlens.export.patterns import export_patterns
    from contrastlens.export.report import html_report
    from contrastlens.export.reproduce import reproduce_command, reproduce_python
    from contrastlens.export.sql import model_sql, patterns_sql
    from contrastlens.find import find_patterns
    from contrastlens.findings.browse import column_usage, uncovered
    from contrastlens.findings.differences.search import key_differences
    from contrastlens.findings.holdout import confirm, hold_out
    from contrastlens.findings.inspection import conditions_of, inspect_pattern
    from contrastlens.findings.key.search import key_findings
    from contrastlens.findings.noise import noise_check
    from contrastlens.findings.shortlist import shortlist
    from contrastlens.items.binarizer import Binarizer
    from contrastlens.items.conditions import Condition
    from contrastlens.mining.constraints import Constraints
    from contrastlens.mining.counting import count_jumping
    from contrastlens.mining.patterns import PatternSet
    from contrastlens.mining.search import mine
    from contrastlens.mining.suggesting.limits import suggest_constraints
    from contrastlens.model.classifier import RuleClassifier
    from contrastlens.model.evaluation.folds import evaluate
    from contrastlens.model.explaining.changes import smallest_changes
    from contrastlens.model.explaining.explanation import explain_row
    from contrastlens.model.loading import load_model
    from contrastlens.model.regressor import RuleRegressor
    from contrastlens.tables import read_table

# Each name is imported when first used: numba, scikit-learn and plotly take seconds to load.
_HOMES = {
    "Analysis": "analyses.analysis",
    "Binarizer": "items.binarizer",
    "Condition": "items.conditions",
    "Constraints": "mining.constraints",
    "InputError": "errors",
    "PatternSet": "mining.patterns",
    "RuleClassifier": "model.classifier",
    "RuleRegressor": "model.regressor",
    "Stopped": "errors",
    "column_usage": "findings.browse",
    "conditions_of": "findings.inspection",
    "confirm": "findings.holdout",
    "count_jumping": "mining.counting",
    "evaluate": "model.evaluation.folds",
    "explain_row": "model.explaining.explanation",
    "export_patterns": "export.patterns",
    "find_patterns": "find",
    "hold_out": "findings.holdout",
    "html_report": "export.report",
    "inspect_pattern": "findings.inspection",
    "key_differences": "findings.differences.search",
    "key_findings": "findings.key.search",
    "load_analysis": "analyses.storage",
    "load_model": "model.loading",
    "mine": "mining.search",
    "model_sql": "export.sql",
    "noise_check": "findings.noise",
    "patterns_sql": "export.sql",
    "read_table": "tables",
    "read_two_tables": "analyses.two_files",
    "reproduce_command": "export.reproduce",
    "reproduce_python": "export.reproduce",
    "save_analysis": "analyses.storage",
    "shortlist": "findings.shortlist",
    "smallest_changes": "model.explaining.changes",
    "suggest_constraints": "mining.suggesting.limits",
    "uncovered": "findings.browse",
}

__all__ = [
    "Analysis",
    "Binarizer",
    "Condition",
    "Constraints",
    "InputError",
    "PatternSet",
    "RuleClassifier",
    "RuleRegressor",
    "Stopped",
    "column_usage",
    "conditions_of",
    "confirm",
    "count_jumping",
    "evaluate",
    "explain_row",
    "export_patterns",
    "find_patterns",
    "hold_out",
    "html_report",
    "inspect_pattern",
    "key_differences",
    "key_findings",
    "load_analysis",
    "load_model",
    "mine",
    "model_sql",
    "noise_check",
    "patterns_sql",
    "read_table",
    "read_two_tables",
    "reproduce_command",
    "reproduce_python",
    "save_analysis",
    "shortlist",
    "smallest_changes",
    "suggest_constraints",
    "uncovered",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'contrastlens' has no attribute {name!r}")
    return getattr(import_module(f"contrastlens.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
