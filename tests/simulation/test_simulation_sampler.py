"""Samplers made from a density alone, against SciPy's distribution functions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from derive import DeriveError
from derive.loading import load_evaluator
from derive.models.files import COMPILED
from derive.runtime.contract.evaluator import Formula, Support
from derive.simulation.sampler import make_sampler

SHARES = np.concatenate([[0, 1e-12, 1 - 2**-53], np.random.default_rng(0).random(5000)])
CATALOGUE = [
    ("exponential", (4,), stats.expon(scale=0.25)),
    ("gamma", (0.1, 2), stats.gamma(0.1, scale=2)),
    ("gamma", (1e6, 1e-50), stats.gamma(1e6, scale=1e-50)),
    ("half_logistic", (2,), stats.halflogistic(scale=2)),
    ("half_normal", (3,), stats.halfnorm(scale=3)),
    ("inverse_gaussian", (1000, 0.01), stats.invgauss(1e5, scale=0.01)),
    ("log_logistic", (0.2, 2), stats.fisk(0.2, scale=2)),
    ("lognormal", (1, 30), stats.lognorm(30, scale=np.e)),
    ("normal", (-1000, 0.01), stats.norm(-1000, 0.01)),
    ("normal", (3, 1e20), stats.norm(3, 1e20)),
    ("pareto", (0.05, 3), stats.pareto(0.05, scale=3)),
    ("poisson", (1e-4,), stats.poisson(1e-4)),
    ("poisson", (3,), stats.poisson(3)),
    ("poisson", (1e4,), stats.poisson(1e4)),
    ("rayleigh", (2,), stats.rayleigh(scale=2)),
    ("shifted_exponential", (5, 2), stats.expon(5, 2)),
    ("weibull", (2, 0.05), stats.weibull_min(0.05, scale=2)),
    ("weibull", (2, 500), stats.weibull_min(500, scale=2)),
]


def written(log_density, lower=None, upper=None, discrete=False):
    """An evaluator with only what a sampler reads, which saves compiling a model."""
    support = Support(lambda xp, rate: (lower, upper), "the support", discrete, discrete, discrete)
    return replace(
        load_evaluator("exponential"),
        terms={"failed": Formula(lambda xp, x, rate: log_density(x))},
        support=support,
    )


def worst_error(evaluator, values, cdf):
    x = make_sampler(evaluator, values).quantile(SHARES)
    assert evaluator.inside(x, values).all()
    below = cdf(x - 1) if evaluator.support.discrete else cdf(x)
    return np.maximum(below - SHARES, SHARES - cdf(x)).max()


def test_every_compiled_model_is_covered():
    assert {name for name, _, _ in CATALOGUE} == set(COMPILED)


@pytest.mark.parametrize(("name", "values", "reference"), CATALOGUE)
def test_quantiles_of_catalogue_models(name, values, reference):
    evaluator = load_evaluator(name)
    assert worst_error(evaluator, dict(zip(evaluator.names, values, strict=True)), reference.cdf) < 1e-9


@pytest.mark.parametrize(
    "reference",
    [
        stats.cauchy(7, 2),
        stats.t(0.3),
        stats.laplace(-2),
        stats.uniform(1, 3),
        stats.triang(0.3),
        stats.weibull_max(0.7),
        stats.rv_histogram(([1, 0, 5], [0.0, 1.3, 2.1, 2.7]), density=False),
    ],
)
def test_other_shapes_and_supports(reference):
    assert worst_error(written(reference.logpdf, *reference.support()), {"rate": 1}, reference.cdf) < 1e-9


def test_two_distant_peaks():
    first, second = stats.norm(-40, 0.5), stats.norm(300, 0.01)
    evaluator = written(lambda x: np.logaddexp(first.logpdf(x), second.logpdf(x)) - np.log(2))
    assert worst_error(evaluator, {"rate": 1}, lambda x: (first.cdf(x) + second.cdf(x)) / 2) < 1e-9


@pytest.mark.parametrize("power", [0.5, 0.25])
def test_a_density_infinite_at_both_edges_is_as_exact_as_the_floats_there(power):
    reference = stats.beta(power, power)
    in_the_last_floats = reference.sf(1 - 2**-52)
    assert worst_error(written(reference.logpdf, 0, 1), {"rate": 1}, reference.cdf) < in_the_last_floats


@pytest.mark.parametrize(
    ("log_mass", "ends", "cdf"),
    [
        (lambda x: -np.log(x) - np.log1p(x), (1, None), lambda x: x / (x + 1)),
        (lambda x: -1.5 * np.log(x) - np.log(special.zeta(1.5)), (1, None), None),
        (stats.geom(1e-7).logpmf, (1, None), stats.geom(1e-7).cdf),
        (stats.binom(12, 0.9).logpmf, (0, 12), stats.binom(12, 0.9).cdf),
        (lambda x: np.log(np.tanh(0.15)) - 0.3 * abs(x), (None, None), stats.dlaplace(0.3).cdf),
    ],
)
def test_discrete_tails_and_supports(log_mass, ends, cdf):
    cdf = cdf or (lambda x: 1 - special.zeta(1.5, x + 1) / special.zeta(1.5))
    assert worst_error(written(log_mass, *ends, discrete=True), {"rate": 1}, cdf) < 1e-9


def test_draws_follow_the_distribution():
    sampler = make_sampler(load_evaluator("gamma"), {"shape": 0.5, "scale": 3})
    x = sampler.draw(np.random.default_rng(1), (200, 100))
    assert x.shape == (200, 100)
    assert stats.kstest(x.ravel(), stats.gamma(0.5, scale=3).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("evaluator", "values", "message"),
    [
        (load_evaluator("gamma"), {"shape": 0.001, "scale": 1}, "nearer to an edge"),
        (load_evaluator("pareto"), {"shape": 0.005, "threshold": 3}, "adds up to 0.96"),
        (load_evaluator("normal"), {"mu": 1e20, "sigma": 1}, "Cannot draw from normal"),
        (written(lambda x: -x / 2, 0), {"rate": 1}, "adds up to 2"),
        (written(lambda x: np.nan * x, 0), {"rate": 1}, "adds up to 0"),
        (written(lambda x: 0 * x, 2, 1), {"rate": 1}, "is empty"),
    ],
)
def test_what_cannot_be_drawn_is_refused(evaluator, values, message):
    with pytest.raises(DeriveError, match=message):
        make_sampler(evaluator, values)
