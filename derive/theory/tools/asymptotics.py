"""How a log-integrand grows at an end of its range, with the data left as symbols.

The end is put at u = infinity, and an expression is expanded in terms c u^a log(u)^b. Every expansion
carries the order of its remainder, so a cancellation that goes past the terms that were kept gives up.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cmp_to_key, reduce
from typing import TypeAlias

import sympy as sp

from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.nodes import depends

U = nodes.Internal("u", positive=True)
# (a, b) stands for u^a log(u)^b. An infinite a stands for anything that outgrows every power.
Scale: TypeAlias = tuple[sp.Expr, sp.Expr]
ONE: Scale = (sp.S.Zero, sp.S.Zero)
LOG: Scale = (sp.S.Zero, sp.S.One)
_NEGLIGIBLE: Scale = (sp.Integer(-20), sp.S.Zero)
_TERMS = 3


class UnknownOrderError(Exception):
    """The rules here do not settle the order of an expression."""


@dataclass(frozen=True)
class Series:
    # The largest comes first, and all are larger than the remainder, which is None if there is none.
    terms: tuple[tuple[Scale, sp.Expr], ...]
    remainder: Scale | None = None

    @property
    def size(self) -> Scale | None:
        return self.terms[0][0] if self.terms else self.remainder


_BOUNDED = Series((), ONE)


def _constant(value: sp.Expr) -> Series:
    return Series(((ONE, value),) if value != 0 else ())


class Expander:
    """`statistics` names sums over the data, so that those which an expansion makes can cancel the others."""

    def __init__(
        self, algebra: Algebra, statistics: Mapping[sp.Expr, sp.Symbol], columns: list[sp.Symbol]
    ) -> None:
        self._algebra, self._statistics, self._columns = algebra, statistics, columns

    def sign(self, expression: sp.Expr) -> int:
        if not (sign := self._algebra.sign(sp.factor_terms(expression))):
            raise UnknownOrderError(expression)
        return sign

    def compare(self, first: Scale, second: Scale) -> int:
        differences = (sp.expand(a - b) for a, b in zip(first, second, strict=True) if a != b)
        return next((self.sign(difference) for difference in differences if difference != 0), 0)

    def growing(self, series: Series) -> list[tuple[Scale, sp.Expr]]:
        """The terms that are not bounded, if the remainder is."""
        if series.remainder is not None and self.compare(series.remainder, ONE) > 0:
            raise UnknownOrderError(series)
        return [term for term in series.terms if self.compare(term[0], ONE) > 0]

    def _made(self, terms: list[tuple[Scale, sp.Expr]], remainders: list[Scale | None]) -> Series:
        order, sums = cmp_to_key(self.compare), dict[Scale, sp.Expr]()
        remainder = max((scale for scale in remainders if scale is not None), key=order, default=None)
        for (a, b), coefficient in terms:
            if a == sp.oo and (a, b) in sums and self.sign(sums[a, b] * coefficient) < 0:
                raise UnknownOrderError(coefficient)
            sums[sp.expand(a), b] = sums.get((sp.expand(a), b), 0) + coefficient
        kept = [(scale, sp.expand_mul(c)) for scale, c in sums.items()]
        kept = [(s, c) for s, c in kept if c != 0 and (remainder is None or self.compare(s, remainder) > 0)]
        return Series(tuple(sorted(kept, key=lambda term: order(term[0]), reverse=True)), remainder)

    def add(self, *parts: Series) -> Series:
        return self._made([term for part in parts for term in part.terms], [part.remainder for part in parts])

    def multiply(self, left: Series, right: Series) -> Series:
        def times(first: Scale | None, second: Scale | None) -> Scale | None:
            if first is None or second is None:
                return None
            return (
                (sp.oo, sp.S.Zero)
                if sp.oo in (first[0], second[0])
                else (first[0] + second[0], first[1] + second[1])
            )

        terms = [(times(s, t) or ONE, c * d) for s, c in left.terms for t, d in right.terms]
        return self._made(terms, [times(left.size, right.remainder), times(left.remainder, right.size)])

    def _taylor(self, small: Series, coefficient: Callable[[int], sp.Expr]) -> Series:
        total, power = _constant(coefficient(0)), _constant(sp.S.One)
        for k in range(1, _TERMS + 1):
            power = self.multiply(power, small)
            total = self.add(total, self.multiply(_constant(coefficient(k)), power))
        return self.add(total, Series((), self.multiply(power, small).size))

    def _parted(self, series: Series) -> tuple[Scale, sp.Expr, Series]:
        """(s, c, e) such that the series is c s (1 + e), where e vanishes."""
        if not series.terms or series.terms[0][0][0] == sp.oo:
            raise UnknownOrderError(series)
        ((a, b), leading), *rest = series.terms
        self.sign(leading)
        return (
            (a, b),
            leading,
            self.multiply(Series(tuple(rest), series.remainder), Series((((-a, -b), 1 / leading),))),
        )

    def series(self, node: sp.Expr) -> Series:
        if not depends(node, U):
            return _constant(node)
        if node == U:
            return Series((((sp.S.One, sp.S.Zero), sp.S.One),))
        if node.is_Add:
            return self.add(*map(self.series, node.args))
        if node.is_Mul:
            joined = sp.powsimp(node, combine="exp", deep=False)
            return reduce(self.multiply, map(self.series, sp.Mul.make_args(joined)))
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, sp.exp):
            return self._exp(self.series(node.args[0]))
        if isinstance(node, sp.log):
            return self.log(node.args[0])
        if isinstance(node, nodes.Total | nodes.GroupTotal):
            return self._summed(node)
        if isinstance(node, nodes.Given | nodes.Tabulated):
            return self.series(node.args[0 if isinstance(node, nodes.Given) else 3])
        if isinstance(node, sp.Abs):
            inside = self.series(node.args[0])
            return self.multiply(_constant(sp.Integer(self.sign(self._parted(inside)[1]))), inside)
        return self._special(node)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Series:
        if depends(exponent, U):
            return self._exp(self.multiply(self.series(exponent), self.log(base)))
        if exponent.is_Integer and 0 < exponent <= _TERMS:
            return reduce(self.multiply, [self.series(base)] * int(exponent))
        (a, b), leading, small = self._parted(self.series(base))
        outside = Series((((a * exponent, b * exponent), leading**exponent),))
        return self.multiply(outside, self._taylor(small, lambda k: sp.expand_func(sp.binomial(exponent, k))))

    def _exp(self, argument: Series) -> Series:
        if argument.terms and self.compare(argument.terms[0][0], LOG) > 0:
            rises = self.sign(argument.terms[0][1]) > 0
            return Series((((sp.oo, sp.S.Zero), sp.S.One),)) if rises else Series((), _NEGLIGIBLE)
        terms = dict(argument.terms)
        power, level = terms.pop(LOG, sp.S.Zero), terms.pop(ONE, sp.S.Zero)
        small = Series(tuple(terms.items()), argument.remainder)
        if small.size is not None and self.compare(small.size, ONE) >= 0:
            raise UnknownOrderError(argument)
        outside = Series((((power, sp.S.Zero), sp.exp(level)),))
        return self.multiply(outside, self._taylor(small, lambda k: 1 / sp.factorial(k)))

    def log(self, node: sp.Expr) -> Series:
        """Of log|node|. It may be known where the node itself outgrows or underruns every power."""
        if not depends(node, U):
            return _constant(sp.log(-node if node.is_negative else node))
        if node.is_Mul:
            return self.add(*map(self.log, node.args))
        if node.is_Pow:
            return self.multiply(self.series(node.exp), self.log(node.base))
        if isinstance(node, sp.exp):
            return self.series(node.args[0])
        try:
            (a, b), leading, small = self._parted(self.series(node))
        except UnknownOrderError:
            return self._log_of_largest(node)
        if b != 0:
            raise UnknownOrderError(node)
        level = self._made([(LOG, a), (ONE, sp.log(self.sign(leading) * leading))], [])
        return self.add(level, self._taylor(small, lambda k: -sp.Rational((-1) ** k, k) if k else sp.S.Zero))

    def _log_of_largest(self, node: sp.Expr) -> Series:
        """A sum of terms of one sign lies between its largest term and a multiple of that."""
        if isinstance(node, nodes.Total):
            growing = self.growing(self.log(node.args[1]))
            varying = [c for _, c in growing if depends(c, *self._columns)]
            # Values are measured from an extreme one, so some term has the offset 0, and is the largest.
            if not all(c.is_nonpositive and not c.is_negative for c in varying):
                raise UnknownOrderError(node)
            return Series(tuple(term for term in growing if term[1] not in varying), ONE)
        if not node.is_Add:
            raise UnknownOrderError(node)
        largest = node.args[0]
        for term in node.args[1:]:
            apart = self.growing(self.log(term / largest))
            if not apart and not (term * largest).is_nonnegative:
                raise UnknownOrderError(node)
            largest = term if apart and self.sign(apart[0][1]) > 0 else largest
        return self.add(self.log(largest), _BOUNDED)

    def _summed(self, node: sp.Expr) -> Series:
        """Term by term. A sum has finitely many terms, so its remainder is of the order of theirs."""
        *weight, body = node.args
        inner, local = (
            self.series(body),
            self._columns if weight else [*self._statistics.values(), *self._columns],
        )
        if any(depends(part, *local) for scale, _ in inner.terms for part in scale):
            raise UnknownOrderError(node)

        def summed(term: sp.Expr) -> sp.Expr:
            outside, inside = nodes.split(term, *local)
            total = node.func(*weight, inside)
            return outside * self._statistics.get(total, total)

        terms = [(scale, summed(part)) for scale, c in inner.terms for part in sp.Add.make_args(c)]
        return self._made(terms, [inner.remainder])

    def _special(self, node: sp.Expr) -> Series:
        """The leading behaviour at 0 and at infinity, as in the NIST handbook, chapters 5, 7 and 10."""
        *others, x = node.args
        if type(node) not in _ENDS or depends(sp.Tuple(*others), U):
            if isinstance(node, fn.Stable):
                return self.series(node.plain())
            raise UnknownOrderError(node)
        argument = self.series(x)
        if argument.size is None or (direction := self.compare(argument.size, ONE)) == 0:
            if not argument.terms and not isinstance(node, fn.LogNormalCdf):
                raise UnknownOrderError(node)
            return _BOUNDED
        if isinstance(node, fn.LogNormalCdf) and (direction < 0 or self.sign(self._parted(argument)[1]) > 0):
            return _BOUNDED
        found = _ENDS[type(node)](*others, x)[direction > 0]
        if found is None:
            raise UnknownOrderError(node)
        main, rest = found
        return self.add(self.series(main), Series((), self.series(rest).size))


_HALF, _UNIT = sp.S.Half, sp.S.One
# For each function, at 0 and at infinity: its main terms, and something of the order of the rest.
_ENDS: Mapping[type, Callable[..., tuple[tuple[sp.Expr, sp.Expr] | None, tuple[sp.Expr, sp.Expr] | None]]] = {
    sp.loggamma: lambda x: ((-sp.log(x), x), ((x - _HALF) * sp.log(x) - x, _UNIT)),
    sp.polygamma: lambda n, x: (
        (sp.diff(-1 / U, U, n).xreplace({U: x}), _UNIT),
        (sp.diff(sp.log(U) - 1 / (2 * U) - 1 / (12 * U**2), U, n).xreplace({U: x}), x ** (-4 - n)),
    ),
    fn.LogNormalCdf: lambda x: (None, (-(x**2) / 2 - sp.log(-x), _UNIT)),
    fn.LogBesselPair: lambda x: ((-sp.log(x) / 4, _UNIT), (-sp.log(x) / 2, _UNIT)),
    fn.LogScaledBesselI: lambda order, x: ((order * sp.log(x), _UNIT), (-sp.log(x) / 2, _UNIT)),
    fn.LogScaledBesselK: lambda order, x: (
        (-abs(order) * sp.log(x), _UNIT) if order.is_nonzero else None,
        (-sp.log(x) / 2, _UNIT),
    ),
}
