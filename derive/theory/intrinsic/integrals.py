"""Integrals of sums of products, by the project's rules term by term, and by two of their own."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import product
from typing import Self, TypeAlias

import numpy as np
import sympy as sp

from derive.models.parser import Range
from derive.runtime.arithmetics.precise import Precise
from derive.symbolic.explicit import exponentiate
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.evaluation import DIGITS, Values
from derive.symbolic.expressions.nodes import depends, split
from derive.symbolic.expressions.probes import place
from derive.symbolic.integrals.integration import closed_forms
from derive.theory.tools.calculus import factored, integral
from derive.theory.tools.floats import Numbers

# A variable and its limits.
Span: TypeAlias = tuple[sp.Symbol, sp.Expr, sp.Expr]

_POINTS, _REACH, _MOST_TERMS = 16, 3.0, 8


class Integrals:
    """Every closed form is checked against quadrature, and an integral that has none is left as it is."""

    def __init__(self, ranges: Mapping[sp.Symbol, Range]) -> None:
        self._random, self._points = np.random.default_rng(0), Numbers({})
        for symbol, bounds in ranges.items():
            self._points = self._with(self._points, (symbol, bounds.lower, bounds.upper))

    def _with(self, points: Numbers, span: Span) -> Numbers:
        position = nodes.Internal("position", positive=True)
        drawn = points.extended({position: _REACH ** self._random.uniform(-1, 1, _POINTS)})
        return points.extended({span[0]: drawn(place(position, Range(*span[1:])))})

    def given(self, variables: Sequence[Span]) -> Self:
        """For an integrand that holds these variables too, which are integrated later."""
        other = copy(self)
        for span in variables:
            other._points = self._with(other._points, span)
        return other

    def over(self, body: sp.Expr, spans: Sequence[Span]) -> sp.Expr:
        """The first span is the innermost."""
        points = self._points
        for span in reversed(spans):
            points = self._with(points, span)
        for span in spans:
            outside, inside = split(body, span[0])
            left = integral(inside, *span)
            closed = None if inside.has(nodes.Binder) else self._closed(inside, span, points)
            body = outside * (closed if closed is not None and _agree(points, closed, left) else left)
        return body

    def over_ordered(
        self, body: sp.Expr, values: Sequence[sp.Symbol], gap: sp.Symbol, *ends: sp.Expr
    ) -> sp.Expr:
        """Over increasing values between two ends. A pair is tried by its difference and its ratio too."""
        direct = ordered_spans(values, *ends)[::-1]
        best = None
        for changed, spans in (*self._changes(body, values, gap, *ends), (body, direct)):
            found = self.over(changed, spans)
            if (
                best is None
                or depth(found) < depth(best)
                or (spans is direct and depth(found) == depth(best))
            ):
                best = found
            if depth(best) <= depth(body):
                break
        return best

    def _changes(
        self, body: sp.Expr, values: Sequence[sp.Symbol], gap: sp.Symbol, lower: sp.Expr, upper: sp.Expr
    ) -> Iterator[tuple[sp.Expr, list[Span]]]:
        if len(values) != 2 or upper != sp.oo or any(depends(n, *values) for n in body.atoms(nodes.Binder)):
            return
        first, second = values
        by_ratio = first.is_positive and any(depends(node, second) for node in body.atoms(sp.log))
        new = first * sp.exp(gap) if by_ratio else first + gap
        changed = body.xreplace({second: new}) * sp.diff(new, gap)
        changed = changed.replace(sp.log, lambda inside: sp.expand_log(sp.log(inside)))
        changed = sp.Mul(*(f if isinstance(f, sp.exp) else factored(f) for f in sp.Mul.make_args(changed)))
        spans = [(gap, sp.S.Zero, sp.oo), (first, lower, upper)]
        yield from ((changed, spans), (changed, spans[::-1]))

    def _closed(self, inside: sp.Expr, span: Span, points: Numbers) -> sp.Expr | None:
        variable, mp = span[0], Precise(DIGITS)
        if inside.is_rational_function(variable) and (found := _rational(inside, span)) is not None:
            return found
        if any(
            depends(node, variable)
            for node in inside.atoms(nodes.Larger, nodes.Smaller, sp.Max, sp.Min, sp.expint)
        ):
            return None
        algebra = Algebra(Values(mp, {s: mp.array(row[None]) for s, row in points.values.items()}), variable)
        parts = []
        for term in _terms(inside, variable):
            outside, kernel = split(term, variable)
            part = _by_rule(algebra, kernel, span)
            if part is None:
                return None
            parts.append(outside * part)
        return _tidy(sp.Add(*parts)) if parts else None


def ordered_spans(values: Sequence[sp.Symbol], lower: sp.Expr, upper: sp.Expr) -> list[Span]:
    """Each value runs upwards from the one before."""
    return [(value, below, upper) for value, below in zip(values, [lower, *values], strict=False)]


def depth(expression: sp.Expr) -> int:
    return Numbers({}).depth(expression)


def _agree(points: Numbers, closed: sp.Expr, left: sp.Expr) -> bool:
    found, expected = points(closed), points(left)
    settled = np.isfinite(expected) & (expected != 0)
    return bool(settled.mean() >= 0.5 and np.allclose(found[settled], expected[settled], 1e-6, 0))


def _terms(inside: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Sums that stand as factors are multiplied out, and like terms gathered. Too many terms give none."""
    shapes: dict[sp.Expr, sp.Expr] = {}
    for term in _opened(inside, variable):
        outside, shape = split(term, variable)
        shapes[shape] = shapes.get(shape, 0) + outside
    terms = [factored(outside) * shape for shape, outside in shapes.items()]
    return [term for term in terms if term != 0] if len(terms) <= _MOST_TERMS else []


def _opened(node: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    if not depends(node, variable):
        return [node]
    if node.is_Add:
        return [term for part in node.args for term in _opened(part, variable)]
    factors = [node.base] * 2 if node.is_Pow and node.exp == 2 else node.args if node.is_Mul else ()
    return (
        [sp.Mul(*choice) for choice in product(*(_opened(f, variable) for f in factors))]
        if factors
        else [node]
    )


def _by_rule(algebra: Algebra, kernel: sp.Expr, span: Span) -> sp.Expr | None:
    variable, lower, upper = span
    sign = algebra.sign(kernel)
    if not sign:
        return None
    log = algebra.expand(algebra.log(kernel))
    table = algebra.collect(log, variable)
    power, rate = table.get(sp.log(variable), sp.S.Zero), factored(-table.get(variable, sp.S.Zero))
    if (
        set(table) <= {1, variable, sp.log(variable)}
        and power.is_Integer
        and upper == sp.oo
        and lower.is_positive
    ):
        # The upper incomplete gamma function, which the project's rule takes only for a positive shape.
        tail = sp.uppergamma(power + 1, rate * lower) / rate ** (power + 1)
        tail = sp.expint(-power, rate * lower) * lower ** (power + 1) if power < 0 else tail
        return sign * exponentiate(table.get(sp.S.One, sp.S.Zero)) * tail if algebra.sign(rate) > 0 else None
    for form in dict.fromkeys((log, algebra.expand(log, squares=True))):
        for step in closed_forms(algebra, form, *span):
            if not step.conditions:
                return sign * exponentiate(step.result)
    return None


def _rational(inside: sp.Expr, span: Span) -> sp.Expr | None:
    """Over (0, oo), by partial fractions: 1/(v + a) gives -log a, and 1/(v + a)^k gives a^(1-k)/(k-1)."""
    variable, lower, upper = span
    powers = [
        factor.as_base_exp()
        for factor in sp.Mul.make_args(sp.denom(sp.factor(inside)))
        if depends(factor, variable)
    ]
    if (
        (lower, upper) != (0, sp.oo)
        or not powers
        or any(sp.degree(base, variable) != 1 for base, _ in powers)
    ):
        return None
    shifts = [sp.cancel(base.xreplace({variable: 0}) / sp.diff(base, variable)) for base, _ in powers]
    if not all(shift.is_positive for shift in shifts):
        return None
    total = sp.S.Zero
    for shift, (_, order) in zip(shifts, powers, strict=True):
        regular = sp.factor(inside * (variable + shift) ** order)
        for k in range(1, order + 1):
            residue = sp.diff(regular, variable, order - k).xreplace({variable: -shift}) / sp.factorial(
                order - k
            )
            # The simple poles' residues add up to 0, so their logarithms may be measured from any one.
            total += residue * (sp.log(shifts[-1] / shift) if k == 1 else shift ** (1 - k) / (k - 1))
    logs = {node: sp.Dummy() for node in nodes.in_order(total.atoms(sp.log))}
    top, bottom = sp.fraction(sp.factor(total.xreplace(logs)))
    gathered = [sp.collect(factor, list(logs.values()), sp.factor) for factor in sp.Mul.make_args(top)]
    found = sp.Mul(*gathered) / bottom
    # A logarithm is turned over where that spares a minus sign.
    minus = {
        new for new in logs.values() if any(part.coeff(new).could_extract_minus_sign() for part in gathered)
    }
    found = found.xreplace({new: -new for new in minus}).replace(lambda n: n.is_Mul, sp.signsimp)
    return found.xreplace(
        {new: sp.log(1 / old.args[0]) if new in minus else old for old, new in logs.items()}
    )


def _tidy(total: sp.Expr) -> sp.Expr:
    """Common factors outside, each sum over one denominator, and one exponential."""
    hidden = {node: sp.Dummy(positive=True) for node in nodes.in_order(total.atoms(sp.Function))}
    roots = total.replace(lambda n: n.is_Pow and n.base.is_Add, lambda n: factored(n.base) ** n.exp)
    product = sp.factor_terms(roots.xreplace(hidden)).xreplace({new: old for old, new in hidden.items()})
    exponentials = [factor for factor in sp.Mul.make_args(product) if isinstance(factor, sp.exp)]
    exponent = sp.Add(*(factor.args[0] for factor in exponentials))
    shortest = min(exponent, factored(exponent), key=sp.count_ops)
    return sp.Mul(*(factor for factor in sp.Mul.make_args(product) if factor not in exponentials)) * sp.exp(
        shortest
    )
