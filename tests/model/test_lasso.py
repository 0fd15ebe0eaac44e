import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from contrastlens.items.matrix import pack
from contrastlens.model.learning import kernels
from contrastlens.model.learning.choosing import best_subsets
from contrastlens.model.learning.lasso import RIDGE, Lasso
from contrastlens.model.learning.losses import LogLoss


def packed(dense):
    return np.ascontiguousarray(pack(dense.T).T)


@pytest.mark.parametrize("n_rows", [1, 63, 64, 65, 300])
def test_kernels_agree_with_matrix_products(n_rows):
    random = np.random.default_rng(n_rows)
    dense = random.random((n_rows, 7)) < 0.4
    values, weights, covers = random.normal(size=n_rows), random.normal(size=7), packed(dense)
    assert kernels.cover_sums(covers, values) == pytest.approx(values @ dense)
    assert kernels.add_weights(covers, weights, n_rows) == pytest.approx(dense @ weights)
    assert kernels.overlap_sums(covers, values) == pytest.approx((dense.T * values) @ dense)


@pytest.mark.parametrize("seed", range(4))
def test_path_reaches_the_optimum_that_a_general_solver_finds(seed):
    random = np.random.default_rng(seed)
    dense = random.random((400, 80)) < random.uniform(0.1, 0.6, 80)
    dense[:, 40:] &= dense[:, :40]  # overlapping candidates, as mined ones are
    y = random.random(400) < expit(dense[:, :6] @ random.normal(0, 2, 6) - 1)
    signs, costs = random.choice([-1.0, 1.0], 80), random.uniform(1, 2, 80)
    lasso = Lasso(packed(dense), signs, costs, LogLoss(y * 1.0, np.ones(400)))

    def objective(point, penalty):
        sizes, scores = point[1:], point[0] + dense @ (point[1:] * signs)
        loss = -log_expit(np.where(y, scores, -scores)).sum()
        errors = expit(scores) - y
        slope = np.append(errors.sum(), errors @ dense * signs + penalty * costs + RIDGE * sizes)
        return loss + penalty * costs @ sizes + RIDGE / 2 * sizes @ sizes, slope

    assert len(lasso.solve(lasso.entry_penalty * 1.01).chosen) == 0
    bounds = [(None, None)] + [(0, None)] * 80
    for penalty in (5.0, 2.0, 0.3):
        solution, point = lasso.solve(penalty), np.zeros(81)
        point[0], point[1 + solution.chosen] = solution.base, np.abs(solution.weights)
        best = minimize(objective, np.zeros(81), penalty, jac=True, bounds=bounds, tol=1e-12)
        assert objective(point, penalty)[0] == pytest.approx(best.fun, abs=0.01)
        assert (np.sign(solution.weights) == signs[solution.chosen]).all()


def test_a_rule_that_led_at_first_is_swapped_for_two_that_do_better():
    a, b = np.random.default_rng(0).normal(size=(2, 500))
    columns = np.c_[a, b, a + b + np.random.default_rng(1).normal(0, 0.5, 500)]
    subsets = list(best_subsets(columns.T @ columns, columns.T @ (a + b), least=0.01))
    assert [set(chosen) for chosen, _ in subsets] == [set(), {2}, {0, 1}]
    assert subsets[-1][1] == pytest.approx([1, 1])
