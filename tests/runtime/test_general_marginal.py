"""The general marginal against every generated formula, and its terms against mpmath."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from scipy.special import gammaln, logsumexp

from derive import Group
from derive.loading import load_evaluator
from derive.models.files import COMPILED
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.contract.sample import Sample
from derive.runtime.contract.terms import log_term
from derive.runtime.data.observed import observe
from derive.runtime.floats.ball import Ball, as_ball, centre
from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.general import GENERAL, Integrals, formula_for

FAILURES = [[1.3, 2.1, 0.9, 3.4, 1.8], [2.6, 1.1, 4.2, 1.9]]
CENSORED = {"complete": [[], []], "censored": [[2.5, 4.0], [3.0]], "early": [[0.4, 4.0], [0.7]]}
QUICK = ("exponential", "half_logistic", "poisson", "shifted_exponential")


def weighted(xp, values, fraction=1.0):
    column = np.array(values, dtype=float).reshape(-1, 1, 1)
    return (
        xp.data(column),
        xp.array(np.full(column.shape, fraction)),
        xp.constant(Fraction(fraction) * len(values)),
    )


def roles_of(evaluator, prior, separate, common=(), **given):
    fixed = [p for p in evaluator.parameters if p.name not in separate + common]
    return Roles(
        evaluator, prior, separate, common, tuple((p.name, Fraction(given.get(p.name, 0.75))) for p in fixed)
    )


@pytest.mark.parametrize(
    "name", [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in COMPILED]
)
def test_every_generated_formula_is_the_general_marginal(name):
    evaluator, seen = load_evaluator(name), set()
    failures = np.ceil if evaluator.support.discrete else np.array
    for prior in evaluator.priors:
        for (separate, common), marginal in prior.marginals.items():
            for kind in marginal.by_data if marginal not in seen else ():
                roles, found = roles_of(evaluator, prior, separate, common), []
                for way in (kind, GENERAL):
                    with float64(1e-10) as xp:
                        samples = [
                            evaluator.sample_class(way)(
                                xp, weighted(xp, failures(x), 0.75), weighted(xp, c, 0.75)
                            )
                            for x, c in zip(FAILURES, CENSORED[kind], strict=True)
                        ]
                        given = samples if common else samples[0]
                        found.append(as_ball(formula_for(roles, way)(xp, given, *roles.arguments(xp))))
                if not (kind == "censored" and not separate) or evaluator.regular:
                    assert found[1].value == pytest.approx(found[0].value, abs=1e-9), (separate, common, kind)
                    assert np.max(found[1].radius) < 1e-9
            seen.add(marginal)


CDFS = {
    "weibull": lambda x, a, b: -mp.expm1(-((x / a) ** b)),
    "half_logistic": lambda x, s: mp.tanh(x / (2 * s)),
    "lognormal": lambda x, m, s: mp.ncdf((mp.log(x) - m) / s),
    "normal": lambda x, m, s: mp.ncdf((x - m) / s),
    "gamma": lambda x, k, s: mp.gammainc(k, 0, x / s, regularized=True),
    "shifted_exponential": lambda x, m, s: -mp.expm1(-max(x - m, 0) / s),
    "inverse_gaussian": lambda x, m, s: (
        mp.ncdf(mp.sqrt(s / x) * (x / m - 1)) + mp.exp(2 * s / m) * mp.ncdf(-mp.sqrt(s / x) * (x / m + 1))
    ),
}


@pytest.mark.parametrize(
    ("name", "values", "lower", "upper"),
    [
        ("weibull", (2, 1.5), 1, 3),
        ("weibull", (2, 1.5), 1, 1 + 2**-40),
        ("weibull", (2, 1e-14), 1, 100),
        ("weibull", (2, 3), 15, 16),
        ("weibull", (1e200, 3), 1, 2),
        ("half_logistic", (1e13,), 1, 2),
        ("lognormal", (0, 1), 1e-15, 2e-15),
        ("lognormal", (0, 1e15), 1, 50),
        ("normal", (0, 1), 30, 30 + 2**-30),
        ("normal", (0, 1), -31, -30),
        ("gamma", (2.5, 1e12), 1, 2),
        ("gamma", (1e-12, 1), 0.5, 2),
        ("shifted_exponential", (1.5, 2), 1, 3),
        ("inverse_gaussian", (1, 2), 0.01, 0.02),
    ],
)
def test_terms_hold_in_both_tails_and_for_narrow_intervals(name, values, lower, upper):
    with mp.workdps(700):
        below, above = (CDFS[name](*map(mp.mpf, (end, *values))) for end in (lower, upper))
        right = {"interval": mp.log(above - below), "left": mp.log(above), "entry": -mp.log(1 - above)}
    for kind, expected in right.items():
        with float64() as floats:
            for xp, tolerance in ((floats, 1e-11), (Precise(30), 1e-25)):
                columns = [xp.data(np.full((1, 1, 1), float(end))) for end in (lower, upper)]
                given = [xp.constant(Fraction(value)) for value in values]
                found = log_term(xp, load_evaluator(name), kind, columns[kind != "interval" :], given)
                error = abs(centre(found).item() - expected)
                assert error <= tolerance * max(1, abs(expected)), (kind, xp.precise)
                if isinstance(found, Ball):
                    assert error <= found.radius.item() + 1e-300 < 1e-9 * max(1, abs(expected))


@pytest.mark.parametrize("rate", [1e-8, 0.3, 40, 900])
def test_censored_counts_hold_in_both_tails(rate):
    ends = np.array([0, 3, 55.5, 1000])
    logs = np.arange(3000) * np.log(rate) - rate - gammaln(np.arange(3000) + 1)
    right = {
        "right": [logsumexp(logs[int(end) + 1 :]) for end in ends],
        "left": [logsumexp(logs[: int(end) + 1]) for end in ends],
        "interval": [logsumexp(logs[int(end) + 1 : int(end) + 6]) for end in ends],
    }
    for kind, expected in right.items():
        with float64() as xp:
            columns = [xp.data(ends[:, None, None] + step) for step in (0, 5)[: 1 + (kind == "interval")]]
            found = log_term(xp, load_evaluator("poisson"), kind, columns, [xp.constant(Fraction(rate))])
        assert found.value.ravel() == pytest.approx(expected, rel=1e-10, abs=1e-10)


def test_a_mix_of_every_kind_of_term():
    law, rates = stats.expon, np.exp(np.linspace(-40, 6, 4001))
    likelihood = law.pdf(1.3 * rates) * rates * law.sf(2 * rates) * law.cdf(0.5 * rates)
    likelihood *= (np.exp(-rates) - np.exp(-3 * rates)) * np.exp(0.7 * rates)
    evaluator = load_evaluator("exponential")
    with float64() as xp:
        x = {value: weighted(xp, [value]) for value in (1.3, 2, 0.5, 1, 3, 0.7)}
        others = {"left": x[0.5][:2], "interval": (x[1][0], *x[3][:2]), "entry": x[0.7][:2]}
        integrals = Integrals(xp, evaluator, evaluator.priors[0], GENERAL)
        found = integrals.marginal([Sample(xp, x[1.3], x[2], others)], ["rate"], [], {})
    assert found.value.item() == pytest.approx(np.log(likelihood.sum() * 46 / 4000), abs=1e-10)


@pytest.mark.parametrize("digits", [None, 20])
def test_a_profile_is_the_posterior_of_one_parameter(digits):
    """Under 1/sigma, the mean is Student's t about the sample's own."""
    evaluator, x = load_evaluator("normal"), np.array(FAILURES[0])
    factor = Factor(roles_of(evaluator, evaluator.prior("mu", []), ("mu", "sigma")), ((0,),))
    law = stats.t(len(x) - 1, x.mean(), stats.sem(x))
    with float64() as floats:
        xp = Precise(digits) if digits else floats
        profile = Evidence(xp, observe([Group("A", x)])[0]).profile(factor, [Fraction(1)], "mu")
        whole = profile.log_mass()
        found = [profile.log_mass(upper=1), profile.log_mass(lower=500), profile.log_density(xp.constant(2))]
        found = [float(centre(value - whole).item()) for value in found]
    assert found == pytest.approx([law.logcdf(1), law.logsf(500), law.logpdf(2)], abs=1e-9)


def test_the_profile_of_one_groups_parameter_beside_a_common_one():
    evaluator, groups = load_evaluator("normal"), [np.array(x) for x in FAILURES]
    factor = Factor(roles_of(evaluator, evaluator.prior("mu", []), ("mu",), ("sigma",)), ((0,), (1,)))
    pooled = np.sqrt(sum(x.var() * len(x) for x in groups) / 7)
    with float64() as xp:
        observed = observe([Group(str(i), x) for i, x in enumerate(groups)])[0]
        profile = Evidence(xp, observed).profile(factor, [Fraction(1)] * 2, "mu", cell=1)
        found = profile.log_mass(0.5, 2) - profile.log_mass()
    law = stats.t(7, groups[1].mean(), pooled / 2)
    assert found.value.item() == pytest.approx(np.log(law.cdf(2) - law.cdf(0.5)), abs=1e-9)


def test_a_tiny_shape_leaves_a_plateau_that_ends_in_a_cliff():
    """Over the scale, one gamma observation has the marginal 1/x whatever the shape."""
    evaluator = load_evaluator("gamma")
    with float64() as xp:
        integrals = Integrals(xp, evaluator, evaluator.prior("shape", []), GENERAL)
        shapes = {"shape": np.array([[1e-12, 1e-5, 1, 1e3]])}
        found = integrals.marginal([Sample(xp, weighted(xp, [3e40]))], ["scale"], [], shapes)
    assert found.value == pytest.approx(-np.log(3e40), abs=1e-9)
