"""Maximum likelihood and the likelihood-ratio test, against closed forms and SciPy."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import derive
from derive.classical import fit_hypotheses
from derive.loading import load_evaluator
from derive.runtime.base.formatting import held
from derive.runtime.bayes.entry import chosen_groups
from derive.runtime.hypotheses.question import ask

DATA = Path(derive.__file__).parent / "papers" / "data"
MODELS = Path(__file__).parents[1] / "models"


def fit(model, data, failures=None, **question):
    evaluator = load_evaluator(model)
    groups, _ = chosen_groups(data, {"failures": failures})
    return fit_hypotheses([evaluator], ask(evaluator.names, **question), groups)


def columns(name):
    rows = [line.split(",") for line in (DATA / name).read_text().split()[1:]]
    return [
        np.array([float(v) for g, v in rows if g == label]) for label in dict.fromkeys(g for g, _ in rows)
    ]


def samples(*sizes, seed=1):
    random = np.random.default_rng(seed)
    return [random.gamma(3, 1 + k / 2, size) for k, size in enumerate(sizes)]


def assert_within_stated_error(estimate, expected, largest=1e-7):
    assert np.all(np.abs(estimate.value - expected) <= estimate.error)
    assert np.all(estimate.error <= largest * np.abs(expected))


def test_a_moving_edge_has_estimates_and_no_p_value(cli):
    found = cli("test", "shifted_exponential", DATA / "leukemia.csv", "--equal", "sigma", "--format", "json")
    classical, groups = found.json()["classical"], columns("leukemia.csv")
    common, separate = (each["estimates"] for each in classical["fits"])
    assert separate["mu"] == common["mu"] == [x.min() for x in groups]
    assert separate["sigma"] == pytest.approx([1.176, 3.072], abs=5e-4)
    assert common["sigma"] == pytest.approx([np.mean([x - x.min() for x in groups])] * 2, rel=1e-9)
    assert classical["likelihood_ratio"] is None
    assert "edge of the support" in classical["why_no_test"]


def test_half_logistic_scales_are_the_papers_and_solve_the_score_equation():
    groups = columns("insulation.csv")
    estimate = fit("half_logistic", groups, equal="sigma").fits[1].estimates["sigma"]
    assert estimate.value == pytest.approx([43.285, 51.188], abs=5e-4)
    roots = [optimize.brentq(lambda s, x=x: np.mean(x / s * np.tanh(x / s / 2)) - 1, 1, 500) for x in groups]
    assert_within_stated_error(estimate, roots)


def test_groupings_test_all_equal_against_all_separate():
    groups, stops = columns("planes.csv"), np.array([20, 13, 12])
    exposure = np.array([np.minimum(x, np.sort(x)[r - 1]).sum() for x, r in zip(groups, stops, strict=True)])
    statistic = 2 * stops.sum() * np.log(exposure.sum() / stops.sum()) - 2 * stops @ np.log(exposure / stops)
    ratio = fit("exponential", groups, stops.tolist(), partitions="rate").likelihood_ratio
    assert (ratio.statistic, ratio.degrees_of_freedom) == (pytest.approx(statistic, abs=1e-10), 2)
    assert ratio.p_value == pytest.approx(stats.chi2.sf(statistic, 2), rel=1e-10)


@pytest.mark.parametrize(
    ("model", "family", "names"),
    [
        ("weibull", stats.weibull_min, ("beta", "alpha")),
        ("gamma", stats.gamma, ("shape", "scale")),
        ("log_logistic", stats.fisk, ("shape", "scale")),
    ],
)
def test_a_common_shape_under_censoring_agrees_with_scipy(model, family, names):
    groups = [(x[x < 6], np.full((x >= 6).sum(), 6.0)) for x in samples(30, 25)]

    def loss(logs):
        shape, *scales = np.exp(logs)
        return -sum(
            family.logpdf(x, shape, scale=s).sum() + family.logsf(c, shape, scale=s).sum()
            for (x, c), s in zip(groups, scales, strict=True)
        )

    best = optimize.minimize(loss, np.ones(3), method="BFGS", jac="3-point", tol=1e-8)
    null = fit(model, [stats.CensoredData(x, right=c) for x, c in groups], equal=names[0]).fits[0]
    found = [null.estimates[names[0]].value[0], *null.estimates[names[1]].value]
    assert found == pytest.approx(np.exp(best.x), rel=1e-6)
    assert null.log_likelihood == pytest.approx(-best.fun, abs=1e-9)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
@pytest.mark.parametrize(
    ("model", "tested"),
    [
        ("weibull", "alpha"),
        ("gamma", "shape"),
        ("lognormal", "mu"),
        ("inverse_gaussian", "lam"),
        ("normal", "mu"),
    ],
)
def test_units_do_not_change_the_statistic(model, tested, unit):
    groups = samples(12, 15)
    plain, scaled = (fit(model, [x * u for x in groups], [10, 15], equal=tested) for u in (1, unit))
    assert scaled.likelihood_ratio.statistic == pytest.approx(plain.likelihood_ratio.statistic, abs=1e-9)


@pytest.mark.parametrize("offset", [0, 1e4, 1e10])
def test_the_stated_errors_hold_under_an_offset(offset):
    groups = [x + offset for x in samples(8, 30)]
    exact = [np.array(list(map(Fraction, x))) for x in groups]
    variances = np.array([float(((x - x.mean()) ** 2).mean()) for x in exact])
    found = fit("normal", groups, equal="sigma")
    assert_within_stated_error(found.fits[1].estimates["mu"], [float(x.mean()) for x in exact])
    assert_within_stated_error(found.fits[1].estimates["sigma"], np.sqrt(variances), 1e-3)
    sizes, ratio = np.array([8, 30]), found.likelihood_ratio
    statistic = sizes @ np.log(sizes @ variances / 38 / variances)
    assert abs(ratio.statistic - statistic) <= ratio.statistic_error < 1e-3


def test_the_higher_of_two_peaks_is_found():
    groups = [np.array([-0.1, 0.0, 0.1, 0.05]), 50 + np.linspace(-3, 3, 9)]
    means = np.linspace(-1, 55, 56001)
    profile = -sum(len(x) / 2 * np.log(x.var() + (x.mean() - means) ** 2) for x in groups)
    mean = fit("normal", groups, equal="mu").fits[0].estimates["mu"].value
    assert mean == pytest.approx([means[profile.argmax()]] * 2, abs=1e-3)


def test_counts_and_fixed_and_known_values():
    values, counts = np.array([0.0, 1, 2, 5]), np.array([400, 300, 200, 7])
    group = derive.Group("a", values, failure_counts=counts)
    mean = values @ counts / counts.sum()
    ratio = fit("poisson", [group], fix={"rate": 1}).likelihood_ratio
    assert ratio.statistic == pytest.approx(2 * counts.sum() * (mean * np.log(mean) - mean + 1), rel=1e-10)
    x, y = samples(9, 9)
    known = fit("shifted_exponential", [x, y], equal="sigma", known={"mu": 0}).likelihood_ratio
    assert known.statistic == pytest.approx(
        18 * np.log((x.mean() + y.mean()) ** 2 / (4 * x.mean() * y.mean()))
    )


def test_five_hundred_groups_are_the_analysis_of_variance():
    groups = samples(*(5 + k % 90 for k in range(500)))
    pooled = np.concatenate(groups)
    ratio = fit("normal", groups, equal="mu", common=["sigma"]).likelihood_ratio
    statistic = len(pooled) * np.log(len(pooled) * pooled.var() / sum(len(x) * x.var() for x in groups))
    assert (ratio.statistic, ratio.degrees_of_freedom) == (pytest.approx(statistic, rel=1e-10), 499)
    tail = mpmath.gammainc(499 / 2, statistic / 2, regularized=True)
    assert (ratio.p_value, ratio.log_p_value) == (0, pytest.approx(float(mpmath.log(tail)), rel=1e-9))


def test_a_million_observations():
    (x,) = samples(1_000_000)
    shape, _, scale = stats.gamma.fit(x, floc=0)
    estimates = fit("gamma", [x], fix={"shape": 3}).fits[1].estimates
    assert [estimates["shape"].value[0], estimates["scale"].value[0]] == pytest.approx(
        [shape, scale], rel=1e-8
    )


def test_a_maximum_at_a_corner_is_found_and_a_level_one_is_said_to_be():
    odd, even = samples(11, 14)
    separate = fit(MODELS / "laplace.toml", [odd, even], equal="b").fits[1]
    assert separate.estimates["m"].value[0] == pytest.approx(np.median(odd), abs=1e-8)
    heights = [stats.laplace.logpdf(x, *stats.laplace.fit(x)).sum() for x in (odd, even)]
    assert separate.log_likelihood == pytest.approx(sum(heights), abs=1e-8)
    assert "not unique" in separate.remark


def test_a_boundary_is_reported_and_leaves_the_rest():
    result = derive.bayes_factor("poisson", {"none": [0, 0, 0], "some": [1, 4, 2]}, equal="rate")
    classical = result.to_dict()["classical"]
    assert [each["status"] for each in classical["fits"]] == ["converged", "boundary"]
    assert classical["fits"][1]["estimates"]["rate"] == [None, pytest.approx(7 / 3)]
    assert classical["likelihood_ratio"] is None
    assert "No maximum was found in group 'none'" in str(result)


def test_a_likelihood_lost_in_rounding_gives_no_numbers():
    found = fit("gamma", [x + 1e9 for x in samples(12, 15)], equal="shape")
    assert [(each.status, each.log_likelihood) for each in found.fits] == [("not converged", None)] * 2
    assert np.isnan(found.fits[1].estimates["shape"].value).all()


def test_a_comparison_has_log_likelihoods_and_no_test():
    (x,) = samples(12)
    classical = derive.compare([x], ["exponential", "normal"], methods=["fractional"]).classical
    expected = [stats.expon.logpdf(x, scale=x.mean()).sum(), stats.norm.logpdf(x, x.mean(), x.std()).sum()]
    assert [each.log_likelihood for each in classical.fits] == pytest.approx(expected, abs=1e-10)
    assert classical.likelihood_ratio is None


def test_under_digits_only_digits_that_hold_are_given():
    result = derive.bayes_factor("exponential", [[1, 2, 4], [3, 9, 7]], equal="rate", digits=40)
    rates = result.to_dict()["classical"]["fits"][1]["estimates"]["rate"]
    for text, rate in zip(rates, (Decimal(3) / 7, Decimal(3) / 19), strict=True):
        _, digits, exponent = Decimal(text).as_tuple()
        assert 8 <= len(digits) <= 15
        assert abs(Decimal(text) - rate) <= Decimal(10) ** exponent
    assert "computed in float64" in str(result)
    assert [held(1.23456, 0.004), held(1.23456, 0.006), held(1e-9, 1e-3)] == ["1.23", "1.2", "0"]


def test_fits_are_of_the_data_as_they_were_and_survive_pickling():
    x, y = samples(6, 6)
    result, rate = derive.bayes_factor("exponential", [x, y], equal="rate"), 1 / x.mean()
    assert "classical" not in vars(result)
    x *= 10
    assert pickle.loads(pickle.dumps(result)).classical.fits[1].estimates["rate"].value[0] == pytest.approx(
        rate
    )
    assert derive.bayes_factor("exponential", [np.stack([x, x]), y], equal="rate").classical is None
