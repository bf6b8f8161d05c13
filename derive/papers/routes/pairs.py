"""Each quantity by both routes, which must agree with each other before any claim is judged."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import product

import sympy as sp

from derive.models.definition import Model
from derive.papers.language.quantities import Kind, Quantity
from derive.papers.language.verdicts import ONE_ROUTE, RoutesDisagreeError
from derive.papers.numerics.logarithms import log_of
from derive.papers.numerics.numeric import Numerics, Real, UnsettledError
from derive.papers.routes.cases import FRACTION, Case, seeded_case
from derive.papers.routes.compiled import Compiled
from derive.papers.routes.direct import Direct, count_samples, likelihood, training_samples
from derive.papers.routes.direct_prior import DirectPrior
from derive.papers.routes.forms import Forms
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design
from derive.symbolic.explicit import exponentiate

TOLERANCE = 1e-9
# A maximum is flat, so its place is known to about half the digits of its height.
_FIT_TOLERANCE = 1e-6
_MOST_TRAINING_SAMPLES = 150
# The evaluator gives a smaller probability than this as zero, or with few digits.
_UNDERFLOW = 1e-300


@dataclass(frozen=True)
class Pair:
    derived: Real
    direct: Real
    tolerance: float = TOLERANCE
    # Where the second route could do less than usual.
    caveat: str = ""


class Routes:
    def __init__(self, model: Model, model_name: str) -> None:
        self.numerics, self.compiled = Numerics(), Compiled(model_name)
        self.forms = Forms(model, self.compiled)
        self._model, self._context = model, self.numerics.context
        self.thorough = Numerics(thorough=True)
        self._survival = cache(self._checked_survival)
        log_likelihood = cache(self._log_likelihood)
        self._directs = Direct(log_likelihood), Direct(log_likelihood, thorough=True)
        self._direct_prior = DirectPrior(model)
        self.pair = cache(self._checked)
        self._fit = cache(Direct.fit)

    def allow(self, seconds: float) -> None:
        """After this long, a thorough search counts as one that does not settle."""
        self._directs[-1].numerics.until = time.monotonic() + seconds

    def _checked(self, quantity: Quantity, case: Case) -> Pair:
        """The thorough search is slow, so it runs only if the usual one does not match the derivation."""
        settled = None
        for direct in self._directs:
            found = self._pair(quantity, case, direct)
            found = replace(
                found, derived=self.numerics.number(found.derived), direct=self.numerics.number(found.direct)
            )
            if _agrees(quantity, found):
                return found
            if self._context.isfinite(found.direct):
                settled = found
            elif not self._context.isfinite(found.derived):
                raise DeriveError(f"{quantity} is not finite with {case.describe()} and b = {case.fraction}.")
        if settled is None:
            return replace(found, direct=found.derived, caveat=ONE_ROUTE)
        derived, other = (self._context.nstr(value, 15) for value in (settled.derived, settled.direct))
        raise RoutesDisagreeError(
            f"{quantity} of {self._model.name} with {case.describe()} and b = {case.fraction} is "
            f"{derived} by the derivation and {other} by direct integration. "
            "This is a bug in derive, not in the paper: please report it."
        )

    def _attempt(self, value: Callable[[], Real]) -> Real:
        """NaN if direct integration does not settle."""
        try:
            return value()
        except UnsettledError:
            return self._context.nan

    def _pair(self, quantity: Quantity, case: Case, direct: Direct) -> Pair:
        here, kind = direct.numerics.at(case.point), quantity.kind
        match kind:
            case Kind.DENSITY:
                return Pair(self._formula(quantity, case), here(self._model.density))
            case Kind.INFORMATION:
                values = tuple(case.point[symbol] for symbol in self._model.symbols)
                derived = self._formula(quantity, case)
                return Pair(derived, self._direct_prior.mean_score(tuple(sorted(quantity.names)), values))
            case Kind.LIKELIHOOD:
                written = likelihood(case, case.hypotheses[quantity.hypotheses[0]])
                return Pair(self._formula(quantity, case), self._attempt(lambda: here(written)))
            case Kind.PRIOR:
                return self._prior(quantity, case)
            case Kind.MARGINAL:
                at, prior = quantity.hypotheses[0], self.forms.prior(case)
                power = quantity.power.xreplace({FRACTION: sp.Rational(case.fraction)})
                power = Fraction(power.p, power.q)
                derived = self._context.exp(self.compiled.log_marginal(case, at, power))
                return Pair(derived, self._attempt(lambda: direct.marginal(case, at, prior, power)))
            case Kind.BAYES_FACTOR | Kind.POSTERIOR:
                return self._test(quantity, case, direct)
            case Kind.TRAINING_SIZE:
                prior = self.forms.prior(case)
                return Pair(self._design(case).size, self._attempt(lambda: direct.training_size(case, prior)))
            case Kind.DEFAULT_FRACTION:
                size, failures = self.pair(Quantity(Kind.TRAINING_SIZE), case), sum(map(len, case.failures))
                return Pair(self.compiled.default_fraction(case), size.direct / failures, caveat=size.caveat)
            case Kind.TRAINING_COUNT:
                listed = sum(1 for _ in training_samples(case, self._design(case)))
                return Pair(self.compiled.result(case, "arithmetic").training.available, listed)
            case Kind.HYPOTHESES:
                return Pair(len(case.hypotheses), _count_hypotheses(case))
            case Kind.ESTIMATE:
                return self._estimate(quantity, case, direct)
            case Kind.LIKELIHOOD_RATIO:
                return self._likelihood_ratio(case, direct)

    def _maximum(self, case: Case, at: int, direct: Direct) -> tuple[Real, dict[sp.Symbol, float], Real]:
        """The height and place that the search finds, and how far below the derived estimates it ends.

        A search that ends below them has not found the maximum, and is no evidence against them.
        """
        height, place = self._fit(direct, case, at)
        derived = {
            symbol: self.compiled.estimate(case, at, parameter.name, block[0])
            for parameter, block, symbol in case.unknowns(case.hypotheses[at])
        }
        return height, place, direct.height(case, at, derived) - height

    def _estimate(self, quantity: Quantity, case: Case, direct: Direct) -> Pair:
        at, name = quantity.hypotheses[0], quantity.names[0]
        derived = self.compiled.estimate(case, at, name, quantity.group)

        def search() -> Real:
            _, place, shortfall = self._maximum(case, at, direct)
            found = self.numerics.at(place)(case.parameter(case.hypotheses[at], name, quantity.group))
            is_lost = shortfall > 0 and not _agrees(quantity, Pair(derived, found, _FIT_TOLERANCE))
            return self._context.nan if is_lost else found

        return Pair(derived, self._attempt(search), _FIT_TOLERANCE)

    def _likelihood_ratio(self, case: Case, direct: Direct) -> Pair:
        def searched(at: int) -> Real:
            height, _, shortfall = self._maximum(case, at, direct)
            return self._context.nan if shortfall > _FIT_TOLERANCE / 4 else height

        sizes = [len(case.unknowns(hypothesis)) for hypothesis in case.hypotheses]
        most, least = sizes.index(max(sizes)), sizes.index(min(sizes))
        derived = self.compiled.log_likelihood(case, most) - self.compiled.log_likelihood(case, least)
        found = self._attempt(lambda: searched(most) - searched(least))
        return Pair(2 * derived, 2 * found, _FIT_TOLERANCE)

    def _design(self, case: Case) -> Design:
        return self.compiled.design(case.setting, case.groups)

    def _formula(self, quantity: Quantity, case: Case) -> Real:
        return self.numerics.at(case.point)(self.forms.of(quantity, case))

    def _prior(self, quantity: Quantity, case: Case) -> Pair:
        derived = self._formula(quantity, case)
        found = self._direct_prior.relative(case, case.hypotheses[quantity.hypotheses[0]])
        if found is None:
            caveat = "The information of all groups does not factorise, so only one group's was used."
            return Pair(derived, derived, caveat=caveat)
        ratio, base = found
        return Pair(derived, self.numerics.at(base)(self.forms.of(quantity, case)) * ratio)

    def _test(self, quantity: Quantity, case: Case, direct: Direct) -> Pair:
        if case.setting.question.kind == "compare":
            raise DeriveError(f"{quantity.kind} needs a question. Add a table headed [questions.NAME].")
        is_posterior, design = quantity.kind is Kind.POSTERIOR, self._design(case)
        values = self.compiled.by_hypothesis(case, quantity.method, is_posterior)
        first, last = quantity.hypotheses[0], quantity.hypotheses[-1]
        derived = values[first] if is_posterior else self._context.exp(values[first] - values[last])
        if quantity.method != "fractional" and count_samples(case, design) > _MOST_TRAINING_SAMPLES:
            kept = design.each + design.extra + 1
            if any(len(failures) > kept for failures in case.failures):
                short = self.pair(quantity, case.shortened(kept))
                caveat = (
                    f"Direct integration checked the method on the first {kept} observations of each group."
                )
                return Pair(derived, derived, caveat=short.caveat or caveat)
        return Pair(derived, self._attempt(lambda: self._direct_test(quantity, case, direct)))

    def _direct_test(self, quantity: Quantity, case: Case, direct: Direct) -> Real:
        is_posterior, design, prior = (
            quantity.kind is Kind.POSTERIOR,
            self._design(case),
            self.forms.prior(case),
        )
        first, last = quantity.hypotheses[0], quantity.hypotheses[-1]
        if quantity.method != "fractional":
            # An integral that does not settle looks like one that diverges, and its sample would be left out.
            improper = self.compiled.result(case, quantity.method).training.improper
            expected = count_samples(case, design) - (0 if improper is None else int(improper.sum()))
            if sum(1 for _ in direct.proper_samples(case, prior, design)) < expected:
                raise UnsettledError("a training sample's marginal did not settle.")
        among = list(range(len(case.hypotheses))) if is_posterior else [first, last]
        weights = direct.weights(case, prior, quantity.method, design, among)
        if not is_posterior:
            return weights[0] / weights[1]
        masses = [
            w * p.numerator / p.denominator for w, p in zip(weights, case.prior_probabilities, strict=True)
        ]
        return masses[first] / sum(masses)

    def _log_likelihood(self, case: Case, at: int, may_use_survival: bool) -> sp.Expr:
        return log_of(
            likelihood(case, case.hypotheses[at], self._survival(case) if may_use_survival else None)
        )

    def _checked_survival(self, case: Case) -> sp.Expr | None:
        """The derived one, once the likelihood has shown it to be the integral of the density."""
        tail = self.forms.derivation.survival if any(case.censored) else None
        if tail is None:
            return None
        if case.is_example:
            # The usual parameter values may put an example's data too far out in a tail.
            case = seeded_case(
                self._model, replace(case.setting, censored=True), self._design(case), 0, False
            )
        if self.pair(Quantity(Kind.LIKELIHOOD, (len(case.hypotheses) - 1,)), case).caveat:
            raise UnsettledError("the survival function could not be checked.")
        return exponentiate(tail.log)


def _is_close(one: Real, other: Real, tolerance: float, floor: float) -> bool:
    return bool(abs(one - other) <= tolerance * max(min(abs(one), abs(other)), floor))


def _agrees(quantity: Quantity, pair: Pair) -> bool:
    if quantity.kind is Kind.POSTERIOR and pair.derived < _UNDERFLOW and pair.direct < _UNDERFLOW:
        return True
    # These may be zero, which no relative error describes.
    floor = quantity.kind in (Kind.INFORMATION, Kind.ESTIMATE, Kind.LIKELIHOOD_RATIO)
    return _is_close(pair.derived, pair.direct, pair.tolerance, floor)


def _count_hypotheses(case: Case) -> int:
    """For groupings: label the groups in every way, and count the patterns of equality."""
    if case.setting.question.kind != "partitions":
        return 1 if case.setting.question.kind == "compare" else 2
    labellings = product(range(case.groups), repeat=case.groups)
    return len({tuple(map(labels.index, labels)) for labels in labellings})
