"""Every kind of question and option, against brute force or a formula worked on paper."""

from fractions import Fraction
from itertools import combinations, pairwise
from math import lgamma

import mpmath
import numpy as np
import pytest
from oracle import Family, between, positive, real
from scipy import stats

import derive
from derive import DeriveError, Group
from derive.runtime.floats.ball import Ball

A, B, C = [0.6, 1.3, 0.9, 2.4, 1.7], [2.2, 0.4, 5.1, 3.3, 1.1, 2.8], [1.9, 0.7, 3.6, 1.2]


def reciprocal(v):
    return 1 / v


def below_minimum(data):
    return between(0, min(data))(data)


NORMAL = Family(stats.norm, {"mu": real, "sigma": positive}, {"mu": np.ones_like, "sigma": reciprocal})
HALF_LOGISTIC = Family(lambda s: stats.halflogistic(scale=s), {"sigma": positive}, {"sigma": reciprocal})
SHIFTED = Family(
    stats.expon, {"mu": below_minimum, "sigma": positive}, {"mu": np.ones_like, "sigma": reciprocal}
)


def complete(*groups):
    return [(np.array(values), np.array([])) for values in groups]


def close(value):
    return pytest.approx(value, abs=1e-9, rel=1e-9)


def fractional(name, data, **options):
    return derive.bayes_factor(name, data, methods=["fractional"], **options).log_bayes_factor["fractional"][
        -1
    ]


@pytest.mark.parametrize(
    ("name", "family", "question", "first", "second"),
    [
        ("normal", NORMAL, {"equal": "mu"}, {"common": ["mu"]}, {}),
        (
            "normal",
            NORMAL,
            {"equal": "sigma", "common": ["mu"]},
            {"common": ["mu", "sigma"]},
            {"common": ["mu"]},
        ),
        (
            "normal",
            NORMAL,
            {"equal": "mu", "known": {"sigma": 2}},
            {"common": ["mu"], "fixed": {"sigma": 2}},
            {"fixed": {"sigma": 2}},
        ),
        ("normal", NORMAL, {"fix": {"mu": 1}}, {"fixed": {"mu": 1}}, {}),
        ("normal", NORMAL, {"fix": {"mu": 1}, "common": ["mu"]}, {"fixed": {"mu": 1}}, {"common": ["mu"]}),
        ("normal", NORMAL, {"fix": {"mu": 1, "sigma": 2}}, {"fixed": {"mu": 1, "sigma": 2}}, {}),
        ("shifted_exponential", SHIFTED, {"equal": "mu"}, {"common": ["mu"]}, {}),
        ("shifted_exponential", SHIFTED, {"fix": {"mu": 0}}, {"fixed": {"mu": 0}}, {}),
        (
            "shifted_exponential",
            SHIFTED,
            {"equal": "mu", "common": ["sigma"]},
            {"common": ["mu", "sigma"]},
            {"common": ["sigma"]},
        ),
    ],
)
def test_every_role_of_a_parameter(name, family, question, first, second):
    assert fractional(name, [A, B], fraction=0.8, **question) == close(
        family.fractional(complete(A, B), first, second, 0.8)
    )


def test_a_fraction_for_each_group():
    result = derive.bayes_factor("half_logistic", [A, B, C], equal="sigma", fraction="per-group")
    assert result.fraction == (Fraction(1, 5), Fraction(1, 6), Fraction(1, 4))
    right = HALF_LOGISTIC.fractional(complete(A, B, C), {"common": ["sigma"]}, {}, [1 / 5, 1 / 6, 1 / 4])
    assert result.log_bayes_factor["fractional"][1] == close(right)


def test_only_failures_are_drawn_and_counted():
    groups = [(np.array(A), np.array([3.0, 0.5])), (np.array(B), np.array([6.0]))]
    result = derive.bayes_factor(
        "half_logistic", [Group(str(i), *group) for i, group in enumerate(groups)], equal="sigma"
    )
    assert (result.fraction, result.training.available) == (Fraction(2, 11), 30)
    right = [
        HALF_LOGISTIC.fractional(groups, {"common": ["sigma"]}, {}, 2 / 11),
        *HALF_LOGISTIC.intrinsic(groups, {"common": ["sigma"]}, {}, [(1, 1)]),
    ]
    assert [logs[1] for logs in result.log_bayes_factor.values()] == close(right)


def test_a_unit_censored_below_a_moving_threshold_survives_for_certain():
    def grid(data):
        ends = [0, 0.25, min(value for value in data if value != 0.25)]
        pieces = [between(lower, upper)(data) for lower, upper in pairwise(ends)]
        return tuple(map(np.concatenate, zip(*pieces, strict=True)))

    family = Family(stats.expon, {**SHIFTED.grids, "mu": grid}, SHIFTED.prior)
    groups = [(np.array(A), np.array([0.25, 3.0])), (np.array(B), np.array([]))]
    found = fractional(
        "shifted_exponential",
        [Group(str(i), *group) for i, group in enumerate(groups)],
        equal="sigma",
        fraction=0.8,
    )
    assert found == close(family.fractional(groups, {"common": ["sigma"]}, {}, 0.8))


@pytest.mark.parametrize(
    ("name", "tested", "law", "first"),
    [
        (
            "lognormal",
            "sigma",
            lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
            (real, np.ones_like),
        ),
        (
            "inverse_gaussian",
            "lam",
            lambda mu, lam: stats.invgauss(mu / lam, scale=lam),
            (positive, lambda mu: mu**-1.5),
        ),
    ],
)
def test_censoring_in_the_catalogue(name, tested, law, first):
    other = "mu"
    family = Family(law, {other: first[0], tested: positive}, {other: first[1], tested: reciprocal})
    groups, known = [(np.array(A), np.array([2.0])), (np.array(B), np.array([]))], {other: 1.5}
    found = fractional(
        name,
        [Group(str(i), *group) for i, group in enumerate(groups)],
        equal=tested,
        known=known,
        fraction=0.8,
    )
    assert found == close(
        family.fractional(groups, {"common": [tested], "fixed": known}, {"fixed": known}, 0.8)
    )


def test_a_count_is_the_same_as_repeated_rows():
    counts = np.array([2, 1, 3, 1, 1])
    counted = Group("1", np.array(A), np.array([3.0]), counts, np.array([4]))
    repeated = Group("1", np.repeat(A, counts), np.full(4, 3.0))
    first, second = (
        derive.bayes_factor("weibull", [group], fix={"beta": 1}) for group in (counted, repeated)
    )
    assert first.training.improper == second.training.improper == 4
    for method, logs in first.log_bayes_factor.items():
        assert logs == close(second.log_bayes_factor[method])


def test_models_are_compared_through_the_one_with_most_parameters():
    three = derive.compare([B], ["exponential", "lognormal", "weibull"]).log_bayes_factor
    against_weibull = {
        name: derive.compare([B], [name, "weibull"]).log_bayes_factor for name in ("exponential", "lognormal")
    }
    nested = derive.bayes_factor("weibull", [B], fix={"beta": 1}).log_bayes_factor
    for method, logs in three.items():
        assert logs[2] == close(nested[method][1])
        assert logs[1] == close(
            against_weibull["exponential"][method][1] - against_weibull["lognormal"][method][1]
        )


@pytest.mark.parametrize("odds", [3, "1:3", [2, 6]])
def test_prior_odds(odds):
    result = derive.bayes_factor("exponential", [A, B], equal="rate", prior_odds=odds)
    first, second = result.posterior["median"]
    assert second / first == pytest.approx(3 * np.exp(result.log_bayes_factor["median"][1]))


def test_a_thousand_digits():
    mp = mpmath.mp.clone()
    mp.dps = 1020
    x, y = ([mp.mpf(str(value)) for value in values] for values in (A, B))

    b = mp.mpf(2) / 11

    def log_q(values):
        n, total = len(values), mp.fsum(values)
        return mp.loggamma(n) - n * mp.log(total) - mp.loggamma(b * n) + b * n * mp.log(b * total)

    found = fractional("exponential", [list(map(str, A)), list(map(str, B))], equal="rate", digits=1000)
    assert abs(mp.mpf(found) / (log_q(x) + log_q(y) - log_q(x + y)) - 1) < mp.mpf(10) ** -999


def test_many_digits_by_quadrature():
    """With two points, the Weibull's integral over its shape is known: m = 1/(2 x1 x2 log(x2/x1))."""
    from derive.generated import weibull
    from derive.runtime.arithmetics.precise import Precise

    mp = Precise(150)
    with np.errstate(all="ignore"):
        found = weibull.log_marginal_alpha_beta(mp, weibull.EVALUATOR.sample(mp, mp.array([[[2]], [[5]]])))
    assert abs(found.value[0, 0] + mp.context.log(20 * mp.context.log(2.5))) < mp.context.mpf(10) ** -150


def test_a_million_observations():
    x, y = np.random.default_rng(0).exponential(size=(2, 10**6))
    result = derive.bayes_factor("exponential", [x, y], equal="rate")
    with mpmath.workdps(40):
        totals = [mpmath.mpf(np.sum(values, dtype=np.longdouble).astype(float)) for values in (x, y)]
        b = mpmath.mpf(10) ** -6
        log_q = [
            mpmath.loggamma(n) - mpmath.loggamma(b * n) - n * mpmath.log(t) + b * n * mpmath.log(b * t)
            for n, t in ((10**6, totals[0]), (10**6, totals[1]), (2 * 10**6, sum(totals)))
        ]
        assert (
            abs(result.log_bayes_factor["fractional"][1] - (log_q[0] + log_q[1] - log_q[2]))
            <= result.log_error["fractional"][1]
            < 1e-6
        )
    assert (result.training.available, result.training.used) == (10**12, 10**6)


def test_a_random_subset_is_seeded_and_its_standard_error_is_honest():
    data = list(np.random.default_rng(1).normal(size=(2, 14)))
    whole = derive.bayes_factor("normal", data, equal="mu", common=["sigma"])
    runs = [
        derive.bayes_factor("normal", data, equal="mu", common=["sigma"], max_training_samples=400, seed=s)
        for s in (0, *range(60))
    ]
    assert runs[0].to_dict() == runs[1].to_dict()
    assert "random subset of 400 of the 2,548" in runs[0].warnings[0]
    for method in ("arithmetic", "median"):
        z = [
            (run.log_bayes_factor[method][1] - whole.log_bayes_factor[method][1])
            / run.standard_error[method][1]
            for run in runs[1:]
        ]
        assert abs(np.mean(z)) < 0.5
        assert 0.7 < np.std(z) < 1.4


def test_a_sample_that_dominates_the_mean_is_pointed_out():
    def warned(data):
        return any(
            "dominate" in warning
            for warning in derive.compare([data], ["weibull", "lognormal", "exponential"]).warnings
            + derive.bayes_factor("normal", [data], fix={"mu": 0}, known={"sigma": 1}).warnings
        )

    assert warned([0.1, *np.linspace(4, 6, 12)])
    assert not warned(list(np.linspace(0.5, 1, 13)))


@pytest.mark.parametrize("name", ["gamma", "log_logistic"])
def test_tied_pairs_are_left_out_where_only_a_tail_shows_that_they_diverge(name):
    assert derive.bayes_factor(name, [[1, 1, 1, 2, 5]], fix={"shape": 1}).training.improper == 3


def test_an_overwhelming_factor_leaves_the_posterior_finite():
    result = derive.bayes_factor("exponential", [np.tile(A, 100), np.tile(B, 100) * 1e9], equal="rate")
    assert result.log_bayes_factor["fractional"][1] > 2000
    assert result.posterior["fractional"].tolist() == [0, 1]


def test_the_default_fraction_by_hand():
    def log_q(values, b=2 / 11):
        n, total = len(values), sum(values)
        return lgamma(n) - lgamma(b * n) - n * np.log(total) + b * n * np.log(b * total)

    assert fractional("exponential", [A, B], equal="rate") == close(log_q(A) + log_q(B) - log_q(A + B))


@pytest.mark.parametrize(
    ("name", "data", "options", "message"),
    [
        ("weibull", [A, B], {}, "exactly one question"),
        ("weibull", [A, B], {"equal": "beta", "fix": {"alpha": 1}}, "exactly one question"),
        ("weibull", [A, B], {"equal": "shape"}, "no parameter 'shape'.*alpha, beta"),
        ("weibull", [A, B], {"equal": "beta", "common": ["beta"]}, "cannot also be --common"),
        ("weibull", [A, B], {"equal": "beta", "known": {"beta": 1}}, "given by --known"),
        ("weibull", [A], {"equal": "beta"}, "only one.*--group"),
        ("weibull", [A], {"fix": {"beta": 0}}, "outside the range beta > 0"),
        ("weibull", [A], {"fix": {"beta": "nan"}}, "not a finite number"),
        ("weibull", [[0, *A]], {"fix": {"beta": 1}}, "value 0, which is outside the support"),
        ("weibull", [A[:2]], {"fix": {"beta": 1}}, "Too few observations.*at least 1"),
        ("weibull", [A, [1]], {"equal": "beta"}, "group '2' has only one failure"),
        ("weibull", [A, A[:2]], {"equal": "beta", "fraction": "per-group"}, "b = 1"),
        ("weibull", [[2, 2, 2]], {"fix": {"beta": 1}}, "diverges: all the failures of group '1' are equal"),
        ("gamma", [[2, 2, 2]], {"fix": {"shape": 1}, "digits": 20}, "diverges: all the failures"),
        (
            "normal",
            [A[:3], A + C],
            {"equal": "sigma", "fraction": "1/3"},
            "fractional marginal.*diverges.*--fraction",
        ),
        (
            "weibull",
            [A[:3], A + C],
            {"equal": "beta", "digits": 20, "fraction": "1/3"},
            "fractional marginal.*diverges.*--fraction",
        ),
        ("weibull", [A], {"fix": {"beta": 1}, "fraction": 1}, "between 0 and 1"),
        ("weibull", [A], {"fix": {"beta": 1}, "digits": 1001}, "from 1 to 1,000"),
        ("weibull", [A], {"fix": {"beta": 1}, "methods": ["mean"]}, "no method 'mean'"),
        ("weibull", [A], {"fix": {"beta": 1}, "prior_odds": [1, 2, 3]}, "3 numbers for 2"),
        ("weibull", [A], {"fix": {"beta": 1}, "metods": []}, "no option 'metods'"),
        ("weibull", [[A, [2] * 5]], {"fix": {"beta": 1}}, "data set 1 of the batch"),
        ("shifted_exponential", [A], {"fix": {"mu": 0.7}}, r"0.6, which is outside.*mu = 0.7"),
        ("shifted_exponential", [[0, *A]], {"fix": {"sigma": 1}}, "outside the support"),
        ("poisson", [A], {"fix": {"rate": 1}}, "integer"),
        ("exponential", [A] * 501, {"equal": "rate"}, "limit is 500"),
        ("exponential", [A] * 18, {"partitions": "rate"}, "limit for --partitions is 17"),
        ("exponential", [A] * 9, {"partitions": "rate", "methods": ["median"]}, "--methods fractional"),
    ],
)
def test_bad_input_names_its_cause(name, data, options, message):
    with pytest.raises(DeriveError, match=message):
        derive.bayes_factor(name, data, **options)


def test_a_density_is_not_compared_with_a_mass_function():
    with pytest.raises(DeriveError, match="one kind"):
        derive.compare([[1, 2, 3]], ["poisson", "exponential"])


def test_edges_that_cross_rule_a_hypothesis_out(tmp_path):
    path = tmp_path / "doubling.toml"
    path.write_text('density = "1/t"\nsupport = "t < x < 2*t"\n[parameters]\nt = "t > 0"')
    with pytest.raises(DeriveError, match="is zero: no values of the parameters"):
        derive.bayes_factor(path, [[1, 1.9, 1.2], [3, 4, 5]], equal="t")


def test_a_training_size_that_could_not_be_decided_is_declared(tmp_path, monkeypatch):
    monkeypatch.setattr("derive.codegen.calibration.Trial.is_finite_mass", lambda *_: None)
    path = tmp_path / "undecided.toml"
    # A scale's training size needs no trial, so this parameter is not one.
    path.write_text('density = "u^2*(1 + x)*exp(-u*x)/(1 + u)"\nsupport = "x > 0"\n[parameters]\nu = "u > 0"')
    result = derive.bayes_factor(path, [A, B], equal="u", prior={"u": "1/u"})
    assert result.training.size == 2
    assert "may not be minimal" in result.warnings[0]


def test_intrinsic_factors_that_cannot_be_computed_leave_the_fractional_one(monkeypatch):
    right = derive.bayes_factor("exponential", [A, B], equal="rate").log_bayes_factor["fractional"]
    monkeypatch.setattr(
        "derive.runtime.marginals.intrinsic._Ratios._average", lambda *_: Ball(*np.ones((2, 1, 1)))
    )
    monkeypatch.setattr("derive.runtime.marginals.intrinsic._Ratios._redo", lambda *_: None)
    result = derive.bayes_factor("exponential", [A, B], equal="rate")
    assert {method: logs[1] for method, logs in result.log_bayes_factor.items()} == {"fractional": right[1]}
    assert "Only the fractional method is given" in result.warnings[-1]
    with pytest.raises(DeriveError, match="median Bayes factor could be computed only to within 1"):
        derive.bayes_factor("exponential", [A, B], equal="rate", methods=["median"])


@pytest.mark.parametrize("repeated", [["--equal", "rate"], ["--failures", "4", "--failures=2"]])
def test_a_flag_that_holds_one_value_cannot_be_repeated(cli, tmp_path, repeated):
    (path := tmp_path / "data.csv").write_text("a,b\n1,2\n3,5\n4,7\n2,9\n")
    run = cli("test", "exponential", path, "--wide", "--equal", "rate", *repeated)
    assert (run.status, run.out) == (2, "")
    assert f"{repeated[0]} is given 2 times" in run.err


def test_the_best_grouping_is_set_against_all_groups_being_equal():
    result = derive.bayes_factor("exponential", [A, C, [40 * x for x in B]], partitions="rate")
    assert "Against all groups being equal" in result.to_dict()["conclusion"]


def test_a_mapping_is_not_read_as_its_keys():
    with pytest.raises(DeriveError, match="a list is wanted"):
        derive.bayes_factor("exponential", [A, B], equal="rate", failures={4: 3, 5: 2})


@pytest.mark.parametrize(
    ("name", "tested", "edge"), [("pareto", "shape", "threshold"), ("shifted_exponential", "sigma", "mu")]
)
def test_a_lone_observation_on_a_common_edge_is_improper(name, tested, edge):
    """Its own marginal is one over its distance from the edge, which cannot be integrated up to it."""
    data = [["1.3", "2.2", "4.1", "7.3"], ["1.7", "3.6", "2.4"]]
    result = derive.bayes_factor(name, data, equal=tested, common=[edge])
    samples = [(one, pair) for a, b in (data, data[::-1]) for one in a for pair in combinations(b, 2)]
    assert result.training.improper == sum(one < min(pair) for one, pair in samples)
    assert (result.redone_training_samples, len(result.log_bayes_factor)) == (0, 3)


@pytest.mark.slow
def test_a_tied_pair_is_found_improper_where_near_ties_cancel():
    result = derive.bayes_factor("gamma", [[12, 12, 15], [9]], equal="shape", common=["scale"], fraction=0.9)
    assert (result.training.improper, result.training.used, len(result.log_bayes_factor)) == (1, 3, 3)
