"""The observations from which a generated class computes its statistics."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from derive.runtime.base.types import Array, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import centre, join, rearrange, spread_over
from derive.runtime.quadrature import rows


class Sample:
    """Columns have the shape (observations, cases, cases). A weight is the fraction times a count of units.

    Where all weights are equal the column of weights has length 1. `count` is the sum of the weights.
    `others` maps each further kind of term in the likelihood to its columns, with the weights last.
    """

    def __init__(
        self,
        xp: Arithmetic,
        failed: tuple[Value, Value, Value],
        censored: tuple[Value, Value, Value] | None = None,
        others: Mapping[str, Sequence[Value]] | None = None,
    ) -> None:
        self.xp, self.others = xp, dict(others or {})
        self.x, self.weight, self.count = failed
        empty: Value = xp.array(np.empty((0, 1, 1)))
        self.censored_x, self.censored_weight, self.censored_count = censored or (
            empty,
            empty,
            xp.constant(0),
        )

    @property
    def terms(self) -> dict[str, Sequence[Value]]:
        """Each kind of term in the likelihood: its columns, then their weights."""
        return {
            "failed": (self.x, self.weight),
            "right": (self.censored_x, self.censored_weight),
            **self.others,
        }

    @cached_property
    def all_count(self) -> Value:
        return self.count + self.censored_count

    @cached_property
    def all_x(self) -> Value:
        return _end_to_end([self.x, self.censored_x], [self.x, self.censored_x])

    @cached_property
    def all_weight(self) -> Value:
        return _end_to_end([self.weight, self.censored_weight], [self.x, self.censored_x])


def only(sample: Any, *names: str) -> Any:
    """The statistics that an integrand reads, of one group or of each, for quadrature to lay out in rows."""
    if isinstance(sample, list | tuple):
        return [only(each, *names) for each in sample]
    return SimpleNamespace(**{name: getattr(sample, name) for name in names})


class Picked:
    """Some cases of a sample, so that statistics are computed once however often a case recurs."""

    def __init__(self, sample: Sample, pick: Callable[[Array], Array]) -> None:
        self._sample, self._pick = sample, pick

    def __getattr__(self, name: str) -> Any:
        value = rows.each(lambda leaf: picked(leaf, self._pick), getattr(self._sample, name))
        setattr(self, name, value)
        return value


class Sharing:
    """A sample, with the power that it takes of a common parameter's factor."""

    def __init__(self, sample: Sample, share: Value) -> None:
        self._sample, self.share = sample, share

    def __getattr__(self, name: str) -> Any:
        return getattr(self._sample, name)


def picked(value: Value, pick: Callable[[Array], Array]) -> Value:
    """Apply `pick` to the cases of a value, unless it is the same in all of them."""
    return value if np.shape(centre(value))[-2:] in ((), (1, 1)) else rearrange(value, pick)


def as_cases(column: Value, positions: Array) -> Value:
    """A sample with many cases per data set: case j takes the values at positions[:, j]."""
    return rearrange(column, lambda array: np.ascontiguousarray(array[positions, :, 0].transpose(0, 2, 1)))


def _end_to_end(columns: list[Value], like: list[Value]) -> Value:
    cases = np.broadcast_shapes(*(column.shape[1:] for column in columns))
    return join(
        [spread_over(column, (other.shape[0], *cases)) for column, other in zip(columns, like, strict=True)]
    )
