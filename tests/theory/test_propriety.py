"""Conditions for a finite marginal, against those found by hand from each integrand's ends."""

from pathlib import Path

import pytest
import sympy as sp
from theory_models import theorems

import derive
from derive.runtime.hypotheses.question import Question, ask
from derive.theory import propriety
from derive.theory.propriety import K
from derive.theory.tools.asymptotics import LOG, Expander, Series, U

MODELS = Path(__file__).parents[1] / "models"
slow, HALF = pytest.mark.slow, sp.S.Half


@pytest.mark.parametrize(
    ("model", "question", "expected"),
    [
        # For each hypothesis: the bound on b n, whether values must differ, and whether that is necessary.
        ("weibull", {"fix": {"beta": 1}}, [(None, False, True), (1, True, True)]),
        ("weibull", {"equal": "beta"}, [(K, True, True), (1, True, True)]),
        pytest.param(
            "normal", {"equal": "mu", "common": ["sigma"]}, [(1, True, True), (K, True, True)], marks=slow
        ),
        pytest.param("half_logistic", {"equal": "sigma"}, [(None, False, True)] * 2, marks=slow),
        # With equal values these two are finite for b n < 1, so unequal values are not necessary.
        pytest.param("shifted_exponential", {"equal": "sigma"}, [(None, True, False)] * 2, marks=slow),
        pytest.param(
            "inverse_gaussian", {"equal": "lam"}, [(K / 2, True, False), (HALF, True, False)], marks=slow
        ),
        pytest.param("gamma", {"fix": {"shape": 1}}, [(None, False, True), (1, True, True)], marks=slow),
    ],
)
def test_conditions(model, question, expected):
    found = theorems(model).propriety(ask(["alpha", "beta", "mu", "sigma", "lam", "shape"], **question))
    assert [(each.least, each.distinct, each.sharp) for each in found] == expected
    assert all(each.confirmed and not each.numerical for each in found)


@slow
def test_a_condition_that_the_support_guarantees_is_not_stated():
    (found,) = theorems(MODELS / "binomial.toml").propriety(Question("compare"))
    assert (found.least, found.others, found.distinct) == (None, (), False)


@slow
def test_nothing_is_claimed_for_a_prior_with_a_pole_far_from_the_trials():
    found = derive.show("exponential", prior={"rate": "1/(rate - 500)^2"}).to_dict()
    assert found["propriety"] is None
    assert "pole" in found["undefined"]["propriety"]


@slow
@pytest.mark.parametrize("model", ["logistic", "laplace"])
def test_nested_integrals_and_corners_are_only_seen_numerically(model):
    (found,) = theorems(MODELS / f"{model}.toml").propriety(Question("compare"))
    assert (found.least, found.distinct, found.numerical) == (1, True, True)


@slow
def test_a_wrong_order_is_caught_and_the_condition_is_read_from_trials(monkeypatch):
    growing = Expander.growing

    def off_by_a_half(self, series):
        return [(scale, c + HALF if scale == LOG else c) for scale, c in growing(self, series)]

    monkeypatch.setattr(Expander, "growing", off_by_a_half)
    (found,) = theorems("weibull").propriety(Question("compare"))
    assert (found.least, found.distinct, found.numerical) == (1, True, True)
    monkeypatch.setattr(propriety.Prover, "_check", lambda *_: None)
    (found,) = theorems("weibull").propriety(Question("compare"))
    assert (found.least, found.numerical) == (1, True)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (sp.loggamma(2 * U) - 2 * sp.loggamma(U), 2 * sp.log(2) * U + sp.log(U) / 2),
        (sp.log(sp.polygamma(1, U) - 1 / U), -2 * sp.log(U)),
        (sp.log(1 - sp.exp(-3 / U)), -sp.log(U)),
        (sp.log(U + sp.exp(2 * U)), 2 * U),
        (sp.sqrt(U**2 + 4 * U), U),
    ],
)
def test_orders(expression, expected):
    expander = Expander(theorems("exponential")._derivation.density.algebra, {}, [])
    series = expander.series(expression)
    assert isinstance(series, Series)
    assert sp.Add(*(c * U**a * sp.log(U) ** b for (a, b), c in expander.growing(series))) == expected
