"""What is one row? Subjects with several rows each, told apart from plain categories."""

import re
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from contrastlens.items.sampling import ROWS_FOR_A_GUESS
from contrastlens.notes import Note, Remedy
from contrastlens.schema.kinds.identifier import MOST_GROUP_IDS
from contrastlens.schema.vocabulary import BEINGS, CATEGORIES, CODES, Name
from contrastlens.validation.splitting import Codes
from contrastlens.validation.worth import Observations
from contrastlens.wording import quote

_SURE = 4  # signs; with one fewer, the analyst is asked
_HASH = re.compile("[0-9a-fA-F-]{16,}")
_REPLICATE = re.compile(r"(.+)[-_./ ]([^-_./ ]+)")
_FEWEST_NAMED, _FEWEST_GROUPS = 5, 20  # patient_id is an id even with few patients
_SLIPS = 0.05
_SMALL_GROUP = 10
_LEADING_COLUMNS = 3
_MOST_COLUMNS = 100  # that are looked at


def guess_groups(frame: pd.DataFrame, target: str | None = None) -> str | None:
    """The column that all but surely says whose row each is."""
    return next((name for name, signs in _suspects(frame, target) if signs >= _SURE), None)


def ask_about_groups(frame: pd.DataFrame, outcome: Any) -> Note | None:
    """About a column that may say whose row each is, if the answer would halve the evidence."""
    for name, _ in _suspects(frame, None):
        codes = group_codes(frame[name])
        worth = Observations(np.asarray(outcome), None, np.ones(len(codes)), codes).worth.sum()
        if 2 * worth < len(codes):
            return Note(
                f"Does {quote(name)} say whose row each is? If so, the {len(codes):,} rows are "
                f"worth about {worth:,.0f} independent ones, and the results look surer than they "
                "are. If it is a category like any other, they stand.",
                "groups",
                [name],
                Remedy("Keep their rows together", {"group": name}),
            )
    return None


def group_codes(cells: pd.Series) -> Codes:
    """From 0 up. A blank id is a group of its own; 300_1 to 300_8 are one, if no id repeats."""
    codes, ids = pd.factorize(cells)
    if len(ids) == len(cells) and (stems := _stems(cells)) is not None:
        return stems
    is_blank = codes < 0
    codes[is_blank] = len(ids) + np.arange(is_blank.sum())
    return codes


def noun_of(column: str) -> str:
    """``customer_id`` and ``CustNo`` give "customer"; a name that tells nothing gives "group"."""
    name = Name.of(column)
    noun, is_id = name.noun, name.says_id or name.says_number
    is_word = noun.isascii() and noun.isalpha() and len(noun) > 2 and not noun.endswith("s")
    return noun if is_word and (is_id or noun in BEINGS) else "group"


def value_codes(cells: pd.Series) -> Codes:
    """Equal cells get equal codes from 0 up, blanks too."""
    try:
        return pd.factorize(cells, use_na_sentinel=False)[0]
    except (TypeError, NotImplementedError):  # cells that are lists
        return pd.factorize(cells.map(str))[0]


def _suspects(frame: pd.DataFrame, target: str | None) -> list[tuple[str, int]]:
    """Columns with their signs of holding subjects, the likeliest first."""
    others = frame.drop(columns=[target], errors="ignore")
    signs = {str(name): _signs(others, str(name)) for name in others.columns}
    return sorted((it for it in signs.items() if it[1] >= _SURE - 1), key=lambda it: -it[1])


def _signs(frame: pd.DataFrame, column: str) -> int:
    """How its name, its values and its rows speak for subjects. No one sign is enough."""
    name = Name.of(column)
    is_being = name.names_individuals or len(name.words) == 1
    is_being = (is_being or name.says_id) and name.noun in BEINGS
    is_id = is_being or name.says_id or name.says_number
    cells, is_number = frame[column], types.is_numeric_dtype(frame[column])
    is_leading = column in frame.columns[:_LEADING_COLUMNS]
    has_few = isinstance(cells.dtype, pd.CategoricalDtype) and (
        len(cells.cat.categories) < (_FEWEST_NAMED if is_being else _FEWEST_GROUPS)
    )
    if has_few or (is_number and not (is_id or is_leading)) or not _holds_labels(cells):
        return 0
    codes = group_codes(cells)
    is_present = cells.notna().to_numpy()
    n_rows, n_groups = is_present.sum(), codes[is_present].max(initial=-1) + 1
    fewest = MOST_GROUP_IDS if is_number and not is_id else _FEWEST_GROUPS
    if n_rows - n_groups < _SLIPS * len(cells) or n_groups < (
        _FEWEST_NAMED if is_being and len(name.words) > 1 else fewest
    ):
        return 0
    if 2 * np.bincount(codes[is_present]).max() > n_rows:  # such as "none", which is no one
        return 0
    by_name = _SURE * is_being + 2 * name.says_id + (name.says_id and not name.noun)
    is_category = name.noun in CATEGORIES or (name.ends_in(CODES) and not is_being)
    by_name -= (_SURE - 1) * is_category
    if is_number:  # a measurement leaves gaps between its values
        by_values = 1 if is_id else -int(cells.max() - cells.min() > 2 * n_groups)
    else:
        by_values = _numbering(cells)
    is_seen = is_present & (codes <= n_groups * ROWS_FOR_A_GUESS / n_rows)  # whole groups
    seen = np.flatnonzero(is_seen)[:ROWS_FOR_A_GUESS]
    by_rows = _repeated_measures(codes[seen], frame.drop(columns=column).iloc[seen, :_MOST_COLUMNS])
    by_rows += n_rows <= _SMALL_GROUP * n_groups
    is_only_named = not by_rows and by_name + by_values < _SURE
    return 0 if is_only_named else int(by_name + by_values + by_rows)


def _holds_labels(cells: pd.Series) -> bool:
    """Text or whole numbers."""
    first = cells.head(1000).dropna()
    if types.is_numeric_dtype(cells) and not types.is_bool_dtype(cells):
        return cells.dtype.kind != "c" and bool((first % 1 == 0).all())
    return types.infer_dtype(first) in ("string", "categorical", "integer")


def _numbering(cells: pd.Series) -> int:
    """1 for codes of one make, such as C0012 and C0345; 2 for hashes, which name no category."""
    texts = set(map(str, cells.dropna().head(200).tolist()))
    if all(map(_HASH.fullmatch, texts)):
        return 2
    makes = {re.sub(r"\d+", "0", text) for text in texts}
    return int(len(makes) == 1 and "0" in (make := min(makes)) and any(map(str.isalpha, make)))


def _repeated_measures(codes: Codes, others: pd.DataFrame) -> int:
    """A subject's rows lie together, have each visit once, and agree in the subject's traits."""
    order = np.argsort(codes, kind="stable")
    is_same = codes[order][1:] == codes[order][:-1]
    if is_same.all() or not is_same.any():
        return 0
    lie_together = (codes[1:] == codes[:-1]).sum() >= (1 - _SLIPS) * is_same.sum()
    sizes = np.bincount(codes)
    has_visits, n_traits = False, 0
    for _, cells in others.items():
        values = value_codes(cells)
        alike = ((np.bincount(values) / len(values)) ** 2).sum()  # two rows, by luck
        if values.max() < 2 * sizes.max() and alike * sizes @ (sizes - 1) / 2 >= _FEWEST_GROUPS:
            has_visits |= pd.Index(codes * len(values) + values).is_unique
        if types.is_float_dtype(cells) and values.max() > len(sizes):  # measured anew each time
            steps = np.diff(cells.rank(pct=True, na_option="top").to_numpy(float)[order]) ** 2
            usual = 1 / 6
        else:
            steps, usual = np.diff(values[order]) != 0, 1 - alike
        n_traits += usual > _SLIPS and steps[is_same].mean() <= _SLIPS * usual
    is_mostly_fixed = n_traits >= max(others.shape[1] / 3, 2)
    return int(lie_together) + 2 * has_visits + (n_traits > 0) + is_mostly_fixed


def _stems(cells: pd.Series) -> Codes | None:
    """Of ids whose last part only tells a few replicates apart."""

    def split(ids: pd.Series) -> pd.DataFrame | None:
        parts = ids.astype(str).str.extract(_REPLICATE)
        has_few_ends = parts[1].nunique() <= min(_FEWEST_GROUPS, parts[0].nunique())
        return parts if has_few_ends and parts[0].notna().all() else None

    if types.is_numeric_dtype(cells) or split(cells.head(1000)) is None:
        return None
    parts = split(cells)
    return None if parts is None else pd.factorize(parts[0])[0]
