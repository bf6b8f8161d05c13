"""Workbooks and data frames."""

import datetime
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, is_table, read


@pytest.fixture
def workbook(tmp_path):
    def workbook(*sheets, merge="", far_corner=False):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for number, rows in enumerate(sheets, 1):
            sheet = book.create_sheet(f"Rig {number}")
            for row in rows:
                sheet.append(row)
        for cells in merge.split():
            sheet.merge_cells(cells)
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


def test_merged_number_counts_once(workbook):
    tall = workbook([["group", "value"], ["A", 5], [], ["B", 7]], merge="A2:A3 B2:B3")
    assert failures(read(tall)) == {"A": [5], "B": [7]}
    wide = read(workbook([["A", "B"], [1, 2], [None, 3], [4, 9]], merge="A2:A3"), Layout(wide=True))
    assert (failures(wide), wide.dropped) == ({"A": [1, 4], "B": [2, 3, 9]}, 0)


def test_number_merged_over_rows_of_their_own(workbook):
    path = workbook([["value", "s", "n"], [5, "F", 2], [None, "S", 3]], merge="A2:A3")
    (group,) = read(path, Layout(event="s=F", count="n")).groups
    assert (group.n_failures, group.n_censored) == (2, 3)
    with pytest.raises(DeriveError, match=r"Row 3.*Unmerge"):
        read(path, Layout(event="s=F", count="none"))


@pytest.mark.parametrize("start", ['<c t="e" r="A3">', "<c s='0' t='e' r='A3'>", '<c t="e">'])
def test_xlsx_error_however_its_attributes_are_written(workbook, tmp_path, start):
    usual = b'<c r="A3" t="e">'
    with zipfile.ZipFile(workbook([["value"], [1], ["#DIV/0!"], [2]])) as source:
        members = {name: source.read(name) for name in source.namelist()}
    assert usual in members["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile(tmp_path / "other.xlsx", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(usual, start.encode()))
    with pytest.raises(DeriveError, match=r"Row 3.*#DIV/0!"):
        read(tmp_path / "other.xlsx")


def test_xls_error():
    with pytest.raises(DeriveError, match=r"Row 3.*#DIV/0!"):
        read(Path(__file__).parent / "workbooks" / "error_cell.xls")


@pytest.fixture
def ods(tmp_path):
    def cell(content):
        if isinstance(content, int):
            return cell((f'office:value-type="float" office:value="{content}"', content))
        attributes, text = ('office:value-type="string"', content) if isinstance(content, str) else content
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    def ods(*rows, repeated=1):
        start = f'<table:table-row table:number-rows-repeated="{repeated}">'
        body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
        with zipfile.ZipFile(tmp_path / "data.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml", f'<content><table:table table:name="s">{body}</table:table></content>'
            )
        return tmp_path / "data.ods"

    return ods


@pytest.mark.parametrize(
    "attributes",
    [
        'office:value-type="string" office:string-value="" table:formula="of:=1/0"',
        'office:value-type="float" office:value="0" table:formula="of:=1/0"',
        'office:value-type="string" office:string-value="" calcext:value-type="error"',
    ],
)
def test_ods_error(ods, attributes):
    with pytest.raises(DeriveError, match=r"Row 3.*#DIV/0!"):
        read(ods(["value"], [1], [(attributes, "#DIV/0!")], [2]))


def test_ods_merged_label(ods):
    label = ('office:value-type="string" table:number-rows-spanned="2"', "A")
    assert failures(read(ods(["value", "group"], [1, label], [2], [3, "B"]))) == {"A": [1, 2], "B": [3]}


def test_ods_is_refused_for_its_size_before_it_is_opened(ods, monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    wide = ('office:value-type="float" office:value="1" table:number-columns-repeated="1000"', 1)
    with pytest.raises(DeriveError, match="size limit"):
        read(ods([wide], repeated=30_000))


@pytest.mark.parametrize("kind", ["M8[ns]", "M8[D]", "m8[ns]", "m8[h]"])
@pytest.mark.parametrize("hold", [np.array, pd.Series, list])
def test_dates_in_a_mapping_are_not_numbers(kind, hold):
    times = np.array([10, 20], "M8[D]" if kind[0] == "M" else "m8[D]").astype(kind)
    with pytest.raises(DeriveError, match=r"Dates .* are not read"):
        read({"group": ["A", "B"], "value": hold(times)})


def test_null_labels_in_a_mapping_are_no_group():
    labels = ["A", "A", None, "B", "B"]
    for held in (labels, pl.Series(labels), pd.Series(labels), np.ma.array(labels, mask=[0, 0, 1, 0, 0])):
        dataset = read({"group": held, "value": [1, 2, 3, 4, 6]})
        assert (failures(dataset), dataset.dropped) == ({"A": [1, 2], "B": [4, 6]}, 1)


def test_arrow():
    pa = pytest.importorskip("pyarrow")
    table = pa.table({"group": ["A", "A", None, "B", "B"], "value": [1, None, 3, 4, 6]})
    columns = {name: table[name] for name in table.column_names}
    for held in (table, table.to_batches()[0], columns):
        dataset = read(held)
        assert (failures(dataset), dataset.dropped) == ({"A": [1], "B": [4, 6]}, 2)
