"""Python data as groups."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.stats import CensoredData

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.group import Group
from derive.runtime.data.inputs import as_groups, select, stop_at


def labelled(*labels):
    return as_groups({label: [1] for label in labels})[0]


@pytest.mark.parametrize(
    "values",
    [
        [1, None, 3],
        (1.0, np.nan, np.float32(3)),
        np.array([1, np.nan, 3]),
        np.ma.array([1, 2, 3], mask=[0, 1, 0]),
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, pd.NA, 3], dtype=object),
        pl.Series([1, None, 3]),
    ],
)
@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: [x], lambda x: {1: x}])
def test_one_group_with_a_missing_value(values, wrap):
    (group,), dropped = as_groups(wrap(values))
    assert (group.label, group.failures.tolist(), group.failures.dtype, dropped) == ("1", [1, 3], float, 1)


def test_lists_are_numbered_and_groups_pass_through():
    own = Group("mine", np.array([5.0]))
    groups, _ = as_groups([[1, 2], range(3), own])
    assert [(group.label, group.size) for group in groups] == [("1", 2), ("2", 3), ("mine", 1)]
    assert groups[2] is own


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("1.034", Decimal("1.034")),
        ("1/3", Fraction(1, 3)),
        (Decimal("0.1"), Decimal("0.1")),
        (Fraction(2, 7), Fraction(2, 7)),
        (mpmath.mpf(-0.375), Fraction(-3, 8)),
        (2**53 + 1, 2**53 + 1),
    ],
)
def test_exact_numbers_stay_exact(given, kept):
    (group,), dropped = as_groups([given, 0.1, None])
    assert (group.failures.tolist(), dropped) == ([kept, Decimal("0.1")], 1)
    assert type(group.failures[0]) is type(kept)


@pytest.mark.parametrize("by", ["rig", ["rig"]])
def test_pandas_groupby(by):
    frame = pd.DataFrame({"rig": [2, 1, 2, None, 1], "life": [4, 5, 6, 7, None]})
    groups, dropped = as_groups(frame.groupby(by)["life"])
    assert ({group.label: group.failures.tolist() for group in groups}, dropped) == (
        {"1": [5], "2": [4, 6]},
        2,
    )


def test_small_counts_are_not_taken_for_a_status():
    assert len(as_groups({"A": [0, 1, 0], "B": [2, 0, 3]})[0]) == 2


def test_censored_data():
    (group,), _ = as_groups(CensoredData(uncensored=[1, 2], right=[3]))
    assert (group.failures.tolist(), group.censored.tolist()) == ([1, 2], [3])


def test_batches_broadcast():
    groups, _ = as_groups([np.ones((4, 1, 3), int), [[1, 2], [3, 4]], [1, 2]])
    assert [group.failures.shape for group in groups] == [(4, 1, 3), (2, 2), (2,)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.ones((2, 3)), r"list\(data\)"),
        ([np.ones((2, 3)), np.ones((4, 3))], "broadcast"),
        ([[[1, 2], [3]]], "ragged"),
        ([[[1, 2], 3]], "ragged"),
        ([[[1, 2], [3, None]]], r"missing value at \(1, 1\)"),
        ([1, np.inf], "infinite"),
        ([Decimal("Infinity")], "infinite"),
        ([1, True], "bool"),
        (np.array([True]), "bool"),
        ([1j], "complex"),
        (["abc"], "'abc'"),
        ([10**400], "finite"),
        (np.array([1], "timedelta64[s]"), "durations"),
        ([[1], []], "'2' has no values"),
        ([[np.nan]], "no values"),
        ([], "no data"),
        ([1, [2]], "mix"),
        ({1, 2}, "set"),
        (5, "int"),
        ({"a": 5}, "'a'"),
        ({"group": [1, 1, 2], "value": [4, 6, 7]}, "'group' looks like a column"),
        ({"failed": [4, 6], "censored": [7]}, "CensoredData"),
        ({"x": [4.5, 6, 7], "d": [1, 0, 1]}, "'d' looks like a column"),
        (pd.DataFrame({"g": [1], "x": [2]}).groupby("g"), "Choose the values"),
        (pl.DataFrame({"g": [1], "x": [2]}).group_by("g"), "Choose the values"),
        ({1: [1], "1": [2]}, "Two groups"),
    ],
)
def test_refusals(data, cause):
    with pytest.raises(DeriveError, match=cause):
        as_groups(data)


def test_select_prefers_exact_labels_then_alike_ones():
    chosen = select(labelled("1", "01", "30 kV", "2.0"), ["01", "30KV", 2])
    assert [group.label for group in chosen] == ["01", "30 kV", "2.0"]


@pytest.mark.parametrize(
    ("labels", "cause"),
    [(["x"], "'1', '01', 'A'"), (["1.0"], "exactly"), (["A", "a"], "twice"), ([], "list")],
)
def test_select_refusals(labels, cause):
    with pytest.raises(DeriveError, match=cause):
        select(labelled("1", "01", "A"), labels)


def test_one_stop_stands_for_all_groups():
    first, second = stop_at(as_groups([[5, 1, 3, 9], [4, 2]])[0], [2])
    assert (first.failures.tolist(), first.censored.tolist(), list(first.censored_counts)) == (
        [1, 3],
        [3],
        [2],
    )
    assert (second.failures.tolist(), second.n_censored) == ([2, 4], 0)


def test_stop_in_a_batch():
    (group,) = stop_at(as_groups([[[5, 1, 3], [2, 8, 4]]])[0], [2])
    assert (group.failures.tolist(), group.censored.tolist(), group.size) == ([[1, 3], [2, 4]], [[3], [4]], 3)


def test_stop_splits_a_count_and_cuts_back_censoring():
    exact = np.array([Decimal(7), Decimal(2), Decimal(5)])
    given = Group("A", exact, np.array([Decimal(1), Decimal(9)]), np.array([1, 2, 4]), np.array([10, 20]))
    (group,) = stop_at([given], [3])
    assert (list(group.failures), list(group.failure_counts)) == ([2, 5], [2, 1])
    assert (list(group.censored), list(group.censored_counts)) == ([1, 5, 5], [10, 20, 4])


@pytest.mark.parametrize(
    ("stops", "cause"), [([2], "cannot stop"), ([0], "from 1"), ([1.5], "whole"), ([1, 1, 1], "one for each")]
)
def test_stop_refusals(stops, cause):
    with pytest.raises(DeriveError, match=cause):
        stop_at(labelled("A", "B"), stops)


def test_rows_of_time_and_status_are_not_taken_for_groups():
    with pytest.raises(DeriveError, match=r"rows of \(time, status"):
        as_groups([(120, 1), (340, 0), (95, 1)])
    assert len(as_groups([(3, 1), (2, 0), (4, 1)])[0]) == 3
