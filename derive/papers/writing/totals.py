"""Sums over a group of any size, in a normal form: a combination of totals that share no constant factor.

Two formulas for samples of any size can then be compared as ordinary algebra in n, b and those totals.
"""

from collections.abc import Callable
from functools import cache

import sympy as sp

from derive.papers.writing.cases import Case, numbered
from derive.symbolic.expressions.nodes import Internal


class NotGeneralError(Exception):
    """The formula cannot be written with its sample sizes as symbols."""


class Member(Internal):
    """Any one failure of a group. Its name ends in the group's number."""

    @property
    def group(self) -> int:
        return int(self.name.rpartition("_")[2]) - 1


class Total(sp.Function):  # type: ignore[misc]
    """Total(term, member): the sum of the term over the failures of the member's group."""

    is_real = True

    def _eval_is_extended_positive(self) -> bool | None:
        return self.args[0].is_positive or None

    def _eval_evalf(self, prec: int) -> None:
        return None


class Sizes:
    """The symbols of samples of any size. They have the names that `explicit_marginal` gives them."""

    def __init__(self, case: Case, is_fixed: bool = False) -> None:
        """With `is_fixed` the sizes are the case's, as for a training sample, and only the data are free."""
        self.case, self.is_fixed = case, is_fixed
        self.is_censored = case.setting.censored and not is_fixed

    def size(self, group: int) -> sp.Expr:
        return sp.Integer(self.case.sizes[group]) if self.is_fixed else size_symbol("n", group)

    def failures(self, group: int) -> sp.Expr:
        return size_symbol("r", group) if self.is_censored else self.size(group)

    def member(self, group: int, depth: int = 0) -> Member:
        x = self.case.setting.x
        return Member(f"{x.name}{depth}_{group + 1}", **x.assumptions0)

    def unit(self, group: int, at: int) -> sp.Symbol:
        return numbered(numbered(self.case.setting.x, group), at)

    def extreme(self, group: int, end: str) -> sp.Expr:
        """`end` is min or max."""
        if self.is_fixed:
            units = (self.unit(group, at) for at in range(self.case.sizes[group]))
            return (sp.Min if end == "min" else sp.Max)(*units)
        x = self.case.setting.x
        return Internal(f"{x.name}_{end}{group + 1}", **x.assumptions0)

    def total(self, term: sp.Expr, member: Member) -> sp.Expr:
        """Of the term over a group's failures."""
        group = member.group
        if self.is_fixed:
            units = (self.unit(group, at) for at in range(self.case.sizes[group]))
            return sp.Add(*(term.xreplace({member: unit}) for unit in units))
        parts = []
        for part in sp.Add.make_args(_multiplied_out(term, member)):
            still, moving = (
                part.as_independent(member, as_Add=False) if part.has(member) else (part, sp.S.One)
            )
            if moving.atoms(Member) - {member} - {t.args[1] for t in moving.atoms(Total)}:
                raise NotGeneralError
            own = {member: self.member(group)}
            parts.append(
                still * (self.failures(group) if moving == 1 else Total(moving, member).xreplace(own))
            )
        return sp.Add(*parts)

    def product(self, term: sp.Expr, member: Member) -> sp.Expr:
        parts = []
        for factor in sp.Mul.make_args(sp.expand_power_base(term)):
            base, exponent = factor.as_base_exp()
            if not base.has(member):
                parts.append(base ** self.total(exponent, member))
            elif base.is_positive or (isinstance(base, sp.gamma) and base.args[0].is_positive):
                parts.append(sp.exp(self.total(exponent * sp.log(base), member)))
            else:
                raise NotGeneralError
        return sp.Mul(*parts)

    def weighted(self, form: sp.Expr, power: Callable[[int], sp.Expr]) -> sp.Expr:
        """A marginal with each group's likelihood raised to a power, which multiplies its every sum."""
        changes = {total: total * power(total.args[1].group) for total in form.atoms(Total)}
        for group in range(self.case.groups):
            changes |= {s: s * power(group) for s in (self.size(group), self.failures(group))}
        return form.xreplace(changes)

    def fixing(self, form: sp.Expr) -> sp.Expr:
        """A formula for any sizes, at these fixed ones."""
        free, values = Sizes(self.case), dict[sp.Expr, sp.Expr]()
        for group in range(self.case.groups):
            values[size_symbol("n", group)] = self.size(group)
            values |= {free.extreme(group, end): self.extreme(group, end) for end in ("min", "max")}
        return form.replace(Total, self.total).xreplace(values)

    def at_case(self, expression: sp.Expr) -> sp.Expr:
        """In the case's own observations."""
        case, values = self.case, dict[sp.Expr, sp.Expr]()
        for group in range(case.groups):
            units = case.units(group)[0]
            values |= {self.unit(group, at): unit for at, unit in enumerate(units)}
            values[size_symbol("n", group)] = sp.Integer(case.sizes[group])
            values[size_symbol("r", group)] = sp.Integer(len(units))
            if not self.is_fixed:
                values[self.extreme(group, "min")] = min(units, key=case.point.__getitem__)
                values[self.extreme(group, "max")] = max(units, key=case.point.__getitem__)

        def written(term: sp.Expr, member: Member) -> sp.Expr:
            return sp.Add(*(term.xreplace({member: unit}) for unit in case.units(member.group)[0]))

        return expression.replace(Total, written).xreplace(values)


@cache
def size_symbol(letter: str, group: int) -> sp.Symbol:
    return Internal(f"{letter}_{group + 1}", positive=True)


def _multiplied_out(expression: sp.Expr, member: Member) -> sp.Expr:
    """A sum of products in which what depends on the member is apart from what does not."""
    if not expression.has(member) or expression.is_Atom:
        return expression
    if isinstance(expression, sp.Add | sp.Mul):
        parts = (_multiplied_out(argument, member) for argument in expression.args)
        return sp.expand_mul(expression.func(*parts), deep=False)
    if isinstance(expression, sp.loggamma):
        return sp.log(sp.gamma(*expression.args))
    if isinstance(expression, sp.log):
        split = sp.expand_log(expression)
        return expression if split == expression else _multiplied_out(split, member)
    if isinstance(expression, sp.exp):
        parts = sp.Add.make_args(_multiplied_out(expression.args[0], member))
        return sp.Mul(*map(_exponential, parts))
    if isinstance(expression, sp.Pow) and expression.exp.is_Integer and 1 < expression.exp <= 4:
        whole = sp.expand_multinomial(expression, deep=False)
        return expression if whole == expression else _multiplied_out(whole, member)
    return sp.expand_power_base(expression, deep=False)


def _exponential(term: sp.Expr) -> sp.Expr:
    """exp(a log u) is u^a."""
    logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
    return logs[0].args[0] ** (term / logs[0]) if len(logs) == 1 else sp.exp(term)
