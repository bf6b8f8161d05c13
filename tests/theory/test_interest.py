"""Reference priors and matching priors for a function of the parameters, against published forms."""

import numpy as np
import pytest
import sympy as sp
from scipy import special
from theory_models import theorems

from derive import DeriveError
from derive.models.parser import parse_expression
from derive.models.reader import load_model
from derive.theory.fitting import prior_for_fit
from derive.theory.quantities import read_quantity
from derive.theory.tools.floats import Numbers

POINTS = np.array([[0.3, 1.1, 7.0, 0.02], [2.0, 0.6, 3.5, 40.0], [1.4, 0.2, 9.0, 5.0], [0.8, 2.2, 0.1, 3.0]])
slow = pytest.mark.slow


def assert_proportional(prior, symbols, expected):
    ratio = Numbers(dict(zip(symbols, POINTS, strict=False)))(prior) / expected(*POINTS[: len(symbols)])
    assert ratio == pytest.approx(ratio[0], rel=1e-8)


def weibull_by_hand(alpha, beta, shift):
    """With log X = log alpha + Z/beta, both functions below leave pi^2/6 plus a square."""
    return np.sqrt(np.pi**2 / 6 + (shift + np.euler_gamma - 1) ** 2) / alpha


@pytest.mark.parametrize(
    ("model", "text", "common", "expected"),
    [
        ("normal", "mu/sigma", (), lambda mu, sigma: 1 / (sigma**2 * np.sqrt(2 + mu**2 / sigma**2))),
        ("lognormal", "mean", (), lambda mu, sigma: np.sqrt(1 + 2 / sigma**2)),
        ("exponential", "rate[1]/rate[2]", (), lambda first, second: 1 / (first * second)),
        ("exponential", "rate[B]/(rate[A] + rate[B])", (), lambda first, second: 1 / (first * second)),
        ("exponential", "survival(3)", (), lambda rate: 1 / rate),
        ("normal", "quantile(0.9)", (), lambda mu, sigma: 1 / sigma),
        ("weibull", "quantile(0.1)", (), lambda alpha, beta: 1 / (alpha * beta)),
        (
            "weibull",
            "survival(2)",
            (),
            lambda alpha, beta: 1 / (alpha**2 * weibull_by_hand(alpha, beta, beta * np.log(2 / alpha))),
        ),
        (
            "normal",
            "Phi((mu[1] - mu[2])/(sqrt(2)*sigma))",
            ("sigma",),
            lambda a, b, sigma: 1 / (sigma**2 * np.sqrt(8 + (a - b) ** 2 / sigma**2)),
        ),
        pytest.param(
            "weibull",
            "mean",
            (),
            lambda alpha, beta: weibull_by_hand(alpha, beta, special.digamma(1 + 1 / beta)) / beta,
            marks=slow,
        ),
        pytest.param(
            "log_logistic",
            "survival(1000)",
            (),
            lambda shape, scale: (
                1 / (scale * np.sqrt(3 + np.pi**2 + 3 * (shape * np.log(scale / 1000)) ** 2))
            ),
            marks=slow,
        ),
        pytest.param("poisson", "survival(100)", (), lambda rate: rate**-0.5, marks=slow),
        pytest.param(
            "gamma", "mean", (), lambda a, scale: np.sqrt(special.polygamma(1, a) - 1 / a) / scale, marks=slow
        ),
        pytest.param(
            "shifted_exponential", "sigma[1]/sigma[2]", (), lambda a, b, c, d: 1 / (c * d), marks=slow
        ),
    ],
)
def test_reference_priors(model, text, common, expected):
    interest = theorems(model).interest(text, common=common)
    assert_proportional(interest.reference, interest.space.symbols, expected)


@slow
def test_a_quantile_with_no_closed_form():
    interest = theorems("gamma").interest("quantile(0.1)")
    shape, scale = np.array([0.5, 1.3, 6.0]), np.array([2.0, 0.7, 1.1])
    at = Numbers(dict(zip(interest.space.symbols, (shape, scale), strict=True)))
    assert at(interest.function) == pytest.approx(scale * special.gammaincinv(shape, 0.1), rel=1e-8)
    slope = np.log(special.gammaincinv(shape + 1e-5, 0.1) / special.gammaincinv(shape - 1e-5, 0.1)) / 2e-5
    ratio = (
        at(interest.reference) * scale / np.sqrt(special.polygamma(1, shape) - 2 * slope + shape * slope**2)
    )
    assert ratio == pytest.approx(ratio[0], rel=1e-6)


def test_the_lognormal_mean_and_its_prior_are_in_closed_form():
    interest = theorems("lognormal").interest("mean")
    mu, sigma = interest.space.symbols
    assert (interest.core, interest.reference) == (mu + sigma**2 / 2, sp.sqrt(sigma**2 + 2) / sigma)


@pytest.mark.parametrize(
    ("model", "text", "known", "cause"),
    [
        ("normal", "mu[1]*mu[2]", {"sigma": 1}, "does not factorise when it replaces mu_1 or mu_2"),
        ("exponential", "rate[1] - rate[2]", {}, "no parameter was found"),
        ("exponential", "survival(1000)[1]/survival(1000)[2]", {}, "no parameter was found"),
        # It turns back only where the ratio passes 100.
        ("exponential", "(rate[1]/rate[2] - 100)^2", {}, "no parameter was found"),
    ],
)
def test_why_there_is_no_reference_prior(model, text, known, cause):
    interest = theorems(model).interest(text, known)
    assert interest.reference is None
    assert cause in interest.reason


@slow
def test_without_a_reference_prior_a_fit_takes_jeffreys():
    assert "Jeffreys" in prior_for_fit("exponential", "rate[A] - rate[B]", ["A", "B"]).description


@pytest.mark.parametrize(
    ("model", "text", "jeffreys", "reference"),
    [
        ("weibull", "beta", False, True),
        ("normal", "mu", True, True),
        ("normal", "sigma", False, True),
        ("normal", "mu/sigma", False, True),
        ("lognormal", "mean", False, False),
        ("exponential", "rate[1]/rate[2]", True, True),
    ],
)
def test_matching(model, text, jeffreys, reference):
    found = theorems(model)
    assert found.matching(found.interest(text)) == {"jeffreys": jeffreys, "reference": reference}


def test_the_class_of_matching_priors_is_that_of_the_orthogonal_parameter():
    """Cox and Reid's parameter for the Weibull is alpha exp((1 - gamma)/beta)."""
    found, (alpha, beta) = theorems("weibull"), sp.symbols("alpha beta")
    interest, omega = found.interest("beta"), alpha * sp.exp((1 - sp.EulerGamma) / beta)
    assert found.matches(interest, 1 / (alpha * beta * (1 + omega**2)))
    assert not found.matches(interest, 1 / (alpha * beta * (1 + alpha**2)))
    (orthogonal,) = found.matching_of(interest).family.orthogonal
    assert_proportional(sp.exp(orthogonal), interest.space.symbols, sp.lambdify((alpha, beta), omega))


@slow
def test_fit_gets_factors_in_the_language_of_model_files():
    model, found = load_model("weibull"), prior_for_fit("weibull", "survival(2)", ["A"])
    product = sp.Mul(
        *(
            parse_expression(f, dict(zip(model.names, model.symbols, strict=True)))
            for f in found.factors.values()
        )
    )
    assert found.log_weight is None
    assert_proportional(
        product, model.symbols, lambda a, b: 1 / (a**2 * weibull_by_hand(a, b, b * np.log(2 / a)))
    )


@slow
def test_fit_gets_a_weight_for_a_prior_that_ties_groups_together():
    found = prior_for_fit("normal", "(mu[B] - mu[A])/sigma", ["A", "B", "C"], common=["sigma"])
    a, b, sigma = POINTS[:3]
    values = {("mu", "A"): a, ("mu", "B"): b, ("sigma", None): sigma}
    assert (set(found.weight_terms), found.factors) == (set(values), {"mu": "1", "sigma": "1/sigma"})
    ratio = np.exp(found.log_weight(values)) * np.sqrt(8 * sigma**2 + (a - b) ** 2)
    assert ratio == pytest.approx(ratio[0])


@slow
def test_a_common_parameter_is_weighed_once_whatever_the_number_of_groups():
    one, two = (prior_for_fit("gamma", "quantile(0.5)", groups, common=["shape"]) for groups in ("A", "AB"))
    values = {("shape", None): POINTS[3]}
    assert two.log_weight(values) == pytest.approx(one.log_weight(values))
    assert ("one group alone" in one.description, "one group alone" in two.description) == (False, True)


@pytest.mark.parametrize(
    ("model", "text", "cause"),
    [
        ("normal", "(mu - 100)^2", "not monotone"),
        ("normal", "1/mu", "not monotone"),
        ("normal", "tan(mu)", "not monotone"),
        ("exponential", "rate*exp(-rate/1000)", "not monotone"),
        ("normal", "min(mu - 90, 110 - mu)/(3*sigma)", "has a corner"),
        ("normal", "log(1000 - mu)", "not a finite real number"),
        ("normal", "mu^2", "not monotone"),
        ("normal", "log(mu)", "not a finite real number"),
        ("normal", "mu[1] - mu", "Say whose"),
        ("normal", "3", "does not depend"),
        ("normal", "quantile(1)", "between 0 and 1"),
        ("normal", "survival(mu)", "takes a number"),
        ("normal", "median", "no parameter 'median'"),
        ("exponential", "survival(-1)", "not inside the support"),
        pytest.param("pareto", "mean", "not finite", marks=slow),
        pytest.param("poisson", "quantile(0.5)", "moves in steps", marks=slow),
    ],
)
def test_what_cannot_stand_for_a_parameter_is_refused(model, text, cause):
    with pytest.raises(DeriveError, match=cause):
        theorems(model).interest(text)


def test_a_label_is_any_text():
    model = load_model("weibull")
    assert read_quantity(model, "quantile(1/10)[30 kV]/mean[a-b (2)]").labels == ("30 kV", "a-b (2)")
    with pytest.raises(DeriveError, match="no group 'C'"):
        read_quantity(model, "beta[C]", ["A", "B"])
