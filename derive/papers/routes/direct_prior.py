"""The second route to the information and the priors: scores integrated in mpmath."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

import sympy as sp

from derive.models.definition import Model
from derive.papers.language.records import JEFFREYS, JOINT_REFERENCE
from derive.papers.numerics.numeric import Numerics, Real
from derive.papers.routes.information import Unknown, conditionals
from derive.papers.routes.priors import BASE_MAGNITUDE, FACTORISES
from derive.papers.writing.cases import Case, usual_values

_Values = Mapping[str, Fraction]


class DirectPrior:
    def __init__(self, model: Model) -> None:
        self._model, self._numerics = model, Numerics(digits=16)
        self._context = self._numerics.context
        log = sp.expand_log(sp.log(model.density), force=True)
        self._scores = {p.name: sp.diff(log, p.symbol) for p in model.parameters}
        self._at_edge = [p.name for p in model.parameters if model.moves_edge(p.symbol)]
        self.base = {p.name: usual_values(p, at, BASE_MAGNITUDE)[0] for at, p in enumerate(model.parameters)}
        self.mean_score = cache(self._mean_score)

    def _mean_score(self, names: tuple[str, ...], values: tuple[Fraction, ...]) -> Real:
        """The expected product of these parameters' scores, for one observation."""
        model, context = self._model, self._context
        here = self._numerics.at(dict(zip(model.symbols, values, strict=True)))
        density = here.function(model.density, model.x)
        scores = here.function(sp.Mul(*(self._scores[name] for name in names)), model.x)

        def term(x: Real) -> Real:
            height = density(x)
            return height * scores(x) if height else height

        lower, upper = (
            context.mpf(float(end)) if end.is_infinite else here(end)
            for end in (model.support.lower, model.support.upper)
        )
        if model.discrete:
            return context.nsum(term, [lower, upper])
        # The usual values make the density of ordinary size and width, which is what `quad` needs.
        has_corner = model.density.has(sp.Abs, sp.Min, sp.Max, sp.Piecewise)
        corners = {self._numerics.number(value) for value in values} if has_corner else set()
        inner = {lower + 2, upper - 2, context.zero, *corners}
        return context.quad(term, [lower, *sorted(x for x in inner if lower < x < upper), upper])

    def relative(self, case: Case, at: int, kind: str) -> Real:
        """A kind of prior at the case's point, over that at `base`. NaN where the information gives none."""
        hypothesis, model = case.hypotheses[at], self._model
        unknowns = [(p.name, block) for p, block, _ in case.unknowns(hypothesis)]
        here: list[_Values] = [
            {
                s.name: case.point.get(v) or Fraction(v.p, v.q)
                for s, v in case.parameters(hypothesis, g).items()
            }
            for g in range(case.groups)
        ]
        base: list[_Values] = [
            {**values, **{name: self.base[name] for name, block in unknowns if g in block}}
            for g, values in enumerate(here)
        ]
        if kind == JEFFREYS:
            above, below = (self._context.fprod(self._pivots(unknowns, case.sizes, v)) for v in (here, base))
            return self._context.sqrt(above / below)
        if kind == JOINT_REFERENCE:
            names = dict.fromkeys(name for name, _ in unknowns)
            return self._context.fprod(self._factor(n, unknowns, case.sizes, here, base) for n in names)
        known = case.setting.question.known
        alone: list[Unknown] = [(name, (0,)) for name in case.setting.ordered(model) if name not in known]
        return self._context.fprod(
            self._given(name, here[g], base[g])
            if name in model.prior
            else self._factor(name, alone, [1], [here[g]], [base[g]])
            for name, (g, *_) in unknowns
        )

    def _given(self, name: str, here: _Values, base: _Values) -> Real:
        factor = self._model.prior[name]
        if len(factor.free_symbols) > 1:
            return self._context.nan
        symbol = self._model.parameter(name).symbol
        above, below = (self._numerics.at({symbol: values[name]})(factor) for values in (here, base))
        return above / below

    def _factor(
        self,
        name: str,
        unknowns: Sequence[Unknown],
        counts: Sequence[int],
        here: Sequence[_Values],
        base: Sequence[_Values],
    ) -> Real:
        """The root of a parameter's conditional information over that at its base, if no other matters."""

        def block(own: Sequence[_Values], others: Sequence[_Values]) -> Real:
            values = [{**rest, name: mine[name]} for mine, rest in zip(own, others, strict=True)]
            pivots = zip(unknowns, self._pivots(unknowns, counts, values), strict=True)
            return self._context.fprod(pivot for (other, _), pivot in pivots if other == name)

        # Where the density does not jump at its edge, the mean score is rounding error.
        if not block(base, base) > FACTORISES**2:
            return self._context.nan
        at_base, at_here = (block(here, others) / block(base, others) for others in (base, here))
        return self._context.sqrt(at_base) if abs(at_base / at_here - 1) < FACTORISES else self._context.nan

    def _pivots(
        self, unknowns: Sequence[Unknown], counts: Sequence[int], values: Sequence[_Values]
    ) -> list[Real]:
        def entry(names: tuple[str, ...], group: int) -> Real:
            return counts[group] * self.mean_score(names, tuple(map(values[group].get, self._model.names)))

        return conditionals(unknowns, entry, self._at_edge)
