"""The nonparametric survival curve, against SciPy, isotonic regression and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

from derive import Group
from derive.classical.turnbull import turnbull

NONE = np.empty(0)


def curve(group, times):
    steps = turnbull([group])
    assert steps.converged
    return np.r_[1.0, steps.survival][np.searchsorted(steps.upper, times, "right")]


def test_right_censoring_gives_kaplan_meier():
    failures, censored = np.random.default_rng(1).integers(1, 15, (2, 30)).astype(float)
    times = np.arange(16)
    expected = stats.ecdf(stats.CensoredData(failures, right=censored)).sf.evaluate(times)
    assert curve(Group("a", failures, censored), times) == pytest.approx(expected, abs=1e-10)


def test_late_entry_shrinks_the_risk_set():
    # At 2 there are two units at risk, at 4 three, and at 6 only the one that enters and fails then.
    entries = {"failure_entries": np.array([-np.inf, 2, 6]), "censored_entries": np.array([1.0, 3])}
    group = Group("a", np.array([2.0, 4, 6]), np.array([5.0, 4]), **entries)
    assert curve(group, [1, 2, 4, 6]) == pytest.approx([1, 1 / 2, 1 / 3, 0], abs=1e-10)


def test_one_inspection_each_gives_isotonic_regression():
    times, failed, running = np.arange(1.0, 7), np.array([1, 4, 2, 6, 5, 9]), np.array([9, 5, 8, 3, 4, 2])
    expected = optimize.isotonic_regression(failed / (failed + running), weights=failed + running).x
    group = Group("a", NONE, times, None, running, times, failed)
    assert 1 - curve(group, times) == pytest.approx(expected, abs=1e-6)


def test_intervals_with_late_entry_maximise_the_likelihood():
    rng = np.random.default_rng(2)
    entries = rng.integers(0, 3, 40)
    lower = entries + rng.integers(0, 3, 40)
    upper, running = lower + rng.integers(1, 4, 40), np.array([3, 5, 7, 7])

    def cost(hazards):
        s = np.r_[1, np.cumprod(1 - hazards)]
        return -np.log((s[lower] - s[upper]) / s[entries]).sum() - np.log(s[running]).sum()

    best = optimize.minimize(cost, np.full(7, 0.3), bounds=[(1e-9, 1 - 1e-9)] * 7, tol=1e-13).x
    group = Group("a", NONE, running, lower=lower, upper=upper, interval_entries=entries)
    assert curve(group, np.arange(1, 8)) == pytest.approx(np.cumprod(1 - best), abs=1e-5)


def test_no_failures_give_a_level_curve():
    assert curve(Group("a", NONE, np.array([3.0])), [1, 5]).tolist() == [1, 1]
