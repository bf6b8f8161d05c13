"""Rewrite the derivation's expressions, which are arranged for a computer, in a reader's notation.

Sums lose their weights and their pivots, and exponentials become products of powers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from derive.notation import operators as op
from derive.notation.letters import Letters
from derive.notation.powers import exponentiate, flat, tidy
from derive.notation.samples import Sample, varies_by_group
from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.marginals.statistics import Statistic, Units

_EXTREMES = {nodes.GroupMinimum: op.LeastOver, nodes.GroupMaximum: op.GreatestOver}


@dataclass(frozen=True)
class Writer:
    letters: Letters
    x: sp.Symbol
    # What stands for a parameter: its value, or its letter in one group.
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    statistics: Sequence[Statistic] = ()
    sample: Sample | None = None
    fraction: sp.Expr = sp.S.One
    # For sums over groups: a writer for each of them, or else `sample` is that of group i of k.
    groups: Sequence["Writer"] = ()

    def product(self, logarithm: sp.Expr) -> sp.Expr:
        return exponentiate(self(logarithm))

    def __call__(self, node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.Tuple):
            return sp.Tuple(*map(self, node))
        if node.is_Atom:
            return self._atom(node)
        if isinstance(node, nodes.Total | nodes.Mean | nodes.Spread | nodes.Minimum | nodes.Maximum):
            return self._statistic(node)
        if isinstance(node, nodes.OverGroups):
            return self._over_groups(node)
        if isinstance(node, nodes.Binder):
            return self._integral(node)
        if isinstance(node, nodes.Given | nodes.Tabulated):
            return self(node.args[0 if isinstance(node, nodes.Given) else 3])
        if isinstance(node, sp.exp):
            return self.product(node.args[0])
        if isinstance(node, fn.LogRatio):
            return self(sp.log(node.args[0]) - sp.log(node.args[1]))
        if isinstance(node, fn.LogNormalCdf):
            return sp.log(op.NormalCdf(tidy(self(node.args[0]))))
        if isinstance(node, sp.Piecewise):
            return self(fn.as_stable(node))
        if isinstance(node, nodes.Within):
            return sp.log(op.Choice(self(node.args[0]), 0, 1))
        if isinstance(node, fn.Either):
            return op.Choice(*map(self, node.args))
        if isinstance(node, sp.Sum):
            body, (variable, *ends) = node.args
            index = self.letters.plain("t", integer=True)
            return op.Series(self.given({variable: index})(body), index, *ends)
        if isinstance(node, fn.Stable):
            # A fixed value can land on the removable singularity.
            removable = isinstance(node, fn.LogExprel) and flat(self(node.args[0])) == 0
            return sp.S.Zero if removable else self(node.plain())
        arguments = [self(argument) for argument in node.args]
        if isinstance(node, nodes.Smaller | nodes.Larger):
            return (sp.Min if isinstance(node, nodes.Smaller) else sp.Max)(*arguments)
        if node.is_Pow and not node.exp.is_number:
            return self._power(*arguments)
        if isinstance(node, sp.Function) and not isinstance(node, sp.log):
            arguments = [tidy(a) if isinstance(a, sp.Expr) else a for a in arguments]
        return node.func(*arguments)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """The fraction stands apart, so that a sum of such powers has it as a common factor."""
        base = tidy(base)
        if self.fraction in sp.Mul.make_args(base):
            return self.fraction**exponent * (base / self.fraction) ** exponent
        return base**exponent

    def _atom(self, node: sp.Basic) -> sp.Basic:
        if node in self.values or not isinstance(node, nodes.Internal):
            return self.values.get(node, node)
        if node == nodes.SHARE:
            return 1 / self.letters.k
        for statistic in self.statistics:
            if statistic.symbol == node:
                return self(statistic.definition)
        if node in [units.column(self.x) for units in Units]:
            return self.x
        return self.letters.plain(node.name if node.name in ("z", "u") else "t", **node.assumptions0)

    def _statistic(self, node: sp.Expr) -> sp.Expr:
        assert self.sample is not None
        if isinstance(node, nodes.Minimum | nodes.Maximum):
            everyone = node.args[0] == Units.ALL.column(self.x)
            return self.sample.extreme(isinstance(node, nodes.Minimum), everyone)
        units = next(units for units in Units if node.args[0].has(units.weight))
        weight, term = self(node.args[0].xreplace({units.weight: sp.S.One})), self(node.args[1])
        if isinstance(node, nodes.Total):
            return self.fraction * self._total(units, weight * term)
        if isinstance(node, nodes.Mean):
            return self._total(units, weight * term) / self._total(units, weight)
        moving = sp.Add(*(part for part in sp.Add.make_args(flat(term)) if nodes.depends(part, self.x)))
        return self.fraction * self.sample.spread(weight, moving)

    def _total(self, units: Units, summand: sp.Expr) -> sp.Expr:
        assert self.sample is not None
        kinds = {Units.FAILED: [False], Units.CENSORED: [True], Units.ALL: [False, True]}[units]
        parts = [_split(term, self.x) for term in sp.Add.make_args(flat(summand))]
        return sp.Add(
            *(
                outside * sp.Add(*(self.sample.total(inside, kind) for kind in kinds))
                for outside, inside in parts
            )
        )

    def _over_groups(self, node: nodes.OverGroups) -> sp.Expr:
        if self.groups:
            body = node.args[0].xreplace({nodes.SHARE: sp.Rational(1, len(self.groups))})
            return node.combine(*(group(body) for group in self.groups))
        body = self(node.args[0])
        if isinstance(node, nodes.GroupTotal):
            return self.sum_over_groups(body)
        return _EXTREMES[type(node)](body, self.letters.i, 1, self.letters.k)

    def sum_over_groups(self, body: sp.Expr) -> sp.Expr:
        """The sum of the sizes is the pooled size."""
        letters, found = self.letters, sp.S.Zero
        sizes = {
            letters.plain("n", ("i",), positive=True): letters.plain("n", positive=True),
            letters.plain("c", ("i",), nonnegative=True): letters.plain("c", nonnegative=True),
        }
        rest: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(flat(body)):
            factors = sp.Mul.make_args(term)
            inside = sp.Mul(*(factor for factor in factors if varies_by_group(factor, letters)))
            outside = term / inside
            if inside == 1 or inside in sizes:
                found += outside * sizes.get(inside, letters.k)
            else:
                number, shape = outside.as_coeff_Mul()
                rest[shape] = rest.get(shape, 0) + number * inside
        for shape, inside in rest.items():
            number, total = tidy(inside).as_coeff_Mul()
            found += number * shape * op.SumOver(total, letters.i, 1, letters.k)
        return found

    def _integral(self, node: nodes.Binder) -> sp.Expr:
        # Among the observations, the model's x will not do as a variable of integration.
        renamed = node.variable == self.x and self.sample is not None
        write = self.given({self.x: self.letters.plain("t", **self.x.assumptions0)}) if renamed else self
        limits = (write(node.variable), *map(self, node.limits))
        if isinstance(node, nodes.LogIntegral):
            kernel = write.product(node.bodies[0])
            outside = [
                f for f in sp.Mul.make_args(kernel) if f.is_positive and not nodes.depends(f, limits[0])
            ]
            inside = sp.Mul(*(factor for factor in sp.Mul.make_args(kernel) if factor not in outside))
            return sp.log(op.IntegralOver(inside, *limits)) + sp.Add(*map(sp.log, outside))
        kind = op.Series if isinstance(node, nodes.DiscreteExpectation) else op.IntegralOver
        # As a logarithm the factor meets the density's powers, and what they share cancels.
        factor = sp.log(write(node.bodies[1]), evaluate=False)
        return kind(exponentiate(write(node.bodies[0]) + factor), *limits)

    def given(self, more: Mapping[sp.Symbol, sp.Expr]) -> "Writer":
        return replace(self, values={**self.values, **more})


def _split(term: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """As `nodes.split`, but also within an exponential and within the base of a power."""
    outside, inside = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(term):
        if isinstance(factor, sp.exp):
            parts = sp.Add.make_args(flat(factor.args[0]))
            moving = sp.Add(*(part for part in parts if nodes.depends(part, x)))
            outside, inside = outside * sp.exp(sp.Add(*parts) - moving), inside * sp.exp(tidy(moving))
        elif factor.is_Pow and factor.base.is_positive and not nodes.depends(factor.exp, x):
            fixed, moving = nodes.split(factor.base, x)
            outside, inside = outside * fixed**factor.exp, inside * moving**factor.exp
        elif nodes.depends(factor, x):
            inside *= factor
        else:
            outside *= factor
    return outside, inside
