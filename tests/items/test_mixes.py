import numpy as np
import pytest
from scipy.special import chdtrc

from contrastlens.evidence.mixes import chi2_tail


@pytest.mark.parametrize("freedom", [0.01, 0.3, 1, 6.5, 300, 40_000])
def test_the_tail_of_chi_square_is_scipys(freedom):
    near = freedom + np.sqrt(2 * freedom) * np.linspace(-4, 20, 50)
    for statistic in [0, 1e-9, *near[near > 0], *np.geomspace(0.1, 1e9, 50)]:
        assert chi2_tail(statistic, freedom) == pytest.approx(chdtrc(freedom, statistic), abs=1e-9)
