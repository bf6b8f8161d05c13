"""The maximum-likelihood fit of one hypothesis."""

from collections.abc import Sequence

import numpy as np

from derive.classical.likelihood import Cell, Likelihood
from derive.classical.maximum import Optimum, maximise
from derive.classical.surface import Surface
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.data.inputs import listed
from derive.runtime.data.observed import Observed
from derive.runtime.hypotheses.factors import Candidate, Roles
from derive.runtime.hypotheses.question import Blocks
from derive.runtime.results.fits import Maximiser, Maximum, Status

# In widths: a maximum that is level over this much is not at one point.
_LEVEL = 0.05


def fit_hypothesis(candidate: Candidate, groups: Sequence[Observed]) -> Maximum:
    """A maximum that was not found is said to be so in the result; it raises nothing."""
    names = candidate.evaluator.names
    value, error, width = np.full((3, len(groups), len(names)), np.nan)
    runaway, height, height_error = np.zeros(value.shape, dtype=bool), 0.0, 0.0
    refusal = None
    for roles, cells in _problems(candidate):
        try:
            with float64():
                found = _maximum(roles, [Cell.pooled([groups[g] for g in cell]) for cell in cells])
        except (DeriveError, np.linalg.LinAlgError) as failure:
            refusal = f"The likelihood could not be maximised: {failure}"
            continue
        for row, cell in enumerate(map(list, cells)):
            if found.converged[row]:
                value[cell], error[cell], width[cell] = found.values[row], found.error[row], found.width[row]
            else:
                runaway[cell] = found.runaway[row]
        height += sum(found.height.tolist())
        height_error += sum(found.height_error.tolist())
    estimates = {name: Maximiser(value[:, i], error[:, i], width[:, i]) for i, name in enumerate(names)}
    described = (candidate.evaluator.name, candidate.hypothesis, candidate.parameter_count, estimates)
    missing = np.isnan(value[:, 0])
    if not missing.any():
        level = [name for name, e in estimates.items() if (e.error > _LEVEL * e.width).any()]
        remark = f"The likelihood has a level top, so the estimate of {', '.join(level)} is not unique."
        return Maximum(*described, "converged", height, height_error, remark if level else None)
    labels = [group.label for group, lost in zip(groups, missing, strict=True) if lost]
    where = "" if missing.all() else f" in group{'s' * (len(labels) > 1)} {listed(labels)}"
    ran = [name for name, column in zip(names, runaway.T, strict=True) if column.any()]
    status: Status = "boundary" if ran else "not converged"
    reason = (
        f"No maximum was found{where}: the likelihood keeps rising towards an end of the range of "
        f"{' and '.join(ran)}."
        if ran
        else f"The search for the maximum did not converge in float64{where}."
    )
    return Maximum(*described, status, remark=refusal or reason)


def _problems(candidate: Candidate) -> list[tuple[Roles, Blocks]]:
    """Factors with no common parameter are independent, and are climbed side by side."""
    independent: dict[Roles, list[tuple[int, ...]]] = {}
    for factor in candidate.factors:
        if not factor.roles.common:
            independent.setdefault(factor.roles, []).extend(factor.cells)
    tied = [(factor.roles, factor.cells) for factor in candidate.factors if factor.roles.common]
    return tied + [(roles, tuple(cells)) for roles, cells in independent.items()]


def _maximum(roles: Roles, cells: Sequence[Cell]) -> Optimum:
    evaluator, fixed = roles.evaluator, dict(roles.fixed)
    lower, upper, held = (
        np.tile(row, (len(cells), 1))
        for row in np.array(
            [(p.lower, p.upper, float(fixed.get(p.name, p.usual))) for p in evaluator.parameters]
        ).T
    )
    surface = Surface(
        Likelihood(evaluator, roles.prior.marginals[(), ()], cells),
        tuple(map(evaluator.names.index, roles.separate)),
        tuple(map(evaluator.names.index, roles.common)),
        lower,
        upper,
    )
    return maximise(surface, held)
