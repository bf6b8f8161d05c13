"""Each quantity by both routes, which must agree with each other before any claim is judged."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

import sympy as sp

from derive.model.definition import Model
from derive.papers.cases import FRACTION, Case
from derive.papers.compiled import Compiled
from derive.papers.direct import Direct, count_samples, likelihood, training_samples
from derive.papers.direct_prior import DirectPrior
from derive.papers.forms import Forms
from derive.papers.numeric import Numerics, Real
from derive.papers.quantities import Kind, Quantity
from derive.papers.verdicts import RoutesDisagreeError
from derive.runtime.errors import DeriveError
from derive.runtime.factors import Design
from derive.symbolic.explicit import exponentiate

TOLERANCE = 1e-9
# A maximum is flat, so its place is known to about half the digits of its height.
_FIT_TOLERANCE = 1e-6
_MOST_TRAINING_SAMPLES = 150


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
        self._direct, self._direct_prior = Direct(self._survival), DirectPrior(model)
        self.pair = cache(self._checked)
        self._fit = cache(self._direct.fit)

    def _checked(self, quantity: Quantity, case: Case) -> Pair:
        found = self._pair(quantity, case)
        derived, direct = self.numerics.number(found.derived), self.numerics.number(found.direct)
        if not (self._context.isfinite(derived) or self._context.isfinite(direct)):
            raise DeriveError(f"{quantity} is not finite with {case.describe()} and b = {case.fraction}.")
        # These may be zero, which no relative error describes.
        floor = quantity.kind in (Kind.INFORMATION, Kind.ESTIMATE, Kind.LIKELIHOOD_RATIO)
        if not abs(derived - direct) <= found.tolerance * max(min(abs(derived), abs(direct)), floor):
            raise RoutesDisagreeError(
                f"{quantity} of {self._model.name} with {case.describe()} and b = {case.fraction} is "
                f"{self._context.nstr(derived, 15)} by the derivation and {self._context.nstr(direct, 15)} "
                "by direct integration. This is a bug in derive, not in the paper: please report it."
            )
        return Pair(derived, direct, found.tolerance, found.caveat)

    def _pair(self, quantity: Quantity, case: Case) -> Pair:
        here, kind = self._direct.numerics.at(case.point), quantity.kind
        match kind:
            case Kind.DENSITY:
                return Pair(self._formula(quantity, case), here(self._model.density))
            case Kind.INFORMATION:
                values = tuple(case.point[symbol] for symbol in self._model.symbols)
                derived = self._formula(quantity, case)
                return Pair(derived, self._direct_prior.mean_score(tuple(sorted(quantity.names)), values))
            case Kind.LIKELIHOOD:
                direct = here(likelihood(case, case.hypotheses[quantity.hypotheses[0]]))
                return Pair(self._formula(quantity, case), direct)
            case Kind.PRIOR:
                return self._prior(quantity, case)
            case Kind.MARGINAL:
                at, power = (
                    quantity.hypotheses[0],
                    quantity.power.xreplace({FRACTION: sp.Rational(case.fraction)}),
                )
                power = Fraction(power.p, power.q)
                derived = self._context.exp(self.compiled.log_marginal(case, at, power))
                return Pair(derived, self._direct.marginal(case, at, self.forms.prior(case), power))
            case Kind.BAYES_FACTOR | Kind.POSTERIOR:
                return self._test(quantity, case)
            case Kind.TRAINING_SIZE:
                return Pair(self._design(case).size, self._direct.training_size(case, self.forms.prior(case)))
            case Kind.DEFAULT_FRACTION:
                size, failures = self.pair(Quantity(Kind.TRAINING_SIZE), case), sum(map(len, case.failures))
                return Pair(self.compiled.default_fraction(case), size.direct / failures)
            case Kind.TRAINING_COUNT:
                listed = sum(1 for _ in training_samples(case, self._design(case)))
                return Pair(self.compiled.result(case, "arithmetic").training.available, listed)
            case Kind.HYPOTHESES:
                return Pair(len(case.hypotheses), _count_hypotheses(case))
            case Kind.ESTIMATE:
                at, name = quantity.hypotheses[0], quantity.names[0]
                symbol = case.parameter(case.hypotheses[at], name, quantity.group)
                direct = self.numerics.at(self._fit(case, at)[1])(symbol)
                return Pair(self.compiled.estimate(case, at, name, quantity.group), direct, _FIT_TOLERANCE)
            case Kind.LIKELIHOOD_RATIO:
                sizes = [len(case.unknowns(hypothesis)) for hypothesis in case.hypotheses]
                ends = (sizes.index(max(sizes)), sizes.index(min(sizes)))
                derived, direct = (
                    2 * (height(case, ends[0]) - height(case, ends[1]))
                    for height in (self.compiled.log_likelihood, lambda case, at: self._fit(case, at)[0])
                )
                return Pair(derived, direct, _FIT_TOLERANCE)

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

    def _test(self, quantity: Quantity, case: Case) -> Pair:
        if case.setting.question.kind == "compare":
            raise DeriveError(f"{quantity.kind} needs a question. Add a table headed [questions.NAME].")
        is_posterior, design = quantity.kind is Kind.POSTERIOR, self._design(case)
        values = self.compiled.by_hypothesis(case, quantity.method, is_posterior)
        first, last = quantity.hypotheses[0], quantity.hypotheses[-1]
        derived = values[first] if is_posterior else self._context.exp(values[first] - values[last])
        if quantity.method != "fractional" and count_samples(case, design) > _MOST_TRAINING_SAMPLES:
            kept = design.each + design.extra + 1
            if any(len(failures) > kept for failures in case.failures):
                self.pair(quantity, case.shortened(kept))
                caveat = (
                    f"Direct integration checked the method on the first {kept} observations of each group."
                )
                return Pair(derived, derived, caveat=caveat)
        among = list(range(len(case.hypotheses))) if is_posterior else [first, last]
        weights = self._direct.weights(case, self.forms.prior(case), quantity.method, design, among)
        if not is_posterior:
            return Pair(derived, weights[0] / weights[1])
        masses = [
            w * p.numerator / p.denominator for w, p in zip(weights, case.prior_probabilities, strict=True)
        ]
        return Pair(derived, masses[first] / sum(masses))

    def _survival(self, case: Case) -> sp.Expr | None:
        """The derived one, once the likelihood has shown it to be the integral of the density."""
        tail = self.forms.derivation.survival if any(case.censored) else None
        if tail is None:
            return None
        self.pair(Quantity(Kind.LIKELIHOOD, (len(case.hypotheses) - 1,)), case)
        return exponentiate(tail.log)


def _count_hypotheses(case: Case) -> int:
    """For groupings: label the groups in every way, and count the patterns of equality."""
    if case.setting.question.kind != "partitions":
        return 1 if case.setting.question.kind == "compare" else 2
    labellings = product(range(case.groups), repeat=case.groups)
    return len({tuple(map(labels.index, labels)) for labels in labellings})
