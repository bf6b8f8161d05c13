"""The second route: likelihood times prior, straight from the model file's density, integrated numerically.

It uses no sufficient statistic, no integration rule and none of the generated code.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.papers.numerics.logarithms import log_of, log_over
from derive.papers.numerics.maxima import maximise
from derive.papers.numerics.numeric import Numerics, Real, UnsettledError
from derive.papers.writing.cases import Case
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.question import Hypothesis

# No model of up to three parameters needs more from one group for its training sample.
_MOST_EACH = 5


def likelihood(case: Case, hypothesis: Hypothesis, group: int, survival: sp.Expr | None = None) -> sp.Expr:
    """A censored unit contributes the integral of the density beyond it, unless `survival` is given."""
    model, parameters, (failures, censored) = (
        case.model,
        case.parameters(hypothesis, group),
        case.units(group),
    )
    density = model.density.xreplace(parameters)
    lower, upper = (end.xreplace(parameters) for end in (model.support.lower, model.support.upper))
    parts = [density.xreplace({model.x: unit}) for unit in failures]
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


def _with_largest(case: Case) -> Case:
    """The intrinsic factors of an ordered question go through the unconstrained hypothesis, listed or not."""
    question = case.setting.question
    if not question.is_ordered:
        return case
    largest = question.unconstrained([str(group + 1) for group in range(case.groups)])
    return replace(case, hypotheses=(*case.hypotheses, largest))


def _cells(case: Case, hypothesis: Hypothesis) -> Iterator[list[tuple[sp.Expr, ...]]]:
    """Limits of integration, innermost first: one set for each way to put the blocks of a region in order."""
    region = hypothesis.region
    ranked = sorted({block for pair in region.below for block in pair}) if region else []
    for chain in permutations(ranked):
        if region and any(chain.index(low) > chain.index(high) for low, high in region.below):
            continue
        rows = []
        for parameter, block, symbol in case.unknowns(hypothesis):
            lower, upper = _limits(case, parameter, block, hypothesis)
            # A parameter that fewer groups share is integrated first, so that the groups' integrals separate.
            rank: tuple[float, ...] = (len(block), *_lateness(case.model, parameter))
            if region and parameter.name == hypothesis.tested:
                at = hypothesis.blocks.index(block)
                low, high = region.bounds[at]
                lower = lower if low is None else sp.Max(lower, sp.Rational(low))
                upper = upper if high is None else sp.Min(upper, sp.Rational(high))
                for above in (high for low, high in pairwise(chain) if low == at):
                    upper = sp.Min(
                        upper, case.parameter(hypothesis, parameter.name, hypothesis.blocks[above][0])
                    )
                rank = (case.groups - 0.5, chain.index(at)) if at in chain else rank
            rows.append((rank, (symbol, lower, upper)))
        yield [limits for _, limits in sorted(rows, key=lambda row: row[0])]


class Direct:
    """`log_likelihood` gives a group's, and is told whether a checked survival function may stand for a tail.

    `prior` gives a hypothesis's, for the whole of a case's data.
    """

    def __init__(
        self,
        log_likelihood: Callable[[Case, int, int, bool], sp.Expr],
        prior: Callable[[Case, int], sp.Expr],
        thorough: bool = False,
    ) -> None:
        self._log_likelihood, self._prior = log_likelihood, prior
        self.numerics = Numerics(precise=True, thorough=thorough)
        self._context = self.numerics.context
        # Training samples are many, and float64 gives each the ten digits that are compared.
        self._for_samples = self.numerics if thorough else Numerics()
        self._integral = cache(self._integrate)

    def marginal(
        self, case: Case, at: int, powers: Sequence[Fraction] = (), whole: Case | None = None
    ) -> Real:
        """A training sample takes its prior from the `whole` data."""
        prior = self._prior(whole or case, at)
        numerics = self._for_samples if whole else self.numerics
        return self._integral(
            case.under(at), at, prior, tuple(powers) or (Fraction(1),) * case.groups, numerics
        )

    def _integrate(
        self, case: Case, at: int, prior: sp.Expr, powers: tuple[Fraction, ...], numerics: Numerics
    ) -> Real:
        hypothesis = case.hypotheses[at]
        # A tail integral inside two others would be too slow.
        is_nested = len({parameter for parameter, _, _ in case.unknowns(hypothesis)}) > 1 or hypothesis.region
        logs = (self._log_likelihood(case, at, group, bool(is_nested)) for group in range(case.groups))
        log = log_of(prior) + sp.Add(*(case.fraction(group) * own for group, own in enumerate(logs)))
        here = numerics.at({**self._data(case), **{case.fraction(g): b for g, b in enumerate(powers)}})
        areas = (log_over(log, tuple(limits), self.numerics.thorough) for limits in _cells(case, hypothesis))
        return self._context.fsum(self._context.exp(here(area)) for area in areas)

    def _whole_log_likelihood(self, case: Case, at: int) -> sp.Expr:
        return sp.Add(*(self._log_likelihood(case, at, group, True) for group in range(case.groups)))

    def _data(self, case: Case) -> dict[sp.Symbol, Fraction]:
        """The evaluator is given floats. In tight data, that rounding alone would part the two routes."""
        if not self.numerics.thorough:
            return case.point
        return {symbol: Fraction(float(value)) for symbol, value in case.point.items()}

    def proper_samples(self, case: Case, design: Design) -> Iterator[list[Real]]:
        """The marginals of each training sample that makes them all finite."""
        case = _with_largest(case)
        for sample in training_samples(case, design):
            marginals = [self._if_finite(sample, at, case) for at in range(len(case.hypotheses))]
            if all(marginals):
                yield marginals

    def weights(self, case: Case, method: str, design: Design, among: Sequence[int]) -> list[Real]:
        """Of these hypotheses, up to a factor that they share: a ratio of two is a Bayes factor."""
        # Adjusted, a region is trained as its equalities are, and is then divided by its share.
        regions = [h.region if case.setting.question.adjusted else None for h in case.hypotheses]
        trained = replace(
            case,
            hypotheses=tuple(
                replace(h, region=None) if r else h for h, r in zip(case.hypotheses, regions, strict=True)
            ),
        )
        if method == "fractional":
            corrections = [self.marginal(trained, at, case.fractions) for at in among]
        else:
            largest = _with_largest(trained).largest
            rows = [[row[at] / row[largest] for at in among] for row in self.proper_samples(trained, design)]
            if not rows:
                raise UnsettledError("no training sample makes every marginal finite.")
            corrections = [self._average(sorted(column), method) for column in zip(*rows, strict=True)]
        shares = [self.numerics.number(region.share() if region else 1) for region in regions]
        return [self.marginal(case, at) / (c * shares[at]) for at, c in zip(among, corrections, strict=True)]

    def training_size(self, case: Case) -> int:
        """The fewest failures, shared among the groups in any way, that make every marginal finite."""
        case = _with_largest(case)
        plain = [at for at, hypothesis in enumerate(case.hypotheses) if hypothesis.region is None]
        for share in sorted(product(*(range(min(len(v), _MOST_EACH) + 1) for v in case.failures)), key=sum):
            sample = case.part([range(count) for count in share])
            if all(self._if_finite(sample, at, case) for at in reversed(plain)):
                return sum(share)
        raise UnsettledError("no part of the data makes every marginal finite.")

    def fit(self, case: Case, at: int) -> tuple[Real, dict[sp.Symbol, float]]:
        """The largest log-likelihood and where it is, by a search over the whole range of each parameter."""
        case = case.under(at)
        hypothesis, here = case.hypotheses[at], self.numerics.at(case.point)
        log = self._whole_log_likelihood(case, at)
        ranges = {
            symbol: [
                float(end if end.is_infinite else here(end)) for end in _limits(case, p, block, hypothesis)
            ]
            for p, block, symbol in case.unknowns(hypothesis)
        }
        return maximise(self.numerics, log, self._data(case), ranges)

    def height(self, case: Case, at: int, place: Mapping[sp.Symbol, float]) -> Real:
        """The log-likelihood there."""
        log = self._whole_log_likelihood(case.under(at), at)
        return self.numerics.at({**self._data(case), **place})(log)

    def _if_finite(self, case: Case, at: int, whole: Case) -> Real | None:
        try:
            value = self.marginal(case, at, whole=whole)
        except UnsettledError:
            return None
        return value if self._context.isfinite(value) else None

    def _average(self, ordered: list[Real], method: str) -> Real:
        if method == "arithmetic":
            return self._context.fsum(ordered) / len(ordered)
        if method == "geometric":
            return self._context.fprod(ordered) ** (self._context.one / len(ordered))
        return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
