"""Bayes factors and fits for inspections, limits, late entry and thin groups, against SciPy and mpmath."""

import re
from fractions import Fraction
from itertools import combinations

import mpmath as mp
import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats
from scipy.special import gammaln, logsumexp

import derive
from derive import DeriveError, Group
from derive.classical import fit_hypotheses
from derive.generated import exponential
from derive.loading import load_evaluator
from derive.runtime.data.inputs import as_groups
from derive.runtime.hypotheses.question import Question

ONLY = {"methods": ["fractional"]}
NONE = np.empty(0)
LATE = Group("B", np.array([507.0, 522, 563, 631, 820]), failure_entries=np.full(5, 500.0))
MIXED = {"uncensored": [1.3, 2.2, 0.7], "left": [0.5, 0.5], "right": [3, 4], "interval": [[1, 2], [2, 5]]}


def log_likelihood(law, uncensored=(), left=(), right=(), interval=(), entries=()):
    terms = (
        [law.logpdf(x) for x in uncensored] + [law.logcdf(x) for x in left] + [law.logsf(x) for x in right]
    )
    terms += [law.logsf(a) + np.log(-np.expm1(law.logsf(b) - law.logsf(a))) for a, b in interval]
    return sum(terms) - sum(law.logsf(x) for x in entries)


def fractional(result):
    return float(result.log_bayes_factor["fractional"][-1])


def against_a_fixed_value(over_logs, at_value, b):
    """log B under the prior 1/theta, from the log-likelihood on an even grid of log theta."""
    return logsumexp(over_logs) - logsumexp(b * over_logs) - (1 - b) * at_value


@pytest.mark.parametrize(
    "run", [lambda *a, **k: derive.bayes_factor("exponential", *a, **k), exponential.bayes_factor]
)
def test_censored_data_of_every_kind(run):
    result = run(stats.CensoredData(**MIXED), fix={"rate": 1}, **ONLY)
    grid = log_likelihood(stats.expon(scale=np.exp(np.linspace(-8, 30, 4000))), **MIXED)
    assert result.fraction == Fraction(1, 5)
    expected = against_a_fixed_value(grid, log_likelihood(stats.expon(), **MIXED), 1 / 5)
    assert fractional(result) == pytest.approx(expected, abs=1e-9)


def test_two_parameters_with_late_entry_and_intervals():
    entries = {"failure_entries": np.array([-np.inf, 2, 0]), "interval_entries": np.array([0.5, 1])}
    group = Group(
        "A", np.array([1.3, 2.2, 0.7]), lower=np.array([1.0, 2]), upper=np.array([2.0, 5]), **entries
    )
    units = {"uncensored": [1.3, 2.2, 0.7], "interval": [[1, 2], [2, 5]], "entries": [2, 0.5, 1]}
    evaluator = load_evaluator("weibull")
    (fit,) = fit_hypotheses([evaluator], Question("compare"), [group]).fits
    best = optimize.minimize(
        lambda p: -log_likelihood(stats.weibull_min(p[1], scale=p[0]), **units),
        [2, 1],
        method="Nelder-Mead",
        tol=1e-11,
    )
    assert [fit.estimates[name].value[0] for name in ("alpha", "beta")] == pytest.approx(best.x, rel=1e-6)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-10)


@pytest.mark.parametrize(
    ("model", "law", "start"),
    [
        ("lognormal", lambda p: stats.lognorm(p[1], scale=np.exp(p[0])), [0, 1]),
        ("gamma", lambda p: stats.gamma(p[0], scale=p[1]), [1, 2]),
        ("shifted_exponential", lambda p: stats.expon(p[0], p[1]), [0.1, 2]),
    ],
)
def test_maximum_likelihood_of_every_kind(model, law, start):
    data = stats.CensoredData(**MIXED | {"left": [0.5], "uncensored": [1.3, 2.2, 0.7, 0.9]})
    units = {"uncensored": data._uncensored, "left": [0.5], "right": [3, 4], "interval": MIXED["interval"]}
    best = optimize.minimize(
        lambda p: -log_likelihood(law(p), **units), start, method="Nelder-Mead", tol=1e-7
    )
    groups = as_groups(data)[0]
    (fit,) = fit_hypotheses([load_evaluator(model)], Question("compare"), groups).fits
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-9)


def test_censored_counts():
    rates = np.exp(np.linspace(-25, 6, 4000))

    def likelihood(rate):
        law = stats.poisson(rate)
        between = np.logaddexp(law.logpmf(3), law.logpmf(4))
        return sum(map(law.logpmf, (0, 2, 3))) + law.logsf(0) + law.logsf(5) + law.logcdf(1) + between

    data = stats.CensoredData([0, 2, 3], right=[0, 5], left=[1], interval=[[2, 4]])
    result = derive.bayes_factor("poisson", data, fix={"rate": 1}, **ONLY)
    whole, part = (logsumexp(b * likelihood(rates) + np.log(rates) / 2) for b in (1, 1 / 4))
    assert fractional(result) == pytest.approx(whole - part - 3 / 4 * likelihood(1), abs=1e-9)
    assert "more than 5" in result.warnings[-1]


@pytest.mark.parametrize(
    "case",
    [
        ("exponential", "rate"),
        ("half_logistic", "sigma"),
        pytest.param(("weibull", "beta"), marks=pytest.mark.slow),
        pytest.param(("normal", "sigma"), marks=pytest.mark.slow),
    ],
)
@settings(max_examples=2, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32), unit=st.sampled_from([1e-6, 1, 1e9]))
def test_shrinking_intervals_tend_to_exact_values(case, seed, unit):
    """An interval of width h about x has the probability h f(x) (1 + O(h^2))."""
    data = list(unit * (0.5 + np.random.default_rng(seed).weibull(1.5, (2, 7))))

    def answer(**options):
        return fractional(derive.bayes_factor(case[0], data, equal=case[1], **ONLY, **options))

    exact = answer()
    for width in (1e-2, 1e-4, 1e-13):
        assert answer(resolution=width * unit) == pytest.approx(exact, abs=20 * width**2 + 1e-9)


@pytest.mark.slow
def test_failure_on_day_zero_lies_inside_the_support():
    result = derive.bayes_factor("exponential", [0, 3, 3, 8], fix={"rate": 1}, resolution=1, digits=25)
    assert result.fraction == Fraction(1, 3)
    with mp.workdps(35):

        def likelihood(rate):
            return -mp.expm1(-rate / 2) * mp.exp(-12.5 * rate) * (-mp.expm1(-rate)) ** 3

        whole, part = (
            mp.quad(lambda u, b=b: likelihood(mp.exp(u)) ** b, [-70, -30, -10, -4, -2, 0, 2, 4])
            for b in (1, mp.mpf(1) / 3)
        )
        expected = mp.log(whole / part) - mp.log(likelihood(mp.mpf(1))) * 2 / 3
        assert abs(mp.mpf(result.log_bayes_factor["fractional"][-1]) - expected) < 1e-24


def test_late_entry_of_a_memoryless_model_only_moves_the_start():
    early = [[40.0, 95, 210, 33], [7.0, 22, 63, 131, 320]]
    late, plain = (derive.bayes_factor("exponential", [early[0], b], equal="rate") for b in (LATE, early[1]))
    for method, logs in late.log_bayes_factor.items():
        assert logs == pytest.approx(plain.log_bayes_factor[method], abs=1e-9)


def test_group_with_no_failures_is_answered_under_the_prior_advised():
    data = [
        Group("Old", np.array([120.0, 340, 410, 655])),
        Group("New", NONE, np.array([1000.0]), None, np.array([20])),
    ]
    with pytest.raises(DeriveError, match=re.escape("'New' has no failures")) as caught:
        derive.bayes_factor("exponential", data, equal="rate")
    prior = dict(re.findall(r"--prior '(\w+)=(.*?)'", str(caught.value)))
    assert prior == {"rate": "1/sqrt(rate)"}
    result = derive.bayes_factor("exponential", data, equal="rate", prior=prior)

    def ratio(b):
        logs = [
            gammaln(b * r + 0.5) - (b * r + 0.5) * np.log(b * t)
            for r, t in ((4, 1525), (0, 20000), (4, 21525))
        ]
        return logs[0] + logs[1] - logs[2]

    assert list(result.log_bayes_factor) == ["fractional"]
    assert fractional(result) == pytest.approx(ratio(1) - ratio(1 / 2), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "question", "thin", "cause"),
    [
        ("weibull", "beta", LATE, "every unit of group 'B' entered late"),
        ("weibull", "beta", Group("B", NONE, np.array([300.0, 400])), "no failures"),
        ("weibull", "beta", Group("B", np.array([250.0]), np.array([300.0, 400])), "only one failure"),
        ("lognormal", "mu", Group("B", NONE, np.array([300.0, 400])), "no failures"),
    ],
)
def test_the_prior_advised_works(model, question, thin, cause):
    data = [Group("A", np.array([40.0, 95, 210, 33, 150, 71, 120])), thin]
    with pytest.raises(DeriveError, match=cause) as caught:
        derive.bayes_factor(model, data, equal=question, **ONLY)
    prior = dict(re.findall(r"--prior '(\w+)=(.*?)'", str(caught.value)))
    assert np.isfinite(fractional(derive.bayes_factor(model, data, equal=question, prior=prior, **ONLY)))


def test_group_with_one_failure_beside_a_common_shape():
    """Given the shape, each scale integrates to Gamma(r)/(beta (sum of x^beta)^r)."""
    failures, running = [np.array([4.0, 9, 21, 3, 15, 7]), np.array([25.0])], [NONE, np.array([30.0, 40])]
    result = derive.bayes_factor(
        "weibull", list(map(Group, "AB", failures, running)), equal="alpha", common=["beta"], **ONLY
    )

    def marginal(cells, b):
        def height(beta):
            logs = -np.log(beta)
            for cell in cells:
                x, every = (
                    np.concatenate([part[g] for part in parts for g in cell])
                    for parts in ([failures], [failures, running])
                )
                r = b * len(x)
                logs += (r - 1) * np.log(beta) + b * (beta - 1) * np.log(x).sum() + gammaln(r)
                logs -= r * (np.log(b) + logsumexp(beta * np.log(every)))
            return np.exp(logs)

        return np.log(integrate.quad(height, 0, 60, points=[1, 3], epsabs=0, epsrel=1e-11)[0])

    ratios = [marginal([[0], [1]], b) - marginal([[0, 1]], b) for b in (1, 3 / 7)]
    assert fractional(result) == pytest.approx(ratios[0] - ratios[1], abs=1e-8)


def test_one_inspection_each_needs_a_fraction():
    data = stats.CensoredData(left=[1, 2, 3], right=[0.5, 2])
    with pytest.raises(DeriveError, match="--fraction"):
        derive.bayes_factor("exponential", data, fix={"rate": 1})
    units = {"left": [1, 2, 3], "right": [0.5, 2]}
    grid = log_likelihood(stats.expon(scale=np.exp(np.linspace(-8, 30, 4000))), **units)
    result = derive.bayes_factor("exponential", data, fix={"rate": 1}, fraction=0.4)
    expected = against_a_fixed_value(grid, log_likelihood(stats.expon(), **units), 0.4)
    assert fractional(result) == pytest.approx(expected, abs=1e-9)


def test_batch_of_rounded_values():
    values = np.array([[1.0, 3, 4, 9], [2, 2, 5, 7]])
    options = {"fix": {"rate": 1}, "resolution": 1}
    found = derive.bayes_factor("exponential", [values], **options).log_bayes_factor["fractional"][:, 1]
    assert found == pytest.approx(
        [fractional(derive.bayes_factor("exponential", x, **options)) for x in values]
    )


@pytest.mark.parametrize(
    ("model", "text", "options", "cause"),
    [
        ("rayleigh", "t/3/0/5", {}, r"value 0 \(row 3, column 't'\).*--resolution"),
        ("exponential", "t/3/5/-2", {"resolution": 1}, r"interval -2.5 to -1.5 \(row 4"),
        ("exponential", "t/3/5/<0", {}, r"left-censored value 0 \(row 4"),
        ("exponential", "a,b/1,2/-3,-1", {"lower": 1, "upper": 2}, r"row 3, column 'b'"),
        ("exponential", "t,e/3,1/5,-1", {"value": 1, "entry": 2}, "entry -1"),
        ("poisson", "a,b/1,2/3.2,3.7", {"lower": 1, "upper": 2}, "interval 3.2 to 3.7"),
        ("poisson", "t,e/3,1/5,5", {"value": 1, "entry": 2}, "entry"),
        ("exponential", "t/3/5/<1", {"failures": 1}, "Leave --failures out"),
        ("exponential", "t/3/5", {"resolution": 0}, "above 0"),
    ],
)
def test_impossible_data_are_named(tmp_path, model, text, options, cause):
    (tmp_path / "data.csv").write_text(text.replace("/", "\n"))
    with pytest.raises(DeriveError, match=cause):
        derive.bayes_factor(model, tmp_path / "data.csv", fix={load_evaluator(model).names[0]: 1}, **options)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"lower": np.array([2.0]), "upper": np.array([1.0])}, "lower end"),
        ({"failure_entries": np.array([1.0, 9])}, "none later"),
        ({"left": np.array([np.inf])}, "not finite"),
        ({"left": np.array([1.0]), "left_counts": np.array([1, 2])}, "one count"),
    ],
)
def test_faulty_group_is_refused(fields, cause):
    with pytest.raises(DeriveError, match=cause):
        derive.bayes_factor("exponential", Group("A", np.array([3.0, 5]), **fields), fix={"rate": 1})


def test_training_samples_keep_their_own_entries():
    """A pair that both entered late has an infinite marginal, and is left out."""
    values, entries = (
        np.array([[7.0, 22, 41, 92], [17, 52, 141, 192]]),
        np.array([[0.0, 0, 10, 50], [0, 30, 0, 0]]),
    )
    groups = [Group(label, x, failure_entries=e) for label, x, e in zip("AB", values, entries, strict=True)]
    result = derive.bayes_factor("weibull", groups, equal="beta", methods=["arithmetic"])
    logs, step = np.linspace(-35, 8, 2000, retstep=True)
    beta = np.exp(logs)[:, None]

    def given_shape(group, units):
        x, e = values[group, units], entries[group, units]
        exposures = beta * np.log(x) + np.log(
            -np.expm1(beta * np.log(np.maximum(e / x, 1e-300))) * (e > 0) + (e == 0)
        )
        r = len(x)
        return (
            (r - 1) * logs
            + ((beta - 1) * np.log(x)).sum(axis=1)
            + gammaln(r)
            - r * logsumexp(exposures, axis=1)
        )

    def separate_over_common(first, second):
        a, b = given_shape(0, list(first)), given_shape(1, list(second))
        return logsumexp(a) + logsumexp(b) + np.log(step) - logsumexp(a + b)

    pairs = list(combinations(range(4), 2))
    ratios = [-separate_over_common(a, b) for a in pairs for b in pairs if a != (2, 3)]
    expected = separate_over_common(range(4), range(4)) + logsumexp(ratios) - np.log(len(ratios))
    assert result.log_bayes_factor["arithmetic"][1] == pytest.approx(expected, abs=1e-8)


def test_divergence_is_seen_beyond_a_deep_valley():
    """Many units fix the shape near 2, yet as it goes to 0 the likelihood levels off."""
    times = np.array([1.0, 2, 3])
    group = Group("A", NONE, times, None, np.array([800, 400, 100]), times, np.array([200, 600, 900]))
    with pytest.raises(DeriveError, match=r"diverges.*--prior"):
        derive.bayes_factor("weibull", group, fix={"beta": 1}, fraction=0.9)
