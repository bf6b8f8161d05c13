"""One-sided, ordered and banded hypotheses, against distributions known on paper and SciPy's quadrature."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import factorial, lgamma, log
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import derive
from derive import DeriveError, Group
from derive.generated import exponential
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.data.observed import observe
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.question import ask
from derive.runtime.marginals.selection import Selection
from derive.runtime.regions import training
from derive.runtime.regions.curves import Curves, Densities
from derive.runtime.regions.interpolation import interpolated
from derive.runtime.regions.pairs import log_chances_of_pairs

A, B, C = (
    np.array([0.6, 1.3, 0.9, 2.4, 1.7]),
    np.array([2.2, 0.4, 5.1, 3.3, 1.1, 2.8]),
    np.array([1.9, 0.7, 3.6]),
)
AVERAGES = {"arithmetic": np.mean, "median": np.median}


def close(value):
    return pytest.approx(value, abs=1e-9, rel=1e-9)


def run(name, groups, *hypotheses, **options):
    data = dict(zip("ABCDEFGHIJKL", groups, strict=False)) if not isinstance(groups[0], Group) else groups
    return derive.bayes_factor(name, data, hypothesis=["unconstrained", *hypotheses], **options)


def fractional(name, groups, *hypotheses, **options):
    return run(name, groups, *hypotheses, methods=["fractional"], **options).log_bayes_factor["fractional"][
        1:
    ]


def check_all_methods(result, chance, groups, shares):
    """Against the unconstrained hypothesis, B is P(R | data) over P(R | fraction), or over its average."""
    logs, whole = result.log_bayes_factor, chance(groups, 1)
    assert logs["fractional"][1] == close(log(whole / chance(groups, float(result.fraction))))
    samples = [s for share in shares for s in product(*map(combinations, groups, share))]
    trained = [chance([np.array(part) for part in sample], 1) for sample in samples]
    for method, average in AVERAGES.items():
        assert logs[method][1] == close(log(whole / average(trained)))


def rate_is_lower(groups, b):
    x, y = groups
    return special.betainc(b * len(x), b * len(y), x.sum() / (x.sum() + y.sum()))


def squares(x):
    return np.square(x - x.mean()).sum()


def spread_is_lower(groups, b):
    x, y = groups
    return special.betainc((b * len(y) - 1) / 2, (b * len(x) - 1) / 2, squares(y) / (squares(x) + squares(y)))


def student(x, b):
    freedom = b * len(x) - 1
    return stats.t(freedom, x.mean(), np.sqrt(squares(x) / len(x) / freedom))


def mean_is_lower(groups, b):
    first, second = (student(x, b) for x in groups)
    if b * len(groups[0]) == 2:
        # A difference of Cauchy variables is one too.
        return stats.cauchy.cdf(second.median() - first.median(), scale=first.args[2] + second.args[2])
    return integrate.quad(lambda p: first.cdf(second.ppf(p)), 0, 1, epsabs=1e-12, epsrel=1e-12)[0]


def pooled_mean_is_lower(groups, b):
    x, y = groups
    freedom = b * (len(x) + len(y)) - 2
    spread = np.sqrt((squares(x) + squares(y)) / freedom * (1 / len(x) + 1 / len(y)))
    return stats.t.cdf((y.mean() - x.mean()) / spread, freedom)


def means_are_in_a_band(groups, b):
    return np.prod([np.diff(student(x, b).cdf([1, 2.5])) for x in groups])


@pytest.mark.parametrize(
    ("name", "text", "options", "chance", "shares"),
    [
        ("exponential", "rate[A] < rate[B]", {}, rate_is_lower, [(1, 1)]),
        ("normal", "sigma[B] > sigma[A]", {}, spread_is_lower, [(2, 2)]),
        ("normal", "mu[A] < mu[B]", {}, mean_is_lower, [(2, 2)]),
        ("normal", "1 < mu < 2.5", {}, means_are_in_a_band, [(2, 2)]),
        pytest.param(
            "normal",
            "mu[A] < mu[B]",
            {"common": ["sigma"]},
            pooled_mean_is_lower,
            [(2, 1), (1, 2)],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_every_method_agrees_with_the_distribution_on_paper(name, text, options, chance, shares):
    groups = [A[:3], C + 0.01] if options else [A, B]
    check_all_methods(run(name, groups, text, **options), chance, groups, shares)


def test_sided_is_equal_less_and_greater_with_censoring_and_in_a_generated_module():
    groups = [Group("A", A, np.array([3.0, 4.0])), Group("B", B, np.array([0.5]))]
    result = exponential.bayes_factor(groups, equal="rate", sided=True)
    plain = exponential.bayes_factor(groups, equal="rate").log_bayes_factor["fractional"][1]
    whole, part = (special.betainc(5 * b, 6 * b, 13.9 / (13.9 + 15.4)) for b in (1, 2 / 11))
    assert [h.label for h in result.hypotheses] == ["rate: A = B", "rate: A < B", "rate: A > B"]
    expected = [0, plain + log(whole / part), plain + log((1 - whole) / (1 - part))]
    assert result.log_bayes_factor["fractional"] == close(expected)


@pytest.mark.parametrize(("size", "ratio"), [(40, 1e200), (2000, 30.0), (10**6, 1.5)])
def test_the_losing_side_of_an_overwhelming_result_is_right(size, ratio):
    groups = [
        Group(name, np.array([x]), failure_counts=np.array([size])) for name, x in (("A", 1.0), ("B", ratio))
    ]
    # A beta distribution's tail is a binomial one.
    wins, share = np.arange(size, 2 * size), 1 / (1 + ratio)
    ways = special.gammaln(2 * size) - special.gammaln(wins + 1) - special.gammaln(2 * size - wins)
    tail = special.logsumexp(ways + wins * log(share) + (2 * size - 1 - wins) * np.log1p(-share))
    assert tail < -1000
    assert fractional("exponential", groups, "rate[A] < rate[B]") == close([tail - log(share)])


@pytest.mark.slow
def test_digits_hold():
    result = run("exponential", [["1", "3"], ["2", "8"]], "rate[A] < rate[B]", digits=20)
    with mpmath.workdps(30):
        whole = mpmath.betainc(2, 2, 0, mpmath.mpf(2) / 7, regularized=True)
        trained = sorted(mpmath.mpf(x) / (x + y) for x in (1, 3) for y in (2, 8))
        parts = {
            "fractional": mpmath.mpf(2) / 7,
            "arithmetic": sum(trained) / 4,
            "median": sum(trained[1:3]) / 2,
        }
        for method, part in parts.items():
            assert abs(result.log_bayes_factor[method][1] - mpmath.log(whole / part)) < 1e-20


def test_a_common_parameter_is_integrated_outside():
    whole, part = (pooled_mean_is_lower([A, B], b) for b in (1, 3 / 11))
    assert fractional("normal", [A, B], "mu[A] < mu[B]", common=["sigma"]) == close([log(whole / part)])


@pytest.mark.parametrize(("copies", "distance"), [(1, 1e3), pytest.param(400, 5.0, marks=pytest.mark.slow)])
def test_the_losing_side_may_lie_far_out_in_a_common_parameter(copies, distance):
    x, y = np.tile(A, copies) + distance, np.tile(B, copies)

    def log_tail(b):
        freedom = b * 11 * copies - 2
        z = (x.mean() - y.mean()) ** 2 / (squares(x) + squares(y)) / (1 / len(x) + 1 / len(y))
        return float(mpmath.log(mpmath.betainc(freedom / 2, 0.5, 0, 1 / (1 + z), regularized=True) / 2))

    assert log_tail(1) < -50
    found = fractional("normal", [x, y], "mu[A] < mu[B]", common=["sigma"])
    assert found == close([log_tail(1) - log_tail(3 / 11 / copies)])


@pytest.mark.slow
def test_random_samples_with_a_common_parameter_are_within_their_stated_error():
    x, y = np.random.default_rng(2).normal(size=(2, 12))
    options = {"common": ["sigma"], "max_training_samples": 100}
    found = run("normal", [x, y], "mu[A] < mu[B]", **options)
    selection = Selection(
        Design(2, 1, 1), [g.failures for g in observe([Group("A", x), Group("B", y)])[0]], 100, 100, 0
    )
    chances = [
        pooled_mean_is_lower([x[i], y[j]], 1)
        for a, b in selection.chunks(100)
        for i, j in zip(a.positions.T, b.positions.T, strict=True)
    ]
    for method, average in AVERAGES.items():
        right = log(pooled_mean_is_lower([x, y], 1) / average(chances))
        assert abs(found.log_bayes_factor[method][1] - right) <= found.log_error[method][1] < 4e-4


def test_a_batch_gives_what_its_data_sets_do():
    x, y = np.random.default_rng(1).gamma(2, size=(2, 2, 6))
    batch = derive.bayes_factor("normal", [x, y], equal="sigma", sided=True).log_bayes_factor
    for row, method in product(range(2), batch):
        one = derive.bayes_factor("normal", [x[row], y[row]], equal="sigma", sided=True, methods=[method])
        assert batch[method][row] == close(one.log_bayes_factor[method])


def test_tied_training_samples_are_left_out():
    groups = [np.array([1.0, 1.0, 2.5, 4.0]), B]
    result = run("normal", groups, "sigma[A] < sigma[B]")
    samples = [s for s in product(*(combinations(g, 2) for g in groups)) if s[0] != (1, 1)]
    trained = np.mean([spread_is_lower(np.array(sample), 1) for sample in samples])
    assert result.log_bayes_factor["arithmetic"][1] == close(log(spread_is_lower(groups, 1) / trained))


@pytest.mark.slow
def test_a_scale_whose_posterior_reaches_past_overflow():
    """Given the shape, the Weibull's alpha^-beta has a gamma distribution."""

    def chance(groups, b):
        (x,), count = groups, b * len(groups[0])

        def mass(cut):
            def density(u):
                total = log(b) + special.logsumexp(np.exp(u) * np.log(x))
                level = np.exp((count - 1) * u + b * np.exp(u) * np.log(x).sum() - count * total)
                return level * (
                    special.gammainc(count, np.exp(min(total - np.exp(u) * log(2), 50))) if cut else 1
                )

            pieces = ((-np.inf, -5), (-5, 1), (1, 3), (3, 9))
            return sum(integrate.quad(density, *ends, epsabs=0, epsrel=1e-12)[0] for ends in pieces)

        return mass(True) / mass(False)

    check_all_methods(run("weibull", [A], "alpha > 2"), chance, [A], [(2,)])
    assert fractional("weibull", [A], "alpha > 2", fraction="0.21") == close(
        [log(chance([A], 1) / chance([A], 0.21))]
    )


def test_a_threshold_stops_at_the_smallest_observation():
    def chance(groups, b):
        def cdf(x, at):
            def area(end):
                power = 1 - b * len(x)
                return ((x.mean() - end) ** power - x.mean() ** power) / power

            return area(min(at, x.min())) / area(x.min())

        x, y = groups
        weight = lambda at: (y.mean() - at) ** (-b * len(y))  # noqa: E731
        top, total = (
            integrate.quad(f, 0, y.min(), points=[min(x.min(), y.min())], epsabs=0, epsrel=1e-13)[0]
            for f in (lambda at: weight(at) * cdf(x, at), weight)
        )
        return top / total

    groups = [A[:4], C]
    check_all_methods(run("shifted_exponential", groups, "mu[A] < mu[B]"), chance, groups, [(2, 2)])
    with pytest.raises(DeriveError, match=r'"mu > 1" is zero'):
        run("shifted_exponential", groups, "mu > 1")


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("r[A] < r[B] < r[C] < r[D]", lambda a, b, c, d: a < b < c < d),
        ("r[A] < (r[B], r[C], r[D])", lambda a, b, c, d: a < min(b, c, d)),
        ("r[A] > r[B], r[C] > r[D]", lambda a, b, c, d: d < b < a and d < c < a),
        ("r[A] < r[B] > r[C] < r[D]", lambda a, b, c, d: a < b > c < d),
        ("r[A] < r[B] & r[C] >= r[D]", lambda a, b, c, d: a < b and c > d),
    ],
)
def test_any_order_is_the_sum_of_its_rankings(text, holds):
    """With b n = 1 the rates are exponential variables, whose rankings have Plackett and Luce's chances."""
    means, groups = np.array([1.0, 2.5, 0.3, 1.7]), [[m / 2, 3 * m / 2] for m in (1.0, 2.5, 0.3, 1.7)]
    orders = [list(order) for order in permutations(range(4)) if holds(*np.argsort(order))]
    part = sum(np.prod(means[order] / np.cumsum(means[order][::-1])[::-1]) for order in orders)
    text = text.replace("r[", "rate[")
    plain, adjusted = (fractional("exponential", groups, text, adjusted=flag)[0] for flag in (False, True))
    assert adjusted - plain == close(log(part / (len(orders) / 24)))


@pytest.mark.parametrize(
    ("text", "share"),
    [("r[A] > 1", "1/2"), ("r > 1", "1/8"), ("r[A] > r[B] > 1", "1/8"), ("1 < r[A] > r[B]", "3/8")],
)
def test_each_side_of_a_value_has_half(text, share):
    assert ask(["r"], hypothesis=text).listed("ABC")[0].region.share() == Fraction(share)


def test_adjusted_methods_all_use_the_share():
    result = run("exponential", [A, B], "rate[A] < rate[B]", adjusted=True)
    for logs in result.log_bayes_factor.values():
        assert logs[1] == close(log(2 * rate_is_lower([A, B], 1)))


def test_a_value_for_one_group_and_a_side_for_another():
    def marginal(b):
        """Over the unconstrained one."""
        pinned = b * (len(A) * log(0.5) - 0.5 * A.sum()) - lgamma(b * len(A)) + b * len(A) * log(b * A.sum())
        return pinned + log(special.gammainc(b * len(B), 0.5 * b * B.sum()))

    assert fractional("exponential", [A, B], "rate[A] = 1/2 > rate[B]") == close(
        [marginal(1) - marginal(2 / 11)]
    )


MODELS = st.sampled_from(
    [
        ("weibull", "beta"),
        ("normal", "mu"),
        ("pareto", "threshold"),
        ("gamma", "shape"),
        ("half_logistic", "sigma"),
    ]
)


def drawn(seed):
    random = np.random.default_rng(seed)
    return [
        random.lognormal(random.normal(), random.uniform(0.1, 1), random.integers(4, 9)) for _ in range(3)
    ]


@settings(max_examples=5)
@given(MODELS, st.integers(0, 10**6))
def test_the_chances_of_all_orderings_add_up_to_one(model, seed):
    name, p = model
    texts = [" < ".join(f"{p}[{label}]" for label in order) for order in permutations("ABC")]
    logs = fractional(name, drawn(seed), *texts, adjusted=True, fraction="per-group")
    assert np.exp(logs).sum() / factorial(3) == close(1)


@settings(max_examples=4)
@given(MODELS, st.integers(0, 10**6), st.permutations(range(3)))
def test_relabelling_the_groups_changes_nothing(model, seed, order):
    (name, p), groups = model, drawn(seed)
    texts = [f"{p}[{{}}] < {p}[{{}}] = {p}[{{}}]", f"{p}[{{}}] > {p}[{{}}] > {p}[{{}}]"]
    before = fractional(name, groups, *(text.format(*"ABC") for text in texts), fraction="per-group")
    labels = ["ABC"[order.index(group)] for group in range(3)]
    after = fractional(
        name, [groups[g] for g in order], *(text.format(*labels) for text in texts), fraction="per-group"
    )
    assert after == close(before)


def test_ten_like_groups_are_in_order_once_in_ten_factorial():
    text = " < ".join(f"beta[{label}]" for label in "ABCDEFGHIJ")
    assert fractional("weibull", [B] * 10, text, adjusted=True) == close([0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hypothesis": ["beta > 1", " "]}, "Hypothesis 2 is empty"),
        ({"hypothesis": ["beta < 0"]}, '"beta < 0" is empty: beta lies between 0 and inf'),
        ({"hypothesis": ["beta[A] > beta[B] > beta[A]"]}, "is contradictory"),
        ({"hypothesis": ["2 < beta < 1"]}, '"2 < beta < 1" is contradictory'),
        (
            {"hypothesis": ["beta > 1", "1 < beta[B] & beta[A] > 1.0"]},
            'repeated: it says the same as "beta > 1"',
        ),
        ({"hypothesis": ["beta[Z] > 1"]}, "unknown group 'Z'. The groups are 'A', 'B'"),
        ({"hypothesis": ["beta > 1", "alpha > 1"]}, "constrain one parameter"),
        ({"hypothesis": ["gamma > 1"]}, "no parameter 'gamma'"),
        ({"hypothesis": ["beta > 2 * beta[A]"]}, "cannot be read from '\\* beta"),
        ({"hypothesis": ["beta[A]"]}, "not a chain of comparisons"),
        ({"hypothesis": ["beta[A] = -1"]}, "outside the range"),
        ({"hypothesis": ["beta[A] > 1"], "common": ["beta"]}, "cannot also be --common"),
        ({"hypothesis": ["1 < beta < 2"], "adjusted": True}, "has no share"),
        ({"hypothesis": [3]}, "takes a text"),
        ({"equal": "beta", "adjusted": True}, "goes with --sided or --hypothesis"),
        ({"equal": "alpha,beta", "sided": True}, "for one parameter"),
        ({"equal": "beta", "sided": True, "groups": ["A"]}, "compares groups"),
    ],
)
def test_a_bad_hypothesis_is_named(options, message):
    with pytest.raises(DeriveError, match=message):
        derive.bayes_factor("weibull", {"A": A, "B": B}, **options)


@pytest.mark.parametrize("label", ["(0, 5]", "a] > b", "x & y", " <5", "é[1]"])
def test_a_label_is_any_text(label):
    result = derive.bayes_factor(
        "exponential", {label: A, "B": B}, hypothesis=f"rate[{label}] < rate[B]", adjusted=True
    )
    assert result.log_bayes_factor["fractional"][1] == close(-log(2 * rate_is_lower([A, B], 1)))


def test_both_parameters_at_once_is_the_pooled_sample():
    def marginal(x, b):
        count = b * len(x)
        return lgamma((count - 1) / 2) - (count - 1) / 2 * log(np.pi * b * squares(x)) - log(count) / 2

    result = derive.bayes_factor("normal", [A, B], equal="mu,sigma")
    odds = [marginal(A, b) + marginal(B, b) - marginal(np.concatenate([A, B]), b) for b in (1, 4 / 11)]
    assert result.log_bayes_factor["fractional"][1] == close(odds[0] - odds[1])
    assert "are mu and sigma the same" in repr(result)


@pytest.mark.slow
@pytest.mark.parametrize("common", [[], ["sigma"]])
def test_a_factor_that_mentions_another_parameter(common):
    """Under a prior sigma^-(p + 1) in all, a mean is Student's with p more degrees of freedom."""

    def chance(b):
        if not common:
            return stats.t.sf((1 - A.mean()) / np.sqrt(squares(A) / 5 / (5 * b)), 5 * b)
        spread = np.sqrt((squares(A) + squares(B)) / (11 * b) / 5)
        return stats.t.sf((1 - A.mean()) / spread, 11 * b)

    prior = {"mu": "1/sigma", "sigma": "1/sigma"}
    found = fractional("normal", [A, B], "mu[A] > 1", prior=prior, common=common, fraction=0.5)
    assert found == close([log(chance(1) / chance(0.5))])


@pytest.mark.parametrize("distance", [30.0, 1000.0])
def test_a_normal_tail_between_two_distant_means(distance):
    whole, part = (stats.norm.logcdf(-distance / np.sqrt(2 / count)) for count in (5, 1))
    found = fractional("normal", [A + distance, A], "mu[A] < mu[B]", known={"sigma": 1})
    assert found == close([whole - part])


def test_a_tail_too_steep_to_resolve_keeps_its_logarithm():
    assert fractional("exponential", [A], "rate > 1e30") == close([-6.9e30 * (1 - 1 / 5)])


@pytest.mark.slow
def test_a_band_narrower_than_float64_can_place_is_the_value_itself():
    logs = fractional("normal", [A], "mu = 1", "1 < mu < 1.0000000001")
    assert logs[1] == close(logs[0])


@pytest.mark.slow
def test_a_second_peak_far_from_the_first_counts():
    x = np.concatenate([A, A + 0.01, A + 1000, A + 1000.01])

    def chance(b):
        def area(*edges):
            density = lambda m: np.exp(b * (138 - np.log1p(np.square(x - m)).sum()))  # noqa: E731
            return sum(integrate.quad(density, *ends, epsabs=0, epsrel=1e-12)[0] for ends in pairwise(edges))

        below = area(-np.inf, -50, 0, 3, 50, 500, 950, 1000, 1001.3)
        return below / (below + area(1001.3, 1003, 1050, np.inf))

    cauchy = Path(__file__).parents[1] / "models" / "cauchy.toml"
    found = fractional(cauchy, [x], "m < 1001.3", known={"s": 1}, fraction=0.5)
    assert found == close([log(chance(1) / chance(0.5))])


def test_each_training_value_keeps_its_entry_age():
    """The exponential forgets, so late entry only shortens the time at risk."""
    groups = [Group("A", A + 2, failure_entries=np.array([2.0, 2, 2, 2, 2])), Group("B", B)]
    check_all_methods(run("exponential", groups, "rate[A] < rate[B]"), rate_is_lower, [A, B], [(1, 1)])


def rates_are_in_order(groups, b):
    x, y, z = (stats.gamma(b * len(group), scale=1 / (b * group.sum())) for group in groups)
    return integrate.quad(lambda t: x.cdf(t) * y.pdf(t) * z.sf(t), 0, np.inf, epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize(
    ("name", "text", "chance", "groups", "share"),
    [
        ("normal", "mu[A] < mu[B]", mean_is_lower, [A, B], (2, 2)),
        ("exponential", "rate[A] < rate[B] < rate[C]", rates_are_in_order, [A[:2], B[:2], C], (1, 1, 1)),
    ],
)
def test_densities_that_are_interpolated_give_the_same_chances(
    monkeypatch, name, text, chance, groups, share
):
    used = []
    monkeypatch.setattr(training, "_is_costly", lambda *_: True)
    monkeypatch.setattr(training, "interpolated", lambda *given: used.append(1) or interpolated(*given))
    check_all_methods(run(name, groups, text), chance, groups, [share])
    assert used


def test_groups_of_different_lengths_and_censoring_share_one_sample():
    """The value is from Simpson's rule on a grid of both parameters."""
    a = Group("A", np.array([3.1, 7.4, 5.2, 9.9, 4.4, 6.1, 2.7, 8.3]), np.array([8.0, 2.0]))
    b = Group("B", np.array([11.2, 6.5, 14.9, 9.1, 20.3, 7.7]))
    found = fractional("weibull", [a, b], "alpha[A] < alpha[B]", fraction="1/2")
    assert found == pytest.approx([0.12013494], abs=1e-7)


def test_a_value_lost_far_out_in_a_tail_is_bridged():
    """Normal densities one apart, with holes far out, as cancellation leaves them."""

    def holed(u, cases):
        z = getattr(u, "value", u) - cases
        return np.where((np.abs(z) > 6.5) & (np.sin(40 * z) > 0.9), np.nan, -z * z / 2)

    ends = np.outer([-np.inf, np.inf], np.ones(2))
    densities = Densities(
        holed, np.zeros(2), np.ones(2), ends, np.empty((0, 2)), False, np.ones(2, dtype=bool)
    )
    with float64() as xp:
        found = log_chances_of_pairs(Curves(xp, [densities], 1), np.ones((1, 1, 1), dtype=bool))[0, 0, 0, 0]
    assert abs(found.value - stats.norm.logcdf(0.5**0.5)) <= found.radius < 1e-8
