"""Families that are not in the catalogue, from their files alone, against brute-force integration."""

from pathlib import Path

import mpmath
import numpy as np
import pytest
from oracle import Family, above_maximum, between, positive, real
from scipy import special, stats

import derive
from derive import Group

MODELS = Path(__file__).parents[1] / "models"
REAL = [[0.3, -1.2, 0.9, 2.1, 0.1], [1.4, 3.9, -2.2, 0.6, 5.3, 2.5]]
POSITIVE = [[0.6, 1.3, 0.9, 2.4, 1.7], [2.2, 0.4, 5.1, 3.3, 1.1, 2.8]]
UNIT = [[0.21, 0.55, 0.34, 0.8, 0.47], [0.62, 0.9, 0.71, 0.15, 0.85, 0.58]]
SIGNED = [[2 * x - 1 for x in group] for group in UNIT]
COUNTS = [[1, 3, 2, 1, 4], [5, 2, 7, 3, 6, 4]]


def flat(v):
    return np.ones_like(v)


def reciprocal(v):
    return 1 / v


def gamma_shape_first(a):
    """sqrt(trigamma(a) - 1/a), by its series where the two cancel."""
    big = np.maximum(a, 100)
    return np.sqrt(
        np.where(
            a < 100, special.polygamma(1, a) - 1 / a, (1 / 2 + 1 / (6 * big) - 1 / (30 * big**3)) / big**2
        )
    )


def linear_information(a):
    """(atanh(a) - a)/a^3."""
    series = sum(a ** (2 * k) / (2 * k + 3) for k in range(20))
    return np.where(np.abs(a) < 0.3, series, (np.arctanh(a) - a) / a**3)


def von_mises_information(kappa):
    near = np.minimum(kappa, 300)
    mean = special.i1e(near) / special.i0e(near)
    return np.where(kappa < 300, 1 - mean / near - mean**2, 1 / (2 * kappa**2))


def truncated_information(rate):
    series = 1 / 12 - rate**2 / 240 + rate**4 / 6048 - rate**6 / 172800
    return np.where(rate < 0.1, series, 1 / rate**2 - np.exp(-rate) / np.expm1(-np.maximum(rate, 0.1)) ** 2)


def nakagami_log_density(x, m, omega):
    return np.log(2 / x) + m * np.log(m * x**2 / omega) - special.gammaln(m) - m * x**2 / omega


def normal_about_100_information(s):
    """The variance of z^2 over s^2, for a standard normal z above -100/s."""
    c = 100 / s
    ratio = stats.norm.pdf(c) / stats.norm.cdf(c)
    return (3 - (c**3 + 3 * c) * ratio - (1 - c * ratio) ** 2) / s**2


@np.vectorize
def student_information(v):
    with mpmath.workdps(120):
        v = mpmath.mpf(v)
        return float(
            mpmath.psi(1, v / 2) - mpmath.psi(1, (v + 1) / 2) - 2 * (v + 5) / (v * (v + 1) * (v + 3))
        )


def narrow(data):
    return positive(data, reach=16)


def fine(data):
    return positive(data, reach=40, panels=130)


def location_scale(law, scale="s"):
    return Family(law, {"m": real, scale: positive}, {"m": flat, scale: reciprocal})


def one(law, name, prior, grid=positive, log_density=None):
    return Family(law, {name: grid}, {name: prior}, log_density)


# name: (the family on paper, data, the tested parameter, the training size for two groups)
FAMILIES = {
    "cauchy": (location_scale(stats.cauchy), REAL, "s", 4),
    "logistic": (location_scale(stats.logistic), REAL, "m", 4),
    "gumbel": (location_scale(stats.gumbel_r), REAL, "s", 4),
    "laplace": (location_scale(stats.laplace, "b"), REAL, "b", 4),
    "frechet": (
        Family(
            lambda a, s: stats.invweibull(a, scale=s),
            {"a": narrow, "s": fine},
            {"a": reciprocal, "s": reciprocal},
        ),
        [[x**0.4 for x in group * 2] for group in POSITIVE],
        "a",
        4,
    ),
    "power_function": (
        Family(
            lambda a, t: stats.powerlaw(a, scale=t),
            {"a": narrow, "theta": above_maximum},
            {"a": reciprocal, "theta": reciprocal},
        ),
        [[x**0.2 for x in group * 2] for group in POSITIVE],
        "a",
        4,
    ),
    "nakagami": (
        Family(
            lambda m, w: stats.nakagami(m, scale=w**0.5),
            {"m": narrow, "omega": fine},
            {"m": gamma_shape_first, "omega": reciprocal},
            nakagami_log_density,
        ),
        [[x**0.3 for x in group * 3] for group in POSITIVE],
        "m",
        4,
    ),
    "inverse_gamma": (
        Family(
            None,
            {"alpha": narrow, "beta": fine},
            {"alpha": gamma_shape_first, "beta": reciprocal},
            lambda x, a, s: a * np.log(s / x) - special.gammaln(a) - s / x - np.log(x),
        ),
        [[x**0.6 for x in group * 3] for group in POSITIVE],
        "alpha",
        4,
    ),
    "uniform": (one(lambda t: stats.uniform(0, t), "theta", reciprocal, above_maximum), POSITIVE, "theta", 2),
    "maxwell": (one(lambda a: stats.maxwell(scale=a), "a", reciprocal), POSITIVE, "a", 2),
    "lindley": (
        one(
            None,
            "theta",
            lambda t: np.sqrt(2 / t**2 - 1 / (1 + t) ** 2),
            log_density=lambda x, t: np.log(t**2 * (1 + x) / (1 + t)) - t * x,
        ),
        POSITIVE,
        "theta",
        2,
    ),
    "topp_leone": (
        one(
            None,
            "nu",
            reciprocal,
            log_density=lambda x, nu: np.log(2 * nu * (1 - x)) + (nu - 1) * np.log(x * (2 - x)),
        ),
        UNIT,
        "nu",
        2,
    ),
    "von_mises": (
        one(
            None,
            "kappa",
            lambda k: np.sqrt(von_mises_information(k)),
            log_density=lambda x, k: k * (np.cos(x) - 1) - np.log(2 * np.pi * special.i0e(k)),
        ),
        [[0.5, -1.2, 0.9, 2.1, -0.7], [1.4, -2.9, -2.2, 0.6, 1.3, 2.5]],
        "kappa",
        2,
    ),
    "truncated_exponential": (
        one(
            None,
            "lam",
            lambda r: np.sqrt(truncated_information(r)),
            log_density=lambda x, r: -r * x - np.log(special.exprel(-r)),
        ),
        UNIT,
        "lam",
        2,
    ),
    "exponential_below_1000": (
        one(
            None,
            "rate",
            lambda r: np.sqrt(truncated_information(1000 * r)),
            fine,
            lambda x, r: -r * x - np.log(special.exprel(-1000 * r)),
        ),
        [[1000 * x for x in group] for group in UNIT],
        "rate",
        2,
    ),
    "normal_about_100": (
        one(
            None,
            "s",
            lambda s: np.sqrt(normal_about_100_information(s)),
            fine,
            lambda x, s: stats.norm.logpdf(x, 100, s) - stats.norm.logcdf(100 / s),
        ),
        [[300 * x for x in group] for group in UNIT],
        "s",
        2,
    ),
    "zero_truncated_poisson": (
        one(
            None,
            "lam",
            lambda r: np.sqrt(special.gammainc(2, r) / r) / -np.expm1(-r),
            log_density=lambda x, r: x * np.log(r) - r - np.log(-np.expm1(-r)),
        ),
        COUNTS,
        "lam",
        2,
    ),
    "geometric": (
        one(lambda p: stats.geom(p, loc=-1), "p", lambda p: 1 / (p * np.sqrt(1 - p)), between(0, 1)),
        COUNTS,
        "p",
        2,
    ),
}


def by_cost(names):
    costly = {"cauchy", "frechet", "nakagami"}
    return [pytest.param(name, marks=pytest.mark.slow) if name in costly else name for name in names]


def complete(data):
    return [(np.array(values, dtype=float), np.array([])) for values in data]


def close(value):
    return pytest.approx(value, abs=1e-9, rel=1e-9)


@pytest.mark.parametrize("name", by_cost(FAMILIES))
def test_fractional_factor_and_training_size(name):
    family, data, tested, size = FAMILIES[name]
    result = derive.bayes_factor(
        MODELS / f"{name}.toml", data, equal=tested, fraction=0.8, methods=["fractional"]
    )
    assert result.log_bayes_factor["fractional"][1] == close(
        family.fractional(complete(data), {"common": [tested]}, {}, 0.8)
    )
    assert result.training.size == size
    assert not result.redone_data_sets


@pytest.mark.parametrize("name", [name for name, (family, *_) in FAMILIES.items() if len(family.grids) == 1])
def test_intrinsic_factors(name):
    family, data, tested, _ = FAMILIES[name]
    found = derive.bayes_factor(MODELS / f"{name}.toml", data, equal=tested).log_bayes_factor
    right = family.intrinsic(complete(data), {"common": [tested]}, {}, [(1, 1)])
    assert (found["arithmetic"][1], found["median"][1]) == close(right)


@pytest.mark.parametrize(
    "name",
    by_cost(["cauchy", "logistic", "gumbel", "laplace", "frechet", "power_function", "uniform", "maxwell"]),
)
def test_censoring_with_a_derived_survival_function(name):
    family, data, tested, _ = FAMILIES[name]
    groups = [(np.array(values[1:]), np.array(values[:1])) for values in data]
    given = [Group(str(i), failures, censored) for i, (failures, censored) in enumerate(groups)]
    result = derive.bayes_factor(
        MODELS / f"{name}.toml", given, equal=tested, fraction=0.9, methods=["fractional"]
    )
    assert result.log_bayes_factor["fractional"][1] == close(
        family.fractional(groups, {"common": [tested]}, {}, 0.9)
    )


def test_a_proper_prior_gives_the_ordinary_bayes_factor():
    family = one(lambda p: stats.binom(8, p), "p", lambda p: (p * (1 - p)) ** -0.5, between(0, 1))
    result = derive.bayes_factor(MODELS / "binomial.toml", COUNTS, equal="p")
    assert (result.training.size, result.fraction) == (0, 0)
    right = family.fractional(complete(COUNTS), {"common": ["p"]}, {}, 0.0)
    assert [logs[1] for logs in result.log_bayes_factor.values()] == close([right] * 3)


def test_a_prior_that_exists_only_numerically():
    def grid(_):
        # The prior has a logarithmic singularity at each end.
        u, log_weight = positive(None, reach=34)
        return (u - 1) / (u + 1), log_weight + np.log(2 / (u + 1) ** 2)

    family = one(None, "a", lambda a: np.sqrt(linear_information(a)), grid, lambda x, a: np.log1p(a * x))
    result = derive.bayes_factor(MODELS / "linear.toml", SIGNED, equal="a")
    assert "Integral" in result.priors[0]["a"]
    assert result.log_bayes_factor["fractional"][1] == close(
        family.fractional(complete(SIGNED), {"common": ["a"]}, {}, 0.0)
    )


@pytest.mark.slow
def test_a_numerical_prior_whose_tail_cancels_in_float64():
    """Student's degrees of freedom. These data leave weight far out in its tail."""
    prior = np.sqrt(student_information(positive(None)[0]))
    family = one(stats.t, "v", lambda _: prior)
    result = derive.bayes_factor(MODELS / "student.toml", SIGNED, equal="v", methods=["fractional"])
    assert (result.training.size, result.warnings) == (2, ())
    assert result.log_bayes_factor["fractional"][1] == close(
        family.fractional(complete(SIGNED), {"common": ["v"]}, {}, 2 / 11)
    )


def test_a_posterior_that_is_never_proper_is_refused():
    """Lomax's density tends to an exponential one along a ray on which 1/(a s) has infinite mass."""
    with pytest.raises(derive.DeriveError, match="diverges for every small sample"):
        derive.bayes_factor(MODELS / "lomax.toml", POSITIVE, equal="s")


@pytest.mark.slow
def test_a_numerical_prior_beside_a_nuisance_parameter():
    """The right value is from a dense grid in log a and log lambda, out to log lambda = -1e16."""
    x = [0.93, 2.16, 0.45, 1.65, 2.79, 1.23, 1.98]
    y = [0.44, 0.16, 0.94, 0.7, 1.62, 0.24]
    result = derive.bayes_factor(
        MODELS / "exponentiated_exponential.toml", [x, y], equal="a", methods=["fractional"]
    )
    assert result.log_bayes_factor["fractional"][1] == close(-0.6997085095548)


def test_an_upper_edge_that_is_common():
    """With y = log(theta), each group's marginal over its shape is a power of a line in y."""

    def log_marginal(groups, b):
        start = np.log(max(map(max, groups)))
        gap, log_weight = positive(None)
        lines = (len(x) * gap + (start - np.log(x)).sum() for x in groups)
        powers = (-b * len(x) * np.log(line) for x, line in zip(groups, lines, strict=True))
        return special.logsumexp(sum(powers) + log_weight)

    def log_ratio(b):
        return sum(log_marginal([x], b) for x in POSITIVE) - log_marginal(POSITIVE, b)

    result = derive.bayes_factor(MODELS / "power_function.toml", POSITIVE, equal="theta")
    assert not result.redone_data_sets
    assert result.log_bayes_factor["fractional"][1] == close(log_ratio(1) - log_ratio(4 / 11))


def test_a_tail_that_falls_like_a_power_of_a_logarithm():
    """With w = -log(1 - p), the logarithmic series has the integrand w^(-bn - 1/2)."""
    w, log_weight = positive(None, reach=120)
    p = -np.expm1(-w)
    excess = np.where(
        w < 1e-2, w**2 * np.polyval([1 / 720, -1 / 120, 1 / 24, -1 / 6, 1 / 2], np.minimum(w, 1)), w - p
    )

    def log_marginal(values, b):
        return special.logsumexp(
            b * (sum(values) * np.log(p) - len(values) * np.log(w))
            + np.log(excess / p) / 2
            - np.log(w)
            + log_weight
        )

    def log_q(values):
        return log_marginal(values, 1) - log_marginal(values, 2 / 11)

    result = derive.bayes_factor(MODELS / "logarithmic.toml", COUNTS, equal="p", methods=["fractional"])
    assert result.training.size == 2
    assert result.log_bayes_factor["fractional"][1] == close(
        log_q(COUNTS[0]) + log_q(COUNTS[1]) - log_q(COUNTS[0] + COUNTS[1])
    )
