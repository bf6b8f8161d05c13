"""Columns that laboratories and test rigs write are asked about, and their look-alikes are not."""

import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, read

VALUES = [12, 50, 31, 77, 24, 95]


@pytest.fixture
def load(tmp_path):
    def load(name, cells, values=VALUES, discrete=False, **flags):
        rows = zip(["lead", *values], [name, *cells.split(",")], strict=True)
        (tmp_path / "data.csv").write_text("".join(f"{value},{cell}\n" for value, cell in rows))
        (group,) = read(tmp_path / "data.csv", Layout(value="lead", **flags), discrete=discrete).groups
        return group

    return load


@pytest.mark.parametrize(
    ("name", "cells", "advice"),
    [
        ("Qualifier", "U,,,,U,", "--left Qualifier=U"),
        ("lab_qual", "UJ,J,J,B,E,D", "--left lab_qual=UJ"),
        ("D_lead", "0,1,1,1,0,1", "--left D_lead=CODE"),
        ("Relation", "=,=,=,>,=,>", "--censored 'Relation=>'"),
        ("Relation", "'<','=','=','=','<','='", "--left"),
        ("Note", ",,,TNTC,,off scale", "--censored Note=TNTC"),
        ("End", "leak,leak,leak,no leak,leak,no leak", "--censored"),
        ("age_in", "0,3,0,9,1,0", "--entry age_in"),
        ("hours_at_install", "0,3,0,9,1,0", "--entry hours_at_install"),
        ("Prior hours", "0,3,0,9,1,0", "--entry"),
        ("num_failed", "4,3,7,9,1,2", "--count num_failed"),
    ],
)
def test_a_column_that_changes_the_meaning_is_asked_about(load, name, cells, advice):
    with pytest.raises(DeriveError, match=advice):
        load(name, cells)
    assert list(load(name, cells, ignore=name).failures) == VALUES


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Start", "08:00,08:20,08:45,09:10,09:30,10:00"),
        ("Operator", "ND,JS,AB,ND,JS,AB"),
        ("Grade", "U,A,B,U,A,B"),
        ("age_in_years", "3,4,5,3,4,5"),
    ],
)
def test_a_look_alike_is_ignored(load, name, cells):
    assert list(load(name, cells).failures) == VALUES


def test_a_clock_is_not_an_exposure(load):
    assert list(load("hour", "0,1,2,3,4,5", discrete=True).failures) == VALUES
    with pytest.raises(DeriveError, match="unequal exposures"):
        load("hours", "1,2,3,4,5,6", discrete=True)


@pytest.mark.parametrize("cells", [",50,,77,,", "12,50,31,77,24,95"])
def test_survivors_in_a_column_of_their_own_are_not_dropped(load, cells):
    with pytest.raises(DeriveError, match="120\\+"):
        load("watched", cells, values=[12, "", 31, "", 24, 95])


@pytest.mark.parametrize(
    ("name", "cells", "flags", "left"),
    [
        ("BLQ", "1,0,0,0,1,0", {"censored": "BLQ"}, "BLQ=1"),
        ("sign", "<,=,=,=,<,=", {"censored": "sign=<"}, "sign=<"),
        ("result", "BDL,ok,ok,ok,BDL,ok", {"event": "result=ok"}, "result=BDL"),
    ],
)
def test_values_below_a_limit_are_not_put_above_it(load, name, cells, flags, left):
    with pytest.raises(DeriveError, match=f"--left '?{left}"):
        load(name, cells, **flags)
    assert list(load(name, cells, left=left).left) == [12, 24]
