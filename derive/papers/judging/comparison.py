"""Both sides of a claim at one case, as numbers."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derive.papers.language.entries import within
from derive.papers.language.quantities import COUNTS, OF_PARAMETERS, PRIORS, Kind, Quantity
from derive.papers.language.records import Claim
from derive.papers.numerics.logarithms import depth, log_of, symbols_in
from derive.papers.numerics.numeric import DEEPEST, Numerics, Real
from derive.papers.routes.pairs import TOLERANCE, Pair, tolerance
from derive.papers.routes.quick import Quick
from derive.papers.writing.cases import FRACTION, Case
from derive.papers.writing.vocabulary import BeyondDataError
from derive.papers.writing.writer import MOST_STEPS, Writer
from derive.runtime.base.errors import DeriveError

MOST_DIGITS = 30
# A screening has one route's rounding in it, so it suspects only what is well past the tolerance.
_MARGIN = 10
# Of a printed integral, by how many are nested, in the steps by which a formula is written out.
_INTEGRAL_COSTS = (0, 400, 3000, 40_000)
# A difference this small is rounding in the 40 digits at which conditions are worked out.
_ZERO = 1e-30


class Outcome(Enum):
    AGREES = auto()
    DIFFERS = auto()
    # The formula is 0/0 or the like just here, which no reader would hold against it.
    INDETERMINATE = auto()
    # The quantity does not exist here, or the cheap route cannot tell.
    UNKNOWN = auto()


class Comparison:
    def __init__(
        self,
        claim: Claim,
        case: Case,
        free: Mapping[str, sp.Expr],
        quick: Quick,
        most_steps: int = MOST_STEPS,
    ) -> None:
        assert claim.quantity is not None
        self.claim, self.free, self.quick, self.routes = claim, free, quick, quick.routes
        self._context = self.routes.numerics.context
        self.writer = Writer(case, claim.definitions, free, self.routes.value, most_steps)
        with within("quantity"):
            self.subject = self.writer.subject(claim.quantity)
        self.case, self.has_fraction = self.writer.case, self.writer.has_fraction
        self.writer.has_fraction = False
        self.kinds = {quantity.kind for quantity in self.writer.quantities.values()}
        self.is_proportional = claim.proportional or bool(self.kinds & PRIORS)
        # Of every quantity that has been worked out for either side.
        self.caveats: list[str] = []
        self.has_parameters = bool(
            self.kinds & OF_PARAMETERS or symbols_in(self.subject) & self.case.parameter_values.keys()
        )
        if self.is_proportional and not self.has_parameters:
            raise DeriveError(
                "proportional compares up to a factor free of the parameters, and this quantity has none, so "
                "any formula would pass. Remove it, and give a factor that the paper drops as the "
                "question's constant."
            )

    @cached_property
    def printed(self) -> sp.Expr:
        assert self.claim.printed is not None
        with within("printed"):
            printed = self.writer.write(self.claim.printed)
            if self.case.setting.per_group and FRACTION in symbols_in(printed):
                raise DeriveError("each group has its own fraction in this question. Write b[i].")
        return printed

    @cached_property
    def meets_conditions(self) -> bool:
        used = self.writer.has_fraction
        with within("when"):
            relations = [relation for one in self.claim.conditions for relation in self.writer.relations(one)]
        self.writer.has_fraction = used
        values = [
            (holds, self._at(gap, self.case, self.routes.numerics, self.quick.value))
            for holds, gap in relations
        ]
        return all(
            not self._context.isnan(value) and holds(int(self._context.sign(value)) * (abs(value) > _ZERO), 0)
            for holds, value in values
        )

    @property
    def is_count(self) -> bool:
        return bool(self.kinds) and self.kinds <= COUNTS

    @property
    def has_data(self) -> bool:
        return bool(self.kinds - COUNTS - PRIORS - {Kind.INFORMATION, Kind.INTRINSIC_PRIOR}) or not self.kinds

    def as_text(self, value: Real, digits: int, strip_zeros: bool = True) -> str:
        if self.is_count and self._context.isint(value):
            return str(int(value))
        return str(self._context.nstr(value, digits, strip_zeros=strip_zeros))

    def _quantities(self, expression: sp.Expr) -> dict[sp.Symbol, Quantity]:
        return {s: q for s, q in self.writer.quantities.items() if s in symbols_in(expression)}

    def _pair(self, quantity: Quantity, case: Case) -> Pair:
        pair = self.routes.pair(quantity, case)
        self.caveats += [pair.caveat] * (pair.caveat not in self.caveats)
        return pair

    def value(self, expression: sp.Expr) -> Real:
        """By the first route, constant factor and all."""
        return self._at(expression, self.case, self._numerics, lambda q, case: self._pair(q, case).derived)

    def values(self, expression: sp.Expr) -> tuple[Real, Real]:
        """By each route."""
        derived = self._measure(expression, self._numerics, lambda q, case: self._pair(q, case).derived)
        if not self._quantities(expression):
            return derived, derived
        return derived, self._measure(expression, self._numerics, lambda q, case: self._pair(q, case).direct)

    def screened(self, expression: sp.Expr, numerics: Numerics | None = None) -> Real:
        """By the cheapest route."""
        return self._measure(expression, numerics or self.routes.numerics, self.quick.value)

    @property
    def _numerics(self) -> Numerics:
        return self.routes.numerics if self.case.is_tame else self.routes.thorough

    def _measure(
        self, expression: sp.Expr, numerics: Numerics, find: Callable[[Quantity, Case], Real]
    ) -> Real:
        """Where only shape and sign matter, a ratio between two values of the parameters."""
        here = self._at(expression, self.case, numerics, find)
        if not self.is_proportional:
            return here
        moved = self._at(expression, self.case.moved, numerics, find)
        return here / abs(moved) if moved else self._context.nan

    def _at(
        self, expression: sp.Expr, case: Case, numerics: Numerics, find: Callable[[Quantity, Case], Real]
    ) -> Real:
        found = {s: find(q, case) * self._constant(q) for s, q in self._quantities(expression).items()}
        return self._context.mpf(numerics.at({**case.point, **found})(expression))

    def _constant(self, quantity: Quantity) -> Real:
        """What the paper's own constant in the likelihood makes of a quantity."""
        if self.claim.constant is None or quantity.kind not in (Kind.LIKELIHOOD, Kind.MARGINAL):
            return 1
        with within("constant"):
            constant = self.writer.write(self.claim.constant)
            if not (constant.is_number and constant.is_positive):
                raise DeriveError("it must be positive, and may depend only on the sample sizes.")
            if self.case.setting.per_group and not quantity.power.is_number:
                raise DeriveError("it cannot be shared out among per-group fractions. Divide printed by it.")
        return self.routes.value(self.case, constant) ** self.routes.value(self.case, quantity.power)

    @cached_property
    def tolerance(self) -> float:
        return max([TOLERANCE, *map(tolerance, self.writer.quantities.values())])

    @cached_property
    def digits(self) -> int | None:
        """To how many digits the printed formula agrees with both routes; None if it does not."""
        rights = self.values(self.subject)
        try:
            printed = self.printed
        except BeyondDataError:
            return None
        with within("printed"):
            errors = [_error(value, right) for value in self.values(printed) for right in rights]
        if not all(error <= self.tolerance for error in errors):
            return None
        return int(-math.log10(max(*errors, 10.0**-MOST_DIGITS)))

    def cost(self, expression: sp.Expr) -> int:
        """Of screening it, in the steps by which a formula is written out."""
        depths = [depth(log_of(integral)) for integral in expression.atoms(sp.Integral)]
        integrals = sum(_INTEGRAL_COSTS[deep] if deep <= DEEPEST else MOST_STEPS for deep in depths)
        return integrals + sum(self.quick.cost(q, self.case) for q in self._quantities(expression).values())

    @cached_property
    def exists(self) -> bool:
        """Whether the quantity has a value here."""
        return self.meets_conditions and bool(self._context.isfinite(self.screened(self.subject)))

    @property
    def has_value(self) -> bool:
        """Whether the printed formula has."""
        with suppress(BeyondDataError):
            return bool(self._context.isfinite(self.screened(self.printed)))
        return False

    def screen(self) -> Outcome:
        """A first opinion, from the cheapest route. A difference must show again with more digits."""
        if not self.exists:
            return Outcome.UNKNOWN
        try:
            printed = self.printed
        except BeyondDataError:
            return Outcome.DIFFERS
        if printed.has(sp.nan):
            return Outcome.INDETERMINATE
        if not all(
            self._context.isfinite(self.quick.value(q, self.case)) for q in self._quantities(printed).values()
        ):
            return Outcome.UNKNOWN
        limit, first = _MARGIN * self.tolerance, self.screened(printed)
        if _error(first, self.screened(self.subject)) <= limit:
            return Outcome.AGREES
        has_integral = printed.has(sp.Integral) or self.subject.has(sp.Integral)
        if has_integral and not self._context.isfinite(first):
            return Outcome.UNKNOWN
        second, right = (self.screened(side, self.routes.thorough) for side in (printed, self.subject))
        if _error(second, right) <= limit:
            return Outcome.AGREES
        # Here a zero is an underflow, and a search that moves has not settled.
        is_lost = not right and self.has_parameters and Kind.INFORMATION not in self.kinds
        if is_lost or (has_integral and not _error(first, second) <= limit):
            return Outcome.UNKNOWN
        is_gap = not self._context.isfinite(second) and self.writer.has_fraction and self._holds_nearby()
        return Outcome.INDETERMINATE if is_gap else Outcome.DIFFERS

    def _holds_nearby(self) -> bool:
        """As gamma(b n - 1) times a difference that vanishes does, on either side of b n = 1."""
        fractions = tuple(b * Fraction(9999, 10_000) for b in self.case.fractions)
        near = Comparison(
            replace(self.claim, conditions=()), replace(self.case, fractions=fractions), self.free, self.quick
        )
        sides = (near.screened(side, self.routes.thorough) for side in (near.printed, near.subject))
        return _error(*sides) <= _MARGIN * self.tolerance


def _error(value: Real, right: Real) -> float:
    """Relative; or absolute, where the right value is zero."""
    return float(abs(value - right) / (abs(right) or 1))
