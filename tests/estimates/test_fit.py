"""Credible intervals, against the classical ones that they equal and against integration done here."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, special, stats

import derive
from derive import Group
from derive.estimates import fit
from derive.theory import fitting

DATA = Path(derive.__file__).parent / "papers" / "data"
MODELS = Path(__file__).parents[1] / "models"
P = np.array([0.5, 0.025, 0.975])
X = np.array([21.8, 70.7, 151.9, 75.3, 12.3, 28.6, 44.0, 97.1])
Y = np.array([24.4, 138.6, 95.5, 98.1, 43.2, 46.9, 210.0])


def ends(estimate):
    return np.array([estimate.median, estimate.lower, estimate.upper])


def assert_right(estimate, right):
    assert estimate.error <= 1e-6
    assert ends(estimate) == pytest.approx(right, rel=estimate.error, abs=0)


def assert_splits(estimate, probability_below):
    """The independent distribution function crosses each probability within a millionth of the estimate."""
    assert estimate.error <= 1e-6
    for value, wanted in zip(ends(estimate), P, strict=True):
        assert (
            probability_below(value - 1e-6 * abs(value))
            < wanted
            < probability_below(value + 1e-6 * abs(value))
        )


@pytest.mark.parametrize(
    ("x", "y", "level"),
    [(X, Y, 0.95), (X, Y, 0.2), (X, Y, 0.99999), (X[:1] * 1e-150, np.tile(Y, 3000), 0.99)],
)
def test_rates_have_the_chi_squared_and_f_intervals(x, y, level):
    p = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
    found = fit("exponential", {"A": x, "B b": y}, of=["rate[A]/rate[B b]", "mean"], level=level).estimates
    assert list(found) == ["rate[A]", "rate[B b]", "rate[A]/rate[B b]", "mean[A]", "mean[B b]"]
    assert_right(found["rate[A]"], stats.gamma.ppf(p, len(x)) / x.sum())
    assert_right(found["mean[B b]"], y.sum() / stats.gamma.isf(p, len(y)))
    assert_right(found["rate[A]/rate[B b]"], stats.f.ppf(p, 2 * len(x), 2 * len(y)) * y.mean() / x.mean())


@pytest.mark.parametrize("x", [X, X[:2]], ids=["eight", "two"])
def test_a_normal_sample_has_students_interval_and_the_tolerance_limits(x):
    n, s = len(x), x.std(ddof=1)
    found = fit("normal", [x], of=["quantile(0.1)"]).estimates
    assert_right(found["mu"], x.mean() + s / n**0.5 * stats.t.ppf(P, n - 1))
    assert_right(found["sigma"], s * np.sqrt((n - 1) / stats.chi2.isf(P, n - 1)))
    limits = stats.nct.ppf(P, n - 1, stats.norm.ppf(0.1) * n**0.5)
    assert_right(found["quantile(0.1)"], x.mean() + s / n**0.5 * limits)


def test_a_narrow_interval_far_from_zero_keeps_its_width():
    found = fit("normal", [X + 1.7e9]).estimates["mu"]
    assert ends(found) - 1.7e9 == pytest.approx(X.mean() + stats.sem(X) * stats.t.ppf(P, 7), abs=1e-4)


def test_a_common_sigma_gives_the_pooled_interval():
    pooled = np.sqrt((7 * X.var(ddof=1) + 6 * Y.var(ddof=1)) / 13 * (1 / 8 + 1 / 7))
    found = fit("normal", [X, Y], common=["sigma"], of="mu[1] - mu[2]").estimates
    assert list(found) == ["mu[1]", "mu[2]", "sigma", "mu[1] - mu[2]"]
    assert_right(found["mu[1] - mu[2]"], X.mean() - Y.mean() + pooled * stats.t.ppf(P, 13))


@pytest.mark.slow
def test_a_formula_in_four_unknowns():
    """Given both sigmas, the difference of the means is normal."""
    text = "(mu[1] - mu[2])/sqrt(sigma[1]^2 + sigma[2]^2)"
    logs = np.linspace(-8, 4, 400)
    a, b = np.meshgrid(7 * X.var(ddof=1) / np.exp(logs), 6 * Y.var(ddof=1) / np.exp(logs))
    weights = np.outer(*(stats.chi2.pdf(np.exp(logs), df) * np.exp(logs) for df in (6, 7)))

    def below(t):
        return np.average(
            special.ndtr((t * np.sqrt(a + b) - X.mean() + Y.mean()) / np.sqrt(a / 8 + b / 7)), weights=weights
        )

    assert_splits(fit("normal", [X, Y], of=text).estimates[text], below)


def test_the_weibull_b10_and_reliability(cli):
    flags = ["--groups", "32kV", "--of", "quantile(0.1)", "--of", "survival(10)", "--format", "json"]
    found = cli("fit", "weibull", DATA / "fluid.csv", *flags).json()["estimates"]
    for name, right in {
        "beta": [0.5265497038837, 0.3298124957637, 0.7757024039026],
        "alpha": [26.6099460985, 8.693569293199, 76.88879971018],
        "quantile(0.1)": [0.3715540958874, 0.01683386663831, 2.330426179222],
        "survival(10)": [0.5512733193781, 0.3464992429423, 0.7430167429049],
    }.items():
        assert [found[name][end] for end in ("median", "lower", "upper")] == pytest.approx(right, rel=1e-7)


def test_few_failures_among_many_spread_the_scale_past_overflow():
    """Given beta, alpha^-beta times the sum of all x^beta is a gamma variable."""
    failed, beta = X[:3], np.exp(np.linspace(-18, 3.5, 4000))
    log_sums = special.logsumexp(np.outer(beta, np.log([*failed, 160.0])), b=[1, 1, 1, 200], axis=1)
    weights = special.softmax(2 * np.log(beta) + beta * np.log(failed).sum() - 3 * log_sums)

    def below(t):
        return weights @ special.gammaincc(3, -np.log(0.9) * np.exp(log_sums - beta * np.log(t)))

    group = Group("A", failed, np.array([160.0]), censored_counts=np.array([200]))
    assert_splits(fit("weibull", [group], of="quantile(0.1)").estimates["quantile(0.1)"], below)


def test_thresholds_whose_posteriors_end_at_an_edge():
    """With sigma known, each mu is the least value less an exponential variable, cut off at zero."""
    found = fit("shifted_exponential", [X, Y], known={"sigma": 60}, of=["mu[1] - mu[2]", "survival(11)[1]"])
    first, second = (stats.truncexpon(x.min() * len(x) / 60, scale=60 / len(x)) for x in (X, Y))

    def below(t):
        gap = X.min() - Y.min() - t
        corners = [-gap, X.min() - gap]
        return integrate.quad(lambda e: second.pdf(e) * first.sf(gap + e), 0, Y.min(), points=corners)[0]

    assert_right(found.estimates["mu[1]"], X.min() - first.isf(P))
    assert_splits(found.estimates["mu[1] - mu[2]"], below)
    assert found.estimates["survival(11)[1]"].upper == 1


def test_a_mean_that_may_be_infinite():
    x = np.exp(X / 70)
    found = fit("pareto", [x], known={"threshold": 1}, of="mean")
    shape, mean = stats.gamma.isf(P, 8) / np.log(x).sum(), found.estimates["mean"]
    assert shape[2] < 1 < shape[0]
    assert [mean.median, mean.lower] == pytest.approx(shape[:2] / (shape[:2] - 1), rel=1e-6)
    assert found.to_dict()["estimates"]["mean"]["upper"] is None
    assert "infinite" in found.warnings[0]


@pytest.mark.slow
def test_the_mean_of_a_density_that_is_infinite_at_an_edge():
    x = 1 - np.array([0.3, 0.002, 0.05, 1e-5, 0.6, 0.11])
    found = fit("beta", [x], known={"a": 2}, of=["mean", "2/(2 + b)"]).estimates
    assert found["b"].upper < 1
    assert_right(found["mean"], ends(found["2/(2 + b)"]))


def test_counts():
    found = fit("poisson", [[3, 0, 5, 2]], of=["survival(2)", "quantile(0.9)", "mean"]).estimates
    rates = stats.gamma.ppf(P, 10.5) / 4
    assert_right(found["mean"], rates)
    assert_right(found["survival(2)"], stats.poisson.sf(2, rates))
    assert list(ends(found["quantile(0.9)"])) == list(stats.poisson.ppf(0.9, rates))


@pytest.mark.slow
def test_a_quantile_of_large_counts():
    found = fit("poisson", [[301, 299] * 20], of="quantile(0.9)").estimates["quantile(0.9)"]
    assert list(ends(found)) == list(stats.poisson.ppf(0.9, stats.gamma.ppf(P, 12000.5) / 40))


def quantiles_of(log_kernel, grid):
    totals = integrate.cumulative_simpson(np.exp(log_kernel(grid)), x=grid, initial=0)
    return np.interp(P, totals / totals[-1], grid)


def test_inspections_limits_and_late_entry():
    late = {"censored_entries": np.array([1.5]), "interval_entries": np.array([-np.inf, 1.0])}
    group = Group(
        "A",
        np.empty(0),
        np.array([6.0]),
        left=np.array([0.5]),
        lower=np.array([1.0, 2.0]),
        upper=np.array([3.0, 4.0]),
        **late,
    )

    def log_kernel(u):
        rate = np.exp(u)
        return -rate * (4.5 + 1 + 1) + 2 * np.log(-np.expm1(-2 * rate)) + np.log(-np.expm1(-rate / 2))

    right = np.exp(quantiles_of(log_kernel, np.linspace(-14, 3, 200_001)))
    assert_right(fit("exponential", [group]).estimates["rate"], right)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "law", "x"),
    [("laplace", stats.laplace, X), ("cauchy", stats.cauchy, np.array([-400, -399.0, 300, 302]))],
)
def test_corners_and_far_apart_peaks(name, law, x):
    location, scale = derive.loading.load_evaluator(MODELS / f"{name}.toml").names
    width = 30 if name == "laplace" else 1

    def mass(upper):
        edges = np.unique(np.minimum([-np.inf, *np.add.outer(x, [-50, 0, 50]).ravel(), np.inf], upper))
        pieces = pairwise(edges)
        return sum(
            integrate.quad(lambda m: law.pdf(x, m, width).prod(), a, b, epsabs=0, epsrel=1e-11)[0]
            for a, b in pieces
        )

    whole = mass(np.inf)
    assert_splits(
        fit(MODELS / f"{name}.toml", [x], known={scale: width}).estimates[location], lambda t: mass(t) / whole
    )


def test_a_prior_of_ones_own():
    found = fit("exponential", [X], prior={"rate": "rate*exp(-100*rate)"})
    assert_right(found.estimates["rate"], stats.gamma.ppf(P, 10) / (X.sum() + 100))


@pytest.mark.slow
def test_a_common_factor_that_mentions_a_separate_parameter_is_shared_among_the_groups():
    """Each of two groups takes the root of sigma's factor, so each mu gets a normal prior of variance 900."""
    prior, sigma = {"sigma": "exp(-mu^2/900)/sigma", "mu": "1"}, np.geomspace(5, 3000, 600)
    variances = [sigma**2 / len(x) for x in (X, Y)]
    logs = sum(
        stats.norm.logpdf(x.mean(), 0, np.sqrt(v + 900))
        - (len(x) - 1) * np.log(sigma)
        - len(x) * x.var() / 2 / sigma**2
        for x, v in zip((X, Y), variances, strict=True)
    )
    shrink = 900 / (900 + variances[0])

    def below(t):
        return special.softmax(logs) @ stats.norm.cdf(t, shrink * X.mean(), np.sqrt(shrink * variances[0]))

    assert_splits(fit("normal", [X, Y], common="sigma", prior=prior).estimates["mu[1]"], below)


def test_a_prior_of_interest_may_tie_two_groups(monkeypatch):
    """The prior (r1 + r2) / (r1 r2) gives a mixture of two products of gamma laws."""
    keys = (("rate", "1"), ("rate", "2"))
    tied = fitting.FitPrior("Tied.", {}, lambda values: np.log(values[keys[0]] + values[keys[1]]), keys)
    monkeypatch.setattr(fitting, "prior_for_fit", lambda *_: tied)
    weights, shapes = np.array([1 / X.mean(), 1 / Y.mean()]), np.array([[9, 8], [7, 8]])

    def rate_below(t):
        return np.average(stats.gamma.cdf(t * X.sum(), shapes[0]), weights=weights)

    def ratio_below(t):
        return np.average(stats.betaprime.cdf(t * X.sum() / Y.sum(), *shapes), weights=weights)

    found = fit("exponential", [X, Y], interest="(rate[1]/rate[2])")
    assert_splits(found.estimates["rate[1]"], rate_below)
    assert_splits(found.estimates["(rate[1]/rate[2])"], ratio_below)
    assert found.notes == ("Tied.",)


@pytest.mark.slow
def test_the_prior_for_the_standardised_mean():
    """It is 1/(sigma sqrt(2 + t^2)) in t = mu/sigma and sigma. Here 1/sigma is integrated out on a grid."""
    inverse = np.linspace(0, 0.15, 3000)[1:, None]

    def log_kernel(t):
        exponent = -((inverse**2 * (X**2).sum() - 2 * inverse * t * X.sum() + 8 * t**2) / 2)
        return special.logsumexp(exponent + 7 * np.log(inverse), axis=0) - np.log(2 + t**2) / 2

    result = fit("normal", [X], interest="mu/sigma")
    found = result.estimates["mu/sigma"]
    assert result.prior_name == "the prior for mu/sigma"
    assert ends(found) == pytest.approx(quantiles_of(log_kernel, np.linspace(-2, 5, 5001)), abs=3e-6)


def test_a_test_gives_the_interval_of_what_it_tests():
    result = derive.bayes_factor("exponential", {"A": X, "B": Y}, equal="rate")
    name, ratio = next(iter(result.estimates.items()))
    assert name == "rate[A]/rate[B]"
    assert_right(ratio, stats.f.ppf(P, 16, 14) * Y.mean() / X.mean())
    assert list(derive.bayes_factor("normal", [X, Y], equal="mu").estimates) == [
        "mu[1] - mu[2]",
        "mu[1]",
        "mu[2]",
    ]


def test_the_order_of_rows_and_groups_does_not_matter():
    first, second = (
        fit("gamma", data, common="shape").estimates for data in ({"A": X, "B": Y}, {"B": Y[::-1], "A": X})
    )
    for name, estimate in first.items():
        assert_right(second[name], ends(estimate))


@pytest.mark.parametrize(
    ("model", "data", "options", "message"),
    [
        ("weibull", {"A": X, "B": Y[:1]}, {}, "no posterior: for group 'B'"),
        ("normal", [[2.0, 2.0, 2.0]], {}, "no posterior"),
        ("exponential", [-X], {}, "outside the support"),
        ("exponential", [np.stack([X, X])], {}, "one data set"),
        ("exponential", [X], {"level": 95}, "Write 90% as 0.9"),
        ("exponential", [X], {"known": {"rate": 1}}, "nothing to estimate"),
        ("exponential", [X], {"of": "rate[C]"}, "no group 'C'"),
        ("exponential", [X], {"of": [3]}, "--of takes"),
        ("exponential", [X], {"equal": "rate"}, "no option 'equal'"),
        ("normal", [X - 60], {"of": "log(mu)"}, "no real value"),
    ],
)
def test_refusals(model, data, options, message):
    with pytest.raises(derive.DeriveError, match=message):
        fit(model, data, **options)
