"""Both sides of a claim as formulas, with the sample sizes and b left as symbols."""

import ast
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derive.papers.judging.canonical import Canonical
from derive.papers.judging.comparison import Comparison
from derive.papers.language.entries import within
from derive.papers.language.quantities import Kind
from derive.papers.numerics.logarithms import symbols_in
from derive.papers.numerics.numeric import Real
from derive.papers.writing.cases import FRACTION
from derive.papers.writing.general import GeneralWriter
from derive.papers.writing.totals import NotGeneralError, Sizes, size_symbol
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.nodes import Internal

# The value of a variable of integration, when a sign or the largest term is to be chosen.
_PROBE = Fraction(13, 10)


class General:
    """For one number of groups and one grouping. Raises NotGeneralError where a side has no such formula."""

    def __init__(self, comparison: Comparison, is_tied: bool = False) -> None:
        """With `is_tied`, b is m/n."""
        self.comparison, self._is_tied = comparison, is_tied
        self._claim, self._case, self._routes = comparison.claim, comparison.case, comparison.routes
        self.sizes = Sizes(self._case, is_fixed=self._claim.training)
        self.writer = GeneralWriter(self.sizes, self._claim.definitions, comparison.free)

    @cached_property
    def _subject(self) -> sp.Expr:
        assert self._claim.quantity is not None
        return self.writer.subject(self._claim.quantity)

    @cached_property
    def solved(self) -> Mapping[sp.Symbol, sp.Expr]:
        """What the equalities among the conditions make of b and of the sizes."""
        sizes = [size_symbol(letter, g) for letter in "rn" for g in reversed(range(self._case.groups))]
        found: dict[sp.Symbol, sp.Expr] = {}
        for gap in self._equalities():
            gap = sp.together(gap.xreplace(found))
            if gap.is_number:
                continue
            roots = ((s, sp.solve(gap, s, check=False)) for s in (FRACTION, *sizes) if gap.has(s))
            root = next(({s: values[0]} for s, values in roots if len(values) == 1), None)
            if root is None or gap.free_symbols - {FRACTION, *sizes}:
                raise DeriveError("when: an equality must give b or one sample size in terms of the others.")
            found = {symbol: value.xreplace(root) for symbol, value in found.items()} | root
        return found

    def _equalities(self) -> list[sp.Expr]:
        gaps = []
        for condition in self._claim.conditions:
            if any(isinstance(node, ast.Eq) for node in ast.walk(condition)):
                with within("when"):
                    try:
                        relations = list(self.writer.relations(condition))
                        gaps += [self._with_forms(gap) for holds, gap in relations if holds is sp.Eq]
                    except NotGeneralError:
                        raise DeriveError("an equality may involve only b, K and the sample sizes.") from None
        return gaps

    def _with_forms(self, expression: sp.Expr) -> sp.Expr:
        forms = {}
        for symbol in symbols_in(expression) & self.writer.quantities.keys():
            quantity = self.writer.quantities[symbol]
            forms[symbol] = self._routes.forms.general(quantity, self.sizes)
            if self._claim.constant is not None and quantity.kind in (Kind.LIKELIHOOD, Kind.MARGINAL):
                forms[symbol] *= self.writer.write(self._claim.constant) ** quantity.power
        return expression.xreplace(forms)

    def form(self, expression: sp.Expr) -> sp.Expr:
        """With each quantity's derived formula in its place, and the conditions put in."""
        form, case = self._with_forms(expression), self._case
        if self._is_tied and FRACTION not in self.solved:
            size, counts = self._routes.compiled.design(case.setting, case.groups).size, range(case.groups)
            shares = [case.groups * self.sizes.failures(g) for g in counts]
            total = sp.Add(*shares) / case.groups
            form = form.xreplace(
                {case.fraction(g): size / (shares[g] if case.setting.per_group else total) for g in counts}
            )
        return form.xreplace(self.solved)

    @cached_property
    def derived(self) -> sp.Expr:
        return self.form(self._subject)

    @cached_property
    def quotient(self) -> sp.Expr | None:
        """Printed over derived, exactly, where it is a product of simple parts."""
        assert self._claim.printed is not None
        try:
            subject, printed = self._subject, self.writer.write(self._claim.printed)
            used = [q for symbol, q in self.writer.quantities.items() if symbol in symbols_in(subject)]
            special = {
                function for q in used for function in self._routes.forms.special_functions(q, self._case)
            }
            if not all(printed.has(function) for function in special):
                return None
            found = self.divide(self.form(printed), self.derived)
        except NotGeneralError:
            return None
        if found is not None and self.comparison.is_proportional:
            constant, found = found.as_independent(*self._case.parameter_values, as_Add=False)
            found = -found if self.value(constant) < 0 else found
        return found

    def divide(self, above: sp.Expr, below: sp.Expr) -> sp.Expr | None:
        if above == below or 0 in (above, below):
            return sp.S.One if above == below else None
        # In terms of the number censored, SymPy can see that the time on test is positive.
        spare = {
            g: Internal(f"censored_{g}", positive=True)
            for g in range(self._case.groups)
            if self.sizes.is_censored
        }
        there = {size_symbol("n", g): size_symbol("r", g) + count for g, count in spare.items()}
        back = {count: size_symbol("n", g) - size_symbol("r", g) for g, count in spare.items()}
        canonical = Canonical(lambda part: self.value(part.xreplace(back)))
        found = canonical.quotient(above.xreplace(there), below.xreplace(there))
        return None if found is None else found.xreplace(back)

    def value(self, expression: sp.Expr) -> Real:
        point = defaultdict(lambda: _PROBE, self._case.point)
        return self._routes.numerics.at(point)(self.sizes.at_case(expression))
