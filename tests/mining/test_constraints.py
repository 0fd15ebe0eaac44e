import json
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import chi2_contingency, hypergeom

from contrastlens import Constraints
from contrastlens.errors import InputError
from contrastlens.mining import measures
from tests import naive


@pytest.mark.parametrize(("P", "N"), [(1, 1), (3, 3), (12, 30), (40, 7)])
@pytest.mark.parametrize(
    "constraints",
    [
        Constraints(),
        Constraints("10%", "30%"),
        Constraints(99),
        Constraints(min_growth=1.1),
        Constraints(min_growth=0.1 + 0.2),
        Constraints(min_growth=1e30),
        Constraints(min_chi2=6),  # met exactly by 3 of 3 against 0 of 3
        Constraints(2, 9, "7/3", 0.5),
        Constraints(min_information_gain=0.1),
        Constraints(max_fisher_p=0.05),  # likewise
        Constraints(max_fisher_p=1),
        Constraints(max_fisher_p=0.9),
        Constraints(score=lambda p, n, P, N: p - 2 * n, min_score=1),
        Constraints(score=lambda p, n, P, N: math.sqrt(p) if n < 3 else 0, min_score=2),
    ],
)
def test_allowed_is_exactly_the_qualifying_region(constraints, P, N):
    allowed = constraints.allowed(P, N)
    for p in range(P + 1):
        qualifying = [n for n in range(N + 1) if naive.qualifies(p, n, P, N, constraints)]
        assert qualifying == list(range(allowed[p] + 1))


def test_allowed_is_exact_for_millions_of_rows():
    P, N = 1_000_000, 3_000_000
    constraints = Constraints("0.1%", min_growth=0.3456789, min_chi2=50)
    allowed = constraints.allowed(P, N)
    assert allowed[999] == -1
    for p in [1000, *np.random.default_rng(0).integers(1000, P, 200).tolist(), P]:
        assert naive.qualifies(p, int(allowed[p]), P, N, constraints)
        assert not naive.qualifies(p, int(allowed[p]) + 1, P, N, constraints)


@pytest.mark.parametrize("limit", [0.05, 1e-40])
@pytest.mark.parametrize(("P", "N"), [(1_000_000, 3_000_000), (300, 1_000_000), (1_000_000, 300)])
def test_the_frontier_of_fishers_test_does_not_drift(limit, P, N):
    allowed = Constraints(max_fisher_p=limit).allowed(P, N)
    p = np.linspace(np.argmax(allowed >= 0), P, 200).astype(int)
    assert (measures.fisher_p(p, allowed[p], P, N) <= limit * (1 + 1e-7)).all()
    assert (measures.fisher_p(p, allowed[p] + 1, P, N) > limit * (1 - 1e-7)).all()


@pytest.mark.parametrize("share", [0.07, "7%", " 7 % ", np.float64(0.07)])
def test_shares_round_exactly(share):
    assert Constraints(share, share).resolve(100, 100) == Constraints(7, 7)
    assert Constraints(share, share).resolve(101, 99) == Constraints(8, 6)


def test_growth_is_compared_as_it_is_spelled():
    assert Constraints(min_growth=1.1).allowed(11, 20)[11] == 10
    assert Constraints(min_growth=Fraction(7, 3)).allowed(7, 20)[7] == 3
    assert Constraints(min_growth="11/10") == Constraints(min_growth=1.1)


def test_constraints_survive_json_and_serve_as_keys():
    constraints = Constraints("2%", np.int64(3), Fraction(7, 3), 3.84, 4, max_fisher_p=0.01)
    stored = json.loads(json.dumps(constraints.to_dict()))
    assert stored["min_growth"] == "7/3"
    assert {constraints: "found"}[Constraints.from_dict(stored)] == "found"
    with pytest.raises(InputError, match="min_lift"):
        Constraints.from_dict({"min_lift": 2})


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("min_support", [0, -1, 1.5, None, "0%", "101%", "many", True, math.nan]),
        ("max_negative", [-1, 2.5, "-1%", "%"]),
        ("min_growth", [-1, math.inf, "1/0", "high"]),
        ("min_chi2", [-0.1, math.nan]),
        ("max_length", [0, 2.5, "long"]),
        ("min_information_gain", [-1]),
        ("max_fisher_p", [0, 1.5]),
        ("min_score", [1]),
        ("score", [len]),
    ],
)
def test_a_bad_value_names_its_field(name, values):
    for value in values:
        with pytest.raises(InputError, match=name):
            Constraints(**{name: value})


@pytest.mark.parametrize(("P", "N"), [(30, 50), (5_000, 20_000)])
@pytest.mark.parametrize(
    "score", [measures.chi2, lambda p, n, P, N: n - p, lambda p, n, P, N: 9 * (p < P / 2)]
)
def test_a_score_that_is_not_monotone_is_refused(score, P, N):
    with pytest.raises(InputError, match="never fall as p rises"):
        Constraints(score=score, min_score=4).allowed(P, N)


def test_measures_match_their_definitions():
    P, N = 9, 14
    p, n = np.mgrid[: P + 1, : N + 1].reshape(2, -1)
    for name in ("chi2", "information_gain", "fisher_p"):
        expected = [float(getattr(naive, name)(a, b, P, N)) for a, b in np.c_[p, n].tolist()]
        assert getattr(measures, name)(p, n, P, N) == pytest.approx(expected)
    assert measures.confidence(6, 2, P, N) == 0.75
    assert measures.lift(6, 2, P, N) == pytest.approx(0.75 / (9 / 23))
    assert measures.growth_rate([6, 6], [2, 0], P, N).tolist() == [3, math.inf]


def test_p_values_match_scipy_on_a_long_table():
    p, n, P, N = 5_300, 15_000, 100_000, 300_000
    pearson = chi2_contingency([[p, n], [P - p, N - n]], correction=False).pvalue
    assert measures.p_value(p, n, P, N) == pytest.approx(pearson)
    assert measures.fisher_p(p, n, P, N) == pytest.approx(hypergeom.sf(p - 1, P + N, P, p + n))
