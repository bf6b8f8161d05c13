"""Workbooks and data frames."""

import datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, is_table, read


@pytest.fixture
def workbook(tmp_path):
    def workbook(*sheets, merge=None, far_corner=False):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for number, rows in enumerate(sheets, 1):
            sheet = book.create_sheet(f"Rig {number}")
            for row in rows:
                sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
        if far_corner:
            sheet["ZZ40000"] = 1
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return workbook


def failures(dataset):
    return {group.label: list(group.failures) for group in dataset.groups}


def test_workbook_with_a_title_and_numeric_labels(workbook):
    rows = [["Lives"], [], [None, "Group", "Value"], [None, 1, 0.1], [None, 1, "120+"], [None, "01", 1.234]]
    dataset = read(workbook(rows))
    assert failures(dataset) == {"1": [Decimal("0.1")], "01": [Decimal("1.234")]}
    assert list(dataset.groups[0].censored) == [120]


def test_stored_numbers_ignore_the_decimal_mark_of_text_cells(workbook):
    assert failures(read(workbook([["value"], [1.234], ["2,5"]]))) == {
        "1": [Decimal("1.234"), Decimal("2.5")]
    }


def test_wide_workbook(workbook):
    assert failures(read(workbook([["A", "B"], [1, 2], [None, 3]]))) == {"A": [1], "B": [2, 3]}


def test_merged_labels_and_boolean_status(workbook):
    rows = [["group", "value", "event"], ["A", 5, True], [None, 6, False], ["B", 7, True]]
    dataset = read(workbook(rows, merge="A2:A3"), Layout(event="event"))
    assert [(g.label, g.n_failures, g.n_censored) for g in dataset.groups] == [("A", 1, 1), ("B", 1, 0)]


@pytest.mark.parametrize("sheet", ["rig 2", 2, "2"])
def test_sheet_by_name_or_position(workbook, sheet):
    assert failures(read(workbook([[1]], [[2]]), Layout(sheet=sheet))) == {"1": [2]}


def test_sheets_with_no_numbers_are_passed_over(workbook):
    assert failures(read(workbook([], [["Read me"]], [[2]]))) == {"1": [2]}


@pytest.mark.parametrize("sheet", [None, "Other"])
def test_doubt_about_the_sheet_lists_them(workbook, sheet):
    with pytest.raises(DeriveError, match="'Rig 1', 'Rig 2'"):
        read(workbook([[1]], [[2]]), Layout(sheet=sheet))


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2*2", datetime.date(2020, 5, 1), True])
def test_cell_that_is_not_a_number_is_named(workbook, cell):
    with pytest.raises(DeriveError, match=r"Row 4, column 'value'.* is not a number"):
        read(workbook([["value"], [1], [2], [cell]]))


def test_workbook_past_the_size_limit(workbook):
    with pytest.raises(DeriveError, match="size limit"):
        read(workbook([["value"], [1]], far_corner=True))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_long_frame(frame):
    data = frame({"arm": [1, 1, 2, 2], "days": [0.1, None, 3.0, 4.0], "dead": [True, True, True, False]})
    assert is_table(data)
    dataset = read(data, Layout(value="days", group="arm", event="dead"))
    assert (failures(dataset), dataset.dropped) == ({"1": [0.1], "2": [3.0]}, 1)
    assert dataset.groups[1].censored.dtype == np.float64
    assert list(dataset.groups[1].censored) == [4.0]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_wide_frame(frame):
    dataset = read(frame({"A": [1.5, 2.5, None], "B": ["3", "4+", "5"]}))
    assert (failures(dataset), dataset.dropped) == ({"A": [1.5, 2.5], "B": [3.0, 5.0]}, 0)


def test_pandas_named_index_and_nullable_integers():
    frame = pd.DataFrame({"group": ["A", "A", "B"], "value": pd.array([1, None, 3], "Int64")})
    dataset = read(frame.set_index("group"))
    assert (failures(dataset), dataset.dropped) == ({"A": [1.0], "B": [3.0]}, 1)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [({"value": [1.0, np.inf]}, "Row 2"), ({"value": [1, 2], "status": [0, 1]}, "--event"), ({}, "empty")],
)
def test_frame_refusals(columns, cause):
    with pytest.raises(DeriveError, match=cause):
        read(pd.DataFrame(columns))


def test_series_is_not_a_table():
    assert not is_table(pd.Series([1], index=["columns"]))
    assert not is_table(pl.Series([1]))
