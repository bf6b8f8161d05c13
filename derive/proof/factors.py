"""From enclosed marginals to enclosed Bayes factors, raising the precision until they are narrow enough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb, ctx

from derive.proof.arithmetic import Enclosing
from derive.proof.averages import AVERAGES
from derive.proof.budget import Budget, OutOfTimeError, seconds_for
from derive.proof.decimals import as_decimals
from derive.proof.marginals import Marginals, Training
from derive.proof.numbers import UndecidedError, UnprovedError, is_infinite
from derive.runtime.base import progress
from derive.runtime.bayes.plan import candidates_for
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import Observed, observe, without_empty_censoring
from derive.runtime.hypotheses.factors import Candidate, Design, minimal_design
from derive.runtime.results.enclosures import Ends, Proof
from derive.runtime.results.record import PER_GROUP
from derive.runtime.results.result import Result

# Integrals are asked for this many bits beyond the answer's, since a Bayes factor adds up dozens of them.
_SPARE_BITS = 14
# The working precision's lead over that, in each attempt. Cancellation uses it up.
_GUARD_BITS = (44, 160, 640)
# Shown beyond the digits asked for, so that rounding outwards hardly widens an interval.
_EXTRA_DIGITS = 3
# A smaller log B is enclosed as closely as one of this size: it may be exactly 0.
_SMALLEST = 1e-10
# Each takes a kilobyte and at least 30 microseconds.
_MOST_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Task:
    result: Result
    candidates: Sequence[Candidate]
    design: Design
    groups: Sequence[Observed]


def enclose(result: Result, evaluators: Sequence[Evaluator], groups: Sequence[Group], digits: int) -> Proof:
    methods = [*result.log_bayes_factor, *[PER_GROUP] * (result.per_group is not None)]
    try:
        task = _task(result, evaluators, groups)
    except UnprovedError as error:
        return Proof(dict.fromkeys(methods), dict.fromkeys(methods, str(error)))
    found: dict[str, tuple[Ends, ...] | None] = dict.fromkeys(methods)
    reasons: dict[str, str] = {}
    # Those that need no training samples go first, in case time runs out.
    pending, wide = sorted(methods, key=AVERAGES.__contains__), []
    budget = Budget(seconds_for(digits))
    sizes = np.abs(np.concatenate([_estimate(result, method)[0] for method in methods]).astype(float))
    smallest = max(sizes[sizes > 0].min(initial=1.0), _SMALLEST)
    bits = ceil(digits * log2(10) - log2(smallest)) + _SPARE_BITS
    for guard in _GUARD_BITS:
        with ctx.workprec(bits + guard), np.errstate(all="ignore"):
            attempt, again = _Attempt(task, bits, budget), []
            for method in pending:
                try:
                    balls = attempt.log_factors(method)
                    found[method] = _checked(balls, result, method, digits)
                    reasons.pop(method, None)
                    narrow = all(
                        2 * ball.rad() < arb(10) ** -digits * abs(ball).max(arb(_SMALLEST)) for ball in balls
                    )
                    again += [] if narrow else [method]
                except UnprovedError as error:
                    reasons |= {} if found[method] else {method: str(error)}
                    again += [method] * bool(found[method] or isinstance(error, UndecidedError))
        wide = [method for method in again if found[method]]
        if not (pending := again):
            break
    notes = [f"Not every interval could be narrowed to {digits} digits ({', '.join(wide)})."] * bool(wide)
    return Proof(found, reasons, tuple(notes))


def _task(result: Result, evaluators: Sequence[Evaluator], groups: Sequence[Group]) -> Task:
    """Whatever is not known to be within reach is refused here."""
    question = result.question
    if result.batch_shape:
        raise UnprovedError("a proof is for one data set, and this is a batch.")
    if not all(group.is_right_censored_at_most for group in groups):
        raise UnprovedError("the data have left or interval censoring, or late entry.")
    if not all(
        group.n_failures and not (group.n_censored and evaluators[0].support.discrete) for group in groups
    ):
        raise UnprovedError("a group has only censored units, or counts are censored.")
    if question.is_ordered or not all(hypothesis.is_plain for hypothesis in result.hypotheses):
        raise UnprovedError("the hypotheses are stated as orders or regions.")
    if result.hypothesis_count > len(result.hypotheses):
        raise UnprovedError("there are too many groupings to list.")
    candidates = candidates_for(evaluators, question, [group.label for group in groups])
    design = minimal_design(candidates)
    if question.kind != "compare":
        candidates = [replace(candidates[0], hypothesis=hypothesis) for hypothesis in result.hypotheses]
    observed = [without_empty_censoring(evaluators, group) for group in observe(groups)[0]]
    return Task(result, candidates, design, observed)


def _estimate(result: Result, method: str) -> tuple[Any, Any]:
    if method == PER_GROUP and result.per_group:
        return result.per_group.log_bayes_factor, result.per_group.log_error
    return result.log_bayes_factor[method], result.log_error[method]


def _checked(balls: Sequence[Any], result: Result, method: str, digits: int) -> tuple[Ends, ...]:
    """If the two routes disagree then one of them is wrong, and neither may be called proved."""
    if not all(ball.is_finite() for ball in balls):
        raise UndecidedError("Arb gave no finite bound on a marginal.")
    ends = tuple(
        (str(low), str(high)) for low, high in (as_decimals(ball, digits + _EXTRA_DIGITS) for ball in balls)
    )
    for ball, value, error, (low, high) in zip(balls, *_estimate(result, method), ends, strict=True):
        if abs(ball - arb(value)) > arb(error):
            raise UnprovedError(
                f"Arb puts a log B between {low} and {high}, where the usual route gives {float(value)!r}. "
                "One of the two is at fault: please report it."
            )
    return ends


class _Attempt:
    """At one precision."""

    def __init__(self, task: Task, bits: int, budget: Budget) -> None:
        self._task, self._budget = task, budget
        self._marginals = Marginals(Enclosing(bits, budget), task.groups)
        factors = dict.fromkeys(factor for candidate in task.candidates for factor in candidate.factors)
        # A closed form may show that a sample is improper before any integral is tried.
        self._factors = sorted(factors, key=lambda f: (len(f.groups), f.roles.marginal.formula().integrals))
        place = {factor: index for index, factor in enumerate(self._factors)}
        self._places = [[place[factor] for factor in candidate.factors] for candidate in task.candidates]

    def log_factors(self, method: str) -> list[Any]:
        """Each method divides a hypothesis's marginal by its own correction."""
        result, whole = self._task.result, self._of_all_data
        if isinstance(whole, UnprovedError):
            raise whole
        if method == "fractional":
            corrections = self._whole(result.fraction)
        elif method == PER_GROUP and result.per_group:
            corrections = self._whole(result.per_group.fraction)
        elif method not in AVERAGES:
            raise UnprovedError(f"the {method} method is not enclosed.")
        elif not self._task.design.size:
            corrections = self._whole(Fraction(0))
        else:
            if isinstance(self._ratios, UnprovedError):
                raise self._ratios
            ratios, counts = self._ratios
            corrections = [AVERAGES[method](own, counts) for own in ratios]
        logs = [own - correction for own, correction in zip(whole, corrections, strict=True)]
        return [arb(0), *(own - logs[0] for own in logs[1:])]

    @cached_property
    def _of_all_data(self) -> list[Any] | UnprovedError:
        """A failure is kept too, or each method would work to meet it again."""
        try:
            return self._whole(Fraction(1))
        except UnprovedError as error:
            return error

    def _whole(self, fraction: Fraction | Sequence[Fraction]) -> list[Any]:
        self._budget.check()
        fractions = (
            (fraction,) * len(self._task.groups) if isinstance(fraction, Fraction) else tuple(fraction)
        )
        return self._totals([self._marginals.of_whole(factor, fractions) for factor in self._factors])

    def _totals(self, values: Sequence[Any]) -> list[Any]:
        return [sum(values[index] for index in places) for places in self._places]

    @cached_property
    def _ratios(self) -> tuple[list[list[Any]], list[int]] | UnprovedError:
        """Per candidate, log(m/m of the largest) on each proper sample; and how often each sample occurs."""
        training = self._task.result.training
        if training.used < training.available:
            return UnprovedError("the training samples were drawn at random. Raise --max-training-samples.")
        sizes = [candidate.parameter_count for candidate in self._task.candidates]
        largest = len(sizes) - 1 - sizes[::-1].index(max(sizes))
        ratios: list[list[Any]] = [[] for _ in sizes]
        counts, done = [], 0
        if training.used > _MOST_SAMPLES:
            return UnprovedError(f"there are over {_MOST_SAMPLES:,} training samples.")
        try:
            for sample, count in self._marginals.training_samples(self._task.design):
                self._budget.check()
                progress.report("Proving, for each training sample", done := done + count, training.used)
                if (logs := self._of_sample(sample)) is not None:
                    counts.append(count)
                    for index, own in enumerate(logs):
                        ratios[index].append(own - logs[largest] if index != largest else _ZERO)
        except UnprovedError as error:
            return error
        return ratios, counts

    def _of_sample(self, sample: Training) -> list[Any] | None:
        """None if one of its marginals is proved to be infinite or zero, so that it does not count."""
        values, doubts = [], []
        for factor in self._factors:
            try:
                values.append(self._marginals.of_training(factor, sample))
            except OutOfTimeError:
                raise
            except UnprovedError as error:
                doubts.append(error)
                continue
            if not values[-1].is_finite():
                if is_infinite(values[-1]):
                    return None
                doubts.append(UndecidedError("a training sample is proved neither proper nor improper."))
        if doubts:
            raise doubts[0]
        return self._totals(values)


_ZERO = arb(0)
