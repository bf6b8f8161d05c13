"""The first route's priors: the one that a question states for a hypothesis, as a formula."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import sympy as sp

from derive.models.reader import load_model
from derive.papers.language.entries import within
from derive.papers.language.records import JEFFREYS, JOINT_REFERENCE, REFERENCE, StatedPrior
from derive.papers.numerics.numeric import Numerics
from derive.papers.routes.information import conditionals
from derive.papers.writing.cases import Case, usual_values
from derive.papers.writing.general import GeneralWriter
from derive.papers.writing.totals import NotGeneralError, Sizes
from derive.runtime.base.errors import DeriveError
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import standard
from derive.symbolic.priors.reference import Prior

# Of the base point's parameters. No seeded point has it, so no test of factorising is empty.
BASE_MAGNITUDE = Fraction(11, 10)
FACTORISES = 1e-10


class NoSuchPriorError(DeriveError):
    pass


@dataclass(frozen=True)
class Factored:
    """A prior as the compiler takes it: one factor for each parameter, the same in every group."""

    prior: Prior
    # Those that differ from the model's own, as `load_evaluator` reads them.
    texts: tuple[tuple[str, str], ...] = ()
    constant: sp.Expr = sp.S.One


class Priors:
    def __init__(self, numerics: Numerics) -> None:
        self._numerics = numerics
        self._derivation = cache(_derivation)
        self.of, self.factored = cache(self._of), cache(self._factored)

    def derivation(self, case: Case) -> Derivation:
        return self._derivation(case.setting.family(case.view).name, (), ())

    def _of(
        self, case: Case, at: int, kind: StatedPrior | None = None, sizes: Sizes | None = None
    ) -> sp.Expr:
        """In the hypothesis's unknowns. With `sizes`, the sample sizes that it depends on are symbols."""
        case, kind = case.under(at), kind or case.setting.prior(at)
        if kind in (JEFFREYS, JOINT_REFERENCE):
            counts = [sizes.size(group) for group in range(case.groups)] if sizes else case.sizes
            return self._from_information(case, at, counts, kind == JEFFREYS)
        if isinstance(kind, str | tuple):
            return _composed(self._reference(case, () if isinstance(kind, str) else kind), case, at)
        writer = GeneralWriter(sizes or Sizes(case, is_fixed=True), case.setting.definitions, {})
        writer.assume(at)
        with within(f"prior of hypothesis {at + 1}"):
            try:
                prior = writer.write(kind)
            except NotGeneralError:
                prior = case.model.x
            known = {*case.parameter_values, *(s for s in prior.free_symbols if s.name[:2] in ("n_", "r_"))}
            if prior.free_symbols - known or not (sizes or self._numerics.at(case.point)(prior) > 0):
                raise DeriveError("it must be positive, and may depend only on parameters and sample sizes.")
        return prior

    def _reference(self, case: Case, given: tuple[tuple[str, str], ...], order: bool = True) -> Prior:
        """One group's factors."""
        setting, model = case.setting, case.model
        names = tuple(setting.ordered(model)) if order and setting.order else ()
        derivation = self._derivation(setting.family(case.view).name, given, names)
        known = [name for name in setting.question.known if name in model.names]
        return derivation.prior(None if names else setting.question.tested, known)

    def _from_information(self, case: Case, at: int, counts: Sequence[sp.Expr], is_jeffreys: bool) -> sp.Expr:
        """Jeffreys' prior, or the reference prior in which each parameter's values make one block.

        A block's factor is the root of its conditional determinant h, if h is a function of that block times
        one of the others (Datta and Ghosh, "Some remarks on noninformative priors", 1995).
        """
        hypothesis, information = case.hypotheses[at], self.derivation(case).information
        unknowns, model = case.unknowns(hypothesis), case.model
        if is_jeffreys and any(p.name in information.jumps for p, _, _ in unknowns):
            raise NoSuchPriorError(
                "a parameter moves an edge of the support, so there is no Jeffreys' prior."
            )

        def entry(names: tuple[str, ...], group: int) -> sp.Expr:
            one = information.jumps[names[0]] if len(names) == 1 else information.entries[names[0], names[1]]
            return counts[group] * standard(one).xreplace(case.parameters(hypothesis, group))

        pivots = conditionals([(p.name, block) for p, block, _ in unknowns], entry, information.jumps)
        base = {s: usual_values(p, model.parameters.index(p), BASE_MAGNITUDE)[0] for p, _, s in unknowns}
        tame = Sizes(case).at_case
        if is_jeffreys:
            return self._root(sp.Mul(*pivots), base, case)
        factors = []
        for name in dict.fromkeys(p.name for p, _, _ in unknowns):
            own = {s: base[s] for p, _, s in unknowns if p.name == name}
            block = sp.Mul(*(h for h, (_, _, s) in zip(pivots, unknowns, strict=True) if s in own))
            here = replace(case, magnitudes=()).parameter_values
            points = (here, base, here | own, base | {s: here[s] for s in own})
            a, b, c, d = (self._numerics.at(point)(tame(block)) for point in points)
            if not (c * d and abs(a * b / (c * d) - 1) < FACTORISES):
                raise NoSuchPriorError(f"the information of all groups about {name} does not factorise.")
            others = {s: sp.Rational(value) for s, value in base.items() if s not in own}
            factors.append(self._root(block.xreplace(others), own, case))
        return sp.Mul(*factors)

    def _root(self, square: sp.Expr, point: dict[sp.Symbol, Fraction], case: Case) -> sp.Expr:
        """Without its constant factor."""
        moving = sp.factor(square).as_independent(*point, as_Add=False)[1] if point else sp.S.One
        return sp.sqrt(-moving if self._numerics.at(point)(Sizes(case).at_case(moving)) < 0 else moving)

    def _factored(self, case: Case, at: int) -> Factored | None:
        """None for a prior that the compiler cannot take, such as one that ties the groups together."""
        case, kind = case.under(at), case.setting.prior(at)
        if isinstance(kind, tuple) or kind == REFERENCE:
            given = kind if isinstance(kind, tuple) else ()
            prior, usual = self._reference(case, given), self._reference(case, given, order=False)
            if dict(prior.factors) == dict(usual.factors):
                return Factored(prior, given)
            return _spelt({name: standard(factor) for name, factor in prior.factors.items()}, sp.S.One)
        rest, factors = sp.expand_power_base(sp.factor_terms(self.of(case, at))), dict[str, sp.Expr]()
        unknowns = case.unknowns(case.hypotheses[at])
        for parameter, _, symbol in unknowns:
            rest, own = rest.as_independent(symbol, as_Add=False)
            factor = own.xreplace({symbol: parameter.symbol})
            if own.free_symbols - {symbol} or factors.setdefault(parameter.name, factor) != factor:
                return None
        return _spelt(factors, rest)


def _spelt(factors: dict[str, sp.Expr], constant: sp.Expr) -> Factored | None:
    if any(factor.has(sp.Integral, sp.Sum) for factor in factors.values()):
        return None
    return Factored(Prior(factors), tuple((name, sp.sstr(f)) for name, f in factors.items()), constant)


def _derivation(name: str, given: tuple[tuple[str, str], ...], order: tuple[str, ...]) -> Derivation:
    model = load_model(name, dict(given) or None)
    return Derivation(replace(model, parameters=tuple(map(model.parameter, order))) if order else model)


def _composed(prior: Prior, case: Case, at: int) -> sp.Expr:
    """A separate parameter's factor once for each group; a shared one's, as the geometric mean over them."""
    hypothesis, parts = case.hypotheses[at], []
    for parameter, block, _ in case.unknowns(hypothesis):
        factor = standard(prior.factors[parameter.name])
        each = [factor.xreplace(case.parameters(hypothesis, group)) for group in block]
        parts += each[:1] if len(set(each)) == 1 else [one ** sp.Rational(1, len(block)) for one in each]
    return sp.Mul(*parts)
