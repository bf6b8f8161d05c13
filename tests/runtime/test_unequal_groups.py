"""One fraction starves a small group: the per-group factor, and when it takes over."""

from fractions import Fraction
from math import lgamma

import numpy as np
import pytest
from scipy import integrate, special

import derive
from derive import DeriveError

RANDOM = np.random.default_rng(3)
SMALL, LARGE = RANDOM.weibull(3.5, 20), RANDOM.weibull(1.9, 60)


def weibull_shapes(groups, fractions):
    """log B for separate shapes. The scale integrates out as a gamma function, and SciPy does the shape."""

    def kernel(u, x, b):
        count, shape, logs = b * len(x), np.exp(u), np.log(x / x.max())
        total = np.log(b) + special.logsumexp(shape * logs)
        return (count - 1) * u + b * shape * logs.sum() + lgamma(count) - count * total

    def marginal(pairs):
        def level(u):
            return sum(kernel(u, x, b) for x, b in pairs)

        pieces = ((-np.inf, -20), (-20, 0), (0, 2), (2, 9))
        areas = (
            integrate.quad(lambda u: np.exp(level(u) - level(1)), *ends, epsrel=1e-12) for ends in pieces
        )
        return level(1) + np.log(sum(area for area, _ in areas))

    def odds(fractions):
        pairs = list(zip(groups, map(float, fractions), strict=True))
        return sum(marginal([pair]) for pair in pairs) - marginal(pairs)

    return odds([1] * len(groups)) - odds(fractions)


def run(name, groups, **options):
    return derive.bayes_factor(name, groups, **{"methods": ["fractional"]} | options)


def test_near_the_pole_the_number_stands_and_the_conclusion_is_per_group():
    groups = [SMALL, LARGE[:59]]
    result, own = run("weibull", groups, equal="beta"), (Fraction(2, 20), Fraction(2, 59))
    data = result.to_dict()
    assert data["log_bayes_factor"]["fractional"][1] == pytest.approx(weibull_shapes(groups, [4 / 79] * 2))
    assert data["per_group"]["log_bayes_factor"][1] == pytest.approx(weibull_shapes(groups, own), abs=1e-8)
    assert data["per_group"]["fraction"] == list(map(float, own))
    assert "within 1/2" in result.warnings[0]
    assert "per-group fractional Bayes factor" in data["conclusion"]


@pytest.mark.parametrize("small", [20, 5])
def test_at_or_past_the_pole_each_group_gets_its_own_fraction(small):
    groups, own = [SMALL[:small], LARGE], (Fraction(2, small), Fraction(2, 60))
    result = run("weibull", groups, equal="beta")
    assert result.fraction == result.per_group.fraction == own
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(weibull_shapes(groups, own), abs=1e-8)
    assert "per-group" in result.notes[-1]
    with pytest.raises(DeriveError, match="--fraction per-group"):
        run("weibull", groups, equal="beta", fraction=Fraction(4, small + 60))


@pytest.mark.parametrize(
    ("name", "tested", "sizes", "near"),
    [
        # The poles are at b n = 1, 0 and, since the threshold has a bounded range, 0 again.
        ("normal", "sigma", (20, 34), True),
        ("normal", "sigma", (20, 33), False),
        ("exponential", "rate", (10, 31), True),
        ("exponential", "rate", (10, 29), False),
        ("shifted_exponential", "sigma", (20, 59), False),
        ("shifted_exponential", "sigma", (8, 60), True),
    ],
)
def test_the_pole_is_where_the_models_own_marginal_has_it(name, tested, sizes, near):
    result = run(name, [SMALL[: sizes[0]], LARGE[: sizes[1]]], equal=tested)
    assert result.per_group.decides == near == bool(result.warnings)


def test_per_group_is_null_where_it_does_not_apply():
    assert run("normal", [SMALL, LARGE[:20]], equal="sigma").to_dict()["per_group"] is None
    assert run("normal", [SMALL[:4], LARGE[:5]], equal="sigma", methods=["median"]).per_group is None
    assert run("normal", [SMALL[:2], LARGE[:3]], equal="sigma").per_group is None


@pytest.mark.parametrize("options", [{}, {"digits": 20}])
def test_it_is_what_the_flag_gives_for_a_comparison_and_a_batch(options):
    groups, models = [np.stack([SMALL[:8], SMALL[8:16]]), LARGE[:11]], ["exponential", "lognormal"]
    beside, asked = (
        derive.compare(groups, models, methods=["fractional"], fraction=b, **options)
        for b in (None, "per-group")
    )
    assert (beside.per_group.log_bayes_factor == asked.log_bayes_factor["fractional"]).all()
    assert (beside.per_group.posterior == asked.posterior["fractional"]).all()


def test_among_many_groups_the_best_per_group_grouping_is_listed():
    groups = [LARGE[:2] * 9, *(RANDOM.exponential(scale, 12) for scale in (1, 1, 1, 2, 2, 4, 4, 4))]
    result, asked = (run("exponential", groups, partitions="rate", fraction=b) for b in (None, "per-group"))
    best = result.hypotheses[result.per_group.posterior.argmax()]
    assert result.per_group.decides
    assert best == asked.hypotheses[asked.posterior["fractional"].argmax()]
    assert len(result.posterior["fractional"]) == len(result.per_group.posterior)
