"""Each quick way to a marginal agrees with plain quadrature, and with integration written out here."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import betaln, kve

import derive
from derive.loading import load_evaluator
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.data.observed import observe
from derive.runtime.floats.ball import centre
from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals import strategies
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.failures import Failures
from derive.runtime.marginals.selection import Pick
from derive.runtime.marginals.training import TrainingMarginals
from derive.runtime.quadrature.products import Grid, Marks, Terms, integrate_products, on_frugal_grid

PLAIN = (strategies.CLOSED_FORM, strategies.QUADRATURE)
USUAL = np.array([3.1, 4.7, 5.2, 6.9, 8.4, 12.5, 2.2, 4.1, 7.3, 7.9, 10.6, 15.8])
DATA = {
    "usual": USUAL,
    "close pairs": np.array([3.1, 3.1003, 5.2, 6.9, 6.9001, 12.5, 2.2, 3.1001, 7.3, 7.301, 10.6, 15.8]),
    "offset": 1000 + USUAL,
    "wide": USUAL**9 / 1e3,
    "apart": np.concatenate([USUAL[:6] + 20, 40 * (USUAL[6:] + 20)]),
}


def cases(quick):
    return [pytest.param(name, marks=[pytest.mark.slow] * (i >= quick)) for i, name in enumerate(DATA)]


def roles_of(name, separate, common):
    evaluator = load_evaluator(name)
    return Roles(evaluator, evaluator.prior(None, ()), separate, common, ())


def only(monkeypatch, shared):
    """Leave the list with the plain ways, and perhaps with shared panels at no cost."""
    monkeypatch.setattr(strategies, "STRATEGIES", (*PLAIN, strategies.SHARED_PANELS) if shared else PLAIN)
    if shared:
        monkeypatch.setitem(vars(strategies.SHARED_PANELS), "cost", lambda _: strategies.Cost(0, 0))


def assert_within_errors(ours, plain):
    assert np.isfinite(plain.value).all()
    assert (np.abs(ours.value - plain.value) <= ours.radius + plain.radius).all()


WAYS = ["grid", "frugal", "panels"]


def products(log, count, tolerance, way="grid", marks=None):
    def term(items, nodes, column):
        return log(getattr(nodes, "value", nodes)[:, column], items)

    with np.errstate(all="ignore"):
        first = {"grid": Grid.for_tolerance(tolerance), "frugal": on_frugal_grid, "panels": None}[way]
        terms = [Terms(term, np.arange(count)[None], count)]
        return integrate_products(terms, tolerance, first, marks, rounding=False)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("tolerance", [4e-4, 1e-11])
def test_the_stated_error_holds_for_peaks_of_any_width_place_and_skew(tolerance, way):
    random = np.random.default_rng(0)
    a, b = np.exp(random.uniform(-1, 4, (2, 2000)))
    middle, width = random.normal(0, 0.5, 2000), np.exp(random.uniform(-9, -1, 2000))

    def log(t, items):
        z = (t - middle[items]) / width[items]
        return -a[items] * np.logaddexp(0, -z) - b[items] * np.logaddexp(0, z)

    found = products(log, 2000, tolerance, way)
    actual = np.abs(found.value - betaln(a, b) - np.log(width))
    assert np.quantile(found.radius, 0.99) < 2 * tolerance + 1e-11
    assert (actual <= found.radius + 1e-13 + 1e-15 / width).all()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("tolerance", [4e-4, 1e-7, 1e-10])
def test_the_stated_error_holds_for_plateaus_whose_spectrum_has_zeros(tolerance, way):
    z = np.geomspace(1e-9, 0.8, 2000)
    found = products(lambda t, items: -z[items] * np.cosh(8 * t), 2000, tolerance, way)
    assert (np.abs(found.value - np.log(kve(0, z) / 4) + z) <= found.radius + 1e-13).all()


@pytest.mark.parametrize("way", ["grid", "panels"])
def test_a_far_spike_is_found_though_all_around_it_underflows(way):
    middle = np.linspace(4, 8, 1500)
    found = products(lambda t, items: -1e8 * (t - middle[items]) ** 2, 1500, 1e-4, way)
    assert np.abs(found.value - np.log(np.pi / 1e8) / 2).max() < 1e-4


@pytest.mark.parametrize("way", WAYS)
def test_a_second_peak_is_found_from_its_mark(way):
    def log(t, _):
        return np.logaddexp(-32 * t**2, -5000 * (t - 3.3) ** 2 + np.log(12.5))

    found = products(log, 1, 1e-10, way, marks=Marks(np.array([[3.31]]), np.zeros(1, dtype=int)))
    assert found.value == pytest.approx(np.log(2 * np.sqrt(np.pi / 32)), abs=1e-9)


@pytest.mark.parametrize(
    "log",
    [
        lambda t, _: -np.log1p(np.abs(t)) / 2,
        lambda t, _: -np.log(np.abs(t - 0.1234)) - t**2,
        lambda t, _: np.where(t > 0.3, np.nan, -32 * t**2),
    ],
    ids=["heavy tail", "pole", "overflow"],
)
@pytest.mark.parametrize("way", WAYS)
def test_what_diverges_or_is_cut_off_is_not_given_calmly(log, way):
    assert not products(log, 1, 1e-10, way).radius[0] < 1e-3


TRAINING = [
    ("weibull", ("alpha",), ("beta",)),
    ("normal", ("sigma",), ("mu",)),
    ("inverse_gaussian", ("mu",), ("lam",)),
    ("pareto", ("shape",), ("threshold",)),
    ("shifted_exponential", ("sigma",), ("mu",)),
    ("gamma", ("shape", "scale"), ()),
    ("half_logistic", ("sigma",), ()),
    pytest.param("weibull", ("beta",), ("alpha",), marks=pytest.mark.slow),
    pytest.param("log_logistic", ("scale",), ("shape",), marks=pytest.mark.slow),
    pytest.param("gamma", ("shape",), ("scale",), marks=pytest.mark.slow),
]


@pytest.mark.parametrize("data", cases(2))
@pytest.mark.parametrize(("name", "separate", "common"), TRAINING)
def test_training_samples_on_shared_panels(name, separate, common, data, monkeypatch):
    roles = roles_of(name, separate, common)
    factor = Factor(roles, ((0,), (1,)) if common else ((0, 1),))
    pairs = np.array(list(itertools.combinations(range(6), 2))).T
    ranks = np.divmod(np.arange(0, 225, 56 if roles.marginal.formula().integrals > 1 else 2), 15)
    picks, found = [Pick(pairs, rank) for rank in ranks], []
    for shared in (False, True):
        only(monkeypatch, shared)
        with float64(5e-11) as xp:
            marginals = TrainingMarginals(
                Failures(xp, [xp.data(x[:, None, None]) for x in np.split(DATA[data], 2)])
            )
            found.append(marginals.of_factor(factor, picks, np.ones((1, len(ranks[0])), dtype=bool)))
    assert "shared panels" in marginals.strategies
    assert data != "usual" or (marginals.strategies == {"shared panels"} and found[1].radius.max() < 5e-10)
    assert_within_errors(found[1], found[0])


@pytest.mark.parametrize("data", cases(1))
@pytest.mark.parametrize(
    ("name", "separate", "common"),
    [("normal", "sigma", "mu"), pytest.param("log_logistic", "scale", "shape", marks=pytest.mark.slow)],
)
def test_censored_groups_on_shared_panels(name, separate, common, data, monkeypatch):
    groups, _ = observe([derive.Group(str(i), x[1:], x[:1]) for i, x in enumerate(np.split(DATA[data], 2))])
    factors = [
        Factor(roles_of(name, (separate,), (common,)), ((0,), (1,))),
        Factor(roles_of(name, load_evaluator(name).names, ()), ((0, 1),)),
    ]
    found = []
    for shared in (False, True):
        only(monkeypatch, shared)
        with float64(5e-11) as xp:
            evidence = Evidence(xp, groups)
            found.append([evidence.of_factors(factors, [b, b]) for b in (Fraction(1), Fraction(2, 5))])
    assert "shared panels" in evidence.strategies
    assert data != "usual" or evidence.strategies == {"shared panels"}
    for plain, ours in zip(*found, strict=True):
        assert_within_errors(ours, plain)


def test_a_common_scale_with_units_censored_before_the_first_failure():
    """Between the censored values the integral over a threshold is one of an exponential."""
    failed, censored = np.split(USUAL, 2), [np.array([1.0, 2.5, 9.0]), np.array([2.0])]

    def of_group(sigma, x, y):
        edges = [0.0, *sorted(y[y < x.min()]), x.min()]
        levels = [np.exp(-((x - mu).sum() + np.maximum(y - mu, 0).sum()) / sigma) for mu in edges]
        slopes = [(len(x) + (y > mu).sum()) / sigma for mu in edges[:-1]]
        return (np.diff(levels) / slopes).sum() / sigma ** len(x)

    def integrand(u):
        return np.prod([of_group(np.exp(u), x, y) for x, y in zip(failed, censored, strict=True)])

    groups, _ = observe([derive.Group(str(i), x, censored[i]) for i, x in enumerate(failed)])
    with float64(5e-11) as xp:
        evidence = Evidence(xp, groups)
        factor = Factor(roles_of("shifted_exponential", ("mu",), ("sigma",)), ((0,), (1,)))
        found = evidence.of_factors([factor], [Fraction(1)] * 2)
    right = np.log(quad(integrand, -2, 8, points=[1, 2], epsabs=0, epsrel=1e-13)[0])
    assert evidence.strategies == {"shared panels"}
    assert abs(found.value.item() - right) <= found.radius.item() < 1e-9


def test_a_tie_inside_a_group_is_left_out_of_nested_training_samples():
    """A tied pair gives a common scale a pole 1/|log(scale/x)|, whatever the other group's pair is."""
    groups = [[3.1, 3.1, 5.2, 6.9], [2.2, 4.1, 7.3]]
    result = derive.bayes_factor("log_logistic", groups, equal="scale", methods=["median"])
    assert (result.training.used, result.training.improper) == (18, 3)


@pytest.mark.slow
def test_a_tie_near_zero_is_not_taken_for_a_divergence():
    """The values are from plain nested quadrature of each of the 18 samples."""
    groups, prior = [[1e-6, 1e-6, 3.1], [2.2, 4.0, 7.1]], {"shape": "exp(-shape)/shape"}
    result = derive.bayes_factor("log_logistic", groups, equal="scale", common=["shape"], prior=prior)
    assert result.training.improper == 0
    assert result.log_bayes_factor["arithmetic"][1] == pytest.approx(1.2083735084, abs=1e-8)
    assert result.log_bayes_factor["median"][1] == pytest.approx(0.0099488124625, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "equal", "common", "improper", "right"),
    [
        ("weibull", "alpha", "beta", 3, [0.0396520124214, -0.1592649301861]),
        ("pareto", "shape", "threshold", 6, [-0.4705884372531, -0.4300568779534]),
        ("shifted_exponential", "sigma", "mu", 6, [-0.2369244980154, -0.1184803708251]),
    ],
)
def test_improper_training_samples_are_found_where_a_unit_entered_late(name, equal, common, improper, right):
    """The values are from plain nested quadrature of each sample."""
    late = derive.Group("1", np.array([2.2, 4.0, 7.1]), failure_entries=np.array([-np.inf, 1.5, -np.inf]))
    groups = [late, derive.Group("2", np.array([1.2, 2.5, 3.1]))]
    result = derive.bayes_factor(name, groups, equal=equal, common=[common])
    assert result.training.improper == improper
    found = [result.log_bayes_factor[method][1] for method in ("arithmetic", "median")]
    assert found == pytest.approx(right, abs=1e-8)


def test_intrinsic_factors_for_normal_means_against_cauchy_convolutions():
    """A pair gives the mean a Cauchy posterior, so the ratio of a sample is a Cauchy density."""
    x, y = np.random.default_rng(3).normal(size=(2, 14)) * [[1.0], [3.0]]
    result = derive.bayes_factor("normal", [x, y], equal="mu")
    (a, p), (b, q) = (
        np.array([((u + v) / 2, abs(u - v) / 2) for u, v in itertools.combinations(own, 2)]).T
        for own in (x, y)
    )
    ratios = (p[:, None] + q) / np.pi / ((p[:, None] + q) ** 2 + (a[:, None] - b) ** 2)

    def student(mu, own):
        spread = own.var() * len(own)
        scale = np.sqrt(spread / len(own)) * np.exp(betaln(0.5, (len(own) - 1) / 2))
        return (1 + len(own) * (mu - own.mean()) ** 2 / spread) ** (-len(own) / 2) / scale

    whole = quad(
        lambda mu: student(mu, x) * student(mu, y), -20, 20, points=[x.mean()], epsrel=1e-13, epsabs=0
    )[0]
    assert "shared panels" in result.strategies["training"]
    assert result.training.used == ratios.size
    for method, average in (("arithmetic", np.mean), ("median", np.median)):
        right = np.log(average(ratios) / whole)
        assert abs(result.log_bayes_factor[method][1] - right) <= result.log_error[method][1] < 1e-9


@pytest.mark.slow
def test_drawn_samples_are_within_their_stated_error_and_far_within_their_standard_error(monkeypatch):
    def run():
        groups = np.split(DATA["close pairs"], 2)
        return derive.bayes_factor(
            "weibull", groups, equal="alpha", max_training_samples=100, methods=["median"]
        )

    quick = run()
    monkeypatch.setattr("derive.runtime.marginals.intrinsic._LOOSEST", 1e-9)
    error, fine = quick.log_error["median"][1], run()
    assert fine.log_error["median"][1] < 1e-9 < error < quick.standard_error["median"][1] / 100
    assert abs(quick.log_bayes_factor["median"][1] - fine.log_bayes_factor["median"][1]) < error
    assert not any("known only" in warning for warning in quick.warnings)


@pytest.mark.parametrize("digits", [None, 20])
def test_each_training_value_keeps_its_own_entry_age(digits):
    """An exponential has no memory, so late entry only shortens each life."""
    x, y = np.split(USUAL, 2)
    entries = np.array([1.0, -np.inf, 2.5, 0.5, -np.inf, 12.0])
    (groups, _), lived = (
        observe([derive.Group("A", x, failure_entries=entries), derive.Group("B", y)]),
        x - entries,
    )
    pairs = [Pick(np.arange(6)[None], rank) for rank in np.divmod(np.arange(0, 36, 5 if digits else 1), 6)]
    with float64() as xp:
        marginals = TrainingMarginals(Failures.of(Precise(digits) if digits else xp, groups))
        factor = Factor(roles_of("exponential", ("rate",), ()), ((0, 1),))
        found = marginals.of_factor(factor, pairs, np.ones((1, pairs[0].size), dtype=bool))
    right = -2 * np.log(np.minimum(lived, x)[pairs[0].rank] + y[pairs[1].rank])
    assert centre(found)[0].astype(float) == pytest.approx(right, abs=1e-10)


@pytest.mark.parametrize("power", [1, 12, 1e-4], ids=["usual", "wide", "tight"])
def test_a_long_column_is_condensed_without_changing_its_marginal(power, monkeypatch):
    random = np.random.default_rng(0)
    censored = (
        np.concatenate([random.exponential(8, 50_000), 5 + 1e-9 * random.random(500), [7.0] * 99]) ** power
    )
    groups, found = observe([derive.Group("A", USUAL**power, censored)])[0], []
    for ways in (PLAIN, (*PLAIN, strategies.CONDENSED)):
        monkeypatch.setattr(strategies, "STRATEGIES", ways)
        with float64(5e-11) as xp:
            evidence = Evidence(xp, groups)
            found.append(
                evidence.of_factors(
                    [Factor(roles_of("weibull", ("alpha", "beta"), ()), ((0,),))], [Fraction(1)]
                )
            )
    assert "condensed" in evidence.strategies
    assert power != 1 or found[1].radius.max() < 1e-9
    assert_within_errors(found[1], found[0])
