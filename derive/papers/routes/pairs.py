"""Each quantity by both routes, which must agree with each other before any claim is judged."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import product

import sympy as sp

from derive.papers.language.quantities import OF_PARAMETERS, PRIORS, THEOREMS, Kind, Quantity, all_common
from derive.papers.language.records import Family, Setting
from derive.papers.language.verdicts import ONE_ROUTE, RoutesDisagreeError
from derive.papers.numerics.logarithms import log_of
from derive.papers.numerics.numeric import Numerics, Real, UnsettledError
from derive.papers.routes import posterior
from derive.papers.routes.compiled import Compiled, count_samples
from derive.papers.routes.direct import Direct, likelihood, training_samples
from derive.papers.routes.direct_prior import DirectPrior
from derive.papers.routes.forms import Forms
from derive.papers.routes.priors import Priors
from derive.papers.routes.theory import Theory
from derive.papers.writing.cases import Case
from derive.papers.writing.spots import case_at, tame_spots
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design
from derive.runtime.hypotheses.question import Question
from derive.symbolic.explicit import exponentiate

TOLERANCE = 1e-9
# A maximum is flat, so its place is known to about half the digits of its height.
FIT_TOLERANCE = 1e-6
# A posterior's quantiles are promised to six digits, and an intrinsic prior's integrals are asked for six.
_TOLERANCES = {
    **dict.fromkeys((Kind.ESTIMATE, Kind.LIKELIHOOD_RATIO), FIT_TOLERANCE),
    **dict.fromkeys((Kind.POSTERIOR_QUANTILE, Kind.INTRINSIC_PRIOR), 2e-6),
}
_MOST_TRAINING_SAMPLES = 150
# The evaluator gives a smaller probability than this as zero, or with few digits.
_UNDERFLOW = 1e-300
# Enough for a printed difference of four terms to cancel across the widest seeded data.
_THOROUGH_DIGITS = 120
_UNSETTLED = f"{ONE_ROUTE}: direct integration did not settle, so this rests on the derivation alone."
_NO_INFORMATION = f"{ONE_ROUTE}: the information, integrated directly, gives no prior of this kind."
_NOT_COMPILED = (
    f"{ONE_ROUTE}: the compiler cannot take this prior, so this rests on direct integration alone."
)
_NOT_A_PARAMETER = f"{ONE_ROUTE}: direct integration finds quantiles of parameters only."
_INTEGRALS = (Kind.MARGINAL, Kind.BAYES_FACTOR, Kind.POSTERIOR, Kind.TRAINING_SIZE)


@dataclass(frozen=True)
class Pair:
    derived: Real
    direct: Real
    tolerance: float = TOLERANCE
    # Where the second route could do less than usual.
    caveat: str = ""


class Routes:
    """It keeps all that it has worked out, so the claims of a paper share one."""

    def __init__(self) -> None:
        self.numerics, self.thorough = Numerics(), Numerics(digits=_THOROUGH_DIGITS, thorough=True)
        self._context, self.priors = self.numerics.context, Priors(self.numerics)
        self.compiled = Compiled(self.priors)
        self._theory = Theory(self.priors, self.compiled, self.numerics)
        self.forms = Forms(self.priors, self.compiled, self._theory)
        self._survival = cache(self._checked_survival)
        sources = cache(self._log_likelihood), self.priors.of
        self._directs = Direct(*sources), Direct(*sources, thorough=True)
        self._direct_prior = cache(_direct_prior)
        self.pair = cache(self._checked)
        self._point = lru_cache(maxsize=256)(lambda case: self.numerics.at(case.point))
        self._fit, self._by_fit = cache(Direct.fit), cache(posterior.by_fit)

    def value(self, case: Case, expression: sp.Expr) -> Real:
        return self._point(case)(expression)

    def allow(self, seconds: float) -> None:
        """After this much CPU time, a thorough search counts as one that does not settle."""
        self._directs[-1].numerics.until = time.thread_time() + seconds

    def first(self, quantity: Quantity, case: Case) -> Real:
        """By the derivation; or by direct integration, for a prior that the compiler cannot take."""
        compiled, at = self.compiled, quantity.hypotheses[0] if quantity.hypotheses else 0
        if quantity.kind in _INTEGRALS and not compiled.can_do(case):
            return self._second(quantity, case, self._directs[not case.is_tame])
        match quantity.kind:
            case kind if kind in THEOREMS:
                return self._theory.value(quantity, case)
            case Kind.POSTERIOR_QUANTILE:
                return self._by_fit(quantity, case)
            case kind if kind in OF_PARAMETERS:
                return self.numerics.at(case.under(at).point)(self.forms.at_case(quantity, case))
            case Kind.MARGINAL:
                return self._context.exp(compiled.log_marginal(case, at, case.powers(quantity.power)))
            case Kind.BAYES_FACTOR:
                above, below = compiled.log_weights(case, quantity.method, quantity.hypotheses)
                return self._context.exp(above - below)
            case Kind.POSTERIOR:
                return compiled.posterior(case, quantity.method, at)
            case Kind.TRAINING_SIZE:
                return self._design(case).size
            case Kind.DEFAULT_FRACTION:
                return compiled.default_fraction(case)
            case Kind.TRAINING_COUNT if case.setting.has_own_prior:
                return count_samples(case, self._design(case))
            case Kind.TRAINING_COUNT:
                return compiled.result(case, "arithmetic").training.available
            case Kind.ESTIMATE:
                return compiled.estimate(case, at, quantity.names[0], quantity.group)
            case Kind.LIKELIHOOD_RATIO:
                most, least = (compiled.log_likelihood(case, end) for end in _ends(case))
                return 2 * (most - least)
        return len(case.hypotheses)

    def _checked(self, quantity: Quantity, case: Case) -> Pair:
        """The thorough search is slow, so it runs only if the usual one does not match the derivation."""
        if quantity.method and case.setting.question.kind == "compare" and len(case.hypotheses) == 1:
            raise DeriveError(f"{quantity.kind} needs a question. Add a table headed [questions.NAME].")
        derived = self.numerics.number(self.first(quantity, case))
        pair, settled = Pair(derived, derived, tolerance(quantity)), None
        if (caveat := self._shortcut(quantity, case)) is not None:
            return replace(pair, caveat=caveat)
        place = f"{case.describe()} and b = {', '.join(map(str, dict.fromkeys(case.fractions)))}"
        for direct in self._directs:
            other = self._attempt(partial(self._second, quantity, case, direct))
            found = replace(pair, direct=self.numerics.number(other))
            if _agrees(quantity, found):
                return found
            if self._context.isfinite(found.direct):
                settled = found
            elif not self._context.isfinite(derived):
                raise DeriveError(f"{quantity} is not finite with {place}.")
        if settled is None:
            return replace(pair, caveat=_NO_INFORMATION if quantity.kind in PRIORS else _UNSETTLED)
        first, second = (self._context.nstr(value, 15) for value in (settled.derived, settled.direct))
        raise RoutesDisagreeError(
            f"{quantity} of {case.model.name} with {place} is {first} by the derivation and {second} by "
            "direct integration. This is a bug in derive, not in the paper: please report it."
        )

    def _shortcut(self, quantity: Quantity, case: Case) -> str | None:
        """Where the second route is not taken, what the finding should say of that."""
        if quantity.kind in THEOREMS:
            return ""
        if quantity.kind is Kind.POSTERIOR_QUANTILE and not quantity.names:
            return _NOT_A_PARAMETER
        if quantity.kind in _INTEGRALS and not self.compiled.can_do(case):
            return _NOT_COMPILED
        if quantity.kind in (Kind.INFORMATION, *PRIORS) and (case.turn or case.magnitudes):
            # Each value of the parameters would cost several integrals, so the formula is checked at one.
            return self.pair(quantity, replace(case, turn=0, magnitudes=())).caveat
        if quantity.kind is Kind.PRIOR and not isinstance(case.setting.prior(quantity.hypotheses[0]), str):
            return "It was compared with the prior that the question states."
        if quantity.method not in ("", "fractional"):
            design = self._design(case)
            kept = design.each + design.extra + 1
            if count_samples(case, design) > _MOST_TRAINING_SAMPLES and max(map(len, case.failures)) > kept:
                checked = (
                    f"Direct integration checked the method on the first {kept} observations of each group."
                )
                return self.pair(quantity, case.shortened(kept)).caveat or checked
        return None

    def _attempt(self, value: Callable[[], Real]) -> Real:
        """NaN if direct integration does not settle."""
        try:
            return value()
        except UnsettledError:
            return self._context.nan

    def _second(self, quantity: Quantity, case: Case, direct: Direct) -> Real:
        at = quantity.hypotheses[0] if quantity.hypotheses else 0
        own = case.under(at) if quantity.hypotheses else case
        here, scores = direct.numerics.at(own.point), self._direct_prior(own.setting.family(own.view))
        match quantity.kind:
            case Kind.DENSITY:
                return here(own.model.density)
            case Kind.INFORMATION:
                values = tuple(own.point[symbol] for symbol in own.model.symbols)
                return scores.mean_score(tuple(sorted(quantity.names)), values)
            case Kind.LIKELIHOOD:
                return here(sp.Mul(*(likelihood(own, own.hypotheses[at], g) for g in range(own.groups))))
            case kind if kind in PRIORS:
                return self._prior(quantity, own, scores)
            case Kind.MARGINAL:
                return direct.marginal(case, at, case.powers(quantity.power))
            case Kind.BAYES_FACTOR | Kind.POSTERIOR:
                return self._test(quantity, case, direct)
            case Kind.TRAINING_SIZE:
                return direct.training_size(case)
            case Kind.DEFAULT_FRACTION:
                return Fraction(direct.training_size(case), sum(map(len, case.failures)))
            case Kind.TRAINING_COUNT:
                return sum(1 for _ in training_samples(case, self._design(case)))
            case Kind.POSTERIOR_QUANTILE:
                return posterior.by_integration(quantity, case, direct, self._by_fit(quantity, case))
            case Kind.ESTIMATE:
                return self._estimate(quantity, own, direct)
            case Kind.LIKELIHOOD_RATIO:
                most, least = (self._maximum(case.under(end), end, direct) for end in _ends(case))
                is_lost = max(most[2], least[2]) > FIT_TOLERANCE / 4
                return self._context.nan if is_lost else 2 * (most[0] - least[0])
        return _count_hypotheses(case)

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

    def _estimate(self, quantity: Quantity, case: Case, direct: Direct) -> Real:
        at, name = quantity.hypotheses[0], quantity.names[0]
        _, place, shortfall = self._maximum(case, at, direct)
        found = self.numerics.at(place)(case.parameter(case.hypotheses[at], name, quantity.group))
        is_lost = shortfall > 0 and not _agrees(
            quantity, Pair(self.first(quantity, case), found, FIT_TOLERANCE)
        )
        return self._context.nan if is_lost else found

    def _design(self, case: Case) -> Design:
        return self.compiled.design(case.setting, case.groups)

    def _prior(self, quantity: Quantity, case: Case, scores: DirectPrior) -> Real:
        """A prior has no natural constant, so it is given the derived one's value at a base point."""
        formula, at = self.forms.at_case(quantity, case), (*quantity.hypotheses, 0)[0]
        if not quantity.hypotheses:
            alone = replace(all_common(case.model.names), fixed=case.setting.question.known)
            case = replace(case, hypotheses=(alone,))
        kind = str(case.setting.prior(at)) if quantity.kind is Kind.PRIOR else quantity.kind.value
        base = {symbol: scores.base[p.name] for p, _, symbol in case.unknowns(case.hypotheses[at])}
        return self.numerics.at(base)(formula) * scores.relative(case, at, kind)

    def _test(self, quantity: Quantity, case: Case, direct: Direct) -> Real:
        design, first = self._design(case), quantity.hypotheses[0]
        if quantity.method != "fractional" and self.compiled.can_do(case):
            # An integral that does not settle looks like one that diverges, and its sample would be left out.
            expected = count_samples(case, design) - self.compiled.improper(case, quantity.method)
            if sum(1 for _ in direct.proper_samples(case, design)) < expected:
                raise UnsettledError("a training sample's marginal did not settle.")
        if quantity.kind is Kind.BAYES_FACTOR:
            above, below = direct.weights(case, quantity.method, design, quantity.hypotheses)
            return above / below
        weights = direct.weights(case, quantity.method, design, range(len(case.hypotheses)))
        masses = [
            w * p.numerator / p.denominator for w, p in zip(weights, case.prior_probabilities, strict=True)
        ]
        return masses[first] / sum(masses)

    def _log_likelihood(self, case: Case, at: int, group: int, may_use_survival: bool) -> sp.Expr:
        survival = (
            self._survival(case.setting, case.view) if may_use_survival and any(case.censored) else None
        )
        return log_of(likelihood(case, case.hypotheses[at], group, survival))

    def _checked_survival(self, setting: Setting, view: int) -> sp.Expr | None:
        """The derived one, once the likelihood of a seeded case has shown it to be the density's integral."""
        alone = Setting((setting.family(view),), Question("compare"), {}, censored=True)
        design = Design(1, 1, 0)
        case = case_at(alone, design, next(tame_spots([design])))
        assert case is not None
        if (tail := self.priors.derivation(case).survival) is None:
            return None
        if self.pair(Quantity(Kind.LIKELIHOOD, (0,)), case).caveat:
            raise UnsettledError("the survival function could not be checked.")
        return exponentiate(tail.log)


def tolerance(quantity: Quantity) -> float:
    return _TOLERANCES.get(quantity.kind, TOLERANCE)


def _direct_prior(family: Family) -> DirectPrior:
    return DirectPrior(family.model)


def _ends(case: Case) -> tuple[int, int]:
    """The hypotheses that a likelihood ratio is between."""
    return case.largest, min(range(len(case.hypotheses)), key=case.dimension)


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
    question = case.setting.question
    if question.kind != "partitions":
        return (
            len(case.setting.families)
            if question.kind == "compare"
            else len(question.stated) or 2 + question.sided
        )
    labellings = product(range(case.groups), repeat=case.groups)
    return len({tuple(map(labels.index, labels)) for labels in labellings})
