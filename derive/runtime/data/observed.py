"""Groups as the evaluators need them: a line of data sets each, checked against the support."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from typing import Any, Self

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import plain
from derive.runtime.base.types import Array, Floats, Integers, Mask, Value
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group, Origin
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import ROUNDOFF, Ball

# Within these sizes nothing overflows, so an infinite marginal is a divergent one.
_ORDINARY = (1e-30, 1e30)
_NAMES = {"left": "left-censored value", "entry": "entry"}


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

    def only(self, kept: Mask) -> "Column":
        """Some of the values, in every data set."""
        parts = (None if part is None else part[..., kept] for part in vars(self).values())
        return Column(*parts)  # type: ignore[arg-type]

    @property
    def each(self) -> Integers:
        """The counts, written out."""
        return np.ones(self.floats.shape[1], np.int64) if self.counts is None else self.counts

    def lift(self, xp: Arithmetic) -> Value:
        """In the shape (values, data sets, 1)."""
        if xp.precise:
            return xp.data(self.given.T[:, :, None])
        values = np.ascontiguousarray(self.floats.T)[:, :, None]
        if self.rounded is None:
            return Ball(values, 0.0)
        return Ball(values, np.where(self.rounded.T[:, :, None], ROUNDOFF * np.abs(values), 0.0))


def _end_to_end(columns: Sequence[Column]) -> Column:
    if len(columns := [c for c in columns if c.floats.shape[1]] or columns[:1]) == 1:
        return columns[0]
    rounded = np.hstack([np.zeros(c.floats.shape, bool) if c.rounded is None else c.rounded for c in columns])
    return Column(
        np.hstack([column.given for column in columns]),
        np.hstack([column.floats for column in columns]),
        np.concatenate([column.each for column in columns]),
        rounded if rounded.any() else None,
    )


def _pooled(*columns: Column) -> tuple[Column, ...]:
    """With equal units made one, since inspections repeat a few values. The counts go on every column."""
    if not columns[0].floats.size:
        return columns
    is_rounded = any(column.rounded is not None for column in columns)
    keys = np.vstack([column.given if is_rounded else column.floats for column in columns]).T.tolist()
    seen: dict[tuple[object, ...], int] = {}
    firsts = [seen.setdefault(tuple(key), at) for at, key in enumerate(keys)]
    counts = np.bincount(firsts, columns[0].each, len(firsts)).astype(np.int64)
    return tuple(replace(column, counts=counts).only(counts > 0) for column in columns)


@dataclass(frozen=True)
class Observed:
    label: str
    failures: Column
    censored: Column
    # The columns of each further kind of term in `contract.terms`. The first column has the counts.
    others: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)

    # The entry of each of `failures`, for training samples: -inf if it was seen from the start.
    failure_entries: Column | None = None
    origin: Origin | None = field(default=None, repr=False, compare=False)

    @property
    def located(self) -> int:
        """The n in b = m/n: exact values, and intervals with two ends."""
        return self.failures.units + (self.others["interval"][0].units if "interval" in self.others else 0)

    @property
    def is_all_late(self) -> bool:
        late = self.others.get("entry")
        return (
            late is not None
            and "left" not in self.others
            and late[0].units >= self.located + self.censored.units
        )

    @property
    def columns(self) -> list[Column]:
        return [self.failures, self.censored, *(part for parts in self.others.values() for part in parts)]

    @property
    def kinds(self) -> frozenset[str]:
        """Of the terms in its likelihood."""
        plain = {"failed": self.failures, "right": self.censored}
        return frozenset([*(kind for kind, column in plain.items() if column.floats.size), *self.others])

    def take(self, rows: slice | Integers) -> Self:
        return replace(
            self,
            failures=self.failures.take(rows),
            censored=self.censored.take(rows),
            others={kind: tuple(part.take(rows) for part in parts) for kind, parts in self.others.items()},
            failure_entries=self.failure_entries and self.failure_entries.take(rows),
        )


def observe(groups: Sequence[Group]) -> tuple[list[Observed], tuple[int, ...]]:
    """The groups with their batch axes made one, and the shape that those axes had."""
    shape = np.broadcast_shapes(*(part.shape[:-1] for group in groups for part in group.arrays))
    return [_observed(group, shape) for group in groups], shape


def _observed(group: Group, shape: tuple[int, ...]) -> Observed:
    def column(values: Array, counts: Integers | None) -> Column:
        return _column(values, counts, shape, group.label)

    failures, censored = (
        column(group.failures, group.failure_counts),
        column(group.censored, group.censored_counts),
    )
    if group.is_right_censored_at_most:
        return Observed(group.label, failures, censored, origin=group.origin)
    own = None if group.failure_entries is None else column(group.failure_entries, group.failure_counts)
    entries = [] if own is None else [own]
    if group.censored_entries is not None:
        entered = column(group.censored_entries, group.censored_counts)
        # A unit that left as it came adds S(x)/S(x), which far out would cancel badly.
        watched = (entered.given != censored.given).any(axis=0)
        censored, entries = censored.only(watched), [*entries, entered.only(watched)]
    if group.interval_entries is not None:
        entries.append(column(group.interval_entries, group.interval_counts))
    others = {
        "left": _pooled(column(group.left, group.left_counts)),
        "interval": _pooled(*(column(end, group.interval_counts) for end in (group.lower, group.upper))),
    }
    if entries:
        entered = _end_to_end(entries)
        late = entered.floats > -np.inf
        if (late != late[0]).any():
            raise DeriveError(
                f"Group {group.label!r}: the same units must enter late in each data set of a batch."
            )
        others["entry"] = _pooled(entered.only(late[0]))
    return Observed(group.label, failures, _pooled(censored)[0], _present(others), own, group.origin)


def _present(others: Mapping[str, tuple[Column, ...]]) -> dict[str, tuple[Column, ...]]:
    return {kind: columns for kind, columns in others.items() if columns[0].floats.size}


def _column(values: Array, counts: Integers | None, shape: tuple[int, ...], label: str) -> Column:
    if counts is not None:
        values, counts = values[..., counts > 0], counts[counts > 0]
    given = np.broadcast_to(values, (*shape, values.shape[-1])).reshape(int(np.prod(shape)), values.shape[-1])
    if given.dtype != object:
        return Column(given, np.asarray(given, dtype=float), counts, None)
    try:
        floats = given.astype(float)
    except OverflowError:
        floats = np.full(given.shape, np.inf)
    rounded = np.asarray(given != floats.astype(object), dtype=bool)
    if (rounded & (~np.isfinite(floats) | (np.abs(floats) < 1e-307))).any():
        raise DeriveError(f"Group {label!r} has a value beyond 1e-307 to 1e308 in size. Use other units.")
    return Column(given, floats, counts, rounded if rounded.any() else None)


def has_ordinary_size(groups: Sequence[Observed], row: int) -> bool:
    sizes = np.abs(np.concatenate([part.floats[row] for group in groups for part in group.columns]))
    return bool(((sizes == 0) | ((sizes > _ORDINARY[0]) & (sizes < _ORDINARY[1]))).all())


def is_plain(groups: Sequence[Observed], row: int) -> bool:
    """Whether a marginal that is infinite in float64 must be so in exact arithmetic too."""
    located = [part for group in groups for part in (group.failures, *group.others.get("interval", ()))]
    exact, rounded = (
        {v for c in located for v in getattr(c, name)[row].tolist()} for name in ("given", "floats")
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
    floor = _widest(evaluator, {})[0]

    def too_low(x: Floats) -> Mask:
        """Whether nothing can lie at or below x."""
        return np.floor(x) < np.ceil(lower) + (not closed[0]) if support.discrete else x <= lower

    def too_high(x: Floats) -> Mask:
        """Whether nothing can lie above x. Times before the start of any support are taken for slips."""
        return (x < floor - support.discrete) | (x >= upper)

    for group in groups:
        x = group.failures.floats
        bad = (x < lower if closed[0] else x <= lower) | (x > upper if closed[1] else x >= upper)
        bad |= x != np.round(x) if support.discrete else False
        faults: list[tuple[str, tuple[Column, ...], Mask]] = [
            ("value", (group.failures,), bad),
            ("censored value", (group.censored,), too_high(group.censored.floats)),
        ]
        for kind, columns in group.others.items():
            first, last = columns[0].floats, columns[-1].floats
            if kind == "interval":
                empty = support.discrete and np.floor(first) == np.floor(last)
                faults.append(("interval", columns, too_low(last) | (first >= upper) | empty))
            else:
                faults.append((_NAMES[kind], columns, (too_low if kind == "left" else too_high)(first)))
        if support.discrete and group.failure_entries is not None:
            faults.append(
                (
                    "entry, no less than its unit's count,",
                    (group.failure_entries,),
                    group.failure_entries.floats >= x,
                )
            )
        for kind, columns, outside in faults:
            if outside.any():
                raise DeriveError(
                    _outside(evaluator, fixed, group, kind, [c.given[outside][0] for c in columns])
                )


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
    evaluator: Evaluator, fixed: Mapping[str, Fraction], group: Observed, kind: str, values: Sequence[Any]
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
    shown = " to ".join(str(plain(v) if isinstance(v, float | Fraction) else v) for v in values)
    # An interval that --resolution made stands in the table as its middle.
    written = (
        [*values[::-1], sum(map(Fraction, values)) / len(values)] if np.isfinite(float(values[0])) else []
    )
    place = next(filter(None, map(group.origin.of, written)), "") if group.origin else ""
    is_at_start = kind == "value" and not support.discrete and values[0] == _widest(evaluator, fixed)[0]
    return (
        f"Group {group.label!r} has the {kind} {shown}{f' ({place})' * bool(place)}, which is outside the "
        f"support of {evaluator.name} ({where}) or has no finite, positive density. Correct the value, or "
        "choose a model that allows it."
        + " If the values are rounded, give their step with --resolution."
        * bool(is_at_start)
    )


def without_empty_censoring(evaluators: Sequence[Evaluator], group: Observed) -> Observed:
    """Leave out each end that lies outside every support. It says nothing, and its logarithms are not finite.

    An interval that loses an end is then a left- or a right-censored unit, and is not counted in n.
    """
    ends = np.array([_widest(evaluator, {}) for evaluator in evaluators])
    start, end = ends[:, 0].min(), ends[:, 1].max()

    def after_start(column: Column) -> Mask:
        """A count may equal the start, so there an end does say something."""
        inside = column.floats >= start if evaluators[0].support.discrete else column.floats > start
        return np.asarray(inside.any(axis=0))

    def before_end(column: Column) -> Mask:
        return np.asarray((column.floats < end).any(axis=0))

    censored, others, own = group.censored, dict(group.others), group.failure_entries
    if "interval" in others:
        lower, upper = others["interval"]
        has_lower, has_upper = after_start(lower), before_end(upper)
        others["interval"] = tuple(column.only(has_lower & has_upper) for column in (lower, upper))
        others["left"] = (_end_to_end([*others.get("left", ()), upper.only(~has_lower)]),)
        censored = _end_to_end([censored, lower.only(has_lower & ~has_upper)])
    for kind, says in (("left", before_end), ("entry", after_start)):
        if kind in others:
            others[kind] = (others[kind][0].only(says(others[kind][0])),)
    kept = after_start(censored)
    return replace(
        group,
        censored=censored if kept.all() else censored.only(kept),
        others=_present(others),
        failure_entries=own if own is not None and after_start(own).any() else None,
    )
