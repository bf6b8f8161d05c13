"""The second route to the information and the prior: scores integrated in mpmath, for all groups at once."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

import sympy as sp

from derive.models.definition import Model
from derive.papers.numerics.numeric import Numerics, Real
from derive.papers.routes.cases import Case, usual_values
from derive.runtime.hypotheses.question import Hypothesis

_FACTORISES = 1e-10


class DirectPrior:
    def __init__(self, model: Model) -> None:
        self._model, self._numerics = model, Numerics(digits=16)
        self._context = self._numerics.context
        log = sp.expand_log(sp.log(model.density), force=True)
        self._scores = {p.name: sp.diff(log, p.symbol) for p in model.parameters}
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
        corners = {self._numerics.number(value) for value in values} if model.density.has(sp.Abs) else set()
        inner = {lower + 2, upper - 2, context.zero, *corners}
        return context.quad(term, [lower, *sorted(x for x in inner if lower < x < upper), upper])

    def relative(self, case: Case, hypothesis: Hypothesis) -> tuple[Real, dict[sp.Symbol, Fraction]] | None:
        """The one-at-a-time reference prior at the case's point over that at a base point, and that point.

        None where the information of all groups does not factorise, so that it gives no such prior.
        """
        unknowns = case.unknowns(hypothesis)
        here = {symbol: case.point[symbol] for _, _, symbol in unknowns}
        base = {s: usual_values(p, self._model.parameters.index(p))[0] for p, _, s in unknowns}
        ratio = self._context.one
        for at, (_, _, symbol) in enumerate(unknowns):
            at_base, at_here = (
                self._conditional(case, hypothesis, at, {**others, symbol: here[symbol]})
                / self._conditional(case, hypothesis, at, {**others, symbol: base[symbol]})
                for others in (base, here)
            )
            if not abs(at_base / at_here - 1) < _FACTORISES:
                return None
            ratio *= self._context.sqrt(at_base)
        return ratio, base

    def _conditional(
        self, case: Case, hypothesis: Hypothesis, at: int, point: Mapping[sp.Symbol, Fraction]
    ) -> Real:
        """The information about one unknown when those after it are unknown too."""
        model, unknowns = self._model, case.unknowns(hypothesis)[at:]

        def total(names: tuple[str, ...], groups: set[int]) -> Real:
            values = [
                tuple(
                    point.get(v) if v.is_Symbol else Fraction(v.p, v.q)
                    for v in case.parameters(hypothesis, g).values()
                )
                for g in range(case.groups)
            ]
            return self._context.fsum(case.sizes[g] * self.mean_score(names, values[g]) for g in groups)

        parameter, block, symbol = unknowns[0]
        if parameter.name in model.prior:
            return self._numerics.at({parameter.symbol: point[symbol]})(model.prior[parameter.name]) ** 2
        if model.moves_edge(parameter.symbol):
            return total((parameter.name,), set(block)) ** 2
        regular = [(p.name, set(groups)) for p, groups, _ in unknowns if not model.moves_edge(p.symbol)]
        matrix = [
            [total(tuple(sorted((a, b))), some & others) for b, others in regular] for a, some in regular
        ]
        return 1 / self._context.inverse(self._context.matrix(matrix))[0, 0]
