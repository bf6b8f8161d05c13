"""Callers' lists, arrays and mappings as groups."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact
from derive.runtime.base.types import Array, Integers
from derive.runtime.data.containers import grouped_series, is_grouped, refuse_columns, refuse_rows
from derive.runtime.data.group import Group

_LARGEST_EXACT_INTEGER = 2**53
_MOST_LISTED = 12
_FORMS = "Give a list of groups such as [x, y], a mapping from label to values, or one list of numbers."


def as_groups(data: object) -> tuple[tuple[Group, ...], int]:
    """The groups in `data`, and how many missing values were dropped from them."""
    refuse_rows(data)
    labelled, unlabelled = grouped_series(data) if is_grouped(data) else (_labelled(data), 0)
    converted = [_group(label, values) for label, values in labelled]
    groups = tuple(group for group, _ in converted)
    if not groups:
        raise DeriveError(f"There are no data. {_FORMS}")
    seen: set[str] = set()
    for group in groups:
        if group.label in seen:
            raise DeriveError(f"Two groups have the label {group.label!r}. Give each its own.")
        if not group.size or 0 in group.failures.shape[:-1]:
            raise DeriveError(f"Group {group.label!r} has no values. Leave it out.")
        seen.add(group.label)
    shapes = [part.shape[:-1] for group in groups for part in group.arrays]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        found = ", ".join(f"{group.label!r} is {group.failures.shape}" for group in groups[:_MOST_LISTED])
        raise DeriveError(
            f"The groups' batch shapes do not match: {found}. All axes but the last must broadcast."
        ) from None
    return groups, unlabelled + sum(dropped for _, dropped in converted)


def select(groups: Sequence[Group], labels: Sequence[object]) -> tuple[Group, ...]:
    """The groups with these labels, in this order."""
    return tuple(groups[index] for index in find_labels([group.label for group in groups], labels))


def find_labels(known: Sequence[str], wanted: Sequence[object]) -> list[int]:
    """Where each wanted label is: spelt exactly, or else the only one alike in case, spaces or value."""
    if isinstance(wanted, str) or not len(wanted):
        raise DeriveError(f"--groups needs a list of labels. The groups are {listed(known)}.")
    found: list[int] = []
    for label in map(str, wanted):
        matches = [index for index, name in enumerate(known) if name == label] or [
            index for index, name in enumerate(known) if _likeness(name) == _likeness(label)
        ]
        if not matches:
            raise DeriveError(f"--groups: there is no group {label!r}. The groups are {listed(known)}.")
        if len(matches) > 1:
            alike = listed([known[index] for index in matches])
            raise DeriveError(f"--groups: {label!r} could be any of {alike}. Spell it exactly.")
        if matches[0] in found:
            raise DeriveError(f"--groups names {known[matches[0]]!r} twice.")
        found.append(matches[0])
    return found


def listed(names: Sequence[str]) -> str:
    """Users' names for a message: quoted, with control characters escaped, and not too many."""
    rest = len(names) - _MOST_LISTED
    return ", ".join(repr(name[:60]) for name in names[:_MOST_LISTED]) + f" and {rest} more" * (rest > 0)


def stop_at(groups: Sequence[Group], failures: Sequence[int]) -> tuple[Group, ...]:
    """Type-II censoring: each group stops at its R-th failure, and the units left are censored then."""
    stops = list(failures) * len(groups) if len(failures) == 1 else list(failures)
    if len(stops) != len(groups):
        raise DeriveError(
            f"--failures has {len(stops)} numbers for the groups {listed([g.label for g in groups])}. "
            "Give one for each group, or one for all."
        )
    return tuple(_stop(group, stop) for group, stop in zip(groups, stops, strict=True))


def _stop(group: Group, stop: object) -> Group:
    if not group.is_right_censored_at_most:
        raise DeriveError(
            f"--failures needs the order in which units failed on one clock, and group {group.label!r} has "
            "left- or interval-censored units, or late entry. Leave --failures out."
        )
    if isinstance(stop, bool) or not isinstance(stop, int | np.integer) or stop < 1:
        raise DeriveError(f"--failures takes whole numbers from 1 up, not {stop!r}.")
    if stop > group.n_failures:
        raise DeriveError(
            f"--failures: group {group.label!r} has {group.n_failures} failures, so it cannot stop at {stop}."
        )
    failures, failure_counts = _earliest(group, int(stop))
    end = failures[..., -1:]
    censored = np.minimum(group.censored, end)
    counts = group.censored_counts
    if running := group.n_failures - int(stop):
        counts = np.append(np.ones(censored.shape[-1], np.int64) if counts is None else counts, running)
        censored = np.concatenate([censored, np.broadcast_to(end, (*censored.shape[:-1], 1))], axis=-1)
    return Group(group.label, failures, censored, failure_counts, counts, origin=group.origin)


def _earliest(group: Group, stop: int) -> tuple[Array, Integers | None]:
    values, counts = group.failures, group.failure_counts
    if counts is None or values.ndim > 1:
        # Each data set of a batch sorts differently, so they cannot go on sharing one row of counts.
        units = values if counts is None else np.repeat(values, counts, axis=-1)
        return np.sort(units, axis=-1)[..., :stop], None
    order = np.argsort(values, kind="stable")
    kept = np.diff(np.minimum(np.cumsum(counts[order]), stop), prepend=0)
    return values[order][kept > 0], kept[kept > 0]


def _likeness(label: str) -> str | Decimal:
    with suppress(ArithmeticError):
        if "_" not in label and (number := Decimal(label)).is_finite():
            return number
    return "".join(label.split()).casefold()


def _labelled(data: Any) -> list[tuple[str, Any]]:
    if isinstance(data, Mapping):
        refuse_columns(data)
        return [(str(label), values) for label, values in data.items()]
    if getattr(data, "ndim", 1) > 1 or hasattr(data, "columns"):
        raise DeriveError(
            f"Data of shape {getattr(data, 'shape', '(?, ?)')} are ambiguous. Pass list(data) for a group "
            "per row, list(data.T) for a group per column, or [data] for a batch of one-group data sets."
        )
    if not _is_collection(data):
        raise DeriveError(f"The data cannot be of type {type(data).__name__}. {_FORMS}")
    if not isinstance(data, Iterable) or getattr(data, "dtype", object) != object:  # noqa: E721
        return [(data.label if isinstance(data, Group) else "1", data)]
    items = list(data)
    nested = {_is_collection(item) for item in _one_of_each_type(items)}
    if len(nested) > 1:
        raise DeriveError(f"The data mix single numbers with groups. {_FORMS}")
    if False in nested:
        return [("1", items)]
    return [(item.label if isinstance(item, Group) else str(k), item) for k, item in enumerate(items, 1)]


def _one_of_each_type(items: Iterable[Any]) -> list[Any]:
    return list({type(item): item for item in items}.values())


def _is_collection(item: object) -> bool:
    if isinstance(item, Group) or _is_censored_data(item):
        return True
    # A set has lost its ties.
    unfit = isinstance(item, str | bytes | set | frozenset | Mapping)
    return isinstance(item, Iterable) and not unfit and getattr(item, "ndim", 1) > 0


def _is_censored_data(item: object) -> bool:
    return hasattr(item, "_uncensored") and hasattr(item, "_right")


def _group(label: str, values: Any) -> tuple[Group, int]:
    where = f"Group {label!r}"
    if isinstance(values, Group):
        _check(values, where)
        return (values if values.label == label else replace(values, label=label)), 0
    if not _is_collection(values) or hasattr(values, "columns"):
        raise DeriveError(f"{where} is of type {type(values).__name__}. Give a list or array of numbers.")
    if not _is_censored_data(values):
        failures, dropped = _present(_array(values, where), where)
        return Group(label, failures), dropped
    # SciPy has refused NaN, and has sorted intervals with equal or infinite ends into the other kinds.
    failures, censored, left, lower, upper = (
        _array(part, where) for part in (values._uncensored, values._right, values._left, *values._interval.T)
    )
    return Group(label, failures, censored, left=left, lower=lower, upper=upper), 0


def _check(group: Group, where: str) -> None:
    """A group that the caller built."""
    if group.lower.shape != group.upper.shape or not (group.lower < group.upper).all():
        raise DeriveError(f"{where} needs a lower end for each upper end, and below it.")
    for name, values, counts, entries in (
        ("failures", group.failures, group.failure_counts, group.failure_entries),
        ("censored values", group.censored, group.censored_counts, group.censored_entries),
        ("left-censored values", group.left, group.left_counts, None),
        ("intervals", group.lower, group.interval_counts, group.interval_entries),
    ):
        if counts is not None and (counts.shape != values.shape[-1:] or (counts < 0).any()):
            raise DeriveError(f"{where} needs one count, from 0 up, for each of its {name}.")
        if entries is not None and (entries.shape != values.shape or not (entries <= values).all()):
            raise DeriveError(f"{where} needs one entry for each of its {name}, and none later than it.")
    if not all((abs(part) < np.inf).all() for part in (group.left, group.lower, group.upper)):
        raise DeriveError(f"{where} has an end that is not finite. Give such a unit as `censored` or `left`.")


def _present(values: Array, where: str) -> tuple[Array, int]:
    missing = values != values
    if not missing.any():
        return values, 0
    if values.ndim > 1:
        at = tuple(np.argwhere(missing)[0].tolist())
        raise DeriveError(
            f"{where} is a batch with a missing value at {at}. Its data sets must be complete and of one "
            "size: pass the incomplete ones separately."
        )
    return values[~missing], int(missing.sum())


def _array(values: Any, where: str) -> Array:
    """Float64 or exact objects, with NaN for what is missing."""
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if np.ma.is_masked(values):
            array = np.where(values.mask, np.nan, array if array.dtype.kind == "f" else array.astype(object))
    else:
        items = list(values)
        if any(map(_is_collection, _one_of_each_type(items))):
            return _batch(items, where)
        # NumPy's own conversion would turn True into 1 and round long integers.
        array = np.fromiter(items, object, len(items))
    if array.dtype.kind in "mM":
        raise DeriveError(f"{where} holds dates or durations. Convert them to numbers in a unit of time.")
    if array.dtype.kind in "iu" and np.abs(array.astype(float)).max(initial=0) >= _LARGEST_EXACT_INTEGER:
        return array.astype(object)
    if array.dtype.kind not in "iuf" and not all(isinstance(x, float) for x in _one_of_each_type(array.flat)):
        numbers = [_number(item, where) for item in array.flat]
        if not all(isinstance(number, float) for number in numbers):
            numbers = [Decimal(repr(x)) if isinstance(x, float) and x == x else x for x in numbers]
            return np.array(numbers, dtype=object).reshape(array.shape)
        array = np.array(numbers).reshape(array.shape)
    array = array.astype(np.float64, copy=False)
    if np.isinf(array).any():
        raise _infinite(where)
    return array


def _batch(rows: list[Any], where: str) -> Array:
    if all(_is_collection(row) and isinstance(row, Iterable) for row in rows):
        arrays = [_array(row, where) for row in rows]
        if len({array.shape for array in arrays}) == 1:
            stacked = np.stack(arrays)
            return _array(stacked, where)
    raise DeriveError(f"{where} is a ragged batch. Its data sets must be lists of numbers of one length.")


def _number(item: Any, where: str) -> float | int | Decimal | Fraction:
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":
        return np.nan
    if isinstance(item, int | np.integer) and not isinstance(item, bool | np.timedelta64):
        if abs(int(item)) <= _LARGEST_EXACT_INTEGER:
            return float(item)
        return int(exact(Decimal(int(item)), where))
    if isinstance(item, float | np.floating | Decimal | Fraction) or hasattr(item, "_mpf_"):
        if item.is_nan() if isinstance(item, Decimal) else item != item:
            return np.nan
        if not -np.inf < item < np.inf:
            raise _infinite(where)
        if isinstance(item, float | np.floating):
            return float(item)
        if hasattr(item, "_mpf_"):
            exact(item, where)
            negative, mantissa, exponent, _ = item._mpf_
            return Fraction(-int(mantissa) if negative else int(mantissa)) * Fraction(2) ** int(exponent)
    elif not isinstance(item, str):
        raise DeriveError(f"{where} holds {str(item)[:40]!r}, a {type(item).__name__}. Give real numbers.")
    fraction = exact(item, where)
    return fraction if isinstance(item, Fraction) or "/" in str(item) else Decimal(item)


def _infinite(where: str) -> DeriveError:
    return DeriveError(
        f"{where} holds an infinite value. Give a unit that never failed as censored at its last known time."
    )
