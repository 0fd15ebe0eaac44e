"""The tasks of the model benchmarks, from CONTRASTLENS_DATA or else from the bundled samples."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold

from contrastlens.items.matrix import Mask
from contrastlens.model.scorecard import Codes
from contrastlens.tables import read_table

SAMPLES = Path(__file__).parent.parent / "sample_data"


@dataclass(frozen=True, eq=False)
class Task:
    """One class against the rest, with the paper's figures for it if there are any."""

    name: str
    features: pd.DataFrame
    is_target: Mask
    published: dict[str, float] = field(default_factory=dict)

    def folds(self, seed: int = 0) -> Iterator[tuple[Codes, Codes]]:
        splitter = StratifiedKFold(5, shuffle=True, random_state=seed)
        yield from splitter.split(np.zeros(len(self.is_target)), self.is_target)


def paper_tasks() -> Iterator[Task]:
    """The 29 tasks of the paper's Table 3, or each species of the penguins sample."""
    if folder := os.environ.get("CONTRASTLENS_DATA"):
        for line in pd.read_csv(Path(folder, "published_f1.csv"), dtype=str).to_dict("records"):
            dataset, label = line.pop("dataset"), line.pop("class")
            frame = pd.read_csv(Path(folder, "uci", f"{dataset}.csv"), dtype={"class": str})
            is_target = (frame.pop("class") == label).to_numpy()
            published = {str(name): float(f1) for name, f1 in line.items()}
            yield Task(f"{dataset} {label}", frame, is_target, published)
    else:
        frame = read_table(SAMPLES / "penguins.csv").frame
        species = frame.pop("species")
        for name in species.unique():
            yield Task(f"penguins {name}", frame, (species == name).to_numpy())


def table_paths() -> list[Path]:
    if folder := os.environ.get("CONTRASTLENS_DATA"):
        return sorted(Path(folder, "tables").glob("*.csv"), key=lambda path: path.stat().st_size)
    return [SAMPLES / f"{name}.csv" for name in ("tic_tac_toe", "breast_cancer", "german_credit")]


def table_task(path: Path) -> Task:
    """The rarer class of the last column against the other."""
    frame = read_table(path).frame
    labels = frame.pop(frame.columns[-1])
    return Task(path.stem, frame, (labels == labels.value_counts().idxmin()).to_numpy())
