"""What is one row? Columns of ids that repeat, told apart from plain categories."""

import re

import numpy as np
import pandas as pd
from pandas.api import types

from contrastlens.schema.spelling import name_words
from contrastlens.validation.splitting import Codes

_ID_WORDS = frozenset({"id", "uid", "uuid", "guid", "number", "no", "nr", "num", "nbr", "key"})
_BEING = re.compile(
    "account|animal|applicant|borrower|buyer|child|client|company|customer|device|donor|driver"
    "|employee|engine|family|firm|guest|household|individual|machine|member|participant|patient"
    "|person|player|respondent|sensor|shopper|student|subject|subscriber|user|vehicle|visitor"
    "|worker"
)
_SHORT_FORMS = {"acct": "account", "cust": "customer", "emp": "employee", "subj": "subject"}
_GLUED = re.compile(
    f"(?P<being>{'|'.join([_BEING.pattern, *_SHORT_FORMS])}) ?(id|no|nr|code|name|ref|email)"
)
_HASH = re.compile("[0-9a-fA-F-]{16,}")
_CATEGORY = re.compile(
    "area|branch|brand|category|channel|city|class|code|country|county|department|diagnosis"
    "|disposition|district|model|plan|postal|postcode|product|reason|region|segment|source|state"
    "|status|type|zip|zone"
)
_FEWEST_NAMED = 5  # patient_id is an id even with few patients
_FEWEST_GROUPS = 20
_FEWEST_UNMARKED = 50
_LEADING_COLUMNS = 3
_FEWEST_REPEATS = 0.05  # of the rows; fewer are slips, too few to flatter a check
_SMALL_GROUP = 10
_MOST_ROWS_LOOKED_AT = 20_000
_MOST_COLUMNS_LOOKED_AT = 100


def guess_groups(frame: pd.DataFrame, target: str | None = None) -> str | None:
    """The column that most likely says whose row each is."""
    candidates = [
        (not _names_a_being(str(name)), frame[name].nunique(), str(name))
        for name, dtype in frame.dtypes.items()
        if name != target and _holds_groups(frame, str(name), types.is_numeric_dtype(dtype))
    ]
    return min(candidates)[2] if candidates else None


def group_codes(cells: pd.Series) -> Codes:
    """From 0 up. A row with a blank id is a group of its own."""
    codes, ids = pd.factorize(cells)
    is_blank = codes < 0
    codes[is_blank] = len(ids) + np.arange(is_blank.sum())
    return codes


def noun_of(column: str) -> str:
    """``customer_id`` and ``CustNo`` give "customer"; a name that tells nothing gives "group"."""
    noun, is_id = _read_name(column)
    is_word = noun.isascii() and noun.isalpha() and len(noun) > 2 and not noun.endswith("s")
    return noun if is_word and (is_id or _BEING.fullmatch(noun)) else "group"


def _read_name(column: str) -> tuple[str, bool]:
    """What the column is of, and whether its name calls it an id."""
    words = [_SHORT_FORMS.get(word, word) for word in name_words(column)]
    if glued := _GLUED.fullmatch(" ".join(words)):
        return _SHORT_FORMS.get(glued["being"], glued["being"]), True
    is_id = bool(words) and (words[-1] in _ID_WORDS or words[0] == "id")
    nouns = [word for word in words if word not in _ID_WORDS] if is_id else words
    return nouns[-1] if nouns else "", is_id


def _names_a_being(column: str) -> bool:
    noun, is_id = _read_name(column)
    return bool(_BEING.fullmatch(noun)) and (is_id or len(name_words(column)) == 1)


def _holds_groups(frame: pd.DataFrame, name: str, is_numeric: bool) -> bool:
    """The less a column's name and values tell, the more must be fixed within its groups."""
    noun, is_id = _read_name(name)
    is_being, is_leading = _names_a_being(name), name in frame.columns[:_LEADING_COLUMNS]
    is_marked = is_id or is_being or (not is_numeric and _holds_codes(frame[name]))
    if _CATEGORY.fullmatch(noun) or not (is_marked or is_leading) or not _holds_labels(frame[name]):
        return False
    cells = frame[name]
    present, distinct = cells.count(), cells.nunique()
    if present - distinct < _FEWEST_REPEATS * len(cells):
        return False
    if is_being and is_id:
        return distinct >= _FEWEST_NAMED
    if distinct < (_FEWEST_GROUPS if is_marked else _FEWEST_UNMARKED):
        return False
    are_small = present <= _SMALL_GROUP * distinct
    is_surely_id = is_id and "id" in name_words(name)
    if is_being or (is_surely_id and (not noun or are_small)):
        return True
    if is_marked:
        return _count_fixed_columns(frame, name) >= (1 if is_surely_id else 2)
    is_measure = is_numeric and cells.max() - cells.min() > 2 * distinct
    return not is_measure and _count_fixed_columns(frame, name) >= 3


def _holds_labels(cells: pd.Series) -> bool:
    """Text or whole numbers."""
    first = cells.head(1000).dropna()
    if types.is_numeric_dtype(cells) and not types.is_bool_dtype(cells):
        return cells.dtype.kind != "c" and bool((first % 1 == 0).all())
    return types.infer_dtype(first) in ("string", "categorical", "integer")


def _holds_codes(cells: pd.Series) -> bool:
    """Codes of one make, such as C0012 and C0345, or hashes."""
    texts = set(map(str, cells.head(200).dropna().tolist()))
    makes = {re.sub(r"\d+", "0", text) for text in texts}
    is_one_make = len(makes) == 1 and "0" in (make := min(makes)) and any(map(str.isalpha, make))
    return is_one_make or (bool(texts) and all(map(_HASH.fullmatch, texts)))


def _count_fixed_columns(frame: pd.DataFrame, name: str) -> int:
    """Other columns that vary between groups, but hardly ever within one."""
    codes = group_codes(frame[name])
    order = np.argsort(codes, kind="stable")[:_MOST_ROWS_LOOKED_AT]
    is_same_group = codes[order][1:] == codes[order][:-1]
    if is_same_group.all() or not is_same_group.any():
        return 0
    fixed = 0
    for _, cells in frame.drop(columns=name).iloc[order, :_MOST_COLUMNS_LOOKED_AT].items():
        values = value_codes(cells)
        changes = values[1:] != values[:-1]
        within, between = changes[is_same_group].mean(), changes[~is_same_group].mean()
        fixed += between >= 0.2 and within <= 0.02
    return int(fixed)


def value_codes(cells: pd.Series) -> Codes:
    """Equal cells get equal codes from 0 up, blanks too."""
    try:
        return pd.factorize(cells, use_na_sentinel=False)[0]
    except (TypeError, NotImplementedError):  # cells that are lists
        return pd.factorize(cells.map(str))[0]
