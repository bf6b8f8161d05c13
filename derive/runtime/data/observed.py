"""Groups as the evaluators need them: a line of data sets each, checked against the support."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from typing import Self

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.runtime.base.types import Array, Floats, Integers, Mask, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball

# Within these sizes nothing overflows, so an infinite marginal is a divergent one.
_ORDINARY = (1e-30, 1e30)


@dataclass(frozen=True)
class Column:
    """Arrays have the shape (data sets, values)."""

    given: Array
    floats: Floats
    counts: Integers | None
    # Where float64 is not the number given.
    rounded: Mask | None

    @property
    def units(self) -> int:
        return int(self.floats.shape[1] if self.counts is None else self.counts.sum())

    def take(self, rows: slice | Integers) -> Self:
        rounded = None if self.rounded is None else self.rounded[rows]
        return replace(self, given=self.given[rows], floats=self.floats[rows], rounded=rounded)

    def lift(self, xp: Arithmetic) -> Value:
        """In the shape (values, data sets, 1)."""
        if xp.precise:
            return xp.data(self.given.T[:, :, None])
        values = np.ascontiguousarray(self.floats.T)[:, :, None]
        return Ball(
            values, 0.0 if self.rounded is None else ROUNDOFF * np.abs(values) * self.rounded.T[:, :, None]
        )


@dataclass(frozen=True)
class Observed:
    label: str
    failures: Column
    censored: Column
    # The columns of each further kind of term in `contract.terms`. The first column has the counts.
    others: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)

    def take(self, rows: slice | Integers) -> Self:
        others = {
            kind: tuple(column.take(rows) for column in columns) for kind, columns in self.others.items()
        }
        return replace(
            self, failures=self.failures.take(rows), censored=self.censored.take(rows), others=others
        )


def observe(groups: Sequence[Group]) -> tuple[list[Observed], tuple[int, ...]]:
    """The groups with their batch axes made one, and the shape that those axes had."""
    shape = np.broadcast_shapes(
        *(part.shape[:-1] for group in groups for part in (group.failures, group.censored))
    )

    def column(values: Array, counts: Integers | None, label: str) -> Column:
        if counts is not None:
            values, counts = values[..., counts > 0], counts[counts > 0]
        given = np.broadcast_to(values, (*shape, values.shape[-1])).reshape(
            int(np.prod(shape)), values.shape[-1]
        )
        if given.dtype != object:
            return Column(given, np.asarray(given, dtype=float), counts, None)
        try:
            floats = given.astype(float)
        except OverflowError:
            floats = np.full(given.shape, np.inf)
        rounded = np.asarray(given != floats.astype(object), dtype=bool)
        if not np.isfinite(floats).all() or (rounded & (np.abs(floats) < 1e-307)).any():
            raise DeriveError(f"Group {label!r} has a value beyond 1e-307 to 1e308 in size. Use other units.")
        return Column(given, floats, counts, rounded if rounded.any() else None)

    observed = [
        Observed(
            g.label,
            column(g.failures, g.failure_counts, g.label),
            column(g.censored, g.censored_counts, g.label),
        )
        for g in groups
    ]
    return observed, shape


def has_ordinary_size(groups: Sequence[Observed], row: int) -> bool:
    sizes = np.abs(np.concatenate([part.floats[row] for g in groups for part in (g.failures, g.censored)]))
    return bool(((sizes == 0) | ((sizes > _ORDINARY[0]) & (sizes < _ORDINARY[1]))).all())


def is_plain(groups: Sequence[Observed], row: int) -> bool:
    """Whether a marginal that is infinite in float64 must be so in exact arithmetic too."""
    failures = [group.failures for group in groups]
    exact, rounded = (
        {v for c in failures for v in getattr(c, name)[row].tolist()} for name in ("given", "floats")
    )
    return len(exact) == len(rounded) and has_ordinary_size(groups, row)


def check_support(evaluator: Evaluator, fixed: Mapping[str, Fraction], groups: Sequence[Observed]) -> None:
    """Refuse a fixed value outside its range, and data that no values of the other parameters could give."""
    for parameter in evaluator.parameters:
        if parameter.name in fixed and not _in_range(evaluator, parameter.name, fixed):
            value = plain(fixed[parameter.name])
            raise DeriveError(
                f"{parameter.name} = {value} is outside the range {parameter.text}. Give a value inside it."
            )
    usual = {p.name: float(fixed.get(p.name, p.usual)) for p in evaluator.parameters}
    lower, upper = _widest(evaluator, fixed)
    stays = [bool(end == widest) for end, widest in zip(evaluator.edges(usual), (lower, upper), strict=True)]
    support = evaluator.support
    closed = [
        included and stay and bool(np.isfinite(evaluator.log_density(end, usual)))
        for included, stay, end in zip(
            (support.includes_lower, support.includes_upper), stays, (lower, upper), strict=True
        )
    ]
    for group in groups:
        x, c = group.failures.floats, group.censored.floats
        bad = (x < lower if closed[0] else x <= lower) | (x > upper if closed[1] else x >= upper)
        bad |= x != np.round(x) if support.discrete else False
        floor = _widest(evaluator, {})[0]
        for kind, column, outside in (
            ("value", group.failures, bad),
            ("censored value", group.censored, (c < floor) | (c >= upper)),
        ):
            if outside.any():
                raise DeriveError(_outside(evaluator, fixed, group.label, kind, column.given[outside][0]))


def _in_range(evaluator: Evaluator, name: str, fixed: Mapping[str, Fraction]) -> bool:
    """An end of the range will do if the parameter only moves an edge there, as a threshold of zero does."""
    parameter, value = evaluator.parameters[evaluator.names.index(name)], float(fixed[name])
    if value not in (parameter.lower, parameter.upper):
        return parameter.lower < value < parameter.upper
    usual = {p.name: p.usual for p in evaluator.parameters}
    lower, upper = evaluator.edges(usual | {name: value})
    moves = (lower, upper) != evaluator.edges(usual)
    inner = (
        (lower + upper) / 2 if np.isfinite(upper - lower) else lower + 1 if np.isfinite(lower) else upper - 1
    )
    return bool(moves and np.isfinite(evaluator.log_density(inner, usual | {name: value})))


def _widest(evaluator: Evaluator, fixed: Mapping[str, Fraction]) -> tuple[float, float]:
    choices = [
        [float(fixed[p.name])] if p.name in fixed else [p.lower, p.usual, p.upper]
        for p in evaluator.parameters
    ]
    lower, upper = evaluator.edges(
        dict(zip(evaluator.names, np.array(list(product(*choices))).T, strict=True))
    )
    return float(np.nanmin(lower)), float(np.nanmax(upper))


def _outside(
    evaluator: Evaluator, fixed: Mapping[str, Fraction], label: str, kind: str, value: object
) -> str:
    support = evaluator.support
    ranges = [
        f"{p.name} = {plain(fixed[p.name])}" if p.name in fixed else p.text for p in evaluator.parameters
    ]
    where = (
        support.text
        + (", integer" if support.discrete else "")
        + ("" if evaluator.regular else f", with {', '.join(ranges)}")
    )
    shown = plain(value) if isinstance(value, float | Fraction) else value
    return (
        f"Group {label!r} has the {kind} {shown}, which is outside the support of {evaluator.name} ({where}) "
        "or has no finite, positive density. Correct the value, or choose a model that allows it."
    )


def without_empty_censoring(evaluators: Sequence[Evaluator], group: Observed) -> Observed:
    """A unit censored at the very start of the support says nothing, and its logarithms are not finite."""
    censored = group.censored
    keep = ~(censored.floats <= min(_widest(evaluator, {})[0] for evaluator in evaluators)).all(axis=0)
    if keep.all():
        return group
    parts = (None if part is None else part[..., keep] for part in vars(censored).values())
    return replace(group, censored=Column(*parts))  # type: ignore[arg-type]
