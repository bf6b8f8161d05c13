"""The posterior distribution of a target, by refining a grid of normal scores.

Take the unknowns one after another, and give each the normal score of its conditional distribution function
(Rosenblatt's transformation). The scores are independent standard normal whatever the model and the data,
so one grid suits every posterior, and field.py does the rest. Each axis is refined until leaving out every
other node of it no longer matters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import prod, sqrt
from operator import methodcaller
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from derive.estimates.field import Field, normal_weights
from derive.estimates.joint import Conditional, Joint, Variable
from derive.estimates.targets import Target
from derive.estimates.terms import map_point
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Mask
from derive.runtime.quadrature.intervals import Point

_MOST_UNKNOWN = 1e-3
_MOST_NODES = 10_000_000
# Rows times observations in one conditional distribution. The rows are never held below what a fine grid has.
_MOST_WORK, _FEWEST_ROWS, _MOST_ROWS = 1_000_000, 4500, 20_000
# Settings of a group's parameters at which a mean, a quantile or a survival probability is found.
_MOST_SOLVED = 70_000
# An error this large may show a poor pivot. By the third grid a smooth function has all but settled.
_TRIAL_ROUNDS, _WORTH_ANOTHER_PIVOT = 3, 30
_TRIAL_SCORES = np.arange(-3.0, 4.0)


@dataclass(frozen=True)
class Mesh:
    # The scores run from -reach to reach, at first in this many steps, and twice as many for the pivot.
    reach: float
    steps: int
    # Of a probability in a conditional distribution.
    tolerance: float
    most_nodes: int = _MOST_NODES
    # Whether every conditional distribution is checked against its marginal.
    checked: bool = True

    @classmethod
    def for_tail(cls, tail: float) -> "Mesh":
        """For six digits of a quantile with this probability beyond it. It leaves out e^-18 of that."""
        return cls(sqrt(float(ndtri(tail)) ** 2 + 36), 32, max(2e-9 * tail, 1e-14))


# For plots and for coverage, where a thousandth of the probability cannot be seen.
ROUGH = Mesh(4.4, 16, 1e-6)


class Grids:
    """Lays out targets of one posterior, and keeps the conditional distributions that they share."""

    def __init__(self, joint: Joint, mesh: Mesh) -> None:
        self.joint, self.mesh = joint, mesh
        self._kept: dict[object, Conditional] = {}
        self._points: dict[object, Point] = {}

    def _chains(self, target: Target) -> dict[Variable, list[Variable]]:
        """The orders in which the unknowns can be held, by the last, which is the pivot."""
        joint, names = self.joint, self.joint.evaluator.names
        own = [
            joint.variable(name, term.group)
            for term in (*target.terms, *(joint.log_tilt.terms if joint.log_tilt else ()))
            for name in term.parameters(names)
            if name not in joint.known
        ]
        needed = list(dict.fromkeys([*(other for each in own for other in joint.conditions(each)), *own]))
        pivots = [each for each in needed if each.cell is not None] or needed
        if prod(_steps(len(needed), self.mesh)) > _MOST_NODES:
            raise DeriveError(
                f"{target.name!r} depends on {len(needed)} unknown parameters, which is more than can be "
                "integrated over. Make some --common or --known."
            )
        return {pivot: [*(each for each in needed if each != pivot), pivot] for pivot in pivots}

    def _pull(self, target: Target, chain: Sequence[Variable]) -> float:
        """The least that a unit of the pivot's score moves the target.

        A strong pivot leaves a slow function of the other scores. One with a hard edge stops moving the
        target there, and would leave a corner.
        """
        values = self._evaluate(target, chain, [*[np.zeros(1)] * (len(chain) - 1), _TRIAL_SCORES])[0]
        moves = np.diff(values[len(values) // 2].ravel())
        return float(np.nan_to_num(max(moves.min(), (-moves).min(), 1e-6 * np.abs(moves).max()), posinf=0))

    def _evaluate(
        self, target: Target, chain: Sequence[Variable], scores: Sequence[Floats]
    ) -> tuple[Floats, Floats | None, Floats]:
        """The target and the prior's tilt on the grid, and the error of a probability in each data set."""
        joint, points, error = self.joint, dict[Variable, Point](), np.zeros(self.joint.sets)
        for axis, variable in enumerate(chain):
            before = _bearing_on(chain, axis)
            shape = (joint.sets, *(len(z) if at in before else 1 for at, z in enumerate(scores)))
            weights = normal_weights([scores[at] for at in before]).ravel()
            key = (variable, *((chain[at], len(scores[at])) for at in before))
            if key not in self._kept:
                held = {chain[at].name: map_point(points[chain[at]], partial(_line, shape)) for at in before}
                # A row that counts for little need not be so exact.
                tolerance = np.minimum(self.mesh.tolerance * weights.max() / weights, 1e-4)
                self._kept[key] = joint.conditional(
                    variable, held, np.tile(tolerance, joint.sets), self.mesh.checked
                )
            found = self._kept[key]
            error += np.fmin(found.error, 1).reshape(joint.sets, -1) @ weights
            laid = (*shape[: axis + 1], len(scores[axis]), *shape[axis + 2 :])
            if (place := (key, len(scores[axis]))) not in self._points:
                u = found.distributions.quantiles(ndtr(scores[axis]))
                self._points[place] = map_point(joint.place(variable, found.interval, u.T)[0], np.transpose)
            points[variable] = map_point(self._points[place], methodcaller("reshape", laid))

        def point_of(name: str, group: int) -> Point:
            if name in joint.known:
                return Point(np.array(float(joint.known[name])))
            return points[joint.variable(name, group)]

        values = target.evaluate(joint.xp, joint.evaluator, point_of)
        shape, tilt = (len(values), *map(len, scores)), None
        if joint.log_tilt:
            logs = joint.log_tilt.evaluate(joint.xp, joint.evaluator, point_of)
            tilt = np.broadcast_to(
                np.exp(logs - logs.max(axis=tuple(range(1, logs.ndim)), keepdims=True)), shape
            )
        return np.broadcast_to(values, shape), tilt, error

    def refined(self, target: Target, judge: Callable[["Laid"], Floats]) -> list["Laid"]:
        """A grid for each of some questions. Cost may stop it short of what is wanted.

        `judge` gives errors in units of what is allowed, in the shape (questions, axes). The pull is measured
        at the centre. In a tail another unknown may be what moves the target, and of two that end at an edge,
        each leaves a corner on one side only. So a rival is tried, and each question keeps the better.
        """

        def lay(chain: Sequence[Variable], steps: list[int]) -> _Trial:
            scores = [np.linspace(-self.mesh.reach, self.mesh.reach, count + 1) for count in steps]
            laid = Laid.of(target, scores, *self._evaluate(target, chain, scores))
            return _Trial(chain, steps, laid, judge(laid))

        def finer(trial: _Trial, questions: Mask) -> _Trial:
            steps = self._finer_steps(target, trial, trial.errors[questions].max(axis=0, initial=0.0))
            return trial if steps == trial.steps else lay(trial.chain, steps)

        chains = self._chains(target)
        chain, *others = chains.values()
        chain = max(chains.values(), key=partial(self._pull, target)) if others else chain
        trials = [lay(chain, _steps(len(chain), self.mesh))]
        for left in reversed(range(_TRIAL_ROUNDS)):
            errors = trials[0].errors.max(axis=0)[:-1]
            if len(trials) == 1 and errors.max(initial=0.0) > _WORTH_ANOTHER_PIVOT:
                rival = chains.get(chain[int(errors.argmax())])
                trials += [lay(rival, _steps(len(chain), self.mesh))] if rival else []
            poor = np.array([trial.errors[:, :-1].max(axis=1, initial=1.0) for trial in trials])
            if left:
                trials = list(map(finer, trials, poor <= _WORTH_ANOTHER_PIVOT * poor.min(axis=0)))
        best = poor.argmin(axis=0)
        for at, trial in enumerate(trials):
            while (trial := finer(trial, best == at)) is not trials[at]:
                trials[at] = trial
        return [trials[at].laid for at in best]

    def _finer_steps(self, target: Target, trial: "_Trial", errors: Floats) -> list[int]:
        steps, first = trial.steps, _steps(len(trial.chain), self.mesh)
        for axis in np.argsort(-errors)[: (errors > 1).sum()]:
            # An error that has outlived two halvings comes from a corner, and falls as the step squared.
            stubborn = steps[axis] >= 4 * first[axis] and axis < len(steps) - 1
            for _ in range(int(np.clip(np.log2(errors[axis]) // 2, 1, 3)) if stubborn else 1):
                finer = [count * (2 if at == axis else 1) for at, count in enumerate(steps)]
                steps = finer if self._affordable(target, trial.chain, finer) else steps
        return steps

    def _affordable(self, target: Target, chain: Sequence[Variable], steps: Sequence[int]) -> bool:
        for axis, variable in enumerate(chain):
            rows = self.joint.sets * prod(steps[at] for at in _bearing_on(chain, axis))
            if rows > np.clip(_MOST_WORK / self.joint.observations(variable), _FEWEST_ROWS, _MOST_ROWS):
                return False
            if rows * steps[axis] > _MOST_SOLVED and any(term.kind != "parameter" for term in target.terms):
                return False
        return self.joint.sets * prod(steps) <= self.mesh.most_nodes and max(steps) <= _MOST_ROWS


class _Trial(NamedTuple):
    chain: Sequence[Variable]
    steps: list[int]
    laid: "Laid"
    errors: Floats


def _bearing_on(chain: Sequence[Variable], axis: int) -> list[int]:
    """The earlier axes on which this one's distribution depends: common ones, and those of its own cell."""
    own = chain[axis]
    return [at for at in range(axis) if chain[at].factor == own.factor and chain[at].cell in (None, own.cell)]


def _steps(unknowns: int, mesh: Mesh) -> list[int]:
    steps = mesh.steps if unknowns <= 4 else 16
    return [*[steps] * (unknowns - 1), 2 * steps]


def _line(shape: tuple[int, ...], array: Floats) -> Floats:
    return np.broadcast_to(array, shape).reshape(1, -1)


@dataclass(frozen=True, eq=False)
class Laid:
    """A target on a grid. One that is never negative is held as its logarithm, which is smoother."""

    field: Field
    in_logs: bool
    # Of a probability: from the conditional distributions, and from nodes at which the target is not known.
    doubt: Floats

    @classmethod
    def of(
        cls, target: Target, scores: Sequence[Floats], values: Floats, tilt: Floats | None, error: Floats
    ) -> "Laid":
        in_logs = not (values < 0).any()
        field = Field(np.log(values) if in_logs else np.ascontiguousarray(values), scores, tilt)
        unknown = field.share(np.isnan(field.values))
        if unknown.max() > _MOST_UNKNOWN:
            raise DeriveError(
                f"{target.name!r} has no real value, or none that float64 can find, with posterior "
                f"probability {unknown.max():.2g}. Look for the root or logarithm of what may be negative, "
                "or a mean that may be infinite."
            )
        if tilt is not None:
            # A tilt can push probability past the reach of the scores, and then the rim holds some too.
            rim = np.pad(np.zeros([len(z) - 2 for z in scores], dtype=bool), 1, constant_values=True)
            error = error + field.share(rim)
        return cls(field, in_logs, error + unknown)

    def inward(self, values: Floats) -> Floats:
        return np.log(np.maximum(values, 0)) if self.in_logs else values

    def outward(self, values: Floats) -> Floats:
        return np.exp(values) if self.in_logs else values
