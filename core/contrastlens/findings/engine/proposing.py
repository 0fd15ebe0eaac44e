"""Rules whose conditions tell nothing until they are combined, from the exact miner.

A beam cannot see them. The miner's minimal patterns at a high bar are just these: strong, with no
part that is.
"""

import math

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import gain, pair
from contrastlens.findings.engine.axes import Axis, Line, Rule, Term, axes_in
from contrastlens.findings.engine.judging import MOST_TERMS, Judge
from contrastlens.items.matrix import ItemMatrix, pack
from contrastlens.items.sampling import draw
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.search import mine

_MOST_ROWS = 4096  # on each side
_MOST_WORK = 100_000_000  # combinations of terms times words of rows
_LEAST_SHARE = 0.1  # of the rows, for a category to be tried
_MOST_PATTERNS = 20_000
_MOST_PROPOSED = 12


def hidden_rules(judge: Judge, rules: frozenset[Rule]) -> list[Rule]:
    """Those that account best for what these rules leave unexplained."""
    surplus = judge.surplus(rules)
    weights = judge.weights * (surplus != 0)
    is_above = surplus > 0
    counts = np.zeros(len(surplus), dtype=np.int64)
    for side in (is_above, ~is_above):
        if not abs(surplus[side]).sum():
            return []
        counts[side] = draw(abs(surplus[side]), min(math.ceil(weights[side].sum()), _MOST_ROWS))
    rows = np.flatnonzero(counts)
    most_terms = int(
        (_MOST_WORK * math.factorial(MOST_TERMS) / (len(rows) / 64 + 4)) ** (1 / MOST_TERMS)
    )
    telling_first = [judge.axes[at] for at in np.argsort(-judge.alone, kind="stable")]
    terms = [term for axis in telling_first for term in _broad_terms(judge, axis, weights)][
        :most_terms
    ]
    if len(terms) < 2:
        return []
    bits = np.array([pack(judge.mask([term])[rows]) for term in terms])
    matrix = ItemMatrix(bits, len(rows), tuple(map(str, range(len(terms)))))
    if counts.max() > 1:
        matrix = matrix.with_counts(counts[rows])
    bar = prices.of_choice(math.comb(len(terms), min(MOST_TERMS, len(terms))))
    limits = Constraints(min_chi2=round(2 * bar + prices.MARGIN, 1), max_length=MOST_TERMS)
    found = mine(matrix, is_above[rows], limits, n_jobs=1, max_patterns=_MOST_PATTERNS)
    gains = gain(
        pair(found.positive_support, found.negative_support), (found.n_positive, found.n_negative)
    )
    best = np.argsort(-gains * (found.lengths > 1), kind="stable")[:_MOST_PROPOSED]
    mined = [
        frozenset(terms[item] for item in found.itemset(at)) for at in best if found.lengths[at] > 1
    ]
    return [rule for rule in mined if len(axes_in(rule)) == len(rule)]


def _broad_terms(judge: Judge, axis: Axis, weights: np.ndarray) -> list[Term]:
    """The halves of a line, or the large categories."""
    shares = np.bincount(axis.bins, weights, axis.n_bins + 1)[1:] / weights.sum()
    if isinstance(axis, Line):
        middle = axis.edges[abs(shares.cumsum()[:-1] - shares.sum() / 2).argmin()]
        return [judge.term(axis, high=middle), judge.term(axis, low=middle)]
    is_broad = (shares >= _LEAST_SHARE) & (shares <= 1 - _LEAST_SHARE)
    return [judge.term(axis, members=[int(at) + 1]) for at in np.flatnonzero(is_broad)]
