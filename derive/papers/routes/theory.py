"""What `derive show` proves, for claims. Each result is checked by a second route as it is derived."""

from functools import cache

import sympy as sp

from derive.papers.language.quantities import Kind, Quantity
from derive.papers.language.records import JEFFREYS, Setting
from derive.papers.numerics.numeric import Numerics, Real
from derive.papers.routes.compiled import Compiled
from derive.papers.routes.priors import Priors
from derive.papers.writing.cases import Case
from derive.runtime.base.errors import DeriveError
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import standard
from derive.theory.interest import Interest
from derive.theory.intrinsic.prior import IntrinsicPrior
from derive.theory.theorems import Theorems


class Theory:
    def __init__(self, priors: Priors, compiled: Compiled, numerics: Numerics) -> None:
        self._priors, self._compiled, self._numerics = priors, compiled, numerics
        self._theorems: dict[tuple[Derivation, bool], Theorems] = {}
        self._interest, self._matches = cache(_interest), cache(Theorems.matches)
        self._intrinsic, self._propriety = cache(_intrinsic), cache(_propriety)

    def _of(self, case: Case, needs_evaluator: bool) -> Theorems:
        if case.setting.has_own_prior or len(case.setting.families) > 1:
            raise DeriveError(
                "this is derived for one model under its own prior. Ask a question that states none."
            )
        derivation = self._priors.derivation(case)
        if (derivation, needs_evaluator) not in self._theorems:
            evaluator = self._compiled.evaluator(case, 0) if needs_evaluator else None
            self._theorems[derivation, needs_evaluator] = Theorems(derivation, evaluator)
        return self._theorems[derivation, needs_evaluator]

    def formula(self, quantity: Quantity, case: Case) -> sp.Expr:
        """In the case's own symbols."""
        theorems = self._of(case, quantity.kind in (Kind.PROPRIETY, Kind.INTRINSIC_PRIOR))
        if quantity.kind is Kind.PROPRIETY:
            found = self._propriety(theorems, case.setting)[quantity.hypotheses[0]]
            return found.xreplace(dict.fromkeys(found.free_symbols, sp.Integer(case.groups)))
        if quantity.kind is Kind.INTRINSIC_PRIOR:
            prior = self._intrinsic(theorems, case.setting, case.groups).prior
        else:
            interest = self._interest(theorems, case.setting, quantity.text)
            prior = interest.jeffreys if quantity.argument == JEFFREYS else interest.reference
            if isinstance(quantity.argument, sp.Expr):
                prior = quantity.argument
            if prior is None:
                raise DeriveError(f"there is no such prior for {quantity.text}. {interest.reason}".strip())
            if quantity.kind is Kind.MATCHES:
                return sp.Integer(self._matches(theorems, interest, prior))
        own = {symbol.name: symbol for symbol in case.parameter_values}
        if case.groups == 1:
            own |= {f"{symbol.name}_1": symbol for symbol in case.model.symbols}
        if missing := sorted({symbol.name for symbol in prior.free_symbols} - own.keys()):
            raise DeriveError(f"it involves {missing[0]}. Give the claim enough groups, as in groups = 2.")
        return standard(prior).xreplace({symbol: own[symbol.name] for symbol in prior.free_symbols})

    def value(self, quantity: Quantity, case: Case) -> Real:
        formula = self.formula(quantity, case)
        if quantity.kind is not Kind.INTRINSIC_PRIOR or not formula.has(sp.Integral, sp.Sum):
            return self._numerics.at(case.point)(formula)
        if not case.is_tame and not case.is_example:
            return self._numerics.context.nan
        found = self._intrinsic(self._of(case, True), case.setting, case.groups)
        if found.discrepancy is None:
            raise DeriveError("this intrinsic prior nests too many integrals to be checked.")
        return found.value({symbol.name: float(value) for symbol, value in case.parameter_values.items()})


def _interest(theorems: Theorems, setting: Setting, text: str) -> Interest:
    return theorems.interest(text, setting.question.known, setting.question.common)


def _intrinsic(theorems: Theorems, setting: Setting, groups: int) -> IntrinsicPrior:
    _refuse_many(setting)
    return theorems.intrinsic(setting.question, groups)


def _propriety(theorems: Theorems, setting: Setting) -> list[sp.Expr]:
    _refuse_many(setting)
    found = theorems.propriety(setting.question)
    if any(one.never or one.unknown for one in found):
        raise DeriveError("no bound on b n is known to make these marginals finite. See `derive show`.")
    return [sp.S(one.least or 0) for one in found]


def _refuse_many(setting: Setting) -> None:
    if setting.question.kind == "partitions" or setting.question.is_ordered:
        raise DeriveError("this is derived for two nested hypotheses. Ask with equal or fix.")
