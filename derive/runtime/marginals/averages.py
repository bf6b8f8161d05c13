"""The arithmetic mean, the median and the geometric mean of ratios held as logarithms, a row per data set."""

import numpy as np

from derive.runtime.base.types import Array, Floats, Mask
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball
from derive.runtime.floats.medians import middle_pair

# Errors in single ratios up to this are simply passed on.
_SMALL = 2e-10


def log_mean(logs: Floats, errors: Array, proper: Mask) -> Ball:
    _, top, total = _shares(logs, proper)
    value = top + np.log(total / proper.sum(axis=1))
    worst = errors.max(axis=1, where=proper, initial=0.0).astype(float)
    if not (worst <= _SMALL).all():
        worst = _doubts(logs, errors, proper, top + np.log(total)).sum(axis=1)
    return Ball(value, worst + ROUNDOFF * (32 + 2 * np.abs(value)))


def log_median(logs: Floats, errors: Array, proper: Mask) -> Ball:
    value = np.logaddexp(*_middle_pair(logs, proper)) - np.log(2)
    worst = errors.max(axis=1, where=proper, initial=0.0).astype(float)
    if not (worst <= _SMALL).all():
        low, high = (
            np.logaddexp(*_middle_pair(logs + sign * errors, proper)) - np.log(2) for sign in (-1, 1)
        )
        worst = np.maximum(high - value, value - low)
    return Ball(value, worst + ROUNDOFF * (4 + 4 * np.abs(value)))


def log_geometric_mean(logs: Floats, errors: Array, proper: Mask) -> Ball:
    """The mean of the logs, whose error is the mean of theirs."""
    kept, count = np.where(proper, logs, 0.0), proper.sum(axis=1)
    inherited = np.where(proper, errors, 0.0).sum(axis=1, dtype=float)
    return Ball(kept.sum(axis=1) / count, (inherited + 32 * ROUNDOFF * np.abs(kept).sum(axis=1)) / count)


def blurring(method: str, logs: Floats, errors: Array, proper: Mask, tolerance: float) -> Mask:
    """Of one data set's samples, the few whose errors keep the average from the tolerance."""
    if method == "median":
        low, high = _middle_pair(logs - errors, proper)[0], _middle_pair(logs + errors, proper)[1]
        near = (logs + errors >= low) & (logs - errors <= high)
        return np.ravel(proper & near & (errors > tolerance / 2))
    if method == "geometric":
        doubts = np.where(proper, errors, 0.0)[0] / proper.sum()
    else:
        _, top, total = _shares(logs, proper)
        doubts = _doubts(logs, errors, proper, top + np.log(total))[0]
    order = np.argsort(doubts)
    chosen = np.zeros(len(doubts), dtype=bool)
    chosen[order[np.cumsum(doubts[order]) > tolerance / 2]] = True
    return chosen


def standard_error(method: str, logs: Floats, proper: Mask) -> Floats:
    """Of the log of the average, where the samples were drawn at random."""
    count = proper.sum(axis=1)
    if method == "arithmetic":
        shares, _, total = _shares(logs, proper)
        return np.asarray(np.sqrt(np.maximum(np.square(shares).sum(axis=1) / total**2 - 1 / count, 0.0)))
    if method == "geometric":
        return np.asarray(np.where(proper, logs, 0.0).std(axis=1, where=proper) / np.sqrt(count))
    ordered, rows = np.sort(np.where(proper, logs, np.inf), axis=1), np.arange(len(logs))
    # The median's rank has a standard deviation of sqrt(count)/2, so these two are four of them apart.
    low, high = (np.clip(count / 2 + sign * np.sqrt(count), 0, count - 1).astype(int) for sign in (-1, 1))
    return np.asarray((ordered[rows, high] - ordered[rows, low]) / 4)


def dominant_samples(logs: Floats) -> int:
    """How many of the largest ratios it takes to make half of the sum, up to 20."""
    shares = np.exp(logs - logs.max())
    largest = np.sort(np.partition(shares, max(len(shares) - 20, 0))[-20:])[::-1]
    return int(np.searchsorted(np.cumsum(largest), shares.sum() / 2)) + 1


def precise_average(xp: Arithmetic, method: str, logs: Array) -> Array:
    if method == "geometric":
        return np.asarray(logs.sum(keepdims=True) / len(logs))
    if method == "median":
        # Sorting mpmath numbers is slow, and a stable sort of nearly sorted ones is not.
        ordered = sorted(logs[np.argsort(logs.astype(float))])
        logs = np.array([ordered[(len(logs) - 1) // 2], ordered[len(logs) // 2]], dtype=object)
    return np.asarray(xp.log(xp.exp(logs).sum(keepdims=True) / len(logs)))


def _shares(logs: Floats, proper: Mask) -> tuple[Floats, Floats, Floats]:
    shares = np.where(proper, logs, -np.inf)
    top = shares.max(axis=1)
    shares -= top[:, None]
    np.exp(shares, out=shares)
    return shares, top, shares.sum(axis=1)


def _doubts(logs: Floats, errors: Array, proper: Mask, log_total: Floats) -> Floats:
    return np.where(proper, np.exp(logs + errors - log_total[:, None]) * np.minimum(errors, 1.0), 0.0)


def _middle_pair(logs: Floats, proper: Mask) -> tuple[Floats, Floats]:
    values, count = np.where(proper, logs, np.inf), proper.sum(axis=1)
    if (count == count[0]).all() and count[0]:
        return middle_pair(values, int(count[0]))
    values.sort(axis=1)
    rows = np.arange(len(values))
    return values[rows, (count - 1) // 2], values[rows, count // 2]
