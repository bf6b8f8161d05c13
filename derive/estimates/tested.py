"""The intervals that `derive test` adds to its result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from derive.estimates.grid import Grids, Mesh
from derive.estimates.joint import Joint
from derive.estimates.request import posterior_of
from derive.estimates.summaries import estimate
from derive.estimates.targets import Target, Term, parameter_targets
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.hypotheses.question import Question
from derive.runtime.results.estimate import Estimate

_LEVEL = 0.95
_MOST_GROUPS = 8
# Six digits are sought. The four that are printed are enough where a corner would take a huge grid.
_LARGEST_ERROR, _MOST_NODES = 1e-4, 1_500_000
# Of a quadrature, and of a probability. A quantile near zero magnifies either a few hundred times.
_TOLERANCE = 1e-8
# Values, times the nodes of a second level of quadrature if there is one: a few seconds' work.
_NODES, _MOST_WORK = 50, 100_000


def tested_estimates(
    evaluator: Evaluator, question: Question, groups: Sequence[Group]
) -> dict[str, Estimate]:
    """As `fit` gives them, for the tested parameters. Between two groups, their ratio or difference is first.

    One that has no posterior, is slow, or lacks four digits is left out: the Bayes factors do without it.
    """
    names = list(question.fix) or [name for name in (question.tested, *question.also_equal) if name]
    labels, found = [group.label for group in groups], dict[str, Estimate]()
    varying = [name for name in names if name not in question.common]
    targets = [_contrast(evaluator, name, labels) for name in varying if len(labels) == 2]
    shown = [name for name in names if name not in varying or len(labels) <= _MOST_GROUPS]
    targets += parameter_targets(shown, labels, question.common)
    with float64(_TOLERANCE) as xp, suppress(DeriveError):
        joint = posterior_of(xp, evaluator, groups, question.common, question.known)
        mesh = replace(
            Mesh.for_tail((1 - _LEVEL) / 2), tolerance=_TOLERANCE / 10, most_nodes=_MOST_NODES, checked=False
        )
        grids = Grids(joint, mesh)
        for target in targets if _is_quick(joint) else ():
            found[target.name] = estimate(grids, target, _LEVEL)
    return {name: each for name, each in found.items() if each.error <= _LARGEST_ERROR}


def _is_quick(joint: Joint) -> bool:
    """By size and not by the clock, so that the same command gives the same result."""
    roles, groups = joint.factors[0].roles, joint.groups
    unknown, general = len(roles.separate + roles.common), any(group.others for group in groups)
    nested = unknown if general else roles.marginal.formula().integrals
    values = sum(column.floats.size for group in groups for column in group.columns)
    return not nested or (unknown < 3 and values * _NODES ** (nested > 1 or bool(roles.common)) <= _MOST_WORK)


def _contrast(evaluator: Evaluator, name: str, labels: Sequence[str]) -> Target:
    """A ratio for a parameter that may be any positive number, and otherwise a difference."""
    parameter, terms = (
        evaluator.parameters[evaluator.names.index(name)],
        [Term("parameter", name, g) for g in (0, 1)],
    )
    first, second = (f"{name}[{label}]" for label in labels)
    if (parameter.lower, parameter.upper) == (0, np.inf):
        return Target(f"{first}/{second}", tuple(terms), np.divide)
    return Target(f"{first} - {second}", tuple(terms), np.subtract)
