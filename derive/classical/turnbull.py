"""The survival curve that no model shapes: the nonparametric maximum of the likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from derive.runtime.base.types import Array, Floats, Integers
from derive.runtime.data.group import Group

# Far below what a plot shows, since the steps left add up to many times the last one.
_SETTLED = 1e-9
_MOST_ROUNDS, _MOST_WORK = 20_000, 50_000_000
# A hazard of 1 would leave units that enter after it nothing to be conditional on.
_HIGHEST_HAZARD = 1 - 1e-12
# The order of ends at one value x: an entry just before it, X >= x, X <= x, and X > x.
_JUST_BEFORE, _FROM, _UP_TO, _AFTER = range(4)


@dataclass(frozen=True)
class Steps:
    """The curve falls to `survival[j]` somewhere between `lower[j]` and `upper[j]`, and is level elsewhere.

    The two are equal at an exact value, and `lower[0]` may be -inf.
    """

    lower: Floats
    upper: Floats
    survival: Floats
    converged: bool


def turnbull(groups: Sequence[Group]) -> Steps:
    """Turnbull's estimate for the pooled units of one data set; Kaplan and Meier's where that applies.

    Mass can only lie where a lower end is next followed by an upper end or an entry. Each round shares
    every failure out among such places within its ends, in proportion to their masses. That gives the
    expected failures d and units at risk r in each, and the curve is the product of 1 - d/r. It is an EM
    algorithm in the hazards, so late entry only changes r, and exact values are settled in one round.
    With late entry the curve is conditional on lasting to the earliest entry.
    """
    starts, ends, failed, running, entries = _events(groups)
    keys = np.concatenate([starts, ends, running[:, :2], entries[:, :2]])
    distinct, ranks = np.unique(keys[:, 0] + 0.0, return_inverse=True)
    marks, places = np.unique(4 * ranks + keys[:, 1].astype(np.int64), return_inverse=True)
    opens = np.isin(marks % 4, (_FROM, _AFTER))
    spots = np.flatnonzero(opens[:-1] & ~opens[1:])
    # For each end, how many places lie wholly before it.
    before = np.searchsorted(spots, places)
    first, last, left_at, entered_at = np.split(before, np.cumsum([len(starts), len(ends), len(running)]))
    size = len(spots) + 1
    present = np.cumsum(
        np.bincount(entered_at, entries[:, 2], size) - np.bincount(left_at, running[:, 2], size)
    )
    survival, converged = np.linspace(1, 0, size + 1)[:-1], False
    for _ in range(min(_MOST_ROUNDS, 2 + _MOST_WORK // (len(failed) + size))):
        shares = failed / np.maximum(survival[first] - survival[last], 1e-290)
        cover = np.cumsum(np.bincount(first, shares, size) - np.bincount(last, shares, size))[:-1]
        expected = np.maximum(-np.diff(survival) * cover, 0)
        at_risk = present[:-1] - np.cumsum(expected) + expected
        hazard = np.minimum(expected / np.maximum(at_risk, 1e-290), _HIGHEST_HAZARD)
        earlier, survival = survival, np.r_[1.0, np.cumprod(1 - hazard)]
        if converged := bool(np.abs(survival - earlier).max() < _SETTLED):
            break
    falls = -np.diff(survival) > 10 * _SETTLED * survival[:-1]
    lower, upper = (distinct[marks[at] // 4][falls] for at in (spots, spots + 1))
    return Steps(lower, upper, survival[1:][falls], converged)


def _events(groups: Sequence[Group]) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Rows of (value, order): the failures' two ends, and their counts; then censorings and entries,
    with a count in each row."""
    starts, ends, running, entries = [], [], [], []
    for g in groups:
        never = np.full(len(g.left), -np.inf)
        for lower, order, upper, counts, entered in (
            (g.failures, _FROM, g.failures, g.failure_counts, g.failure_entries),
            (never, _AFTER, g.left, g.left_counts, None),
            (g.lower, _AFTER, g.upper, g.interval_counts, g.interval_entries),
            (g.censored, _AFTER, None, g.censored_counts, g.censored_entries),
        ):
            entered = np.full(len(lower), -np.inf) if entered is None else entered
            is_at_once = (entered == lower) & (order == _FROM)
            entries.append(_rows(entered, np.where(is_at_once, _JUST_BEFORE, _UP_TO), counts))
            if upper is None:
                running.append(_rows(lower, order, counts))
            else:
                starts.append(_rows(lower, order, counts))
                ends.append(_rows(upper, _UP_TO, counts))
    lows, highs = np.concatenate(starts), np.concatenate(ends)
    return lows[:, :2], highs[:, :2], lows[:, 2], np.concatenate(running), np.concatenate(entries)


def _rows(values: Array, order: Integers | int, counts: Integers | None) -> Floats:
    columns = np.broadcast_arrays(values.astype(float), order, 1 if counts is None else counts)
    rows = np.stack(columns, axis=1)
    return np.asarray(rows[rows[:, 2] > 0])
