"""The probability of an interval keeps its digits in both tails, whichever formula gives it."""

import mpmath
import numpy as np
import pytest

from derive.loading import load_evaluator
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.contract.terms import log_term


@pytest.mark.parametrize("tolerance", [1e-11, 1e-4])
@pytest.mark.parametrize("lower", [1e-200, 1e-30, 1e-3, 0.9, 4.0])
@pytest.mark.parametrize("width", [1e-9, 1e-4, 0.02, 3.0])
def test_a_weibull_interval_agrees_with_mpmath(tolerance, lower, width):
    upper = lower * (1 + width)
    with mpmath.workdps(700):
        first, second = (mpmath.exp(-(mpmath.mpf(end) ** 2.5)) for end in (lower, upper))
        expected = float(mpmath.log(first - second))
    with float64(tolerance) as xp:
        ends = [np.full((1, 1, 1), end) for end in (lower, upper)]
        values = [np.full((1, 1), value) for value in (1.0, 2.5)]
        found = log_term(xp, load_evaluator("weibull"), "interval", ends, values)
    assert found.item() == pytest.approx(expected, rel=0, abs=min(tolerance, 1e-9))
