"""Earlier questions and files, so that each comes back with its sliders, pins and model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from contrastlens.analyses.asking import summary
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError

MOST_KEPT = 30
MOST_BYTES = 500_000_000


@dataclass(frozen=True, eq=False)
class Earlier:
    work: Workflow  # with the model's results only: the others are quick to get again
    title: str
    left_out: list[str]
    model_bytes: int
    is_undone: bool = False  # it was left by going back, so going back further passes it by

    def revived(self, beside: Workflow) -> Workflow:
        """A copy to work on, which takes the table from ``beside`` if that is the same."""
        work = self.work.without_results(keeping="model")
        work.adopt("table", beside)
        return work


@dataclass(frozen=True)
class History:
    """The latest entry is last. Beyond the bounds, the oldest are let go."""

    entries: tuple[Earlier, ...] = ()

    @property
    def previous(self) -> Earlier | None:
        return next((it for it in reversed(self.entries) if not it.is_undone), None)

    def edited(self, before: Workflow, after: Workflow) -> tuple["History", Workflow]:
        """An edit that asks an earlier question again gets back the work that was done on it."""
        is_another = not after.shares("question", before)
        if is_another and not after.explored:
            for entry in reversed(self.entries):
                if entry.work.shares("question", after) and entry.left_out == after.left_out:
                    return self.returned_to(entry, before, after)
        loses_model = _has_own_model(before) and not _has_own_model(after)
        if not is_another and not loses_model and after.left_out == before.left_out:
            return self, self._with_earlier_model(after)
        return self.keeping(before), self._with_earlier_model(after)

    def opened(self, before: Workflow, after: Workflow) -> tuple["History", Workflow]:
        """A table that was open earlier is as it was left."""
        if not after.shares("file", before):
            for entry in reversed(self.entries):
                if entry.work.shares("file", after):
                    return self.returned_to(entry, before, after)
        return self.keeping(before), after

    def returned_to(
        self, entry: Earlier, before: Workflow, beside: Workflow, is_undone: bool = False
    ) -> tuple["History", Workflow]:
        rest = History(tuple(it for it in self.entries if it is not entry))
        work = entry.revived(beside)
        if work.shares("table", before) and work.names.columns != before.names.columns:
            work = work.replace(names=replace(work.names, columns=before.names.columns))
        return rest.keeping(before, is_undone), work

    def back(self, before: Workflow) -> tuple["History", Workflow]:
        if self.previous is None:
            return self, before
        return self.returned_to(self.previous, before, before, is_undone=True)

    def keeping(self, work: Workflow, is_undone: bool = False) -> "History":
        """A question that has no answer holds no work, and is not kept."""
        try:
            if not work.data or not work.rows:
                return self
        except InputError:
            return self
        light = work.without_results(keeping="model")
        size = _bytes_in([light.model, light.results_of("model")], set())
        entry = Earlier(light, summary(work), work.left_out, size, is_undone)
        entries = [*(it for it in self.entries if not _is_outdone(it, entry)), entry][-MOST_KEPT:]
        while len(entries) > 1 and _bytes_of(entries) > MOST_BYTES:
            del entries[0]
        return History(tuple(entries))

    def _with_earlier_model(self, work: Workflow) -> Workflow:
        """When a column is put back or a setting undone, the model that went with it returns."""
        if work.model_origin != "earlier settings":
            return work
        for entry in reversed(self.entries):
            if _has_own_model(entry.work) and entry.work.shares("question", work):
                then = entry.revived(work)
                if then.shares("model", work):
                    work = work.replace(model=then.model, model_origin="these settings")
                    work.adopt("model", then)
                    break
        return work


def _has_own_model(work: Workflow) -> bool:
    return work.model is not None and work.model_origin == "these settings"


def _is_outdone(old: Earlier, new: Earlier) -> bool:
    """Whether the new entry has all that the old one could give back."""
    then, now = old.work, new.work
    return (
        old.left_out == new.left_out
        and then.shares("question", now)
        and then.constraints in (None, now.constraints)
        and set(then.pins) <= set(now.pins)
        and (not _has_own_model(then) or (_has_own_model(now) and then.model is now.model))
    )


def _bytes_of(entries: list[Earlier]) -> int:
    held = [(it.work.data, it.work.second_data, it.work.own_predictions) for it in entries]
    return _bytes_in(held, set()) + sum(it.model_bytes for it in entries)


def _bytes_in(thing: object, seen: set[int]) -> int:
    """Of the files, arrays and tables in it, each counted once. The rest is small beside them."""
    if id(thing) in seen:
        return 0
    seen.add(id(thing))
    if isinstance(thing, bytes):
        return len(thing)
    if isinstance(thing, np.ndarray):
        return thing.nbytes
    if isinstance(thing, pd.DataFrame | pd.Series):
        return int(np.sum(thing.memory_usage()))
    if isinstance(thing, list | tuple):
        return sum(_bytes_in(part, seen) for part in thing)
    parts = thing if isinstance(thing, Mapping) else getattr(thing, "__dict__", {})
    return sum(_bytes_in(part, seen) for part in parts.values())
