"""What a proof takes from us, besides the formulas: functions on balls, and inequalities on tails."""

from itertools import product

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq
from runtime.sweeps import MP, SWEEPS, Sweep, one, size, two
from runtime.sweeps import real as signed

from derive.proof.arithmetic import Enclosing
from derive.proof.budget import Budget
from derive.proof.envelopes import bound
from derive.proof.functions import FUNCTIONS, REAL_FUNCTIONS
from derive.proof.growth import Growth, NoBoundError
from derive.proof.numbers import Real, UndecidedError, real
from derive.runtime.floats.arithmetic import Arithmetic

DEFINED = SWEEPS | {
    "log_sum_exp": SWEEPS["logaddexp"],
    "sum_log1pexp": Sweep(lambda x, y: MP.log((1 + MP.exp(x)) * (1 + MP.exp(y))), two(signed)),
    "binet": Sweep(lambda x: MP.loggamma(x) - (x - 0.5) * MP.log(x) + x, one(size)),
    "log_trigamma_rest": Sweep(lambda x: MP.log(MP.psi(1, x) - 1 / x), one(size)),
}
# The arguments before the last, which is the one that varies.
LEADING = {
    "polygamma": [(1,), (2,)],
    "log_scaled_bessel_i": [(0,), (0.25,), (3,)],
    "log_scaled_bessel_k": [(0,), (0.25,), (3,)],
    "log_hyp1f1": [(1.5, 2.5)],
    "log_lower_gamma": [(0.25,), (6,)],
    "log_upper_gamma": [(0.25,), (6,)],
    "log_incomplete_beta": [(1.5, 4)],
    "log_student_tail": [(3,)],
    "log_scaled_zeta": [(0,), (2,)],
    "log_sum_exp": [(0.5,)],
    "sum_log1pexp": [(0.5,)],
}


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(200):
        yield


def arguments(name, leading, x, lift):
    return [*map(lift, leading), x, *[lift(1.5)] * (name == "log_scaled_zeta")]


def test_no_function_is_left_to_float64():
    inherited = {name for name, item in vars(Arithmetic).items() if isinstance(item, staticmethod)}
    xp = Enclosing(50, Budget(1))
    assert not {name for name in inherited if getattr(xp, name) is getattr(Arithmetic, name)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_is_the_one_that_mpmath_defines(name):
    random = np.random.default_rng(5)
    drawn = [tuple(map(float, DEFINED[name].draw(random))) for _ in range(200)]
    ordinary = [p for p in drawn if all(not x or 1e-9 < abs(x) < 300 for x in p)]
    # The costly definitions get few points.
    chosen, found = ordinary[-(4 if len(ordinary[0]) > 1 else 12) :], 0
    for point in chosen:
        right = arb(DEFINED[name].right(point))
        for ball in (REAL_FUNCTIONS[name](*map(arb, point)), FUNCTIONS[name](*map(acb, point))):
            if ball.is_finite():
                found += 1
                assert abs(ball - right) < 1e-27 * (1 + abs(right)), point
    assert found > len(chosen)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wide_ball_holds_one_analytic_function(name):
    """Its values at the edge of the ball lie within the ball's, so no branch cut crosses it."""
    random, held = np.random.default_rng(6), 0
    for leading, _ in product(LEADING.get(name, [()]), range(25)):
        middle = random.choice([-1, 1, 1]) * 10 ** random.uniform(-1.5, 1.5)
        radius = random.choice([abs(middle), 1]) * 10 ** random.uniform(-2, 0.6)
        box = acb(arb(middle, radius), arb(0, radius))
        whole = FUNCTIONS[name](*arguments(name, leading, box, acb))
        for corner in (1 + 1j, -1 + 1j, -1, 1) if whole.is_finite() else ():
            value = FUNCTIONS[name](*arguments(name, leading, acb(middle + 0.999 * radius * corner), acb))
            held += value.is_finite()
            # A narrow ball may choose another branch of a logarithm.
            assert not value.is_finite() or whole.real.overlaps(value.real), (leading, middle, radius)
    assert held > 8


@pytest.mark.parametrize("name", ["log", "sqrt", "log1p", "log1mexp", "loggamma", "arcsin", "arccosh"])
def test_a_ball_across_a_branch_cut_is_refused(name):
    assert not FUNCTIONS[name](acb(arb(-1.5, 0.1), arb(0, 0.1))).is_finite()


@pytest.mark.parametrize("name", ["arctan", "arcsinh", "log1pexp", "log_log1pexp"])
def test_a_ball_across_a_cut_off_the_axis_is_refused(name):
    assert not FUNCTIONS[name](acb(arb(0, 0.1), arb(0, 4))).is_finite()


@pytest.mark.parametrize("n", [1, 2])
@pytest.mark.parametrize("excess", [2.0**-150, 300, 600])
def test_zetas_derivatives_keep_their_digits_at_both_ends(n, excess):
    """By the pole alone, or by the first terms of the sum."""
    x = arb(excess)
    right = n / x ** (n + 1) if excess < 1 else sum(arb(k).log() ** n * k ** -(1 + x) for k in range(2, 5))
    found = REAL_FUNCTIONS["log_scaled_zeta"](arb(n), x, arb(1))
    assert abs(found - right.log()) < 1e-40
    assert REAL_FUNCTIONS["log_scaled_zeta"](arb(n), arb(x, x / 1000), arb(1)).contains(found)


def rate_at(rate, t):
    return (rate[0] * t + rate[1] * t.log() + rate[2] * t.log().log()).exp()


def holds(growth, t, value):
    """An unknown factor of at least 1 bounds the function on one side only."""
    total = sum((own.ball * rate_at(rate, t) for rate, own in growth.parts.items()), arb(0))
    signs = {
        sign
        for rate, own in growth.parts.items()
        for sign in (1, -1)
        if rate[3] and not own.value * sign <= 0
    }
    return not ((value > total and 1 not in signs) or (value < total and -1 not in signs))


def tails(start):
    """Arguments that run to each infinity and to 0, quickly and slowly, or that settle."""
    up, down = (Growth(arb(start), [((fmpq(sign), 0, 0, 0), real(1))]) for sign in (1, -1))
    line = Growth(arb(start), [((0, 1, 0, 0), real(1))])
    rising = [
        up * 0.0625,
        up - line * 3,
        line * 0.375,
        line * Real(arb.pi()) + down * 7,
        line * line - up * down,
    ]
    falling = [down * 16, down * line * 0.25, 1 / line, down * down * 3 - down * down * down]
    return [x * sign for x in (*rising, *falling, down + 0.75, 3 - down * 9) for sign in (1, -1)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_envelope_holds_along_its_tail(name):
    checked = 0
    for start, leading in product((3, 5), LEADING.get(name, [()])):
        for x in tails(start):
            try:
                found = bound(name, *arguments(name, leading, x, x.like))
            except NoBoundError:
                continue
            for t in map(arb, (start, start + 0.5, 2 * start, 30)):
                at = sum(own.ball * rate_at(rate, t) for rate, own in x.parts.items())
                # The quotient's own coefficients are intervals, so its exact value is used.
                at = (1 / t) * (1 if at > 0 else -1) if x.leading == (0, -1, 0, 0) else at
                value = REAL_FUNCTIONS[name](*arguments(name, leading, at, arb))
                checked += value.is_finite()
                assert holds(found, t, value), (leading, start, x.parts, t)
    assert checked >= 8


def test_a_bound_on_a_tail_is_above_its_integral():
    t = Growth(arb(4), [((0, 1, 0, 0), real(1))])
    slow = 3 * t.log() - t * 0.75
    with pytest.raises(NoBoundError):
        slow.log_integral_bound()
    assert (slow - t).log_integral_bound() > (arb(7).gamma_upper(4) / arb(1.75) ** 4).log()
    assert (10 - t * 0.75).log_integral_bound().overlaps(arb(7) - arb(0.75).log() + arb(0, 1e-9))


def test_sums_and_products_of_extreme_growths_keep_their_bounds():
    t = Growth(arb(4), [((0, 1, 0, 0), real(1))])
    huge, tiny = (t.exp() * 0.125).exp(), (t.exp() * -0.25).exp() + (t.exp() * -0.5).exp()
    found = 1 - t - huge * tiny - huge * tiny * 3
    for at in map(arb, (4, 5, 9)):
        product = (at.exp() * -0.125).exp() + (at.exp() * -0.375).exp()
        assert holds(found, at, 1 - at - 4 * product)
    assert found.supremum().overlaps(arb(-3, 1e-6))
    with pytest.raises(NoBoundError):
        (huge - huge * 2).log_integral_bound()


def test_an_exponential_that_starts_too_low_to_be_held_is_not_taken_for_zero():
    t = Growth(arb(4), [((0, 1, 0, 0), real(1))])
    with pytest.raises(NoBoundError):
        (t * t - 2**5000).exp()


def test_a_comparison_that_cannot_be_decided_is_not_guessed():
    root = Real(arb(2).sqrt())
    assert root <= root
    with pytest.raises(UndecidedError):
        _ = root * root <= 2
