"""The models that are compiled at first use, and a threefold integral, against sums of SciPy's densities."""

from functools import reduce

import numpy as np
import pytest
from scipy import special, stats

import derive
from derive.models.files import COMPILED, catalogue

REAL = [[0.3, -1.2, 0.9, 2.1, 0.1, -0.4, 1.3, 0.6], [1.4, 3.9, -2.2, 0.6, 0.2, 1.9, -0.8, 2.6]]
UNIT = [[0.21, 0.55, 0.34, 0.8, 0.47, 0.12, 0.6, 0.4], [0.62, 0.9, 0.71, 0.15, 0.85, 0.5, 0.77, 0.3]]
POSITIVE = (-np.log(UNIT)).tolist()
COUNTS, TRIALS = [[1, 1, 4, 2, 1, 3], [9, 1, 30, 2, 1, 5]], [[0, 1, 1, 0, 1, 1], [0, 0, 1, 0, 0, 1]]
B = 0.75


def line(count, reach):
    """Nodes that crowd around 0, and their weights."""
    t, step = np.linspace(-np.arcsinh(2 * reach), np.arcsinh(2 * reach), count, retstep=True)
    return np.sinh(t) / 2, np.cosh(t) * step / 2


def positive(count=301, reach=40):
    u, weights = line(count, reach)
    return np.exp(u), np.exp(u) * weights


def between(low, high, count):
    nodes, weights = special.roots_legendre(count)
    return low + (high - low) * (nodes + 1) / 2, (high - low) * weights / 2


def unit():
    """Jeffreys' priors have square roots at the ends, which are smooth in this angle."""
    angle, weights = between(0, np.pi / 2, 80)
    return np.sin(angle) ** 2, np.sin(2 * angle) * weights


def plain(log_density, prior, axes, data):
    """log B for separate against equal values of the first parameter, with the others separate."""
    grid = np.meshgrid(*(nodes for nodes, _ in axes), indexing="ij", sparse=True)
    with np.errstate(all="ignore"):
        weights = reduce(np.multiply.outer, (weights for _, weights in axes[1:]), 1.0) * prior[1](*grid)
        outer = axes[0][1] * prior[0](axes[0][0])
        logs = [np.nan_to_num(sum(log_density(x, *grid) for x in group), nan=-np.inf) for group in data]
    found = []
    for b in (1, B):
        first, second = ((np.exp(b * log) * weights).reshape(len(outer), -1).sum(axis=1) for log in logs)
        found.append(np.log((outer @ first) * (outer @ second) / (outer @ (first * second))))
    return found[0] - found[1]


def fractional(model, data, tested, **question):
    result = derive.bayes_factor(model, data, equal=tested, fraction=B, methods=["fractional"], **question)
    return result.log_bayes_factor["fractional"][1]


def flat(*_):
    return 1.0


def inverse(*values):
    return 1 / values[-1]


def gamma_shape(k):
    return np.sqrt(np.maximum(special.polygamma(1, k) - 1 / k, 0))


def lindley(x, theta):
    return np.logaddexp(
        stats.gamma.logpdf(x, 1, scale=1 / theta) + np.log(theta), stats.gamma.logpdf(x, 2, scale=1 / theta)
    ) - np.log1p(theta)


def scale_of(law):
    return "sigma", POSITIVE, lambda x, s: law.logpdf(x, scale=s), (inverse, flat), [positive()]


def location_and_scale(law):
    return (
        "sigma",
        REAL,
        lambda x, s, m: law.logpdf(x, m, s),
        (inverse, flat),
        [positive(121, 12), line(801, 2e4)],
    )


def shape_and_scale(name, law, factor):
    axes = [positive(201, 25), positive(1201, 200)]
    return name, POSITIVE, lambda x, c, s: law.logpdf(x, c, scale=s), (factor, inverse), axes


CASES = {
    "bernoulli": ("p", TRIALS, stats.bernoulli.logpmf, (lambda p: (p - p * p) ** -0.5, flat), [unit()]),
    "geometric": (
        "p",
        COUNTS,
        lambda k, p: stats.geom.logpmf(k + 1, p),
        (lambda p: 1 / (p * np.sqrt(1 - p)), flat),
        [unit()],
    ),
    "lindley": (
        "theta",
        POSITIVE,
        lindley,
        (lambda t: np.sqrt(2 / t**2 - 1 / (1 + t) ** 2), flat),
        [positive()],
    ),
    "maxwell": scale_of(stats.maxwell),
    "half_cauchy": scale_of(stats.halfcauchy),
    "levy": ("scale", *scale_of(stats.levy)[1:]),
    "gumbel": location_and_scale(stats.gumbel_r),
    "logistic": location_and_scale(stats.logistic),
    "cauchy": location_and_scale(stats.cauchy),
    "laplace": location_and_scale(stats.laplace),
    "frechet": shape_and_scale("shape", stats.invweibull, inverse),
    "inverse_gamma": shape_and_scale("shape", stats.invgamma, gamma_shape),
    "nakagami": shape_and_scale("m", stats.nakagami, gamma_shape),
    "generalised_pareto": shape_and_scale("xi", stats.genpareto, lambda xi: 1 / (1 + xi)),
    # These three have no posterior under the reference prior.
    "lomax": shape_and_scale("shape", stats.lomax, lambda c: np.exp(-c)),
    "gompertz": shape_and_scale("shape", stats.gompertz, lambda c: np.exp(-c)),
    "birnbaum_saunders": shape_and_scale("alpha", stats.fatiguelife, lambda c: np.exp(-c)),
}
GIVEN = {"lomax", "gompertz", "birnbaum_saunders"}
# The sums have corners for these. The others are smooth.
ROUGH = {"laplace": 1e-4}


def test_every_such_model_has_a_case():
    elsewhere = {"uniform", "zipf"}
    assert set(catalogue()) - set(COMPILED) == {*CASES, "beta", *elsewhere}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_a_catalogue_model_gives_the_plain_sum(name):
    tested, data, log_density, prior, axes = CASES[name]
    given = {tested: f"exp(-{tested})"} if name in GIVEN else None
    right = plain(log_density, prior, axes, data)
    assert fractional(name, data, tested, prior=given) == pytest.approx(right, abs=ROUGH.get(name, 1e-7))


@pytest.mark.slow
def test_beta_takes_jeffreys_prior_with_its_common_factor_shared():
    (a, over_a), (b, over_b) = positive(161, 12), positive(161, 12)
    a = a[:, None]
    first, second, both = (special.polygamma(1, value) for value in (a, b, a + b))
    own = np.sqrt(np.maximum(second - both, 0))
    tested = np.sqrt(np.maximum(first - both - both**2 / (second - both), 0))
    found = []
    for power in (1, B):
        terms = [np.exp(power * sum(stats.beta.logpdf(x, a, b) for x in group)) * own for group in UNIT]
        apart = np.prod([over_a @ (term * tested) @ over_b for term in terms])
        found.append(
            np.log(apart / (over_a @ np.prod([term * np.sqrt(tested) @ over_b for term in terms], 0)))
        )
    assert fractional("beta", UNIT, "a") == pytest.approx(found[0] - found[1], abs=1e-7)


@pytest.mark.slow
def test_three_integrals_that_no_rule_removes():
    model = derive.model(
        "c*exp(-(x - m)/s)/(s*(1 + exp(-(x - m)/s))^(c + 1))",
        "real",
        {"c": "1/2 < c < 3", "m": "real", "s": "s > 0"},
        prior={"c": "1/(1 + c^2)"},
    )
    axes, prior = (
        [between(0.5, 3, 20), line(301, 2e3), positive(101, 8)],
        (lambda c: 1 / (1 + c * c), inverse),
    )
    right = plain(stats.genlogistic.logpdf, prior, axes, REAL)
    assert fractional(model, REAL, "c") == pytest.approx(right, abs=1e-7)
