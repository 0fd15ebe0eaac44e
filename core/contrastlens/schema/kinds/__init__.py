"""The kinds of column. A file here that sets ``KIND`` adds one."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from contrastlens.schema.kinds.base import Categorical, Kind, Measured


@cache
def all_kinds() -> dict[str, Kind]:
    """By name, in the order in which they are tried."""
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    found = [module.KIND for module in modules if hasattr(module, "KIND")]
    return {kind.name: kind for kind in sorted(found, key=lambda kind: kind.turn)}


@cache
def measured_kinds() -> dict[str, Measured]:
    return {name: kind for name, kind in all_kinds().items() if isinstance(kind, Measured)}


@cache
def categorical_kinds() -> dict[str, Categorical]:
    return {name: kind for name, kind in all_kinds().items() if isinstance(kind, Categorical)}


def kind_of_value(value: object) -> Measured | None:
    """None for text."""
    if isinstance(value, str):
        return None
    return next((it for it in measured_kinds().values() if isinstance(value, it.value_type)), None)
