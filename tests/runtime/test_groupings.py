from fractions import Fraction
from math import lgamma

import numpy as np
import pytest
from scipy import stats
from sympy.utilities.iterables import multiset_partitions

import derive
from derive import DeriveError, Group
from derive.runtime.bayes import plan
from derive.runtime.hypotheses.groupings import all_groupings, grouping_prior

PRIORS = ["uniform", "beta-binomial:2,5", "dirichlet:0.7"]


def samples(groups, seed=0):
    random = np.random.default_rng(seed)
    return [random.exponential(1 + 2 * (i % 3), size=6 + i % 4) + 0.1 for i in range(groups)]


def by_grouping(result, values):
    return dict(zip((hypothesis.blocks for hypothesis in result.hypotheses), values, strict=True))


def test_all_groupings_are_listed_once():
    found = all_groupings(6)
    assert sorted(found) == sorted(
        tuple(map(tuple, blocks)) for blocks in multiset_partitions(list(range(6)))
    )
    assert (len(found[0]), len(found[-1])) == (1, 6)


@pytest.mark.parametrize("name", PRIORS)
def test_a_prior_sums_to_one(name):
    assert sum(map(grouping_prior(name, 6), all_groupings(6))) == 1


def test_the_priors_are_the_ones_named():
    groupings, beta_binomial, dirichlet = (
        all_groupings(5),
        grouping_prior(PRIORS[1], 5),
        grouping_prior(PRIORS[2], 5),
    )
    by_count = [
        float(sum(beta_binomial(blocks) for blocks in groupings if len(blocks) == j)) for j in range(1, 6)
    ]
    assert by_count == pytest.approx(stats.betabinom(4, 2, 5).pmf(range(5)))
    together = sum(dirichlet(blocks) for blocks in groupings if {0, 1} <= set(blocks[0]))
    assert together == 1 / (1 + Fraction(7, 10))


@pytest.mark.parametrize("text", ["flat", "dirichlet:0", "beta-binomial:1", "uniform:2"])
def test_a_bad_prior_is_refused(text):
    with pytest.raises(DeriveError, match="--grouping-prior"):
        grouping_prior(text, 3)


def test_listing_against_the_formula_of_the_2002_paper():
    data = samples(5)
    b = 5 / sum(map(len, data))

    def log_q(block):
        n, total = sum(len(data[g]) for g in block), sum(data[g].sum() for g in block)
        return lgamma(n) - lgamma(b * n) + n * (b - 1) * np.log(total)

    result = derive.bayes_factor("exponential", data, partitions="rate", methods=["fractional"])
    weights = np.exp([sum(map(log_q, hypothesis.blocks)) for hypothesis in result.hypotheses])
    assert result.posterior["fractional"] == pytest.approx(weights / weights.sum(), rel=1e-10)
    together = [any({1, 4} <= set(block) for block in hypothesis.blocks) for hypothesis in result.hypotheses]
    assert result.pairwise_equal[4, 1] == pytest.approx(weights[together].sum() / weights.sum(), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "tested", "groups", "options"),
    [
        *(("exponential", "rate", 8, {"grouping_prior": prior}) for prior in PRIORS),
        ("exponential", "rate", 2, {}),
        ("exponential", "rate", 4, {"digits": 25, "fraction": "per-group"}),
        ("normal", "sigma", 6, {}),
        ("weibull", "beta", 6, {"failures": 6}),
    ],
)
def test_the_recursion_over_subsets_agrees_with_listing(monkeypatch, name, tested, groups, options):
    def run():
        return derive.bayes_factor(
            name, samples(groups), partitions=tested, methods=["fractional"], **options
        )

    listed = run()
    monkeypatch.setattr(plan, "MOST_LISTED_GROUPS", 1)
    recursed, tolerance = run(), 1e-24 if "digits" in options else 1e-9
    assert np.abs(recursed.pairwise_equal - listed.pairwise_equal).max() < tolerance
    assert recursed.hypothesis_count == len(listed.hypotheses)
    best = np.argsort(-listed.posterior["fractional"][1:].astype(float))[:20] + 1
    assert recursed.hypotheses == tuple(listed.hypotheses[i] for i in (0, *best))
    for field in ("posterior", "log_bayes_factor"):
        assert (
            np.abs(
                getattr(recursed, field)["fractional"] - getattr(listed, field)["fractional"][[0, *best]]
            ).max()
            < tolerance
        )


def test_fifteen_groups():
    random = np.random.default_rng(2)
    result = derive.bayes_factor(
        "exponential", [random.exponential(30.0 ** (i % 3), 40) for i in range(15)], partitions="rate"
    )
    assert result.hypothesis_count == 1_382_958_545
    assert all(len({group % 3 for group in block}) == 1 for block in result.hypotheses[1].blocks)
    assert result.pairwise_equal[0, 1] < 1e-9 < 0.2 < result.pairwise_equal[0, 3] < 1


@pytest.mark.parametrize("common", [[], ["alpha"]])
def test_blocks_stacked_into_one_call_agree_with_pooling_by_hand(common):
    """Six groups make enough blocks to be padded and stacked. Two blocks with the same fraction do not."""
    data = [Group(str(i), values, values[: i % 3] + 1) for i, values in enumerate(samples(6))]
    name, tested, known = ("weibull", "beta", {"alpha": 2}) if not common else ("normal", "mu", {})
    options = {"methods": ["fractional"], "fraction": 0.5, "known": known, "common": ["sigma"] * bool(common)}
    data = [Group(g.label, g.failures) for g in data] if common else data
    result = derive.bayes_factor(name, data, partitions=tested, **options)
    blocks = ((0, 2, 3), (1, 4, 5))
    pooled = [
        Group(
            str(b),
            *(np.concatenate([getattr(data[g], part) for g in b]) for part in ("failures", "censored")),
        )
        for b in blocks
    ]
    right = derive.bayes_factor(name, pooled, equal=tested, **options).log_bayes_factor["fractional"][1]
    assert by_grouping(result, result.log_bayes_factor["fractional"])[blocks] == pytest.approx(
        right, abs=1e-9
    )


def test_intrinsic_factors_of_groupings_go_through_the_finest_one():
    data = samples(3)
    result = derive.bayes_factor("exponential", data, partitions="rate")
    pair = derive.bayes_factor("exponential", data[:2], equal="rate")
    for method in ("arithmetic", "median"):
        logs = by_grouping(result, result.log_bayes_factor[method])
        assert logs[(0,), (1,), (2,)] - logs[(0, 1), (2,)] == pytest.approx(
            pair.log_bayes_factor[method][1], abs=1e-9
        )
