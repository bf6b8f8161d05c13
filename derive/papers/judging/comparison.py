"""Both sides of a claim at one case, as formulas and as numbers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import sympy as sp

from derive.papers.judging.canonical import Canonical
from derive.papers.judging.writer import Writer
from derive.papers.language.entries import within
from derive.papers.language.quantities import Kind
from derive.papers.language.records import Claim, ClaimsFile
from derive.papers.language.syntax import Formula
from derive.papers.numerics.logarithms import symbols_in
from derive.papers.numerics.numeric import Real
from derive.papers.routes.cases import POINTS, Case, example_case, seeded_case
from derive.papers.routes.pairs import TOLERANCE, Pair, Routes
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design

MOST_DIGITS = 30
_OF_PARAMETERS = {Kind.DENSITY, Kind.INFORMATION, Kind.LIKELIHOOD, Kind.PRIOR}
_COUNTS = {Kind.TRAINING_SIZE, Kind.TRAINING_COUNT, Kind.DEFAULT_FRACTION, Kind.HYPOTHESES}


def comparisons(file: ClaimsFile, claim: Claim, routes: Routes) -> Iterator["Comparison"]:
    for case in _cases(file, claim, routes):
        for indices in product(range(1, case.groups + 1), repeat=len(claim.free)):
            yield Comparison(
                claim, case, dict(zip(claim.free, map(sp.Integer, indices), strict=True)), routes
            )


def _cases(file: ClaimsFile, claim: Claim, routes: Routes) -> Iterator[Case]:
    def design(groups: int) -> Design:
        if claim.setting.question.kind == "compare" and not claim.training:
            return Design(groups, len(file.model.parameters), 0)
        return routes.compiled.design(claim.setting, groups)

    if claim.example is not None:
        groups = len(claim.example.failures)
        yield example_case(file.model, claim.setting, claim.example, design(groups))
        return
    counts = claim.group_counts
    for turn in range(max(POINTS, len(counts))):
        yield seeded_case(file.model, claim.setting, design(counts[turn % len(counts)]), turn, claim.training)


@dataclass
class Comparison:
    claim: Claim
    case: Case
    free: Mapping[str, sp.Expr]
    routes: Routes

    def __post_init__(self) -> None:
        assert self.claim.quantity is not None
        self._writer = Writer(
            self.case, self.claim.definitions, self.free, self.routes.numerics.at(self.case.point)
        )
        with within("quantity"):
            self.subject = self._writer.subject(self.claim.quantity)
        self.kinds = {quantity.kind for quantity in self._writer.quantities.values()}
        self.is_proportional = self.claim.proportional or Kind.PRIOR in self.kinds
        # Of every quantity that has been worked out for either side.
        self.caveats: list[str] = []
        has_parameters = (
            self.kinds & _OF_PARAMETERS or symbols_in(self.subject) & self.case.parameter_values.keys()
        )
        if self.is_proportional and not has_parameters:
            raise DeriveError(
                "proportional compares up to a factor free of the parameters, and this quantity has none, so "
                "any formula would pass. Remove it, and give a factor that the paper drops as the "
                "question's constant."
            )

    def write(self, formula: Formula) -> sp.Expr:
        return self._writer.write(formula)

    @cached_property
    def printed(self) -> sp.Expr:
        assert self.claim.printed is not None
        return self.write(self.claim.printed)

    @property
    def place(self) -> str:
        indices = "".join(f", {name} = {value}" for name, value in self.free.items())
        is_grouping = self.case.setting.question.kind == "partitions"
        grouping = f" (H1 is {self.case.hypotheses[0].label})" if is_grouping else ""
        return f"with {self.case.describe()}{indices}{grouping}"

    def pairs(self, expression: sp.Expr, case: Case | None = None) -> dict[sp.Symbol, Pair]:
        used = symbols_in(expression)
        found = {
            s: self.routes.pair(q, case or self.case) for s, q in self._writer.quantities.items() if s in used
        }
        self.caveats += [pair.caveat for pair in found.values() if pair.caveat not in self.caveats]
        return found

    @property
    def is_count(self) -> bool:
        return bool(self.kinds) and self.kinds <= _COUNTS

    def as_text(self, value: Real, digits: int, strip_zeros: bool = True) -> str:
        context = self.routes.numerics.context
        if self.is_count and context.isint(value):
            return str(int(value))
        return str(context.nstr(value, digits, strip_zeros=strip_zeros))

    def value(self, expression: sp.Expr) -> Real:
        """By the first route, constant factor and all."""
        return self._values(expression, self.case)[0]

    def values(self, expression: sp.Expr) -> tuple[Real, Real]:
        """By each route. Where only shape and sign matter, a ratio between two values of the parameters."""
        here = self._values(expression, self.case)
        if not self.is_proportional:
            return here
        moved, nan = self._values(expression, self.case.moved), self.routes.numerics.context.nan
        return (here[0] / abs(moved[0]) if moved[0] else nan), (here[1] / abs(moved[1]) if moved[1] else nan)

    def _values(self, expression: sp.Expr, case: Case) -> tuple[Real, Real]:
        pairs = self.pairs(expression, case)
        # An example's data may put the peak of a printed integral anywhere.
        numerics = self.routes.thorough if case.is_example else self.routes.numerics
        full = expression.xreplace({symbol: symbol * self._constant(symbol) for symbol in pairs})
        derived = numerics.at({**case.point, **{s: pair.derived for s, pair in pairs.items()}})(full)
        if not pairs:
            return derived, derived
        return derived, numerics.at({**case.point, **{s: pair.direct for s, pair in pairs.items()}})(full)

    def _constant(self, symbol: sp.Symbol) -> sp.Expr:
        """What the paper's own constant in the likelihood makes of a quantity."""
        quantity, formula = self._writer.quantities[symbol], self.claim.setting.constant
        if formula is None or quantity.kind not in (Kind.LIKELIHOOD, Kind.MARGINAL):
            return sp.S.One
        with within("constant"):
            constant = self.write(formula)
            if not (constant.is_number and constant.is_positive):
                raise DeriveError("it must be positive, and may depend only on the sample sizes.")
        return constant**quantity.power

    @cached_property
    def digits(self) -> int | None:
        """To how many digits the printed formula agrees with both routes; None if it does not."""
        tolerance = max([TOLERANCE, *(pair.tolerance for pair in self.pairs(self.subject).values())])
        rights = self.values(self.subject)
        # Where the right value is zero, the error is absolute.
        size = abs(rights[0]) or 1
        errors = [
            float(abs(printed - right) / size) for printed in self.values(self.printed) for right in rights
        ]
        if not all(error <= tolerance for error in errors):
            return None
        return int(-math.log10(max(*errors, 10.0**-MOST_DIGITS)))

    def form(self, expression: sp.Expr, any_size: bool = False) -> sp.Expr | None:
        """With each quantity's derived formula in its place."""
        forms = {}
        for symbol in symbols_in(expression) & self._writer.quantities.keys():
            form = self.routes.forms.of(self._writer.quantities[symbol], self.case, any_size)
            if form is None:
                return None
            constant = self._constant(symbol)
            if any_size and constant != 1:
                constant = sp.Symbol("constant") ** self._writer.quantities[symbol].power
            forms[symbol] = form * constant
        return expression.xreplace(forms)

    @cached_property
    def quotient(self) -> sp.Expr | None:
        """Printed over derived, exactly, where it is a product of simple parts."""
        used = [self._writer.quantities[symbol] for symbol in self.pairs(self.subject)]
        special = {function for q in used for function in self.routes.forms.special_functions(q, self.case)}
        if not all(self.printed.has(function) for function in special):
            return None
        if self.case.is_example or (derived := self.form(self.subject)) is None:
            return None
        if (printed := self.form(self.printed)) is None:
            return None
        if printed == derived or 0 in (printed, derived):
            return sp.S.One if printed == derived else None
        found = Canonical(self.routes.numerics, self.case.point).quotient(printed, derived)
        if found is not None and self.is_proportional:
            constant, found = found.as_independent(*self.case.parameter_values, as_Add=False)
            found = -found if constant.could_extract_minus_sign() else found
        return found
