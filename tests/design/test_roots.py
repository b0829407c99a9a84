"""The root of a function of one number, against SciPy's."""

from math import exp, nan

import numpy as np
import pytest
from scipy.optimize import brentq

from fiberfe.design.roots import root_between


def test_roots_are_those_of_scipy():
    for m, n, v in np.exp(np.random.default_rng(0).uniform(-20, 5, (200, 3))).tolist():

        def excess(power, m=m, n=n, v=v):
            return min(exp(power) * m + (exp(power) * n) ** 2 + (exp(power) * v) ** 4, 2.0) - 1

        assert root_between(excess, -60, 60, 1e-12) == pytest.approx(brentq(excess, -60, 60, xtol=1e-12), abs=2e-12)


@pytest.mark.parametrize("root", [0.0, 1.0])
def test_a_root_may_lie_at_an_end(root):
    assert root_between(lambda x: x - root, 0, 1, 1e-12) == root


@pytest.mark.parametrize("function", [lambda x: 1 + x, lambda x: nan, lambda x: 2 * x - 1 if x in (0, 1) else nan])
def test_a_function_with_no_root_is_refused(function):
    with pytest.raises(ValueError):
        root_between(function, 0, 1, 1e-12)
