"""What is done with a batch of simulated data sets: a test, or the credible intervals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from derive.estimates.grid import ROUGH, Grids
from derive.estimates.request import Request
from derive.estimates.summaries import probabilities_around
from derive.estimates.targets import Target
from derive.loading import load_evaluator
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.bayes.entry import chosen_groups, run_test
from derive.runtime.bayes.options import QuestionOptions
from derive.runtime.quadrature.intervals import Point
from derive.simulation.chunks import Chunk, Outcome
from derive.simulation.design import Cell
from derive.simulation.tally import Tally

# Data sets times values in one batch of posteriors, whose grids all have to fit in memory together.
_MOST_SETS, _MOST_VALUES = 50, 20_000
# A probability with a larger error could be counted on the wrong side often enough to show.
_WORST_ERROR = 1e-3


def _stops(cell: Cell) -> tuple[int, ...] | None:
    return None if cell.failures == cell.sizes else cell.failures


@dataclass(frozen=True)
class Testing:
    """It tallies each method's posterior probabilities."""

    options: QuestionOptions

    def __call__(self, chunk: Chunk, groups: list[Floats]) -> Outcome:
        options: QuestionOptions = {
            **self.options,
            "failures": _stops(chunk.cell),
            "seed": chunk.seed,
            "threads": 1,
        }
        found = run_test(load_evaluator(chunk.model), groups, options, per_group=False)
        tallies = {method: Tally.of(posterior) for method, posterior in found.posterior.items()}
        return Outcome(tallies, warnings=list(found.warnings))


@dataclass(frozen=True)
class Covering:
    """It tallies, for each quantity, whether the true value lies below the interval, in it or above it.

    That needs only the posterior probability below the true value, and never the interval itself.
    """

    request: Request

    def __call__(self, chunk: Chunk, groups: list[Floats]) -> Outcome:
        outcome, step = Outcome(), int(np.clip(_MOST_VALUES // sum(chunk.cell.sizes), 1, _MOST_SETS))
        for first in range(0, len(groups[0]), step):
            outcome.add(Outcome(self._tallies(chunk.cell, [group[first : first + step] for group in groups])))
        return outcome

    def _tallies(self, cell: Cell, values: list[Floats]) -> dict[str, Tally]:
        request, tallies, tail = self.request, {}, (1 - self.request.level) / 2
        groups = chosen_groups(values, {"failures": _stops(cell)})[0]
        with float64(1e-8) as xp:
            grids = Grids(request.posterior(xp, groups), ROUGH)
            for target in request.targets():
                true = true_value(request, target, cell.true)
                under, up_to, error = probabilities_around(grids, target, true)
                if not (error <= _WORST_ERROR).all():
                    raise DeriveError(
                        f"The posterior of {target.name!r} cannot be found well enough in float64."
                    )
                below, above = up_to < tail, under > 1 - tail
                tallies[target.name] = Tally.of(
                    np.stack([below, ~below & ~above, above], axis=1).astype(float)
                )
        return tallies


def true_value(request: Request, target: Target, true: Mapping[str, tuple[float, ...]]) -> float:
    with float64() as xp:
        value = target.evaluate(
            xp, request.evaluator, lambda name, group: Point(np.full((1, 1), true[name][group]))
        )
    if not np.isfinite(value).all():
        raise DeriveError(
            f"{target.name!r} has no finite value at the --true values, so nothing can cover it."
        )
    return float(value.item())
