"""Lay an integrand's arguments out as rows, one integral each.

A formula is evaluated over a two-dimensional table of cases. A statistic has two axes and a column of
observations has three, with the observations first; an axis of length 1 is broadcast. Arguments may be
nested in lists, tuples, dictionaries, namespaces and points.
"""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Integers, Value
from derive.runtime.floats.ball import Ball, centre, rearrange
from derive.runtime.quadrature.intervals import Point


def leaves(nest: Any) -> Iterator[Value]:
    if isinstance(nest, np.ndarray | Ball):
        yield nest
    elif isinstance(nest, list | tuple):
        for item in nest:
            yield from leaves(item)
    elif isinstance(nest, dict | SimpleNamespace | Point):
        yield from leaves(list((nest if isinstance(nest, dict) else vars(nest)).values()))


def each(function: Callable[[Value], Value], nest: Any) -> Any:
    if isinstance(nest, np.ndarray | Ball):
        return function(nest)
    if isinstance(nest, list | tuple):
        return [each(function, item) for item in nest]
    if isinstance(nest, dict):
        return {name: each(function, item) for name, item in nest.items()}
    return type(nest)(**each(function, vars(nest))) if isinstance(nest, SimpleNamespace | Point) else nest


def table_shape(nest: Any) -> tuple[int, ...]:
    return np.broadcast_shapes((1, 1), *(leaf.shape[-2:] for leaf in leaves(nest)))


def observations(nest: Any) -> int:
    """The length of the longest column."""
    return max([1, *(leaf.shape[0] for leaf in leaves(nest) if len(leaf.shape) == 3)])


def flatten(nest: Any, shape: tuple[int, ...]) -> Any:
    """Turn the table into one line of cases."""

    def move(array: Array) -> Array:
        if array.shape[-2:] == (1, 1):
            return array
        front = array.shape[:-2]
        return np.broadcast_to(array, (*front, *shape)).reshape(*front, 1, shape[0] * shape[1])

    return each(lambda leaf: rearrange(leaf, move), nest)


def take(nest: Any, rows: Integers) -> Any:
    def move(array: Array) -> Array:
        return array if array.shape[-1] == 1 else array.take(rows, axis=-1)

    return each(lambda leaf: rearrange(leaf, move), nest)


def stacked(nest: Any, count: int) -> Array:
    """Every value in flattened arguments, in the shape (values, count)."""
    parts = [centre(leaf).reshape(-1, leaf.shape[-1]) for leaf in leaves(nest)]
    return np.concatenate(
        [np.broadcast_to(part, (len(part), count)) for part in parts] or [np.empty((0, count))]
    )
