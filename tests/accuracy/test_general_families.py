"""General edges, priors that do not factorise, and the wider format, against hand-made integrals."""

import re

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, special, stats
from sympy import stats as symbolic

import derive
from derive import DeriveError

UNIT = [[0.21, 0.55, 0.34, 0.8, 0.47], [0.62, 0.9, 0.71, 0.15, 0.85]]
B = 0.8


def fractional(model, data, **question):
    result = derive.bayes_factor(model, data, fraction=B, methods=["fractional"], **question)
    return result.log_bayes_factor["fractional"]


def quad(function, low, high, *points):
    return integrate.quad(function, low, high, points=points or None, epsabs=0, epsrel=1e-11, limit=200)[0]


def equal_or_not(marginal, data):
    """log B for one parameter, from the marginal of one sample at a fraction."""
    logs = [
        np.log(marginal(data[0], b) * marginal(data[1], b) / marginal(data[0] + data[1], b)) for b in (1, B)
    ]
    return logs[0] - logs[1]


def test_a_uniform_on_two_unknown_ends():
    """Given a, the integral over b of (b - a)^(-n - 1) is (max - a)^-n/n."""

    def given(a, x, b):
        return (max(x) - a) ** (-b * len(x)) / (b * len(x))

    def log_ratio(b):
        apart = np.prod([quad(lambda a, x=x: given(a, x, b), -np.inf, min(x)) for x in UNIT])
        return np.log(apart / quad(lambda a: given(a, UNIT[0], b) * given(a, UNIT[1], b), -np.inf, 0.15))

    assert fractional("uniform", UNIT, equal="a")[1] == pytest.approx(log_ratio(1) - log_ratio(B), abs=1e-9)


def test_a_factor_of_a_known_end_is_read_at_the_right_place():
    right = equal_or_not(lambda x, b: (2 - min(x)) ** (-b * len(x)) / (b * len(x)), UNIT)
    assert fractional("uniform", UNIT, equal="a", known={"b": 2})[1] == pytest.approx(right, abs=1e-9)


@pytest.mark.slow
def test_a_width_is_at_least_each_groups_range():
    model = derive.model("1/w", "m < x < m + w", {"m": "real", "w": "w > 0"})

    def marginal(groups, b):
        ranges = [np.ptp(x) for x in groups]
        return quad(lambda w: np.prod([(w - r) * w ** (-5 * b) for r in ranges]) / w, max(ranges), np.inf)

    logs = [np.log(marginal(UNIT[:1], b) * marginal(UNIT[1:], b) / marginal(UNIT, b)) for b in (1, B)]
    assert fractional(model, UNIT, equal="w")[1] == pytest.approx(logs[0] - logs[1], abs=1e-9)
    with pytest.raises(DeriveError, match="rule that hypothesis out"):
        fractional(model, UNIT, fix={"w": 0.6})


@pytest.mark.slow
def test_a_density_that_is_nearly_not_integrable_at_its_moving_edge():
    """d^-0.95 has a sixth of its mass nearer to the edge than float64 can subtract."""
    model = derive.model("(1 - x/s)^(-19/20)/(20*s)", "0 < x < s", {"s": "s > 0"})

    def marginal(x, b):
        top, rest = max(x), np.array(sorted(x)[:-1])

        def smooth(t):
            # In t = top/s, all but the factor (1 - t)^(-0.95 b) t^(b n - 1).
            return np.prod(1 - t * rest / top) ** (-0.95 * b) * (20 * top) ** (-b * len(x))

        return integrate.quad(
            smooth, 0, 1, weight="alg", wvar=(b * len(x) - 1, -0.95 * b), epsabs=0, epsrel=1e-12
        )[0]

    assert fractional(model, UNIT, equal="s")[1] == pytest.approx(equal_or_not(marginal, UNIT), abs=1e-9)


def test_a_common_factor_is_the_geometric_mean_over_the_groups():
    """Blocks of two groups and of one take two thirds and a third of it. The rest is gamma integrals."""
    data = [[0.3, -1.2, 0.9, 2.1], [1.4, 3.9, -2.2, 0.6], [0.2, 0.5, -0.4, 1.1]]
    prior = {"mu": "1/sigma", "sigma": "1/sigma"}

    def log_marginal(blocks, b):
        def block(mu, members):
            x = np.concatenate([data[g] for g in members])
            shape = (b * len(x) + len(members) / 3) / 2
            return special.gamma(shape) / 2 * (b * ((x - mu) ** 2).sum() / 2) ** -shape

        return np.log(quad(lambda mu: np.prod([block(mu, members) for members in blocks]), -np.inf, np.inf))

    result = derive.bayes_factor(
        "normal", data, partitions="sigma", common=["mu"], prior=prior, fraction=B, methods=["fractional"]
    )
    logs = np.array([log_marginal(h.blocks, 1) - log_marginal(h.blocks, B) for h in result.hypotheses])
    assert result.log_bayes_factor["fractional"] == pytest.approx(logs - logs[0], abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "density", ["piecewise((2*x/c, x < c), 2*(1 - x)/(1 - c))", "2*min(x/c, (1 - x)/(1 - c))"]
)
def test_corners_are_found(density):
    def marginal(x, b):
        def integrand(angle):
            # Jeffreys' prior is flat in this angle.
            return np.prod(stats.triang.pdf(x, np.sin(angle) ** 2)) ** b

        return quad(integrand, 0, np.pi / 2, *np.arcsin(np.sqrt(x)))

    model = derive.model(density, "0 < x < 1", {"c": "0 < c < 1"})
    assert fractional(model, UNIT, equal="c")[1] == pytest.approx(equal_or_not(marginal, UNIT), abs=1e-9)


@pytest.mark.slow
def test_integers_of_both_signs():
    data, model = (
        [[0, -2, 1, 3], [-7, 4, 0, -1]],
        derive.model("tanh(a/2)*exp(-a*abs(k))", "integers", {"a": "a > 0"}),
    )

    def marginal(x, b):
        return quad(
            lambda a: np.prod(stats.dlaplace.pmf(x, a)) ** b * np.sqrt(np.cosh(a)) / np.sinh(a), 0, 60
        )

    assert fractional(model, data, equal="a")[1] == pytest.approx(equal_or_not(marginal, data), abs=1e-9)


@pytest.mark.slow
def test_zeta():
    data = [[1, 1, 4, 2], [9, 1, 30, 2]]

    def integrand(a, x, b):
        z = [mpmath.zeta(a, 1, order) for order in range(3)]
        return float((np.prod(x) ** -a / z[0] ** len(x)) ** b * mpmath.sqrt(z[2] / z[0] - (z[1] / z[0]) ** 2))

    right = equal_or_not(lambda x, b: quad(lambda a: integrand(a, x, b), 1, 20), data)
    assert fractional("zipf", data, equal="a")[1] == pytest.approx(right, abs=1e-9)


def test_a_model_from_python_is_the_same_in_each_form():
    x, rate = sp.symbols("x rate", positive=True)
    right = fractional("exponential", UNIT, equal="rate")
    for model in (
        derive.model(rate * sp.exp(-rate * x), "x > 0"),
        derive.model(symbolic.Exponential("T", rate)),
    ):
        assert fractional(model, UNIT, equal="rate") == pytest.approx(right, abs=1e-12)
    with pytest.raises(DeriveError, match="what values r takes"):
        derive.model(sp.Symbol("r") * x, "x > 0")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "direction"),
    [
        ("lomax", "as shape grows with shape/scale fixed"),
        ("gompertz", "as shape grows with shape/scale fixed"),
    ],
)
def test_an_improper_posterior_has_a_direction_and_a_way_out(name, direction):
    with pytest.raises(DeriveError, match=f"is improper.*{direction}") as refusal:
        derive.bayes_factor(name, UNIT, equal="scale")
    parameter, factor = re.search(r'--prior "(\w+)=(.*?)"', str(refusal.value)).groups()
    assert np.isfinite(fractional(name, UNIT, equal="scale", prior={parameter: factor})).all()


@pytest.mark.slow
def test_a_ridge_that_overflows_is_given_no_direction():
    """Towards its normal limit a three-parameter lognormal's m grows, as log(-g)."""
    density = "exp(-(log(x-g)-m)^2/(2*s^2))/((x-g)*s*sqrt(2*pi))"
    model = derive.model(density, "x > g", {"m": "real", "s": "s > 0", "g": "real"})
    with pytest.raises(derive.DeriveError, match=r"as s tends to 0( and m grows)? and g falls"):
        derive.bayes_factor(model, [[0.31, 1.2, 0.77, 2.4, 1.05], [1.9, 3.3, 0.6, 5.1, 9.2]], equal="s")
