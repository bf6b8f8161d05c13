"""Censoring that an option states, and that the values themselves do not show."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Array, Integers
from derive.runtime.data.group import Group


def rounded_to(groups: Sequence[Group], resolution: object) -> tuple[Group, ...]:
    """Each exact value x becomes the interval from x - resolution/2, or its entry, to x + resolution/2."""
    step = exact(resolution, "--resolution")
    if step <= 0:
        raise DeriveError(f"--resolution takes a step above 0, such as 1 or 0.1, not {plain(step)}.")
    return tuple(_rounded(group, step / 2) for group in groups)


def _rounded(group: Group, half: Fraction) -> Group:
    values, counts, entries = group.failures, group.failure_counts, group.failure_entries
    counts = _each(values, counts)
    if values.ndim > 1:
        lower, upper = values.astype(float) - float(half), values.astype(float) + float(half)
        if (lower == upper).any():
            raise DeriveError(f"--resolution is finer than the numbers of group {group.label!r} can show.")
    else:
        if entries is None:
            values, places = np.unique(values, return_inverse=True)
            counts = np.bincount(places, counts, len(values)).astype(np.int64)
        centres = np.fromiter(map(Fraction, values.tolist()), object, len(values))
        lower, upper = centres - half, centres + half
    if entries is not None:
        lower = np.maximum(lower, entries)
    is_late = entries is not None or group.interval_entries is not None
    return replace(
        group,
        failures=values[..., :0],
        failure_counts=None,
        failure_entries=None,
        lower=_joined(group.lower, lower),
        upper=_joined(group.upper, upper),
        interval_counts=np.append(_each(group.upper, group.interval_counts), counts),
        interval_entries=_joined(_or_never(group.interval_entries, group.upper), _or_never(entries, upper))
        if is_late
        else None,
    )


def _each(values: Array, counts: Integers | None) -> Integers:
    return np.ones(values.shape[-1], np.int64) if counts is None else counts


def _or_never(entries: Array | None, like: Array) -> Array:
    return np.full(like.shape, -np.inf) if entries is None else entries


def _joined(first: Array, second: Array) -> Array:
    batch = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    return np.concatenate([np.broadcast_to(part, (*batch, part.shape[-1])) for part in (first, second)], -1)
