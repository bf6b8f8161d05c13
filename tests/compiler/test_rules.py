"""Each integration rule and each stable rewrite on its own, against mpmath."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from derive.codegen.printer import Printer
from derive.runtime import kit
from derive.runtime.arithmetics.float64 import Float64
from derive.runtime.arithmetics.precise import Precise
from derive.symbolic.expressions import nodes, rewrites
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.evaluation import UnsupportedError, Values
from derive.symbolic.integrals import rules
from derive.symbolic.integrals.integration import closed_forms

v, a, b, c, d = sp.symbols("v a b c d", positive=True)
y, m = sp.symbols("y m", real=True)
POINT = {a: 1.75, b: 0.625, c: 1.25, d: 2.5, m: -0.375}
MP = Precise(25)
VALUES = Values(MP, {symbol: MP.array([[value]]) for symbol, value in (POINT | {v: 0.5, y: 0.25}).items()})
HALF = sp.S.Half

INTEGRALS = [
    (rules.bounded_exponential, sp.exp(a * y), y, b, d),
    (rules.bounded_exponential, sp.exp(-a * y), y, b, sp.oo),
    (rules.bounded_exponential, v ** (a - 1), v, 0, d),
    (rules.bounded_exponential, sp.exp(sp.Symbol("m", real=True) * y), y, b, d),
    (rules.gaussian_kernel, sp.exp(-a * (y - m) ** 2 - b * (y - c) ** 2 + d * y), y, -sp.oo, sp.oo),
    (rules.gaussian_kernel, sp.exp(-a * (y - m) ** 2), y, c, sp.oo),
    (rules.gaussian_kernel, sp.exp(-a * (y - m) ** 2), y, -sp.oo, c),
    (rules.gaussian_kernel, sp.exp(-a * (y - m) ** 2), y, b, c),
    (rules.gaussian_kernel, sp.exp(-a * (sp.log(v) - m) ** 2), v, 0, sp.oo),
    (rules.gaussian_on_half_line, v ** (-3 * HALF) * sp.exp(-a * (1 / v - b) ** 2), v, 0, sp.oo),
    (rules.gamma_kernel, v ** (-d - 1) * sp.exp(-b / v**c), v, 0, sp.oo),
    (rules.gamma_kernel, v ** (a - 1) * sp.exp(-b * v), v, c, sp.oo),
    (rules.gamma_kernel, v ** (a - 1) * sp.exp(-b * v), v, 0, c),
    (rules.gamma_difference, v ** (a - 1) * sp.exp(-b * v) * (1 - sp.exp(-c * v)), v, 0, sp.oo),
    (rules.gamma_difference, sp.exp(-b * v) * (1 - sp.exp(-c * v)) / v, v, 0, sp.oo),
    (
        rules.inclusion_exclusion,
        v**a * sp.exp(-b * v) * (1 - sp.exp(-c * v)) * (1 - sp.exp(-d * v)),
        v,
        0,
        sp.oo,
    ),
    (rules.beta_kernel, v ** sp.Rational(1, 3) * sp.sqrt(1 - v), v, 0, 1),
    (rules.beta_kernel, v ** (a - 1) * (1 + b * v) ** (-a - d), v, 0, sp.oo),
    (rules.beta_kernel, v ** (a - 1) * (1 + b * v) ** (-a - d), v, c, sp.oo),
    (rules.beta_kernel, v ** (a - 1) * (1 - v) ** (d - 1), v, 0, b),
    (rules.student_kernel, (b + c * (y - m) ** 2) ** -d, y, -sp.oo, sp.oo),
    (rules.student_kernel, (b + c * (y - m) ** 2) ** -d, y, -a, sp.oo),
    (rules.reciprocal_gaussian_tail, v ** (-3 * HALF) * sp.exp(-a * v - b / v), v, c, sp.oo),
    (rules.reciprocal_gaussian_tail, v**-HALF * sp.exp(-a * v - b / v), v, c, sp.oo),
    (rules.two_sided_exponential, sp.exp(-a * abs(y - m)), y, -sp.oo, sp.oo),
    (rules.two_sided_exponential, sp.exp(-a * abs(y - m)), y, -c, sp.oo),
    (rules.two_sided_exponential, sp.exp(-a * abs(y - m)), y, c, sp.oo),
]


@pytest.mark.parametrize(
    ("rule", "integrand", "variable", "lower", "upper"),
    INTEGRALS,
    ids=lambda item: getattr(item, "__name__", ""),
)
def test_rule(rule, integrand, variable, lower, upper):
    scattered = {symbol: MP.array([[value, value / 2]]) for symbol, value in POINT.items()}
    algebra = Algebra(
        Values(MP, scattered | {m: MP.array([[-1, 2]]), v: MP.array([[0.2, 0.7]]), y: MP.array([[-3, 4]])}),
        variable,
    )
    limits = [sp.sympify(lower), sp.sympify(upper)]
    step = next(closed_forms(algebra, algebra.log(integrand), variable, *limits, [rule]))
    ends = [mpmath.mpf(float(end.subs(POINT))) for end in limits]
    cuts = [cut for cut in (POINT[m], 1) if ends[0] < cut < ends[1]]
    with mpmath.workdps(40):
        exact = {symbol: sp.Rational(value) for symbol, value in POINT.items()}
        right = mpmath.log(
            mpmath.quad(sp.lambdify(variable, integrand.subs(exact), "mpmath"), [ends[0], *cuts, ends[1]])
        )
        assert abs(mpmath.mpf(VALUES(nodes.Given(step.result, *step.conditions))[0, 0]) - right) < 1e-18


def test_every_rule_is_tested():
    assert {case[0] for case in INTEGRALS} == {*rules.RULES, *rules.EXPANDING_RULES}


# Each expression is wrong in float64 as written, at its point.
UNSTABLE = [
    (rewrites.special_functions_in_logs, sp.besseli(0, a) * sp.exp(-a), {a: 5000}),
    (rewrites.special_functions_in_logs, sp.gamma(a) * sp.exp(-b), {a: 300, b: 1400}),
    (rewrites.one_exponential, sp.exp(a) * sp.exp(-b), {a: 1000, b: 999}),
    (rewrites.difference_first, c * a - c * b, {a: 1e12 + 1, b: 1e12, c: 0.1}),
    (rewrites.difference_first, c * sp.log(a) - c * sp.log(b), {a: 1e12 + 1, b: 1e12, c: 3}),
    (rewrites.trigamma_less_reciprocal, sp.polygamma(1, a) - 1 / a, {a: 1e13}),
    (rewrites.gamma_quotient, sp.loggamma(a + b) - sp.loggamma(a), {a: 1e14, b: 0.5}),
    (rewrites.exponential_near_zero, c * sp.exp(a) - c, {a: 1e-12, c: 3}),
    (rewrites.log_near_one, sp.log(1 + a), {a: 1e-12}),
    (rewrites.log_near_one, sp.log(1 - sp.exp(-a)), {a: 40}),
    (rewrites.log_near_one, sp.log(sp.exp(a) - 1), {a: 1000}),
    (rewrites.log_of_exponentials, sp.log(b + sp.exp(a)), {a: 1000, b: 2}),
    (rewrites.log_of_exponentials, sp.log(sp.exp(a) - b), {a: 1000, b: 2}),
    (rewrites.normal_tail, 1 - sp.erf(a), {a: 7}),
]


def in_numpy(expression, point):
    with np.errstate(all="ignore"):
        return eval(
            Printer().text(expression),
            {"np": np, "rt": kit, "xp": Float64()},
            {s.name: np.array(x, float) for s, x in point.items()},
        )


@pytest.mark.parametrize(
    ("rewrite", "expression", "point"), UNSTABLE, ids=lambda item: getattr(item, "__name__", "")
)
def test_rewrite(monkeypatch, rewrite, expression, point):
    right = float(sp.N(expression.subs({s: sp.Float(x, 60) for s, x in point.items()}), 40))
    assert in_numpy(rewrites.stabilise(expression), point) == pytest.approx(right, rel=1e-12, abs=0)
    monkeypatch.setattr(rewrites, "REWRITES", [other for other in rewrites.REWRITES if other is not rewrite])
    monkeypatch.setattr(rewrites, "stabilise", rewrites.stabilise.__wrapped__)
    try:
        without = in_numpy(rewrites.stabilise(expression), point)
    except UnsupportedError:
        without = np.nan
    assert without != pytest.approx(right, rel=1e-12, abs=0)


def test_the_largest_term_of_a_sum_is_taken_out():
    point = {b: [[[0.5]], [[2.0]]], y: [[[1000.0]], [[999.0]]]}
    stable = rewrites.stabilise(sp.log(nodes.Total(b, sp.exp(y))))
    assert in_numpy(stable, point) == pytest.approx(1000 + np.log(0.5 + 2 / np.e), rel=1e-15)


@pytest.mark.parametrize(
    ("sign", "term", "x"),
    [
        (1, sp.log(1 + sp.exp(-v)), 900.0),
        (1, sp.log(1 + sp.exp(-v)), 0.5),
        (-1, sp.log(1 - sp.exp(-v)), 900.0),
        (-1, sp.log(1 - sp.exp(-v)), 0.5),
        (-1, sp.log(1 - sp.exp(-(v**2))), 1e-200),
        (1, sp.exp(v) - 1, 900.0),
        (1, sp.exp(v**2) - 1, 1e-200),
    ],
)
def test_the_log_of_a_sum_outlasts_its_terms(sign, term, x):
    stable = rewrites.stabilise(sp.log(sign * nodes.Total(b, term)))
    right = float(sp.log(sign * 3 * term).subs(v, sp.Float(x, 1000)))
    assert in_numpy(stable, {b: [[[1.5]]], v: [[[x]], [[x]]]}) == pytest.approx(right, rel=1e-14)
    precise = Values(MP, {b: MP.array([[[1.5]]]), v: MP.array([[[x]], [[x]]])})
    assert precise.floats(stable) == pytest.approx(right, rel=1e-14)


def test_every_rewrite_is_tested():
    on_sums = {rewrites.largest_term_out, rewrites.log_of_terms}
    assert {case[0] for case in UNSTABLE} | on_sums == set(rewrites.REWRITES)


@pytest.mark.parametrize("length", [3, 2500])
def test_one_logarithm_of_a_product(length):
    terms = np.random.default_rng(0).normal(0, 300, size=(length, 1, 1))
    fused = rewrites.one_logarithm(-2 * nodes.Total(b, rewrites.stabilise(sp.log(1 + sp.exp(y)))))
    assert fused.has(nodes.ProductTotal)
    assert in_numpy(fused, {b: [[[0.5]]], y: terms}) == pytest.approx(
        -np.logaddexp(0, terms).sum(), rel=1e-13
    )


def test_integrating_over_the_logarithm_keeps_the_value():
    integral = nodes.LogIntegral(v, 0, sp.oo, -a * sp.log(v) ** 2)
    changed = rewrites.over_logarithm(integral)
    assert changed.limits == (-sp.oo, sp.oo)
    assert VALUES.floats(changed) == pytest.approx(
        np.log(np.pi / POINT[a]) / 2 + 1 / (4 * POINT[a]), rel=1e-15
    )


def test_an_unlisted_function_never_reaches_generated_code():
    with pytest.raises(UnsupportedError):
        Printer().text(sp.zeta(a))
