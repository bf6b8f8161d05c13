"""The intrinsic prior from its definition: training samples are drawn, and put to the compiled marginals."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import sympy as sp

from derive.runtime.base.types import Floats
from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.expressions.rewrites import stabilise
from derive.theory.cases import log_marginals
from derive.theory.tools.calculus import ordinary
from derive.theory.tools.floats import Numbers, from_line
from derive.theory.tools.space import Space

# By the depth of the marginals' quadratures. A thousand evenly spread points give an average to about 1%.
_DRAWS = (8192, 1024, 64)
# A grid over the line closes in, a few times, on where the density is within e^16 of its peak.
_GRID, _FURTHEST, _ZOOMS, _NEGLIGIBLE, _MOST_COUNTS = 193, 300.0, 4, 16.0, 2000
_WALKERS, _BURN_IN, _APART, _SNAPSHOTS = 128, 70, 8, 4


def even_points(count: int, dimensions: int) -> Floats:
    """In the unit cube: multiples of the powers of the root of r^(d + 1) = r + 1, modulo 1."""
    root = 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (dimensions + 1))
    return np.asarray((0.5 + np.outer(np.arange(1, count + 1), root ** -np.arange(1.0, dimensions + 1))) % 1)


def average(values: Floats, axis: tuple[int, ...] | None = None) -> Floats:
    """Of those that are not NaN; NaN if all are."""
    return np.asarray(np.nansum(values, axis) / (~np.isnan(values)).sum(axis))


def standard_error(values: Floats) -> float:
    """Of `average`, if the draws were random."""
    return float(np.sqrt(average((values - average(values)) ** 2) / values.shape[-1]))


class Trials:
    """Parameters are `Numbers` of the shape (points,), and a sample has an array (points, values) a group."""

    def __init__(
        self, space: Space, prior: sp.Expr, candidates: Sequence[Candidate], shares: Sequence[Sequence[int]]
    ) -> None:
        self.space, self.prior, self._candidates, self._shares = space, ordinary(prior), candidates, shares
        nested = max(f.roles.marginal.formula().integrals for c in candidates for f in c.factors)
        self.draws = _DRAWS[min(nested, 2)]
        # Whether a sample was met whose marginal is infinite.
        self.improper = False

    def log_density(self, space: Space, group: str | None, at: Numbers, x: Floats) -> Floats:
        support, values = space.model.support, at.extended({space.model.x: x})
        lower, upper = (values.rough(space.in_group(end, group)) for end in (support.lower, support.upper))
        log = values.rough(space.in_group(self._log, group))
        return np.where((x >= lower) & (x <= upper) & (log < np.inf), log, -np.inf)

    @cached_property
    def _log(self) -> sp.Expr:
        return stabilise(self.space.derivation.density.log)

    def quantiles(self, group: str | None, at: Numbers, levels: Floats) -> Floats:
        """For levels of the shape (points, any). The distribution function is tabulated where it has mass."""
        model, count = self.space.model, len(levels)
        lower, upper = (
            at.rough(self.space.in_group(e, group)) for e in (model.support.lower, model.support.upper)
        )
        if model.discrete:
            grid = lower + np.arange(_MOST_COUNTS)[:, None]
            totals = np.exp(self.log_density(self.space, group, at, grid)).cumsum(axis=0)
            return np.array(
                [lower[i] + np.searchsorted(totals[:, i], levels[i] * totals[-1, i]) for i in range(count)]
            )
        start, end = np.full(count, -_FURTHEST), np.full(count, _FURTHEST)
        for _ in range(_ZOOMS):
            grid = np.linspace(start, end, _GRID)
            x, log = from_line(grid, lower, upper)
            log = log + self.log_density(self.space, group, at, x)
            heavy, step = log >= log.max(axis=0) - _NEGLIGIBLE, grid[1] - grid[0]
            start, end = (
                np.where(heavy, grid, far).min(axis=0) if far > 0 else np.where(heavy, grid, far).max(axis=0)
                for far in (np.inf, -np.inf)
            )
            start, end = start - step, end + step
        masses = np.exp(log - log.max(axis=0))
        totals = masses.cumsum(axis=0) - masses / 2
        s = np.array(
            [np.interp(levels[i] * masses[:, i].sum(), totals[:, i], grid[:, i]) for i in range(count)]
        )
        return from_line(s, lower[:, None], upper[:, None])[0]

    def drawn(self, at: Numbers, each: int, alike: bool = True) -> list[list[Floats]]:
        """For each way of sharing it, `each` training samples a point: if `alike`, at the same levels."""
        count, found = at.shape[0], []
        for share in self._shares:
            levels = even_points(each * (1 if alike else count), sum(share)).reshape(-1, each, sum(share))
            parts = np.split(
                np.broadcast_to(levels, (count, each, sum(share))), np.cumsum(share)[:-1], axis=2
            )
            values = (
                self.quantiles(g, at, p.reshape(count, -1))
                for g, p in zip(self.space.groups, parts, strict=True)
            )
            found.append([x.reshape(count * each, -1) for x in values])
        return found

    def log_marginals(self, sample: Sequence[Floats]) -> Floats:
        """NaN where a sample has no finite marginal: `derive test` leaves those out."""
        logs = log_marginals(self._candidates, sample)
        logs = np.where(self._outside_null(sample)[:, None] & [True, False], -np.inf, logs)
        self.improper |= self.space.model.discrete and bool((logs == np.inf).any())
        return np.where((logs < np.inf).all(axis=1, keepdims=True), logs, np.nan)

    def _outside_null(self, sample: Sequence[Floats]) -> Floats:
        """A compiled marginal takes its data to respect a fixed edge. A sample drawn under H2 need not."""
        model, values = self.space.model, np.hstack(sample)
        fixed = self._candidates[0].hypothesis.fixed
        given = Numbers({model.parameter(name).symbol: float(value) for name, value in fixed.items()})
        # An edge that holds an unknown is NaN here, and excludes nothing.
        lower, upper = (given.rough(end) for end in (model.support.lower, model.support.upper))
        return np.asarray(((values < lower) | (values > upper)).any(axis=1))

    def ratios(self, samples: Sequence[Sequence[Floats]]) -> Floats:
        """m1/m2, in the shape (shares, samples)."""
        return np.array([np.exp(-np.diff(self.log_marginals(sample))[:, 0]) for sample in samples])

    def gap(self, truth: Numbers, size: int) -> tuple[float, float]:
        """log B under the intrinsic prior, less the arithmetic intrinsic log B, for `size` values a group.

        The data are the model's quantiles at `truth`. Both factors are m2/m1 times an average of m1/m2 over
        training samples: those within the data, and those drawn under draws from the posterior. The second
        result is the standard error that random draws would have, which even ones better.
        """
        levels = (np.arange(size)[None] + 0.5) / size
        data = [self.quantiles(group, truth, levels)[0] for group in self.space.groups]
        within = []
        for share in self._shares:
            ranks = np.split(
                (even_points(self.draws, sum(share)) * size).astype(int), np.cumsum(share)[:-1], axis=1
            )
            apart = np.all([(np.diff(np.sort(part)) > 0).all(axis=1) for part in ranks], axis=0)
            within.append(
                average(self.ratios([[x[part[apart]] for x, part in zip(data, ranks, strict=True)]]))
            )
        posterior = self._posterior(truth, data)
        drawn = self.ratios(self.drawn(posterior, self.draws // posterior.shape[0], alike=False))
        error = standard_error(drawn) / average(drawn)
        return float(np.log(average(drawn) / np.mean(within))), float(error)

    def _posterior(self, truth: Numbers, data: Sequence[Floats]) -> Numbers:
        """By Metropolis steps along the differences between walkers, which need no tuning."""
        space, random = self.space, np.random.default_rng(0)

        def log_posterior(walkers: Floats) -> Floats:
            at = Numbers(dict(zip(space.symbols, walkers, strict=True)))
            parts = (
                self.log_density(space, g, at, x[:, None]).sum(axis=0)
                for g, x in zip(space.groups, data, strict=True)
            )
            log = sum(parts) + at.rough(sp.log(self.prior))
            return np.where(space.holds(at) & ~np.isnan(log), log, -np.inf)

        centre = np.array([truth.values[symbol] for symbol in space.symbols])
        spread = np.array([space.deviation(truth, symbol) for symbol in space.symbols]) / np.sqrt(
            len(data[0])
        )
        walkers, kept = centre + spread * random.uniform(-1, 1, (len(centre), _WALKERS)), []
        heights = log_posterior(walkers)
        for step in range(1, _BURN_IN + _APART * _SNAPSHOTS + 1):
            apart = random.permutation(walkers, axis=1) - random.permutation(walkers, axis=1)
            proposed = walkers + 1.2 / np.sqrt(len(centre)) * apart
            new = log_posterior(proposed)
            moves = np.log(random.random(_WALKERS)) + heights < new
            walkers, heights = np.where(moves, proposed, walkers), np.where(moves, new, heights)
            kept += [walkers] * (step > _BURN_IN and (step - _BURN_IN) % _APART == 0)
        return Numbers(dict(zip(space.symbols, np.hstack(kept)[:, : self.draws], strict=True)))
