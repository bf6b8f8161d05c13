"""The intrinsic prior pi2(theta) E[m1(X)/m2(X)], where X is a minimal training sample drawn under theta.

m1 is itself an integral over the null's parameters theta0. Taken last, it shows the prior to be a mixture,
over pi1(theta0), of pi2(theta) times the integral of f(x | theta) f(x | theta0)/m2(x). That conditional
prior has mass 1, since its integral over theta turns f(x | theta) into m2(x). Both orders are tried.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import factorial, prod

import sympy as sp

from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import Observations, explicit_marginal, exponentiate
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.nodes import Internal, depends
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.symbolic.training import pivotal_remainder
from derive.theory.cases import Case
from derive.theory.intrinsic.integrals import Integrals, depth, ordered_spans
from derive.theory.tools.calculus import factored, integral, ordinary
from derive.theory.tools.space import Space

GAP = Internal("u", positive=True)
NULL_MARK = "0"


@dataclass(frozen=True)
class Formulas:
    prior: sp.Expr
    # Given the null's parameters: the product of these, one for each group unless some parameter is common.
    kernels: tuple[sp.Expr, ...]
    # Whether the prior was found as the mixture of the conditional one.
    mixed: bool
    # The variables of integration that stand for observations, with their groups and ranks.
    observations: Mapping[sp.Symbol, tuple[str | None, int]]
    # For the first way of sharing the sample: each group's values, and the m1 and m2 that were used.
    sample: Sequence[Sequence[sp.Symbol]]
    marginals: Sequence[sp.Expr]

    @property
    def conditional(self) -> sp.Expr:
        return sp.Mul(*self.kernels)


def spaces(derivation: Derivation, cases: Sequence[Case], groups: int, symbolic: bool = False) -> list[Space]:
    """Of the null and of the full hypothesis. If `symbolic`, a symbol holds the place of each fixed value."""
    labels = [str(group + 1) for group in range(groups)] if groups > 1 else []
    return [
        Space(
            derivation,
            {name: _placeholder(derivation, name) for name in case.fixed} if symbolic else case.fixed,
            labels,
            case.common,
            mark,
        )
        for case, mark in zip(cases, (NULL_MARK, ""), strict=True)
    ]


def _placeholder(derivation: Derivation, name: str) -> sp.Symbol:
    return Internal(f"fixed_{name}", **derivation.model.parameter(name).symbol.assumptions0)


class Finder:
    """Fixed values are put in last, so that the rules are checked at ordinary values whatever they are."""

    def __init__(
        self, derivation: Derivation, prior: Prior, cases: Sequence[Case], candidates: Sequence[Candidate]
    ) -> None:
        self._derivation, self._model, self._prior = derivation, derivation.model, prior
        self._null, self._full = spaces(derivation, cases, candidates[0].groups, symbolic=True)
        self._values = {_placeholder(derivation, name): sp.Rational(v) for name, v in cases[0].fixed.items()}
        ranges = {s: p.range for space in (self._null, self._full) for s, (p, _) in space.members.items()}
        ranges |= {
            _placeholder(derivation, name): self._model.parameter(name).range for name in cases[0].fixed
        }
        self._integrals = Integrals(ranges)
        # The compiler has confirmed a pivotal form for these sets of parameters.
        factors = (factor.roles for candidate in candidates for factor in candidate.factors)
        self._pivotal = {roles.separate for roles in factors if roles.marginal.minimal is not None}
        self._observations: dict[sp.Symbol, tuple[str | None, int]] = {}

    def formulas(self, shares: Sequence[Sequence[int]]) -> Formulas:
        """Groups of equal size give each way of sharing the sample the same weight."""
        samples = [
            dict(zip(self._full.groups, map(self._sample, self._full.groups, s), strict=True)) for s in shares
        ]
        each = [self._kernels(sample) for sample in samples]
        kernels = each[0] if len(each) == 1 else [_average([sp.Mul(*found) for found in each])]
        prior, mixed = sp.Mul(*kernels), False
        if self._null.symbols:
            prior, mixed = _average([self._mixture(sp.Mul(*found)) for found in each]), True
            if depth(prior) > 1:
                direct = _average([self._direct(sample) for sample in samples])
                prior, mixed = (direct, False) if depth(direct) < depth(prior) else (prior, True)
        prior, *kernels = (found.xreplace(self._values) for found in (prior, *kernels))
        marginals = [
            self._marginal(space, samples[0]).xreplace(self._values) for space in (self._null, self._full)
        ]
        return Formulas(
            prior, tuple(kernels), mixed, self._observations, list(samples[0].values()), marginals
        )

    def _sample(self, group: str | None, size: int) -> list[sp.Symbol]:
        x = self._model.x
        subscripts = ["_".join(filter(None, (group, str(rank + 1) * (size > 1)))) for rank in range(size)]
        values = [Internal(f"{x.name}_{subscript}".rstrip("_"), **x.assumptions0) for subscript in subscripts]
        self._observations |= {value: (group, (rank + 1) * (size > 1)) for rank, value in enumerate(values)}
        return values

    def _density(self, space: Space, sample: Mapping[str | None, list[sp.Symbol]]) -> sp.Expr:
        density = exponentiate(self._derivation.density.log)
        return sp.Mul(
            *(
                space.in_group(density, g).xreplace({self._model.x: v})
                for g, values in sample.items()
                for v in values
            )
        )

    def _kernels(self, sample: Mapping[str | None, list[sp.Symbol]]) -> list[sp.Expr]:
        full = self._full
        parts = [sample] if full.common else [{group: values} for group, values in sample.items()]
        found = []
        for part in parts:
            own = full.compose(self._prior.factors, list(part))
            body = self._density(full, part) * self._density(self._null, part) / self._marginal(full, part)
            found.append(ordinary(own) * self._over_sample(body, part, (full, self._null)))
        return found

    def _mixture(self, conditional: sp.Expr) -> sp.Expr:
        members = sorted(self._null.members.items(), key=lambda item: item[1][0].name in self._null.common)
        spans = [(symbol, parameter.range.lower, parameter.range.upper) for symbol, (parameter, _) in members]
        body = conditional * ordinary(self._null.compose(self._prior.factors))
        orders = [spans, spans[::-1]] if len(spans) == 2 and not body.has(nodes.Binder) else [spans]
        return min((self._integrals.over(body, order) for order in orders), key=depth)

    def _direct(self, sample: Mapping[str | None, list[sp.Symbol]]) -> sp.Expr:
        null, full, support = self._null, self._full, self._model.support
        ratio = self._marginal(null, sample) / self._marginal(full, sample)
        edges = [null.in_group(end, null.groups[0]) for end in (support.lower, support.upper)]
        bounding = (full,) if depends(sp.Tuple(*edges), *null.symbols) else (full, null)
        own = ordinary(full.compose(self._prior.factors))
        return own * self._over_sample(ratio * self._density(full, sample), sample, bounding)

    def _over_sample(
        self, body: sp.Expr, sample: Mapping[str | None, list[sp.Symbol]], bounding: Sequence[Space]
    ) -> sp.Expr:
        """Over the part of the support that the spaces share. Continuous values are taken in order."""
        support = self._model.support
        if self._model.discrete:
            for value in (value for values in sample.values() for value in values):
                outside, inside = nodes.split(body, value)
                body = outside * nodes.DiscreteExpectation(
                    value, support.lower, support.upper, sp.S.Zero, inside
                )
            return body
        ends: dict[str | None, list[sp.Expr]] = {group: [] for group in sample}
        for group, (pick, end) in product(
            sample, ((nodes.Larger, support.lower), (nodes.Smaller, support.upper))
        ):
            each = list(dict.fromkeys(space.in_group(end, group) for space in bounding))
            ends[group].append(each[0] if len(each) == 1 else pick(*each))
        order = sorted(sample, key=lambda group: len(sample[group]))
        for position, group in enumerate(order, 1):
            later = [span for g in order[position:] for span in ordered_spans(sample[g], *ends[g])]
            body = self._integrals.given(later).over_ordered(body, sample[group], GAP, *ends[group])
        return prod(factorial(len(values)) for values in sample.values()) * body

    def _marginal(self, space: Space, sample: Mapping[str | None, list[sp.Symbol]]) -> sp.Expr:
        free = tuple(name for name in self._model.names if name not in space.known)
        common = tuple(name for name in free if name in space.common and len(sample) > 1)
        ordered = not self._model.discrete
        if common == free:
            pooled = [value for values in sample.values() for value in values]
            found = self._of_one(free, Observations(pooled, ordered=ordered and len(sample) == 1))
        elif not common:
            found = sp.Mul(*(self._of_one(free, Observations(v, ordered=ordered)) for v in sample.values()))
        else:
            groups = [Observations(values, ordered=ordered) for values in sample.values()]
            separate = [name for name in free if name not in common]
            found = explicit_marginal(self._derivation, self._prior, separate, common, groups)
        return _with_nodes(found).xreplace(
            {self._model.parameter(n).symbol: v for n, v in space.known.items()}
        )

    def _of_one(self, free: tuple[str, ...], group: Observations) -> sp.Expr:
        values = group.failures
        if free in self._pivotal and len(values) == len(free):
            likelihood = self._derivation.marginals(Data.COMPLETE).likelihood
            remainder = pivotal_remainder(self._derivation, self._prior, free)
            found = exponentiate(remainder).xreplace(
                {likelihood.minimum: values[0], likelihood.maximum: values[-1]}
            )
            return self._unsigned(found, group) / len(values)
        found = explicit_marginal(self._derivation, self._prior, free, (), [group])
        if found.has(sp.Integral):
            return found
        opened = found.replace(lambda n: n.is_Pow and n.base.is_Add, lambda n: sp.factor(n.base) ** n.exp)
        return self._unsigned(factored(opened), group)

    @staticmethod
    def _unsigned(marginal: sp.Expr, group: Observations) -> sp.Expr:
        """The order of a pair settles the sign of a difference of increasing functions."""
        if len(group.failures) != 2 or not group.ordered:
            return marginal
        first, second = group.failures

        def size(inside: sp.Expr) -> sp.Expr:
            for sign in (1, -1):
                if sp.expand(sign * inside) in (second - first, sp.log(second) - sp.log(first)):
                    return sign * inside
            return sp.Abs(inside)

        return marginal.replace(sp.Abs, size)


def _average(terms: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Add(*terms) / len(terms)


def _with_nodes(marginal: sp.Expr) -> sp.Expr:
    """With the project's own integrals, whose variables cannot be taken for the parameters outside."""

    def node(body: sp.Expr, *spans: sp.Tuple) -> sp.Expr:
        for variable, lower, upper in spans:
            dummy = Internal(f"{variable.name}_inner", **variable.assumptions0)
            body = integral(body.xreplace({variable: dummy}), dummy, lower, upper)
        return body

    return marginal.replace(lambda e: isinstance(e, sp.Integral), lambda e: node(*e.args))
