"""Every function that a formula can call, in float64 and in mpmath, over its whole domain."""

import inspect
from functools import cache

import numpy as np
import pytest
from runtime.sweeps import ELEMENTARY, MP, SPECIAL, SWEEPS, points

from derive.runtime import kit
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.floats import special
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import RADII, Ball, radius

SUMS = {
    "log_total": lambda weights, x: MP.log(MP.fdot(weights, map(MP.exp, x))),
    "total_log1pexp": lambda weights, x: MP.fdot(weights, [MP.log1p(MP.exp(y)) for y in x]),
}
# Their definitions take some 30 ms a point.
COSTLY = {
    name for name in SPECIAL if any(part in name for part in ("bessel", "_gamma", "eta", "student", "hyp"))
}


def in_float64(name, point, radii=None):
    function = getattr(special if name in SPECIAL else np, name)
    given = [
        int(x) if i in SWEEPS[name].orders else Ball(np.array([[x]]), radii[i] if radii else 0.0)
        for i, x in enumerate(point)
    ]
    with float64():
        ball = function(*given)
    return ball.value[0, 0], radius(ball)[0, 0]


@cache
def right(name, point):
    return SWEEPS[name].right(point)


def sweep(name, chosen):
    """A radius must hold, and be of use: near the effect of a last-place change in an argument, or below."""
    precise, loose = Precise(30, guard=25), 0
    for point in chosen:
        true, (value, error) = right(name, point), in_float64(name, point)
        assert abs(value - true) <= error < np.inf, point
        loose += error > 1e-11 * (1 + abs(true)) and max(point) < 1e7
        if hasattr(precise, name):
            found = getattr(precise, name)(*(precise.array([[x]]) for x in point))[0, 0]
            assert abs(found - true) < 1e-28 * (1 + abs(true)), point
    assert loose <= len(chosen) / 10


def test_every_function_has_a_sweep():
    operations = {name for name, item in vars(Arithmetic).items() if isinstance(item, staticmethod)}
    modules = {
        name: getattr(inspect.getmodule(getattr(Arithmetic, name)), "__name__", "") for name in operations
    }
    wanted = {name for name in operations if not modules[name].endswith(".sums")}
    wanted = {getattr(Arithmetic, name).__name__ if name == "abs" else name for name in wanted}
    wanted |= {ufunc.__name__ for ufunc in RADII} | set(special.__all__)
    assert wanted == {*SWEEPS, *SUMS}
    assert {getattr(np, name) for name in ELEMENTARY} == set(RADII)
    assert not {name for name in special.__all__ if getattr(Precise, name) is getattr(Arithmetic, name)}


@pytest.mark.parametrize("name", SWEEPS)
def test_a_short_sweep(name):
    sweep(name, points(name, 8 if name in COSTLY else 40))


@pytest.mark.slow
@pytest.mark.parametrize("name", SWEEPS)
def test_a_long_sweep(name):
    sweep(name, points(name, 60 if name in COSTLY else 400, seed=1))


@pytest.mark.parametrize("name", SWEEPS)
def test_an_arguments_error_is_passed_on(name):
    """The ball about a point holds the value at a point nearby, whose own error the sweeps vouch for."""
    random, bounded = np.random.default_rng(2), 0
    for point in (chosen := points(name, 40, seed=2)):
        i = random.choice([i for i in range(len(point)) if i not in SWEEPS[name].orders])
        moved = list(point)
        moved[i] *= 1 + random.choice([-1, 1]) * 10 ** random.uniform(-14, -4)
        value, error = in_float64(name, point, [abs(x - y) for x, y in zip(point, moved, strict=True)])
        other, own = in_float64(name, moved)
        if error < np.inf and own < np.inf:
            bounded += 1
            assert abs(value - other) <= (error + own) * (1 + 1e-6), (point, moved)
    assert bounded > len(chosen) / 2


@pytest.mark.parametrize("name", SPECIAL)
def test_an_array_gives_what_its_elements_give(name):
    chosen = points(name, 40, seed=3)
    for order in {point[0] for point in chosen} if SWEEPS[name].orders else [None]:
        own = [point for point in chosen if order in (None, point[0])]
        columns = list(np.array(own).T[:, None, :])
        with float64():
            found = getattr(special, name)(*columns if order is None else (int(order), *columns[1:]))
        values, errors = np.array([in_float64(name, point) for point in own]).T
        assert (np.abs(found[0] - values) <= errors).all()


@pytest.mark.parametrize("name", SUMS)
@pytest.mark.parametrize("count", [1, 7, 1200])
def test_sums_over_observations(name, count):
    random, precise = np.random.default_rng(4), Precise(30)
    for scale, weights in ((1e-9, [0.3]), (3, [1.0]), (900, random.uniform(0, 9, count))):
        x, weights = scale * random.normal(size=(count, 1, 1)), np.reshape(weights, (-1, 1, 1))
        true = SUMS[name](np.broadcast_to(weights, x.shape).ravel().tolist(), x.ravel().tolist())
        with float64():
            ball, plain = (getattr(kit, name)(Ball(weights), Ball(x)), getattr(kit, name)(weights, x))
        for value in (ball.value, plain):
            assert abs(value[0, 0] - true) <= ball.radius[0, 0] < 1e-13 * (1 + abs(true))
        found = getattr(precise, name)(precise.array(weights), precise.array(x))
        assert abs(found[0, 0] - true) < 1e-30 * (1 + abs(true))


@pytest.mark.parametrize(
    ("name", "point", "limit"),
    [
        ("log_upper_gamma", (3.0, -np.inf), 0.0),
        ("log_upper_gamma", (1e9, -np.inf), 0.0),
        ("log_upper_gamma", (1e9, np.inf), -np.inf),
        ("log_lower_gamma", (1e9, np.inf), 0.0),
        ("log_lower_gamma", (3.0, -np.inf), -np.inf),
        ("log_incomplete_beta", (1e9, 1e9, 0.0), -np.inf),
        ("log_incomplete_beta", (1e9, 1e9, np.inf), 0.0),
        ("log_student_tail", (3.0, 0.0), -np.log(2)),
        ("log_student_tail", (3.0, np.inf), -np.inf),
        ("log_student_tail", (3.0, -np.inf), 0.0),
        ("log_scaled_bessel_i", (0.0, 0.0), 0.0),
        ("log_scaled_bessel_i", (70.0, 0.0), -np.inf),
        ("log_scaled_bessel_i", (1.0, -1.0), np.nan),
        ("log_scaled_zeta", (0, 0.0, 1.0), np.inf),
        ("polygamma", (1, -30.5), np.nan),
    ],
)
def test_the_ends_of_a_domain(name, point, limit):
    precise = Precise(20)
    found = getattr(precise, name)(*(precise.array([[x]]) for x in point))[0, 0]
    assert [in_float64(name, point)[0], float(found)] == pytest.approx([limit] * 2, abs=1e-15, nan_ok=True)
