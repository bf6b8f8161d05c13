"""One group's log-likelihood, raised to a fraction, in terms of as few statistics as will do.

The statistics are centred: a square is completed and summed about its mean, and where an edge or an
exponential would make large sums cancel, values are measured from an extreme observation, the pivot.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import permutations

import sympy as sp

from derive.symbolic.expressions import nodes, polynomials
from derive.symbolic.expressions.functions import Expm1, LogExprel, LogRatio
from derive.symbolic.expressions.nodes import depends, in_order, split
from derive.symbolic.marginals.regrouping import regrouped
from derive.symbolic.marginals.statistics import Statistic, Statistics, Units, describe
from derive.symbolic.priors.density import Density


class Data(Enum):
    COMPLETE = "complete"
    CENSORED = "censored"
    # Some unit was censored before the first failure, so a moving lower edge may pass it.
    EARLY = "early"


@dataclass(frozen=True)
class Likelihood:
    data: Data
    log: sp.Expr
    statistics: tuple[Statistic, ...]
    # The smallest failure, and the largest value of any unit.
    minimum: sp.Symbol
    maximum: sp.Symbol
    # The logs of totals, written through how far an arithmetic mean exceeds the geometric one.
    log_totals: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)


def unit_terms(density: Density, log_survival: sp.Expr | None, data: Data) -> dict[Units, sp.Expr]:
    """What one unit adds to the log-likelihood, in terms of the model's x."""
    if data is Data.COMPLETE or log_survival is None:
        return {Units.FAILED: density.log}
    x, edge = density.model.x, density.model.support.lower
    tail = log_survival.xreplace({x: nodes.Larger(x, edge)}) if data is Data.EARLY else log_survival
    return {Units.FAILED: density.log, Units.CENSORED: tail}


def find_likelihood(density: Density, log_survival: sp.Expr | None, data: Data) -> Likelihood:
    return _Builder(density, data).build(unit_terms(density, log_survival, data))


class _Builder:
    def __init__(self, density: Density, data: Data) -> None:
        self._model, self._algebra, self._data = density.model, density.algebra, data
        self._x, self._names = density.model.x, Statistics()
        everyone = Units.FAILED if data is Data.COMPLETE else Units.ALL
        self._everyone = everyone
        self._minimum = self._names.name("minimum", nodes.Minimum(Units.FAILED.column(self._x)))
        self._maximum = self._names.name("maximum", nodes.Maximum(everyone.column(self._x)))
        self._pivot: sp.Symbol | None = None
        # The functions of x that are measured from the pivot.
        self._relative: set[sp.Expr] = set()

    def build(self, contributions: dict[Units, sp.Expr]) -> Likelihood:
        terms = {
            units: regrouped(self._algebra, self._x, self._algebra.terms(part, squares=True))
            for units, part in contributions.items()
        }
        log, failed = self._complete_squares(terms[Units.FAILED])
        censored = terms.get(Units.CENSORED, [])
        shared = [term for term in failed if term in censored]
        sums = [(Units.ALL, term) for term in shared]
        sums += [(Units.FAILED, term) for term in failed if term not in shared]
        sums += [(Units.CENSORED, term) for term in censored if term not in shared]
        self._choose_pivot([term for _, term in sums])
        for units, term in sorted(sums, key=lambda item: (item[0].value, sp.default_sort_key(item[1]))):
            coefficient, summand = split(term, self._x)
            log += coefficient * self._sum(units, summand)
        log, log_totals = self._algebra.expand(log), self._log_totals(sums)
        return Likelihood(self._data, log, self._names.all, self._minimum, self._maximum, log_totals)

    def _log_totals(self, sums: list[tuple[Units, sp.Expr]]) -> dict[sp.Expr, sp.Expr]:
        """For t = x^p: n log(mean t) = p sum(log x) + gap, where the gap is a sum of positive terms."""
        x, summands = self._x, {split(term, self._x)[1] for _, term in sums}
        has_gamma = any(term.has(sp.loggamma) and not depends(term, x) for _, term in sums)
        if self._data is not Data.COMPLETE or self._relative or not has_gamma or sp.log(x) not in summands:
            return {}
        found, units = {}, Units.FAILED
        for t in in_order(summands):
            base, power = t.as_base_exp()
            if base == x and power.is_Rational:
                count, total, sum_log = (self._sum(units, part) for part in (sp.S.One, t, sp.log(x)))
                y = LogRatio(t, self._mean(sp.S.One, t))
                # This is exp(y) - 1 - y, in a form whose error bound stays narrow for close values.
                definition = self._on(units, nodes.Total(units.weight, y * Expm1(LogExprel(y))))
                gap = self._names.name("gap", definition, nonnegative=True)
                found[sp.log(total)] = sp.log(count) + (power * sum_log + gap) / count
        return found

    def _complete_squares(self, terms: list[sp.Expr]) -> tuple[sp.Expr, list[sp.Expr]]:
        """Sum w(x) (y - r(x))^2, where y is a function of a parameter, about the mean of r."""
        for symbol in self._model.symbols:
            table = self._algebra.collect(sp.Add(*terms), symbol)
            for y, square in permutations(table, 2):
                if y**2 != square or depends(y, self._x):
                    continue
                coefficient, weight = split(polynomials.factor(table[square]), self._x)
                r = polynomials.cancel(-table[y] / (2 * table[square]))
                if (
                    r.free_symbols != {self._x}
                    or weight.free_symbols - {self._x}
                    or self._algebra.sign(weight) <= 0
                ):
                    continue
                rest = sp.Add(*terms) - table[square] * (y - r) ** 2
                centred = (
                    self._spread(weight, r)
                    + self._sum(Units.FAILED, weight) * (y - self._mean(weight, r)) ** 2
                )
                return coefficient * centred, self._algebra.terms(rest, squares=True)
        return sp.S.Zero, terms

    def _spread(self, weight: sp.Expr, r: sp.Expr) -> sp.Symbol:
        offset = r if r == self._x else self._difference(r, self._maximum)
        definition = nodes.Spread(Units.FAILED.weight * weight, offset)
        return self._names.name("spread", self._on(Units.FAILED, definition), nonnegative=True)

    def _mean(self, weight: sp.Expr, r: sp.Expr) -> sp.Symbol:
        stem = "mean" if r == self._x else f"mean_{describe(r, self._x)}"
        return self._names.name(stem, self._on(Units.FAILED, nodes.Mean(Units.FAILED.weight * weight, r)))

    def _difference(self, function: sp.Expr, pivot: sp.Symbol) -> sp.Expr:
        """function(x) - function(pivot), exact where the two are close, if that can be had."""
        if function == sp.log(self._x):
            return LogRatio(self._x, pivot)
        if function == self._x or not function.is_rational_function():
            return function - function.xreplace({self._x: pivot})
        return sp.factor(function - function.xreplace({self._x: pivot}))

    def _choose_pivot(self, terms: list[sp.Expr]) -> None:
        support, plain = self._model.support, {self._x, sp.log(self._x)} if self._x.is_positive else {self._x}
        for term in in_order(terms):
            for rate, function in self._exponentials(split(term, self._x)[1]):
                if function in plain and self._pivot is None:
                    self._relative.add(function)
                    falling = self._algebra.sign(rate) < 0
                    smallest = nodes.Minimum(self._everyone.column(self._x))
                    self._pivot = self._names.name("smallest", smallest) if falling else self._maximum
        if support.lower.free_symbols or support.upper.free_symbols:
            self._relative |= plain
            self._pivot = self._minimum if support.lower.free_symbols else self._maximum

    def _exponentials(self, summand: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """(rate, function) for each factor exp(rate(parameters) * function(x))."""
        for factor in sp.Mul.make_args(summand):
            if isinstance(factor, sp.exp):
                rate, function = split(factor.args[0], self._x)
                if rate.free_symbols and function.free_symbols == {self._x}:
                    yield rate, function

    def _sum(self, units: Units, summand: sp.Expr) -> sp.Expr:
        x, pivot, prefix = self._x, self._pivot, units.value
        if summand == 1:
            return self._names.name(f"{prefix}count", nodes.Total(units.weight, sp.S.One))
        if summand in self._relative and pivot is not None:
            excess = nodes.Total(units.weight, self._offset(units, summand))
            stem = f"{prefix}excess" if summand == x else f"{prefix}log_excess"
            return self._sum(units, sp.S.One) * summand.xreplace({x: pivot}) + self._names.name(stem, excess)
        if not depends(summand, *self._model.symbols):
            stem = f"{prefix}total" if summand == x else f"{prefix}sum_{describe(summand, x)}"
            total = self._names.name(stem, self._on(units, nodes.Total(units.weight, summand)))
            return self._signed(total, units, min(self._algebra.sign(summand), 0))
        outside, sign = sp.S.One, self._algebra.sign(summand)
        for rate, function in list(self._exponentials(summand)):
            if function in self._relative and pivot is not None:
                summand *= sp.exp(rate * self._offset(units, function)) / sp.exp(rate * function)
                outside *= sp.exp(rate * function.xreplace({x: pivot}))
        total = nodes.Total(units.weight, self._with_columns(units, summand))
        return outside * self._signed(total, units, sign)

    def _signed(self, total: sp.Expr, units: Units, sign: int) -> sp.Expr:
        """There may be no censored units, and then their sum has no sign."""
        if sign and units is not Units.CENSORED and self._data is not Data.EARLY:
            self._algebra.declared[total] = sign
        return total

    def _offset(self, units: Units, function: sp.Expr) -> sp.Symbol:
        stem = f"{units.value}offset" if function == self._x else f"{units.value}log_offset"
        definition = self._on(units, self._difference(function, self._pivot))
        passed = self._data is Data.EARLY and units is not Units.FAILED
        sign = "nonpositive" if self._pivot == self._maximum else "real" if passed else "nonnegative"
        return self._names.name(stem, definition, is_column=True, **{sign: True})

    def _with_columns(self, units: Units, expression: sp.Expr) -> sp.Expr:
        """Whatever depends on x alone is computed once, not at every node of a quadrature."""
        x = self._x
        if not depends(expression, x) or expression == x:
            return self._on(units, expression)
        if expression.free_symbols == {x} and expression.as_coeff_Mul()[0] == 1:
            stem = f"{units.value}{describe(expression, x)}_of_x".replace("log_of_x", "log_x")
            return self._names.name(stem, self._on(units, expression), is_column=True)
        return expression.func(*(self._with_columns(units, argument) for argument in expression.args))

    def _on(self, units: Units, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace({self._x: units.column(self._x)})
