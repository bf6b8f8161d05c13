"""Every way to a marginal: when it applies and what it costs. The cheapest that applies is taken.

The plan asks this list how many training samples it can afford, `evidence.py` and `training.py` ask it what
to run, and the result names what ran. A way that checks its own error hands the cases that fail the check
to `QUADRATURE`. Costs are in microseconds, measured on the catalogue's models to about a factor of three:
they decide only between ways that give the same answer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from derive.runtime.hypotheses.factors import Factor, Roles
from derive.runtime.marginals.expansion import MOST_GROUPS as MOST_EXPANDED_GROUPS
from derive.runtime.marginals.general import GENERAL, formula_for
from derive.runtime.marginals.shared_panels import Nesting, nesting_of


@dataclass(frozen=True)
class Job:
    """Marginals that are wanted together: several factors of the whole data, or one of training samples."""

    factors: Sequence[Factor]
    # Data sets, times training samples if there are any.
    cases: int
    # The observations that the factors' groups have in one case.
    points: int
    # For training samples, how many observations each cell of the factor has. None for the whole data.
    sizes: tuple[int, ...] | None = None
    kind: str = "complete"
    # In mpmath, or where a divergence must be told from a slow tail, no grid is shared and no table is read.
    careful: bool = False
    # How many powers of the likelihood are wanted.
    powers: int = 1
    # How many of the points are in columns long enough to condense.
    long: int = 0

    @property
    def roles(self) -> Roles:
        return self.factors[0].roles

    @cached_property
    def depth(self) -> int:
        """How many quadratures are nested in the general formula."""
        return max(formula_for(roles, self.kind).integrals for roles in {f.roles for f in self.factors})

    @cached_property
    def groups(self) -> int:
        return len({group for factor in self.factors for group in factor.groups})

    @cached_property
    def kinds_of_call(self) -> int:
        return len({(factor.roles, len(factor.cells)) for factor in self.factors})

    @cached_property
    def nesting(self) -> Nesting | None:
        """An order of integration that serves every factor. One with nothing common can take any."""
        led = {factor.roles for factor in self.factors if factor.roles.common} or {self.roles}
        return nesting_of(led.pop(), self.kind, self.sizes is not None) if len(led) == 1 else None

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
    held = sum(len(factor.groups) for factor in job.factors) / job.groups
    each = padding * job.powers * 0.01 * (held * job.points + 10 * len(job.factors)) * 100**job.depth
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


def _can_stack(job: Job) -> bool:
    return job.sizes is None and job.kind != GENERAL and job.powers * len(job.factors) > job.kinds_of_call


def _has_one_grid(job: Job) -> bool:
    if job.sizes is not None or job.careful or job.kind == GENERAL or job.depth != 1:
        return False
    return all(factor.roles == job.roles for factor in job.factors) and bool(job.roles.marginal.log_prior)


def _of_one_grid(job: Job) -> Cost:
    """It takes more nodes than any one integral, but each serves both fractions and every factor."""
    return Cost(2000 + 1000 * job.groups, 0.5 * (job.points + 10 * len(job.factors)), 1)


def _has_panels(job: Job) -> bool:
    """One integral of the whole data is quick enough by itself."""
    worthwhile = job.depth > (0 if job.sizes is not None else 1) and not job.careful
    return worthwhile and job.nesting is not None


def _of_panels(job: Job) -> Cost:
    if job.sizes is not None:
        return Cost(20_000, 2, 1) if job.depth == 1 else Cost(100_000, 200, 2)
    return Cost(
        job.powers * 20_000 * (3 + job.groups), job.powers * 100 * (job.points + 10 * len(job.factors)), 2
    )


def _can_condense(job: Job) -> bool:
    if not job.long or job.cases > 1 or job.careful or not job.depth:
        return False
    evaluator = job.roles.evaluator
    smooth = evaluator.axes and not any(axis.kinked for axis in evaluator.axes.values())
    return bool(smooth and evaluator.regular and not evaluator.support.discrete)


def _of_condensed(job: Job) -> Cost:
    """Two runs of the best other way, on about 200 points a group."""
    fewer = replace(job, points=job.points - job.long + 200 * job.groups, long=0)
    cost = choose(fewer).cost(fewer)
    return Cost(2 * cost.setup + 10_000 * job.groups, 2 * cost.each_case + 0.5 * job.long, cost.depth)


CLOSED_FORM = Strategy(
    "closed form", lambda job: not job.depth, lambda job: _by_formula(job, job.powers * len(job.factors))
)
QUADRATURE = Strategy("quadrature", lambda job: job.depth > 0, CLOSED_FORM.cost)
# As many points as parameters, under an invariant prior: the marginal follows from pivots.
PIVOTS = Strategy("pivots", _is_minimal, lambda _: Cost(50, 0.05))
# An alternating sum of 2^groups powers. See expansion.py.
EXPANSION = Strategy("expansion", _has_expansion, lambda job: Cost(200, 0.02 * 2 ** len(job.sizes or ())))
# By invariance, the marginal of a pair is a function of its ratio, which is fitted once.
PAIR_TABLE = Strategy("pair table", _is_invariant_pair, lambda _: Cost(15_000, 0.05))

# Marginals of one kind are padded to one length, and made in one call.
STACKED = Strategy("stacked", _can_stack, lambda job: _by_formula(job, job.kinds_of_call, padding=1.5))
# For a batch: one parameter, every pooling of the groups and every fraction on one grid. See shared_grid.py.
SHARED_GRID = Strategy("shared grid", _has_one_grid, _of_one_grid)
# Terms that recur are evaluated once per panel. See shared_panels.py.
SHARED_PANELS = Strategy("shared panels", _has_panels, _of_panels)
# Long columns are replaced by Gauss rules of their own values. See condensed.py.
CONDENSED = Strategy("condensed", _can_condense, _of_condensed)

STRATEGIES = (
    CLOSED_FORM,
    PIVOTS,
    EXPANSION,
    PAIR_TABLE,
    QUADRATURE,
    STACKED,
    SHARED_GRID,
    SHARED_PANELS,
    CONDENSED,
)


def choose(job: Job) -> Strategy:
    def total(strategy: Strategy) -> float:
        cost = strategy.cost(job)
        return cost.setup + job.cases * cost.each_case

    return min((strategy for strategy in STRATEGIES if strategy.applies(job)), key=total)
