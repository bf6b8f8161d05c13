"""What must hold for every catalogue model, on seeded random data."""

from decimal import Decimal
from pkgutil import resolve_name
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import derive
from derive.models.files import COMPILED
from derive.runtime.marginals import strategies

TESTED = {
    "exponential": "rate",
    "gamma": "shape",
    "half_logistic": "sigma",
    "half_normal": "sigma",
    "inverse_gaussian": "lam",
    "log_logistic": "shape",
    "lognormal": "sigma",
    "normal": "mu",
    "pareto": "shape",
    "poisson": "rate",
    "rayleigh": "sigma",
    "shifted_exponential": "sigma",
    "weibull": "beta",
}
# The two-parameter model that no rule reduces is slow, and in mpmath very slow. It gets one parameter.
KNOWN = {"log_logistic": {"equal": "scale", "known": {"shape": 1.5}}}
models = pytest.mark.parametrize("name", TESTED)
cases = st.tuples(
    st.integers(0, 2**32), st.sampled_from([1e-3, 0.3, 3.0]), st.integers(3, 5), st.integers(3, 5)
)


def draw(name, case, batch=()):
    seed, spread, *sizes = case
    random = np.random.default_rng(seed)
    if name == "poisson":
        return [random.poisson(10 * spread, (*batch, n)).astype(float) for n in sizes]
    return [np.exp(random.normal(0, spread, (*batch, n))) for n in sizes]


def run(name, data, **options):
    return derive.bayes_factor(name, data, **KNOWN.get(name, {"equal": TESTED[name]}), **options)


def assert_agree(first, second, row=()):
    for method, logs in second.log_bayes_factor.items():
        allowed = first.log_error[method][row] + second.log_error[method].astype(float)
        assert (np.abs(first.log_bayes_factor[method][row] - logs).astype(float) <= allowed).all(), method
        assert (allowed <= 2e-9 * np.maximum(1, np.abs(logs).astype(float))).all()


def test_the_whole_catalogue_is_covered():
    assert sorted(TESTED) == list(COMPILED)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in ("gamma", "inverse_gaussian"))) for n in TESTED]
)
@settings(max_examples=3)
@given(case=cases)
def test_float64_is_within_its_stated_error_of_mpmath(name, case):
    data, options = draw(name, case), {"max_training_samples": 2, "fraction": 0.6}
    assert_agree(run(name, data, **options), run(name, data, digits=17, **options))


@pytest.mark.parametrize("name", [name for name in TESTED if name != "poisson"])
@settings(max_examples=6)
@given(case=cases, power=st.sampled_from([-100, 100]) | st.integers(-100, 100))
def test_units_do_not_matter(name, case, power):
    # A power of two changes no digit of the data.
    unit, data = 2.0 ** round(power * np.log2(10)), draw(name, (case[0], max(case[1], 0.3), *case[2:]))
    assert_agree(run(name, data, fraction=0.6), run(name, [values * unit for values in data], fraction=0.6))


@models
@settings(max_examples=6)
@given(case=cases)
def test_the_order_of_rows_and_groups_does_not_matter_and_posteriors_sum_to_one(name, case):
    data, random = draw(name, (case[0], max(case[1], 0.3), *case[2:])), np.random.default_rng(case[0])
    result = run(name, data)
    assert_agree(result, run(name, [random.permutation(values) for values in data[::-1]]))
    assert [posterior.sum() for posterior in result.posterior.values()] == pytest.approx([1, 1, 1], abs=1e-15)


@models
@settings(max_examples=2)
@given(case=cases)
def test_a_batch_equals_its_data_sets_one_by_one(name, case):
    data = draw(name, (case[0], max(case[1], 0.3), *case[2:]), batch=(2, 3))
    batch = run(name, data)
    assert batch.posterior["median"].shape == (2, 3, 2)
    for row in np.ndindex(2, 3):
        assert_agree(batch, run(name, [values[row] for values in data]), row)


FAST_WAYS = {
    "half_logistic": ["evidence.on_one_grid", "training._pair_by_table"],
    "shifted_exponential": ["broadcast._some"],
}


@pytest.mark.parametrize("name", FAST_WAYS)
def test_the_fast_ways_through_a_large_batch_agree_with_the_plain_ones(name, monkeypatch):
    spies = {}
    for way in FAST_WAYS[name]:
        path = f"derive.runtime.marginals.{way}"
        monkeypatch.setattr(path, spies.setdefault(way, Mock(wraps=resolve_name(path))))
    data = draw(name, (1, 1.0, 6, 8), batch=(450,))
    data[0][1, 0], data[0][2, 0], data[0][3, 0] = data[0][1, 1], 1e-13, 1e13
    batch = run(name, data, threads=2)
    calls = {way: spy.call_count for way, spy in spies.items()}
    assert all(calls.values()), calls
    monkeypatch.setattr(strategies, "STRATEGIES", (strategies.CLOSED_FORM, strategies.QUADRATURE))
    for row in (0, 1, 2, 3, 449):
        alone = run(name, [values[row] for values in data])
        assert_agree(batch, alone, row)
        assert batch.training.improper[row] == alone.training.improper
    assert calls == {way: spy.call_count for way, spy in spies.items()}


def test_only_the_data_set_that_needs_mpmath_is_redone():
    data = draw("gamma", (5, 0.5, 4, 4), batch=(3,))
    data[0][1] = 1 + (data[0][1] - 1) * 1e-8
    result = run("gamma", data, methods=["fractional"])
    assert result.redone_data_sets == 1
    assert "redone in mpmath" in result.warnings[0]
    assert_agree(result, run("gamma", [values[1] for values in data], methods=["fractional"], digits=17), 1)


def test_only_the_training_samples_that_need_mpmath_are_redone():
    """In float64 the closest pair looks tied, but it is not, and so it counts."""
    data, options = (
        [[1, Decimal("1.00000000000000001"), 2.5, 4]],
        {"fix": {"shape": 2}, "methods": ["arithmetic", "median"]},
    )
    result = derive.bayes_factor("gamma", data, **options)
    assert (result.redone_training_samples, result.training.improper) == (1, 0)
    assert_agree(result, derive.bayes_factor("gamma", data, digits=12, **options))


def test_decimals_that_float64_cannot_hold_are_not_rounded_away():
    """The normal's answer does not depend on the origin."""
    small = [["0.033", "0.001", "0.032", "0.018"], ["0.014", "0.129", "0.179", "0.162"]]
    large = [[Decimal(value) + 1_700_000_000 for value in values] for values in small]
    assert_agree(*(derive.bayes_factor("normal", data, equal="sigma") for data in (large, small)))
