"""What is found about a marginal's finiteness."""

from dataclasses import dataclass

import sympy as sp

from derive.symbolic.integrals.integration import Step
from derive.theory.cases import Case

# The number of groups.
K = sp.Symbol("k", positive=True)


@dataclass(frozen=True)
class End:
    """Near `limit`, the integrand lies between two constant multiples of exp(`log_order`)."""

    limit: sp.Expr
    # None where it falls faster than any exponential.
    log_order: sp.Expr | None
    # The integral converges at this end where this is positive, and diverges where it is negative.
    condition: sp.Expr


@dataclass(frozen=True)
class Argument:
    step: Step
    over_groups: bool
    # Empty where the orders were not found.
    ends: tuple[End, ...]


@dataclass(frozen=True)
class Propriety:
    """The marginal is finite if b n > `least`, the values are `distinct`, and the `others` are positive."""

    case: Case
    arguments: tuple[Argument, ...] = ()
    # For each group's own n, and for the pooled n, in which case it may hold the number of groups K.
    least_each: sp.Expr | None = None
    least_pooled: sp.Expr | None = None
    # Whether the values must not all be equal: in every group, and in at least one.
    distinct_each: bool = False
    distinct_somewhere: bool = False
    # Pairs of a condition and whether it is on each group. The `ties` are what `distinct` stands for.
    others: tuple[tuple[sp.Expr, bool], ...] = ()
    ties: tuple[tuple[sp.Expr, bool], ...] = ()
    # Whether the conditions are necessary too, whether no data make it finite, and whether trials agree.
    sharp: bool = False
    never: bool = False
    confirmed: bool = False
    # Whether the conditions were only seen numerically, and whether even that failed.
    numerical: bool = False
    unknown: bool = False

    @property
    def per_group(self) -> bool:
        return self.least_pooled is None and not self.case.is_one_sample

    @property
    def least(self) -> sp.Expr | None:
        return self.least_each if self.least_pooled is None else self.least_pooled

    @property
    def distinct(self) -> bool:
        return self.distinct_each or self.distinct_somewhere
