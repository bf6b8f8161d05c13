"""Balls, tables and quadrature, against mpmath and known integrals."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import betaln, gammaln

from derive.runtime import kit
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.arithmetics.precise_tables import Panels
from derive.runtime.arithmetics.precision import converge
from derive.runtime.floats.ball import Ball
from derive.runtime.floats.chebyshev import tabulate
from derive.runtime.floats.medians import middle_pair
from derive.runtime.quadrature.expectation import expect_sum
from derive.runtime.quadrature.integrals import integrate

MP = mpmath.mp.clone()
MP.dps = 120


@given(st.floats(0.01, 100), st.floats(1e-13, 1))
def test_a_ball_holds_the_true_value_through_cancellation(x, gap):
    def formula(x, y, log, exp):
        return log(exp(y) / exp(x) - 1 + (y - x) ** 2) * (x / 3)

    with float64():
        ball = formula(Ball(np.array([x])), Ball(np.array([x + gap])), np.log, np.exp)
    assert abs(ball.value[0] - formula(MP.mpf(x), MP.mpf(x + gap), MP.log, MP.exp)) <= ball.radius[0]
    # The subtraction leaves a few roundings of 1 on a result of about `gap`.
    assert ball.radius[0] < 1e-15 * x * (1 / gap + 30)


def test_a_ball_that_reaches_the_edge_of_a_domain_claims_nothing():
    with float64():
        edge = Ball(np.array([1e-17]), 1e-16)
        for found in (
            np.log(edge),
            np.log1p(edge - 1),
            kit.log1mexp(edge),
            kit.log_ratio(edge, 1.0),
            1 / edge,
        ):
            assert not found.radius[0] < np.inf


def test_only_the_branch_taken_counts_unless_rounding_chose_it():
    test = Ball(np.array([-1.0, 1.0, 0.0, np.nan]), 1e-16)
    a, b = Ball(np.array([2.0, np.nan, 2.0, 2.0]), 0.25), Ball(np.array([np.inf, 3.0, 3.0, 3.0]), 0.5)
    with float64() as xp:
        found = xp.either(test, a, b)
    assert np.array_equal(found.value, [2, 3, 3, np.nan], equal_nan=True)
    assert found.radius[:3].tolist() == [0.25, 0.5, 1.5]
    mp = Precise(20)
    precise = mp.either(*(mp.array(item.value) for item in (test, a, b)))
    assert np.array_equal(precise.astype(float), found.value, equal_nan=True)


def test_a_function_without_a_rule_for_its_error_refuses_balls():
    with pytest.raises(TypeError):
        np.cbrt(Ball(np.ones(1)))


@pytest.mark.parametrize("scale", [1e-100, 1.0, 1e100])
def test_slow_tails_and_narrow_peaks_in_any_unit(scale):
    shape = np.array([[0.001, 0.01, 0.67, 10, 1e4]])
    with float64() as xp:
        found = integrate(xp, lambda at, a: -(a + 1) * at.log_above - scale / at.value, 0, None, [shape])
    right = gammaln(shape) - shape * np.log(scale)
    assert (np.abs(found.value - right) <= found.radius).all()
    assert (found.radius < 1e-9 * np.maximum(1, np.abs(right))).all()


@pytest.mark.parametrize("arithmetic", ["float64", "mpmath"])
def test_a_divergent_integral_is_told_from_a_slow_one(arithmetic):
    with float64() as xp:
        xp = xp if arithmetic == "float64" else Precise(15)
        found = integrate(
            xp, lambda at, a: -a * at.log_above - 1 / at.value, 0, None, [xp.array([[0.5, 1.0, 1.001]])]
        )
    assert found.value.astype(float)[0] == pytest.approx([np.inf, np.inf, gammaln(0.001)], rel=1e-10)


def test_singular_ends():
    a = np.array([[0.01, 0.5, 30.0]])
    with float64() as xp:
        found = integrate(xp, lambda at, a: (a - 1) * at.log_above - 0.9 * at.log_below, 0, 1, [a])
    assert found.value == pytest.approx(betaln(a, 0.1), abs=1e-11)


def test_a_second_peak_is_not_missed():
    """The product of two Cauchy kernels has its mass in two places, however narrow they are."""
    width, centres = np.array([[1e-6, 1e-3, 1.0, 1e3]]), np.array([0.0, 1.0])[:, None, None]

    def integrand(at, s, x):
        return -np.log(s**2 + (x[0] - at.value) ** 2) - np.log(s**2 + (x[1] - at.value) ** 2)

    with float64() as xp:
        found = integrate(xp, integrand, None, None, [width, centres], breaks=[centres])
    assert (np.abs(found.value - np.log(2 * np.pi / width / (4 * width**2 + 1))) <= found.radius).all()
    assert found.radius.max() < 1e-9


def test_an_unannounced_corner_shows_in_the_error():
    with float64() as xp:
        found = integrate(xp, lambda at: -np.abs(at.value - 1.3) - np.abs(at.value), None, None)
    assert 1e-11 < abs(found.value[0, 0] - np.log(2.3 * np.exp(-1.3))) <= found.radius[0, 0]


def test_a_series_with_a_power_tail():
    with float64() as xp:
        found = expect_sum(
            xp, lambda at, s: -s * np.log(at.value), lambda at, s: 1.0, 1, None, [np.array([[1.1, 3.0]])]
        )
    assert found.value[0] == pytest.approx([float(MP.zeta(1.1)), float(MP.zeta(3))], rel=1e-11)


@pytest.mark.parametrize(("function", "worst"), [(np.cos, 1e-13), (lambda x: np.abs(x - 0.3), 0.1)])
def test_a_table_knows_its_error(function, worst):
    points = np.linspace(0, 3, 500)
    fitted = tabulate(function, 0, 3)(points)
    assert (np.abs(fitted.value - function(points)) <= fitted.radius).all()
    assert fitted.radius.max() < worst


@pytest.mark.parametrize("lost", [0, 15, 45])
def test_the_precision_rises_until_the_digits_hold(lost):
    def cancelling(mp):
        tiny = mp.rational(1, 10**lost)
        return mp.log(mp.exp(tiny / 3) - 1) - mp.log(tiny)

    settled = converge(cancelling, 30)
    right = MP.log(MP.expm1(MP.mpf(10) ** -lost / 3)) + lost * MP.log(10)
    assert abs(settled.values[0, 0] - right) <= 10 ** settled.log10_error[0, 0] <= 1e-30


def test_the_global_precision_is_left_alone():
    Precise(200).exp(np.array([1]))
    assert mpmath.mp.dps == 15


@pytest.mark.parametrize(
    ("length", "count"), [(9, 9), (10, 6), (8550, 8550), (8550, 8001), (5000, 3), (5000, 2)]
)
def test_selection_finds_what_sorting_does(length, count):
    random, steps = np.random.default_rng(0), np.arange(length, dtype=float)
    rows = [*random.normal(size=(40, length)), steps, -steps, steps % 31, steps % 2, np.ones(length)]
    values = np.where(steps < count, np.array(rows), np.inf)
    ordered = np.sort(values, axis=1)
    assert np.array_equal(middle_pair(values, count), ordered[:, [(count - 1) // 2, count // 2]].T)


def test_a_tail_that_rounding_makes_look_light_is_followed():
    """Near 0 the factor is a, until its squares underflow and it cancels to nothing."""

    def log_density(at, a):
        return np.log(a) + (a - 1) * kit.log1mexp(at.value) - at.value

    def factor(at, a):
        z = at.value
        return (
            z**2 * (a - 1) * np.exp(-2 * z) / np.expm1(-z) ** 2
            + 1
            - z**2 * (a - 1) * np.exp(-z) / np.expm1(-z)
        )

    def right(a):
        """With w = -a log(1 - exp(-z)), which is exponential."""

        def body(w):
            share = mpmath.exp(-w / a)
            z = -mpmath.log1p(-share) if w > a else -mpmath.log(-mpmath.expm1(-w / a))
            return mpmath.exp(-w) * (1 + (a - 1) * (z / share) ** 2 * -mpmath.expm1(-w / a))

        return float(mpmath.quad(body, [0, a, 10 * a, 100 * a, 5, mpmath.inf]))

    for a in np.exp([-3.5, -6.0]).tolist():
        with float64(1e-13), mpmath.workdps(30):
            found = kit.expect(log_density, factor, 0, None, [Ball(np.array([[a]]))])
            assert abs(found.value - right(mpmath.mpf(a))) <= found.radius < 1e-10


def test_a_condition_that_fails_within_its_rounding_proves_no_divergence():
    found = kit.diverges_unless(
        Ball(np.zeros(3)), Ball(np.array([0.0, -1.0, 0.0]), np.array([0, 1e-16, 1e-16]))
    )
    assert (found.value == np.inf).all()
    assert np.isnan(found.radius).tolist() == [False, False, True]


@pytest.mark.parametrize("right", [lambda u: MP.log1p(MP.exp(u)), lambda u: MP.log(3 + u * u), abs])
def test_panels_in_mpmath_hold_their_digits_and_spare_calls(right):
    mp, calls = Precise(20), []

    def function(u, _extra):
        calls.extend(u)
        return mp.array([right(MP.mpf(point) - 0.3) for point in u])

    points = mp.array(np.sinh(np.linspace(-6, 6, 3000)))
    found = Panels(mp.context, mp.accuracy, function)(points)
    assert max(abs(value - right(MP.mpf(u) - 0.3)) for u, value in zip(points, found, strict=True)) < 1e-19
    assert len(calls) < len(points) / 2
