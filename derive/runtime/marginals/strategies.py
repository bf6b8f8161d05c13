"""Every way to a marginal: when it applies and what it costs. The cheapest that applies is taken.

The plan asks this list how many training samples it can afford, `evidence.py` and `training.py` ask it what
to run, and the result names what ran. A way that checks its own error hands the cases that fail the check
to `QUADRATURE`. Costs are in microseconds, measured on the catalogue's models to about a factor of three:
they decide only between ways that give the same answer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.expansion import MOST_GROUPS as MOST_EXPANDED_GROUPS


@dataclass(frozen=True)
class Job:
    """Marginals that are wanted together: several factors of the whole data, or one of training samples."""

    factors: Sequence[Factor]
    # Data sets, times training samples if there are any.
    cases: int
    # The observations in one case.
    points: int
    # For training samples, how many observations each cell of the factor has. None for the whole data.
    sizes: tuple[int, ...] | None = None
    kind: str = "complete"
    # In mpmath, or where a divergence must be told from a slow tail, no grid is shared and no table is read.
    careful: bool = False

    @property
    def roles(self) -> Roles:
        return self.factors[0].roles

    @property
    def depth(self) -> int:
        """How many quadratures are nested in the general formula."""
        return max(factor.roles.marginal.formula(self.kind).integrals for factor in self.factors)

    @property
    def is_training(self) -> bool:
        """Whether these are training samples of plain observations, for which closed forms are compiled."""
        return self.sizes is not None and self.kind == "complete"


@dataclass(frozen=True)
class Cost:
    setup: float
    each_case: float
    # How many quadratures are nested in each case.
    depth: int = 0


@dataclass(frozen=True)
class Strategy:
    name: str
    applies: Callable[[Job], bool]
    cost: Callable[[Job], Cost]


def _by_formula(job: Job, calls: int, padding: float = 1.0) -> Cost:
    """Each level of quadrature takes about 50 calls and 100 nodes, and a node costs as much as 10 points."""
    each = len(job.factors) * padding * 0.01 * (job.points + 10) * 100**job.depth
    return Cost(calls * 100 * 50**job.depth, each, job.depth)


def _is_minimal(job: Job) -> bool:
    marginal = job.roles.marginal
    if not job.is_training or job.roles.common or marginal.minimal is None or marginal.needs is None:
        return False
    return job.sizes == (marginal.needs.each,)


def _has_expansion(job: Job) -> bool:
    if not job.is_training or not job.roles.common or job.roles.marginal.expansion is None:
        return False
    return all(job.sizes or ()) and len(job.factors[0].cells) <= MOST_EXPANDED_GROUPS


def _is_invariant_pair(job: Job) -> bool:
    return job.is_training and job.sizes == (2,) and not job.careful and job.roles.marginal.scale_invariant


CLOSED_FORM = Strategy(
    "closed form", lambda job: not job.depth, lambda job: _by_formula(job, len(job.factors))
)
QUADRATURE = Strategy("quadrature", lambda job: job.depth > 0, CLOSED_FORM.cost)
# As many points as parameters, under an invariant prior: the marginal follows from pivots.
PIVOTS = Strategy("pivots", _is_minimal, lambda _: Cost(50, 0.05))
# An alternating sum of 2^groups powers. See expansion.py.
EXPANSION = Strategy("expansion", _has_expansion, lambda job: Cost(200, 0.02 * 2 ** len(job.sizes or ())))
# By invariance, the marginal of a pair is a function of its ratio, which is fitted once.
PAIR_TABLE = Strategy("pair table", _is_invariant_pair, lambda _: Cost(15_000, 0.05))

STRATEGIES = (CLOSED_FORM, PIVOTS, EXPANSION, PAIR_TABLE, QUADRATURE)


def choose(job: Job) -> Strategy:
    def total(strategy: Strategy) -> float:
        cost = strategy.cost(job)
        return cost.setup + job.cases * cost.each_case

    return min((strategy for strategy in STRATEGIES if strategy.applies(job)), key=total)
