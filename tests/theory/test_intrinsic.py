"""Intrinsic priors against their definition, worked by hand, and against the intrinsic Bayes factor."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats
from theory_models import theorems

import derive
from derive.runtime.hypotheses.question import ask
from derive.theory.intrinsic.formulas import Finder
from derive.theory.intrinsic.integrals import depth
from derive.theory.tools.floats import Numbers

NAMES = ["rate", "mu", "sigma", "alpha", "beta"]
slow = pytest.mark.slow


def quad(function, lower=0.0, upper=np.inf):
    return integrate.quad(function, lower, upper, epsabs=0, epsrel=1e-9, limit=200)[0]


def two_rates(rate_1, rate_2):
    """m1/m2 = r/(1 + r)^2 for the ratio r of the two values, whose density is t/(1 + t r)^2."""
    t = rate_1 / rate_2
    return quad(lambda r: r / (1 + r) ** 2 * t / (1 + t * r) ** 2) / (rate_1 * rate_2)


def normal_mean(mu, sigma):
    """m1/m2 = |x1 - x2|/(pi (x1^2 + x2^2)), or in polar coordinates sqrt(2) |sin a|/(pi r)."""

    def along(a):
        return quad(
            lambda r: np.exp(-(r**2 - 2 * r * np.sqrt(2) * mu * np.cos(a) + 2 * mu**2) / (2 * sigma**2))
        )

    return 2 * quad(lambda a: np.sqrt(2) * np.sin(a) / np.pi * along(a), 0, np.pi) / (2 * np.pi * sigma**3)


def weibull_shape(alpha, beta):
    """m1/m2 = 2 |u| g(u) for the logistic density g, and u = log(x1/x2) is logistic with scale 1/beta."""
    return (
        2
        * quad(lambda u: 2 * u * stats.logistic.pdf(u) * stats.logistic.pdf(u, scale=1 / beta))
        / (alpha * beta)
    )


def two_half_logistics(sigma_1, sigma_2):
    """m1/m2 is the density g of the log of a ratio of two standard values, at log(x1/x2)."""
    z = np.arange(-30, 5, 0.1)

    def g(u):
        return (
            0.1
            * (
                stats.halflogistic.pdf(np.exp(z + u)) * stats.halflogistic.pdf(np.exp(z)) * np.exp(2 * z + u)
            ).sum()
        )

    return (
        0.2
        * sum(g(u) * g(u - np.log(sigma_1 / sigma_2)) for u in np.arange(-15, 15, 0.2))
        / (sigma_1 * sigma_2)
    )


@pytest.mark.parametrize(
    ("model", "question", "expected", "integrals", "proper"),
    [
        ("exponential", {"fix": {"rate": 1}}, lambda rate: 1 / (1 + rate) ** 2, 0, True),
        ("normal", {"fix": {"mu": 0}, "known": {"sigma": 1}}, stats.norm(0, 2**0.5).pdf, 0, True),
        pytest.param("exponential", {"equal": "rate"}, two_rates, 0, False, marks=slow),
        pytest.param(
            "exponential",
            {"fix": {"rate": 5000}},
            lambda rate: 5000 / (5000 + rate) ** 2,
            0,
            True,
            marks=slow,
        ),
        pytest.param("normal", {"fix": {"mu": 0}}, normal_mean, 1, False, marks=slow),
        pytest.param("weibull", {"fix": {"beta": 1}}, weibull_shape, 1, False, marks=slow),
        pytest.param("half_logistic", {"equal": "sigma"}, two_half_logistics, 2, False, marks=slow),
    ],
)
def test_known_priors(model, question, expected, integrals, proper):
    found = theorems(model).intrinsic(ask(NAMES, **question))
    names = [symbol.name for symbol in found.full.symbols]
    for point in ((0.4, 1.7), (3.0, 0.8)):
        value = found.value(dict(zip(names, point, strict=False)))
        assert value == pytest.approx(expected(*point[: len(names)]), rel=1e-6)
    assert (depth(found.prior), found.proper, found.converges) == (integrals, proper, True)
    at = dict(
        zip(
            names,
            [float(found.curve.given.get(s, found.curve.x[7])) for s in found.full.symbols],
            strict=True,
        )
    )
    assert found.curve.density[7] == pytest.approx(expected(*at.values()), rel=1e-2)


@slow
def test_the_conditional_prior_of_the_two_parameter_exponential():
    """The manual's formula, whose mass is 1."""

    def by_hand(mu, sigma, mu_0=0.7, sigma_0=1.6):
        z = 2 * np.maximum(mu, mu_0) * (1 / sigma + 1 / sigma_0)
        tails = (1 + 2 * special.hyperu(1, 1, z)) * np.exp(2 * mu / sigma + 2 * mu_0 / sigma_0 - z)
        return 2 * sigma_0 / (sigma + sigma_0) ** 3 * tails

    kernel = theorems("shifted_exponential").intrinsic(ask(NAMES, equal="sigma")).formulas.kernels[0]
    values = {"mu_1": np.array([0.2, 1.5]), "sigma_1": np.array([3.0, 0.4]), "mu_0_1": 0.7, "sigma_0": 1.6}
    found = Numbers({symbol: values[symbol.name] for symbol in kernel.free_symbols})(kernel)
    assert found == pytest.approx(by_hand(values["mu_1"], values["sigma_1"]), rel=1e-10)
    pieces = (
        integrate.dblquad(by_hand, 0, np.inf, *ends, epsabs=1e-5)[0] for ends in ((0, 0.7), (0.7, np.inf))
    )
    assert sum(pieces) == pytest.approx(1, abs=1e-4)


def test_the_bayes_factor_under_it_draws_towards_the_arithmetic_one():
    found, gaps = theorems("exponential").intrinsic(ask(NAMES, fix={"rate": 1})), []
    for size in (8, 128):
        data = stats.expon.ppf((np.arange(size) + 0.5) / size) / 1.4
        arithmetic = derive.bayes_factor("exponential", [data], fix={"rate": 1}).log_bayes_factor[
            "arithmetic"
        ][1]
        rates = np.arange(0.005, 12, 0.01)
        prior = Numbers({found.full.symbols[0]: rates})(found.prior)
        log = special.logsumexp(size * np.log(rates) - (rates - 1) * data.sum(), b=0.01 * prior)
        gaps.append(log - arithmetic)
        assert found.gaps[size] == pytest.approx(gaps[-1], abs=0.01)
    assert abs(gaps[1]) < abs(gaps[0]) / 8


@slow
def test_a_wrong_formula_is_refused(monkeypatch):
    right = Finder.formulas
    monkeypatch.setattr(
        Finder, "formulas", lambda *a: replace(found := right(*a), prior=found.prior * 21 / 20)
    )
    with pytest.raises(derive.DeriveError, match="does not agree"):
        theorems("exponential").intrinsic(ask(NAMES, fix={"rate": 1}))


@slow
def test_a_null_that_fixes_an_edge():
    """m1/m2 is x below 1 and 0 above it, so the prior is min(b, 1)^2/(2 b^2)."""
    found = theorems("uniform").intrinsic(ask(["a", "b"], fix={"b": 1}, known={"a": 0}))
    assert [found.value({"b": b}) for b in (0.5, 4)] == pytest.approx([1 / 2, 1 / 32])
