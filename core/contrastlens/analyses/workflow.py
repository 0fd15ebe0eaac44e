"""What follows from an analysis, computed on demand."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from contrastlens.analyses.asked import SEED as SEED
from contrastlens.analyses.asked import Asked
from contrastlens.analyses.stages import Stage as Stage
from contrastlens.analyses.stages import kept_with
from contrastlens.errors import InputError
from contrastlens.findings.holdout import confirm_on
from contrastlens.findings.inspection import Pattern
from contrastlens.findings.leaks import Leak, Leaks, find_leaks
from contrastlens.findings.respellings import without_respellings
from contrastlens.items.conditions import describe
from contrastlens.items.features import Features
from contrastlens.items.matrix import ItemMatrix
from contrastlens.items.scope import Scope, narrow
from contrastlens.items.settings import RICH_ITEMS, features_under
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.search import mine
from contrastlens.mining.suggesting.limits import suggest_constraints
from contrastlens.notes import Note
from contrastlens.validation.blocks import ask_about_block
from contrastlens.validation.counts import ask_about_counts
from contrastlens.validation.groups import ask_about_groups
from contrastlens.validation.timeline import Timeline, find_timeline
from contrastlens.validation.times import date_columns

if TYPE_CHECKING:  # scikit-learn is slow to import, and findings do without it
    from contrastlens.findings.noise import NoiseCheck
    from contrastlens.items.binarizer import Binarizer
    from contrastlens.model.loading import Model


@dataclass(frozen=True, eq=False)
class Workflow(Asked):
    """An analysis with its results. It never changes, so a background job can hold on to it."""

    @property
    @kept_with("findings")
    def timeline(self) -> Timeline | None:
        """``rows`` over time, along the chosen time or else a date that answers may use."""
        rows, excluded = self.rows, self.binarizing.get("exclude", [])
        dates = [self.time] if self.time else date_columns(rows.features)
        usable = [
            name
            for name in dates
            if name not in self.set_aside and (self.time or name not in (*self.forbid, *excluded))
        ]
        return find_timeline(rows.table[usable], rows.outcome, rows.structure, rows.per)

    @property
    @kept_with("findings")
    def row_notes(self) -> list[Note]:
        """What the table suggests about its rows, each with the remedy that says yes."""
        rows, is_open = self.rows, self.group is None and self.count is None
        usable = rows.features.drop(columns=self.left_out, errors="ignore")
        notes = [
            ask_about_groups(usable, rows.outcome) if is_open else None,
            ask_about_block(rows.features),
            ask_about_counts(self.likely_count) if self.likely_count else None,
            self.timeline.drift_note if self.timeline and not self.time else None,
        ]
        return [note for note in notes if note]

    @property
    def column_settings(self) -> dict[str, Any]:
        """``binarizing`` for findings and the model: without the explored finding's conditions."""
        return {name: value for name, value in self.binarizing.items() if name != "extra"}

    @property
    @kept_with("items")
    def _items(self) -> tuple[Binarizer, ItemMatrix]:
        from contrastlens.items.binarizer import Binarizer, gives_too_few_items

        rows, binarizer = self.search_rows, Binarizer(**self.binarizing)
        is_alike = not self.group and all(map(self.binarizing.get, RICH_ITEMS))
        typed = self.features if is_alike else None
        given = rows.features, rows.is_target, rows.counts
        matrix = binarizer.fit_matrix(*given, features=typed)
        if self.cuts_as_needed and not binarizer.forced_levels and gives_too_few_items(binarizer):
            matrix = binarizer.set_params(forced_levels=1).fit_matrix(*given, features=typed)
        return binarizer, matrix

    @property
    def item_settings(self) -> dict[str, Any]:
        """``binarizing``, with the cuts that turned out to be needed."""
        with suppress(InputError):
            if self.cuts_as_needed and self.binarizer.forced_levels:
                return {**self.binarizing, "forced_levels": self.binarizer.forced_levels}
        return dict(self.binarizing)

    @property
    def binarizer(self) -> Binarizer:
        return self._items[0]

    @property
    def matrix(self) -> ItemMatrix:
        return self._items[1]

    @property
    @kept_with("columns")
    def features(self) -> Features:
        """The searched rows' usable columns, with all kinds on, but without that of the groups."""
        rows, settings = self.search_rows, {**self.column_settings, **RICH_ITEMS}
        if self.group:
            settings["exclude"] = [*settings.get("exclude", ()), self.group]
        return features_under(settings, rows.features, rows.is_target, rows.counts)

    @property
    @kept_with("columns")
    def _leaks(self) -> Leaks:
        return find_leaks(self.features, self.search_rows)

    @property
    def giveaways(self) -> dict[str, str]:
        """A sentence for each column that all but gives the outcome away."""
        return dict(self._leaks.suspects)

    @property
    def set_aside(self) -> dict[str, str]:
        """The giveaways that stay out of findings, patterns and the model."""
        if self.allowed_leaks is None:
            return {}
        wanted = {*self.allowed_leaks, *self.require}
        return {name: why for name, why in self._leaks.set_aside.items() if name not in wanted}

    @property
    def causes(self) -> list[Leak]:
        """What is set aside but may be true, and the analyst has not left out."""
        return [it for it in self._leaks.causes if it.column in self.set_aside.keys() - self.forbid]

    @property
    def all_forbidden(self) -> tuple[str, ...]:
        """``forbid``, the leaks that are set aside, and the column of groups."""
        group = [self.group] if self.group else []
        return tuple(dict.fromkeys([*self.forbid, *self.set_aside, *group]))

    @property
    @kept_with("scope")
    def scope(self) -> Scope:
        return narrow(self.matrix, self.search_rows.features, self.require, self.all_forbidden)

    @property
    @kept_with("scope")
    def suggested(self) -> Constraints:
        return self.suggest()

    def suggest(self, **fixed: Any) -> Constraints:
        return suggest_constraints(self.scope.matrix, self.search_rows.is_target, **fixed)

    @property
    def class_sizes(self) -> tuple[int, int]:
        """P and N among the rows that are searched."""
        return self.search_rows.class_sizes

    @property
    def limits(self) -> Constraints:
        """The constraints in force, with shares as rows."""
        return (self.constraints or self.suggested).resolve(*self.class_sizes)

    @property
    def usable_pins(self) -> tuple[Pattern, ...]:
        """Pins on the target, or on a column that is gone, wait until they apply again."""
        features = set(self.frame.columns) - set(self.question.columns)
        return tuple(pin for pin in self.pins if all(features >= set(it.inputs) for it in pin))

    @property
    def model_pins(self) -> tuple[Pattern, ...]:
        return () if self.modelling.get("candidates", "mined") == "mined" else self.pins

    @property
    def forbidden_columns(self) -> list[str]:
        return [choice for choice in self.all_forbidden if choice in self.frame.columns]

    @property
    def left_out(self) -> list[str]:
        """The columns that the analyst keeps out of every answer."""
        return [choice for choice in self.forbid if choice in self.frame.columns]

    @property
    def current_model(self) -> Model | None:
        return None if self.model_origin == "earlier settings" else self.model

    def search(self, **options: Any) -> PatternSet:
        return self.search_within(self.limits, **options)

    def search_within(self, limits: Constraints | None, **options: Any) -> PatternSet:
        scope, is_target = self.scope, self.search_rows.is_target
        found = mine(scope.matrix, is_target, limits, require=scope.required, **options)
        return without_respellings(found)

    def check(self, patterns: PatternSet) -> pd.DataFrame | None:
        """The held-out figures of all the patterns of a search, if rows were held out."""
        return None if self.held_rows is None else confirm_on(patterns, self.held_rows)

    def shuffle(self, **options: Any) -> NoiseCheck:
        from contrastlens.findings.noise import shuffle_and_search

        scope = self.binarizer, self.require, self.all_forbidden
        return shuffle_and_search(
            self.search_rows, self.limits, *scope, random_state=SEED, **options
        )

    def settings(self) -> dict[str, Any]:
        """All that decides the patterns, as plain data."""
        return {
            "file": self.file_name,
            "sha256": self.digest,
            "reading": dict(self.reading),
            "target": self.target,
            "positive": self.positive,
            "holdout": self.holdout,
            "binarizer": self.binarizer.get_params(),
            "require": list(self.require),
            "forbid": list(self.all_forbidden),
            "second_file": self.second_file_name or None,
            "group": self.group,
            "time": self.time,
            "count": self.count,
        } | self._further_settings()

    def _further_settings(self) -> dict[str, Any]:
        """Those that only some questions have."""
        given: dict[str, Any] = {
            "rows": describe(self.within) if self.within else None,
            "within": [condition.to_dict() for condition in self.within],
            "against": self.against,
            "per": self.per,
            "split": str(self.rows.condition) if self.rows.is_amount else None,
            "predicted": self.predicted,
            "mistakes": self.predicted and self.mistakes,
            "by": self.by,
            "sides": self.sides,
        }
        return {name: value for name, value in given.items() if value}
