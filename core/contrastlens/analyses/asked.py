"""From an analysis's file to the rows that its question is about."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from contrastlens.analyses.stages import Staged, kept_with
from contrastlens.analyses.two_files import free_name, read_two_tables
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Question
from contrastlens.schema.frames import kind_of
from contrastlens.tables import Table, read_table
from contrastlens.validation.counts import guess_counts
from contrastlens.validation.groups import guess_groups
from contrastlens.validation.splitting import Split
from contrastlens.validation.structure import RowStructure

SEED = 0


@dataclass(frozen=True, eq=False)
class Asked(Staged):
    """The table, the rows in focus, and which of them are held out. `Workflow` adds the answers."""

    @classmethod
    def on_rows(cls, rows: Labelled, **settings: Any) -> Self:
        """For rows that come from a caller's frame, not from a file."""
        work = cls(target=rows.question.target, **settings)
        work.keep("table", "frame", rows.table)
        work.keep("rows", "rows", rows)
        return work

    @property
    @kept_with("file")
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    @kept_with("table")
    def table(self) -> Table:
        if not self.second_data:
            return read_table(self.data, name=self.file_name, **self.reading)
        names = (self.file_name, self.second_file_name)
        return read_two_tables(self.data, self.second_data, names=names, **self.reading)

    @property
    @kept_with("table")
    def frame(self) -> pd.DataFrame:
        return self.table.frame

    @property
    def likely_group(self) -> str | None:
        return guess_groups(
            self.frame.drop(columns=[self.count, self.time], errors="ignore"), self.target
        )

    @property
    @kept_with("rows")
    def likely_count(self) -> str | None:
        """A column that seems to hold the rows' counts, while none is chosen."""
        return None if self.count else guess_counts(self.frame, self.target)

    @property
    def own_column(self) -> str:
        """What ``own_predictions`` are called."""
        return free_name("held-out prediction", self.frame.columns)

    @property
    def asked_frame(self) -> pd.DataFrame:
        """The table, with ``own_predictions`` if they go with it."""
        predictions = np.frombuffer(self.own_predictions, "<f8")
        if len(predictions) != len(self.frame):
            return self.frame
        if kind_of(self.frame[self.target]) == "duration" and not self.positive:
            return self.frame.assign(**{self.own_column: pd.to_timedelta(predictions, unit="s")})
        return self.frame.assign(**{self.own_column: predictions})

    @property
    def question(self) -> Question:
        return Question(
            self.target,
            None if self.positive in ("", ()) else self.positive,
            against=self.against,
            per=self.per,
            split=self.amount_split,
            predicted=self.predicted,
            mistakes=self.mistakes,
            predicted_from=self.predicted_from,
            within=self.within,
            by=self.by,
            sides=self.sides,
            randomized=self.randomized,
            groups=self.group,
            time=self.time,
            counts=self.count,
        )

    @property
    @kept_with("rows")
    def rows(self) -> Labelled:
        return self.question.ask(self.asked_frame, warn=False)

    @property
    def structure(self) -> RowStructure:
        return self.rows.structure

    @property
    @kept_with("split")
    def split(self) -> Split | None:
        if self.holdout is None:
            return None
        return self.structure.hold_out(self.rows.is_target, self.holdout, SEED)

    @property
    @kept_with("split")
    def search_rows(self) -> Labelled:
        return self.rows if self.split is None else self.rows.take(self.split.train)

    @property
    def search_structure(self) -> RowStructure:
        return self.search_rows.structure

    @property
    @kept_with("split")
    def held_rows(self) -> Labelled | None:
        return None if self.split is None else self.rows.take(self.split.test)

    @property
    def held_structure(self) -> RowStructure | None:
        return None if self.held_rows is None else self.held_rows.structure
