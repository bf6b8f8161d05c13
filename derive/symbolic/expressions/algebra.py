"""One normal form for log-densities, so that a rule matches however the density was written.

A logarithm is split as far as signs allow, a power with a symbolic exponent becomes a product of
exponentials, and the whole is a flat sum of products.
"""

from collections.abc import Iterable
from functools import cache
from itertools import product

import sympy as sp

from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.nodes import depends, split

_OPAQUE = (nodes.Binder, nodes.Total, nodes.OverGroups, nodes.Tabulated)


class Algebra:
    """Signs that SymPy cannot prove are read at scattered points, and what follows is checked numerically."""

    def __init__(self, scattered: Values, data: sp.Symbol) -> None:
        self.scattered = scattered
        self._data = data
        # Sums over observations whose terms all have one sign. They cannot be probed themselves.
        self.declared: dict[sp.Expr, int] = {}
        self.sign = cache(self._sign)
        self.log = cache(self._log)
        self.canonical = cache(self._canonical)

    def with_variable(self, variable: sp.Symbol, definition: sp.Expr) -> "Algebra":
        return Algebra(self.scattered.extended({variable: self.scattered(definition)}), variable)

    def _sign(self, expression: sp.Expr) -> int:
        """1, -1, or 0 where it varies or is unknown."""
        if expression.is_extended_positive or expression.is_extended_negative:
            return 1 if expression.is_extended_positive else -1
        if expression in self.declared:
            return self.declared[expression]
        if not self._can_probe(expression):
            if expression.is_Mul:
                return int(sp.prod([self.sign(factor) for factor in expression.args]))
            signs = {self.sign(term) for term in expression.args} if expression.is_Add else {0}
            return signs.pop() if len(signs) == 1 else 0
        values = self.scattered(expression)
        # A point at which it is no number, being outside a piece or past computing, says nothing.
        values = values[values == values]
        # Far out, a difference such as 1 - exp(-x) can round to nothing.
        if (values >= 0).all() and (values > 0).any():
            return 1
        return -1 if (values <= 0).all() and (values < 0).any() else 0

    def _can_probe(self, expression: sp.Expr) -> bool:
        return bool(expression.free_symbols <= set(self.scattered.symbols) and not expression.has(*_OPAQUE))

    def terms(self, expression: sp.Expr, squares: bool = False) -> list[sp.Expr]:
        return list(sp.Add.make_args(sp.Add(*_distribute(self.canonical(expression), squares))))

    def expand(self, expression: sp.Expr, squares: bool = False) -> sp.Expr:
        return sp.Add(*self.terms(expression, squares))

    def collect(self, expression: sp.Expr, *symbols: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
        """The coefficient of each distinct function of the symbols; that of 1 is the rest."""
        found: dict[sp.Expr, sp.Expr] = {}
        for term in nodes.in_order(self.terms(expression)):
            coefficient, shape = split(term, *symbols)
            found[shape] = found.get(shape, sp.S.Zero) + coefficient
        return {shape: coefficient for shape, coefficient in found.items() if coefficient != 0}

    def exp(self, logarithm: sp.Expr) -> sp.Expr:
        return sp.Mul(*(sp.exp(term) for term in self.terms(logarithm)))

    def _canonical(self, expression: sp.Expr) -> sp.Expr:
        if expression.is_Atom or isinstance(expression, _OPAQUE):
            return expression
        if isinstance(expression, sp.Min | sp.Max) and self._are_powers(expression.args):
            logs = (self.expand(self.log(piece)) for piece in expression.args)
            return self.exp(self._extreme(type(expression), *logs))
        if isinstance(expression, fn.IRREGULAR):
            return self.canonical(fn.as_stable(expression))
        if isinstance(expression, sp.log):
            return self.log(expression.args[0])
        if isinstance(expression, sp.exp):
            return self.exp(expression.args[0])
        if expression.is_Pow and not expression.exp.is_number:
            return self.exp(self.log(expression))
        if isinstance(expression, fn.Log1mExp) and isinstance(gap := self.expand(expression.args[0]), sp.log):
            return self.log(gap.args[0] - 1) - gap
        if isinstance(expression, sp.Abs):
            inside = sp.factor_terms(self.canonical(expression.args[0]))
            return sp.Mul(*(self.sign(part) * part or sp.Abs(part) for part in sp.Mul.make_args(inside)))
        return expression.func(*(self.canonical(argument) for argument in expression.args))

    def _are_powers(self, pieces: tuple[sp.Expr, ...]) -> bool:
        """Two positive pieces with symbolic exponents cross where their logarithms do, which is simpler."""
        exponential = any(self.canonical(piece).has(sp.exp) for piece in pieces)
        return len(pieces) == 2 and exponential and all(self.sign(piece) > 0 for piece in pieces)

    def _extreme(self, which: type, a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return (a + b + (1 if which is sp.Max else -1) * self.canonical(sp.Abs(a - b))) / 2

    def _log(self, expression: sp.Expr) -> sp.Expr:
        """log|expression|."""
        arguments = expression.args
        if expression.is_Rational:
            powers = sp.factorrat(abs(expression), limit=1000) if expression else {0: 1}
            return sp.Add(*(power * sp.log(prime) for prime, power in powers.items()))
        if expression.is_Mul:
            unknown = [part for part in arguments if not self._can_probe(part) and not self.sign(part)]
            # A rule's conditions make the whole positive, so a lone statistic has the sign of the rest.
            if len(unknown) == 1 and not unknown[0].is_Add and self.sign(expression / unknown[0]) < 0:
                return self.log(-expression / unknown[0]) + sp.log(-unknown[0])
            return sp.Add(*(self.log(factor) for factor in arguments))
        if isinstance(expression, sp.exp):
            return self.canonical(arguments[0])
        if expression.is_Pow:
            return self.canonical(expression.exp) * self.log(expression.base)
        if isinstance(expression, sp.Abs):
            return self.log(arguments[0])
        if isinstance(expression, fn.Either):
            logs = [self.expand(self.log(piece)) for piece in arguments[1:]]
            shared = sp.Add(
                *(term for term in sp.Add.make_args(logs[0]) if term in sp.Add.make_args(logs[1]))
            )
            return shared + fn.Either(self.canonical(arguments[0]), *(log - shared for log in logs))
        if type(expression) in fn.LOGARITHMS and (
            type(expression) is not sp.gamma or self.sign(arguments[0]) > 0
        ):
            return fn.LOGARITHMS[type(expression)](*(self.canonical(argument) for argument in arguments))
        tidy = self.canonical(expression)
        if tidy != expression:
            return self.log(tidy)
        return self._log_of_sum(expression) if expression.is_Add else self._bare_log(expression)

    def _bare_log(self, expression: sp.Expr) -> sp.Expr:
        sign = self.sign(expression)
        # An expression in statistics comes from a rule, whose conditions make it positive.
        varies = not sign and self._can_probe(expression)
        return sp.log(sp.Abs(expression) if varies else (sign or 1) * expression)

    def _log_of_sum(self, total: sp.Expr) -> sp.Expr:
        if tail := fn.as_normal_tail(total):
            return self.log(tail[0]) + tail[1]
        parameters_only = self._can_probe(total) and not depends(total, self._data)
        rational = parameters_only and total.is_rational_function()
        factored = sp.factor(total) if rational else sp.factor_terms(total, fraction=False)
        if self._can_probe(total) and not parameters_only and total.is_rational_function():
            # Such as 1 - (x/s)^2: each edge needs a factor of its own, from which distances are measured.
            parts = sp.Mul.make_args(sp.factor(total))
            if sum(part.is_Add and depends(part, self._data) and bool(self.sign(part)) for part in parts) > 1:
                return sp.Add(*map(self._log_of_factor, parts))
        number, remainder = factored.as_coeff_Mul()
        # A minus sign taken out of statistics would hide the sign of what is left.
        if not (abs(number) == 1 and remainder.is_Add) and (number > 0 or self._can_probe(total)):
            return sp.Add(*(self._log_of_factor(factor) for factor in sp.Mul.make_args(factored)))
        if (
            len(total.args) == 2
            and not total.as_coeff_Add()[0]
            and total.has(sp.exp)
            and self._can_probe(total)
        ):
            first, second = nodes.in_order(total.args)
            if self.sign(first):
                is_special = total.has(*fn.LOGARITHMS) and self.sign(first) == self.sign(second)
                ratio = self.exp(self.log(second) - self.log(first)) if is_special else second / first
                return self.log(first) + self._bare_log(1 + ratio)
        return self._bare_log(total)

    def _log_of_factor(self, factor: sp.Expr) -> sp.Expr:
        base, power = factor.as_base_exp()
        return power * self._bare_log(base) if base.is_Add and not base.has(sp.exp) else self.log(factor)

    def limit(self, expression: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
        """The value of a monotone expression at an end of its variable's range; NaN if indeterminate."""
        if not depends(expression, variable):
            return expression
        if expression == variable:
            return end
        inner = [self.limit(argument, variable, end) for argument in expression.args]
        if isinstance(expression, sp.log) and inner[0] == 0:
            return -sp.oo
        if expression.is_Pow and inner[0] == 0 and self.sign(inner[1]) < 0:
            return self.sign(expression) * sp.oo
        if expression.is_Mul and any(part.is_infinite for part in inner):
            return sp.prod([self.sign(part) for part in inner]) * sp.oo
        if expression.is_Add and any(part.is_infinite for part in inner):
            return sp.Add(*(part for part in inner if part.is_infinite or part is sp.nan))
        return expression.func(*inner)


def _distribute(expression: sp.Expr, squares: bool) -> Iterable[sp.Expr]:
    if expression.is_Add:
        return [term for part in expression.args for term in _distribute(part, squares)]
    if squares and expression.is_Pow and expression.exp == 2:
        factors = [expression.base] * 2
    elif expression.is_Mul:
        factors = list(expression.args)
    else:
        return [expression]
    return [sp.Mul(*choice) for choice in product(*(_distribute(factor, squares) for factor in factors))]
