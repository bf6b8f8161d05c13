"""The second route: likelihood times prior, straight from the model file's density, integrated numerically.

It uses no sufficient statistic, no integration rule and none of the generated code.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations, product
from math import comb, prod

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.papers.numerics.logarithms import log_of, log_over
from derive.papers.numerics.maxima import maximise
from derive.papers.numerics.numeric import Numerics, Real, UnsettledError
from derive.papers.routes.cases import FRACTION, Case
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.question import Hypothesis
from derive.symbolic.explicit import standard
from derive.symbolic.priors.reference import Prior


def likelihood(case: Case, hypothesis: Hypothesis, survival: sp.Expr | None = None) -> sp.Expr:
    """A censored unit contributes the integral of the density beyond it, unless `survival` is given."""
    model, parts = case.model, []
    for group in range(case.groups):
        parameters, (failures, censored) = case.parameters(hypothesis, group), case.units(group)
        density = model.density.xreplace(parameters)
        lower, upper = (end.xreplace(parameters) for end in (model.support.lower, model.support.upper))
        parts += [density.xreplace({model.x: unit}) for unit in failures]
        for unit, value in zip(censored, case.censored[group], strict=True):
            start = sp.Max(unit, lower) if value < min(case.failures[group]) else unit
            tail = sp.Integral(density, (model.x, start, upper))
            parts.append(tail if survival is None else survival.xreplace({**parameters, model.x: start}))
    return sp.Mul(*parts)


def _limits(
    case: Case, parameter: Parameter, block: tuple[int, ...], hypothesis: Hypothesis
) -> list[sp.Expr]:
    """The parameter's range, cut to where the observations are inside the support."""
    model, symbol = case.model, parameter.symbol
    limits = [parameter.range.lower, parameter.range.upper]
    fixed = {model.parameter(name).symbol: sp.Rational(value) for name, value in hypothesis.fixed.items()}
    for side, edge in enumerate((model.support.lower.xreplace(fixed), model.support.upper.xreplace(fixed))):
        units = [u for group in block for kind in case.units(group)[: side + 1] for u in kind]
        if not edge.has(symbol) or not units:
            continue
        nearest = (max if side else min)(units, key=case.point.__getitem__)
        roots = sp.solve(edge - nearest, symbol, check=False) if edge.free_symbols == {symbol} else []
        if len(roots) != 1:
            raise UnsettledError(
                f"direct integration needs an edge that one parameter moves one way, not {edge}."
            )
        is_cap = bool(sp.diff(edge, symbol).xreplace({symbol: sp.Rational(case.point[symbol])}) > 0) != side
        value = roots[0].xreplace({nearest: sp.Rational(case.point[nearest])})
        if value < limits[1] if is_cap else value > limits[0]:
            limits[is_cap] = roots[0]
    return limits


def _lateness(model: Model, parameter: Parameter) -> tuple[bool, int]:
    """A parameter in an exponent goes outside: at a given shape, the others have one simple peak."""
    is_shape = any(power.exp.has(parameter.symbol) for power in model.density.atoms(sp.Pow))
    return is_shape, model.parameters.index(parameter)


def training_samples(case: Case, design: Design) -> Iterator[Case]:
    for share in design.shares():
        choices = (
            combinations(range(len(values)), k) for values, k in zip(case.failures, share, strict=True)
        )
        yield from map(case.part, product(*choices))


def count_samples(case: Case, design: Design) -> int:
    return sum(prod(map(comb, map(len, case.failures), share)) for share in design.shares())


class Direct:
    """`log_likelihood` is told whether it may use a checked survival function in place of a tail integral."""

    def __init__(self, log_likelihood: Callable[[Case, int, bool], sp.Expr], thorough: bool = False) -> None:
        self._log_likelihood = log_likelihood
        self.numerics = Numerics(precise=True, thorough=thorough)
        self._context = self.numerics.context
        self._marginals: dict[tuple[Case, int, Fraction], Real] = {}

    def marginal(self, case: Case, at: int, prior: Prior, power: Fraction = Fraction(1)) -> Real:
        if (case, at, power) not in self._marginals:
            self._marginals[case, at, power] = self._integrate(case, at, prior, power)
        return self._marginals[case, at, power]

    def _integrate(self, case: Case, at: int, prior: Prior, power: Fraction) -> Real:
        hypothesis = case.hypotheses[at]
        # A parameter that fewer groups share is integrated first, so that the groups' integrals separate.
        order = sorted(case.unknowns(hypothesis), key=lambda u: (len(u[1]), *_lateness(case.model, u[0])))
        # A tail integral inside two others would be too slow.
        is_nested = len({parameter for parameter, _, _ in order}) > 1
        log = FRACTION * self._log_likelihood(case, at, is_nested)
        for parameter, block, _ in order:
            log += log_of(
                standard(prior.factors[parameter.name]).xreplace(case.parameters(hypothesis, block[0]))
            )
        limits = [(symbol, *_limits(case, p, block, hypothesis)) for p, block, symbol in order]
        area = log_over(log, tuple(limits), self.numerics.thorough)
        return self._context.exp(self.numerics.at({**self._data(case), FRACTION: power})(area))

    def _data(self, case: Case) -> dict[sp.Symbol, Fraction]:
        """The evaluator is given floats. In tight data, that rounding alone would part the two routes."""
        if not self.numerics.thorough:
            return case.point
        return {symbol: Fraction(float(value)) for symbol, value in case.point.items()}

    def proper_samples(self, case: Case, prior: Prior, design: Design) -> Iterator[list[Real]]:
        """The marginals of each training sample that makes them all finite."""
        for sample in training_samples(case, design):
            marginals = [self._if_finite(sample, at, prior) for at in range(len(case.hypotheses))]
            if all(marginals):
                yield marginals

    def weights(self, case: Case, prior: Prior, method: str, design: Design, among: list[int]) -> list[Real]:
        """Of these hypotheses, up to a factor that they share: a ratio of two is a Bayes factor."""
        if method == "fractional":
            corrections = [self.marginal(case, at, prior, case.fraction) for at in among]
        else:
            sizes = [len(case.unknowns(hypothesis)) for hypothesis in case.hypotheses]
            largest = max(range(len(sizes)), key=lambda at: (sizes[at], at))
            rows = [
                [row[at] / row[largest] for at in among] for row in self.proper_samples(case, prior, design)
            ]
            if not rows:
                raise UnsettledError("no training sample makes every marginal finite.")
            corrections = [self._average(sorted(column), method) for column in zip(*rows, strict=True)]
        return [self.marginal(case, at, prior) / c for at, c in zip(among, corrections, strict=True)]

    def training_size(self, case: Case, prior: Prior) -> int:
        """The fewest failures, shared among the groups in any way, that make every marginal finite."""
        shares = sorted(product(*(range(len(values) + 1) for values in case.failures)), key=sum)
        for share in shares:
            sample = case.part([range(count) for count in share])
            if all(self._if_finite(sample, at, prior) for at in reversed(range(len(case.hypotheses)))):
                return sum(share)
        raise UnsettledError("no part of the data makes every marginal finite.")

    def fit(self, case: Case, at: int) -> tuple[Real, dict[sp.Symbol, float]]:
        """The largest log-likelihood and where it is, by a search over the whole range of each parameter."""
        hypothesis, here = case.hypotheses[at], self.numerics.at(case.point)
        log = self._log_likelihood(case, at, True)
        ranges = {
            symbol: [
                float(end if end.is_infinite else here(end)) for end in _limits(case, p, block, hypothesis)
            ]
            for p, block, symbol in case.unknowns(hypothesis)
        }
        return maximise(self.numerics, log, self._data(case), ranges)

    def height(self, case: Case, at: int, place: Mapping[sp.Symbol, float]) -> Real:
        """The log-likelihood there."""
        log = self._log_likelihood(case, at, True)
        return self.numerics.at({**self._data(case), **place})(log)

    def _if_finite(self, case: Case, at: int, prior: Prior) -> Real | None:
        try:
            value = self.marginal(case, at, prior)
        except UnsettledError:
            return None
        return value if self._context.isfinite(value) else None

    def _average(self, ordered: list[Real], method: str) -> Real:
        if method == "arithmetic":
            return self._context.fsum(ordered) / len(ordered)
        return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
