"""Why a Bayes factor does not exist, or could not be found, in words that point to a way out."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.bayes.advice import prior_advice
from derive.runtime.bayes.plan import Plan
from derive.runtime.data.observed import Observed


class InexactError(DeriveError):
    """One method's Bayes factor does not exist, or could not be computed well enough to be given."""

    def __init__(self, message: str, method: str = "fractional") -> None:
        super().__init__(message)
        self.method = method


class StarvedError(DeriveError):
    """The whole likelihood makes the prior proper, and its fraction does not."""


def refuse_improper(plan: Plan, groups: Sequence[Observed], logs: Floats, data_set: int | None) -> NoReturn:
    """`logs` has a column per hypothesis. The whole likelihood's row comes before the fraction's."""
    row, column = (int(index[0]) for index in np.nonzero(~np.isfinite(logs)))
    label = plan.candidates[column].hypothesis.label
    subject = f'{_where(data_set)} {"fractional " * bool(row)}marginal under "{label}"'
    fault = (
        "diverges"
        if logs[row, column] > 0
        else "is zero"
        if logs[row, column] < 0
        else "diverges or cannot be resolved"
    )
    if fault == "is zero":
        raise DeriveError(
            f"{subject} is zero: no values of the parameters give all these observations a positive "
            "density, so the data rule that hypothesis out."
        )
    if row:
        smallest = min(groups, key=lambda group: group.located)
        b, n = plan.fractions[list(map(id, groups)).index(id(smallest))], smallest.located
        raise StarvedError(
            f"{subject} {fault}: with b = {float(b):.4g}, group {smallest.label!r} has b n = "
            f"{float(b * n):.4g}, too little to make the prior proper. Give a larger --fraction, "
            "or --fraction per-group, or leave the fractional method out of --methods."
        )
    cause = next(filter(None, map(_why_unbounded, groups)), "these data do not bound every parameter")
    advice = prior_advice(plan, column, groups)
    raise DeriveError(
        f"{subject} {fault}: {cause}. Add distinct observations, or give a prior under which it is finite, "
        f"such as {advice}. The answer will depend on that prior, so let it say what you know."
    )


def _why_unbounded(group: Observed) -> str | None:
    name = f"group {group.label!r}"
    if group.kinds <= {"right", "entry"}:
        return f"{name} has no failures"
    if group.is_all_late:
        return f"every unit of {name} entered late"
    if group.failures.units and not {"left", "interval"} & group.kinds:
        if group.failures.units == 1:
            return f"{name} has only one failure"
        if (np.ptp(group.failures.floats, axis=1) == 0).any():
            return f"all the failures of {name} are equal"
    return None


def refuse_untrainable(samples: int, data_set: int | None) -> NoReturn:
    raise InexactError(
        f"{_where(data_set)} intrinsic Bayes factors do not exist: each of the {samples:,} training "
        "samples has an infinite marginal, as tied values give. Use --methods fractional.",
        "intrinsic",
    )


def refuse_inexact(method: str, error: float, data_set: int | None, digits: bool = False) -> NoReturn:
    size = (
        f"only to within {error:.1g} in its logarithm"
        if 0 < error < np.inf
        else "only with no bound on its error"
    )
    advice = "Try fewer digits" if digits else "Try --digits 15, which has no time limit"
    raise InexactError(
        f"{_where(data_set)} {method} Bayes factor could be computed {size}: too many digits cancel, or an "
        f"integral does not settle in the time allowed. {advice}, or other --methods.",
        method,
    )


def _where(data_set: int | None) -> str:
    return "The" if data_set is None else f"In data set {data_set} of the batch, the"
