"""Left and interval censoring, late entry and chosen rows are read as the flags say."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, read

ENDS = {"lower": "a", "upper": "b"}


def written(group):
    """Each unit as 5, 5+, <5 or 3..5, then @entry and *count."""
    kinds = [
        ([f"{float(x):g}" for x in group.failures], group.failure_entries, group.failure_counts),
        ([f"{float(x):g}+" for x in group.censored], group.censored_entries, group.censored_counts),
        ([f"<{float(x):g}" for x in group.left], None, group.left_counts),
        (
            [f"{float(a):g}..{float(b):g}" for a, b in zip(group.lower, group.upper, strict=True)],
            group.interval_entries,
            group.interval_counts,
        ),
    ]
    return " ".join(
        text
        + ("" if entries is None or entries[k] == -np.inf else f"@{float(entries[k]):g}")
        + ("" if counts is None else f"*{counts[k]}")
        for texts, entries, counts in kinds
        for k, text in enumerate(texts)
    )


@pytest.fixture
def load(tmp_path):
    def load(text, **flags):
        (tmp_path / "data.csv").write_text(text.replace("/", "\n") + "\n")
        return " | ".join(map(written, read(tmp_path / "data.csv", Layout(**flags)).groups))

    return load


READINGS = {
    "ends": ("a,b/,2/0,3/3,5/4,4/6,/7,inf/8,NA/,", ENDS, "4 6+ 7+ 8+ <2 <3 3..5"),
    "ends, open at first": ("a b/5 Inf/-Inf 2/6 Inf/1 4", ENDS, "5+ 6+ <2 1..4"),
    "0 among negative ends": ("a,b/-1,0/0,1/,-1", ENDS, "<-1 -1..0 0..1"),
    "ends in groups": (
        "a,b,lot,n/1,2,X,3/2,,X,0/0,2,Y,1/2,,Y,7",
        ENDS | {"count": "n"},
        "1..2*3 | 2+*7 <2*1",
    ),
    "ends and a status": ("a,b,d/1,2,1/3,3,1/4,4,0/5,,0", ENDS | {"event": "d"}, "3 4+ 5+ 1..2"),
    "kinds": (
        "a,b,k/1,2,Left/1,2,interval/3,9,RIGHT/0,5,Right/4,4,Exact/5,,Failure/6,6,",
        ENDS | {"kind": "k"},
        "4 5 3+ 0+ <2 1..2",
    ),
    "kinds of one value": ("t,k/1,Left/2,Right/3,Failed", {"kind": "k"}, "3 2+ <1"),
    "tabs that align": ("t\tk\t\tn/1\tLeft\t4/2\tRight\t5", {"kind": "k", "count": "n"}, "2+*5 <1*4"),
    "limits": ("conc/<0.5/< 0.5/≤1/2/>9/7+", {}, "2 9+ 7+ <0.5 <0.5 <1"),
    "limit first, no header": ("<0.5/2/3", {}, "2 3 <0.5"),
    "limits with a decimal comma": ("conc/<0,5/1,25/3", {}, "1.25 3 <0.5"),
    "limits in a wide table": ("A,B/<1,<2/<1,3/<1,4/2,5", {"wide": True}, "2 <1 <1 <1 | 3 4 5 <2"),
    "a group all below its limit": ("A,B/<1,2/<1,3/<1,4", {"wide": True}, "<1 <1 <1 | 2 3 4"),
    "classes as labels": ("age,value/<40,3/<40,4/>40,5/>40,6", {}, "3 4 | 5 6"),
    "classes as headings": ("<40,>40/3,5/4,7", {}, "3 4 | 5 7"),
    "left flag": ("value,nd/1,TRUE/2,FALSE/3,", {"left": "nd"}, "2 <1"),
    "left mark": ("q,value/<,1/,2/,3", {"left": "q=<"}, "2 3 <1"),
    "left and right in one column": ("value,c/1,-1/2,0/3,1", {"left": "c=-1", "censored": "c=1"}, "2 3+ <1"),
    "left and right in two": ("value,nd,d/1,1,0/2,0,1/3,0,0", {"left": "nd", "event": "d"}, "2 3+ <1"),
    "entry": ("value,e,d/5,0,1/6,2,1/7,3,0/8,,0", {"entry": "e", "event": "d"}, "5 6@2 7+@3 8+"),
    "entry before an inspection": (
        "a,b,e/0,5,2/3,6,1/3,6,4/,4,0",
        ENDS | {"entry": "e"},
        "<4 2..5@2 3..6@1 4..6@4",
    ),
    "where": ("p,value/PFS,1/OS,2/pfs,3", {"where": "p=PFS"}, "1 3"),
    "where, either": ("p,value/a,1/b,2/c,3", {"where": ["p=a", "p=c"], "group": "none"}, "1 3"),
    "where, both": ("p,q,value/a,1,5/a,2,6/b,1,7", {"where": {"p": "a", "q": 1.0}}, "5"),
    "where, with signs": ("a=b,value/x=1,5/y,6", {"where": "a=b=x=1"}, "5"),
    "where, wide": ("site,A,B/N,1,2/S,x,4/N,5,7", {"where": "site=N"}, "1 5 | 2 7"),
    "where leaves no failures": ("p,value,s/a,1,F/b,2,S", {"where": "p=b", "event": "s=F"}, "2+"),
    "ignore": ("value,status,n/5,1,2/6,0,3", {"ignore": ["status", "n"]}, "5 6"),
    "ignore, wide": ("A,B,C/1,2,9/3,5,4", {"ignore": "B"}, "1 3 | 9 4"),
}


@pytest.mark.parametrize("case", READINGS)
def test_reading(load, case):
    text, flags, units = READINGS[case]
    assert load(text, **flags) == units


REFUSALS = {
    "ends swapped": ("a,b/1,2/5,3", ENDS, "Row 3, column 'a': '5' is above"),
    "one end": ("a,b/1,2", {"lower": "a"}, "both --lower and --upper"),
    "ends and a value": ("a,b/1,2", ENDS | {"value": "a"}, "place of --value"),
    "infinite lower end": ("a,b/1,2/inf,inf", ENDS, "Row 3"),
    "sign on an end": ("a,b/1,2/3,>3", ENDS, "Row 3.*sign"),
    "failure with no upper end": ("a,b,d/1,2,1/3,,1", ENDS | {"event": "d"}, "Row 3.*still running"),
    "unknown kind": ("t,k/1,Left/2,Lost", {"kind": "k"}, "Row 3.*'Lost'"),
    "interval of one value": ("t,k/1,Left/2,Interval", {"kind": "k"}, "Row 3.*--lower"),
    "exact with two ends": ("a,b,k/1,2,Exact", ENDS | {"kind": "k"}, "ends differ"),
    "right left as exact": ("t,k/1,Left/2,Right", {"left": "k=Left"}, "--censored k=Right"),
    "third code left as exact": ("value,c/1,-1/2,0/3,1", {"left": "c=-1"}, "--censored"),
    "below called above": ("value,c/<1,1/2,0", {"censored": "c"}, "Row 2.*--left"),
    "below and above": ("value,p,q/1,1,1/2,0,0", {"left": "p", "censored": "q"}, "Row 2.*right-censored"),
    "entry after exit": ("value,e/5,1/6,7", {"entry": "e"}, "Row 3, column 'e'"),
    "where, no such value": ("p,value/OS,1", {"where": "p=DFS"}, "'DFS'. It holds 'OS'"),
    "where, no such row": ("p,q,value/a,x,1/b,y,2", {"where": ["p=a", "q=y"]}, "no row in which"),
    "where, no value": ("p,value/a,1", {"where": "p"}, "COL=VALUE"),
    "where keeps row numbers": ("p,value/a,1/b,2/b,x", {"where": "p=b"}, "Row 4"),
    "where hides code 2": ("p,value,s/a,1,1/b,2,2", {"where": "p=a", "event": "s"}, "needs a code"),
    "where on a status": ("value,status/1,0/2,1", {"where": "status=0"}, "--event"),
    "used and ignored": ("value,n/1,2", {"count": "n", "ignore": "n"}, "two flags"),
    "dates": ("unit,failed on/a,2020-03-01/b,2021-05-07", {}, "Dates .* are not read"),
    "dates beside numbers": ("id,when/1,3 Jan 2020/2,7.5.2021", {}, "'when' holds dates"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusal(load, case):
    text, flags, cause = REFUSALS[case]
    with pytest.raises(DeriveError, match=cause):
        load(text, **flags)


AT_RISK = "/".join(f"{3 * k},{3 * k + 2},{k % 2}" for k in range(1, 10))
UNREAD = {
    "kinds": ("hours,type/1,Left/2,Right/3,Left/4,Right", {}, "type"),
    "kinds as letters": ("value,x/1,L/2,I/3,R/4,R", {}, "x"),
    "kinds beside a status": ("value,d,type/1,1,left/2,0,right/3,1,exact", {"event": "d"}, "type"),
    "lower end": ("lower,t/0,1/1,2/2,", {"value": "t"}, "lower"),
    "upper end": ("L,R/0,1/1,2/2,Inf", {"value": "L"}, "R"),
    "ends in any language": ("von,bis/0,10/10,20/20,30/30,", {"value": "bis"}, "von"),
    "entry": ("age_at_entry,value/0,5/3,8/0,4", {"value": "value"}, "age_at_entry"),
    "entry beside ends": ("a,b,entry/1,2,0/4,5,3", ENDS, "entry"),
    "entry with any name": (f"w,t,d/{AT_RISK}", {"value": "t", "event": "d"}, "w"),
    "reported limits": ("raw,value,c/<1,1,1/2,2,0", {"censored": "c"}, "raw"),
    "halved limits": ("raw,value/<1,0.5/2,2", {}, "raw"),
    "qualifier": ("q,value/<,1/,2/,3/<,1", {"value": "value"}, "q"),
    "remark": ("value,note/1,below LOD/2,/3,", {}, "note"),
    "detected": ("value,detected/1,no/2,yes/3,yes", {"value": "value"}, "detected"),
    "detection limits": ("value,LOD/1,1/2,1/3,1.5", {"value": "value"}, "LOD"),
    "exposure": ("hours,events/1000,2/2000,4/1500,3", {"value": "events"}, "hours"),
    "person-years": ("pyears,y/10.5,2/20,4/15,3", {"value": "y"}, "pyears"),
    "endpoints": ("PARAMCD,value/OS,5/PFS,3/OS,8", {"value": "value"}, "PARAMCD"),
    "subjects twice": ("patient,what,t/1,a,5/1,b,3/2,a,8/2,b,4", {"value": "t"}, "what"),
    "units": ("value,unit/5,h/3,days/8,h/9,days", {}, "unit"),
}


@pytest.mark.parametrize("case", UNREAD)
def test_column_that_would_change_the_meaning_is_asked_about_until_waived(load, case):
    text, flags, name = UNREAD[case]
    with pytest.raises(DeriveError, match=f"The column '{name}'.*--ignore {name} "):
        load(text, **flags)
    assert load(text, **flags, ignore=name)


@pytest.mark.parametrize(
    ("text", "flags", "units"),
    [
        ("eye,value/Left,1/Right,2/Left,3/Right,4", {}, "1 3 | 2 4"),
        ("x,value,d/Left,1,0/Right,2,1/Left,3,1/Right,4,1", {"event": "d"}, "3 1+ | 2 4"),
        ("left,right/5,3/2,4/7,6", {"value": "right"}, "3 4 6"),
        ("entry,value/0,5/0,8", {"value": "value"}, "5 8"),
        ("entry,value/1,5/2,8/3,9", {"value": "value"}, "5 8 9"),
        ("lead,zinc/<1,5/2,7/ND,9", {"value": "zinc"}, "5 7 9"),
        ("hours,events/10,2/10,4", {"value": "events"}, "2 4"),
        ("hours,cycles/10,200/30,400", {"value": "cycles"}, "200 400"),
        ("variable,value/a,1/a,2/b,3/b,4", {}, "1 2 | 3 4"),
        ("patient,arm,t/1,a,5/1,b,3/2,a,8/2,b,4", {"value": "t", "group": "arm"}, "5 8 | 3 4"),
        ("low,high/1,5/2,7/4,6", {}, "1 2 4 | 5 7 6"),
    ],
)
def test_lookalikes_are_not_asked_about(load, text, flags, units):
    assert load(text, **flags) == units


def test_any_extent_is_an_exposure_for_a_model_of_counts():
    columns, layout = {"days": [10, 30], "y": [2, 4]}, Layout(value="y")
    assert read(pd.DataFrame(columns), layout).groups[0].size == 2
    with pytest.raises(DeriveError, match=r"'days'.*exposures"):
        read(pd.DataFrame(columns), layout, discrete=True)


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("t,mode,s/1,a,F/2,a,F/3,,S/4,b,F/5,b,F", {"event": "s=F"}, "'mode'.*--group none"),
        ("t,x/1,a/2,a/3+,/4,b/5,b", {}, "'x'.*--group none"),
        ("t,x,s/1,a,F/2,a,F/3,ok,S/4,ok,S", {"event": "s=F"}, "--group x if"),
        ("t,x,s/1,a,F/2,Censored,S/4,b,F", {"event": "s=F", "group": "x"}, "--group none"),
        ("value,group,s/1,a,F/2,a,F/3,NA,S/4,b,F", {"event": "s=F"}, "Row 4.*1 of the 1 row"),
        ("value,s/1,F/2,F/,S/,S/3,S", {"event": "s=F"}, "Row 4.*2 of the 3 rows of units still running"),
        ("t,x,s/1,a,F/3,,S/4,b,F", {"event": "s=F", "where": "x=a"}, "--event x=MODE"),
        ("value,nd/,1/2,0/3,0", {"left": "nd"}, "Row 2.*below a limit"),
        ("value,s" + "/1,F" * 60 + "/2,S" * 20 + "/,S" * 9 + "/,F", {"event": "s=F"}, "9 of the 29"),
    ],
)
def test_rows_are_not_lost_for_their_status(load, text, flags, cause):
    with pytest.raises(DeriveError, match=cause):
        load(text, **flags)


def test_rows_lost_whatever_their_status_are_dropped(load):
    assert load("value,s/1,F/,F/2,S/,S/3,F/4,S", event="s=F") == "1 3 2+ 4+"


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_ends_and_chosen_rows_of_a_frame(frame):
    data = frame({"a": [0.0, 1, 9, 2, None], "b": [1.0, 2, 9, np.inf, 4], "keep": [1, 1, 0, 1, 1]})
    (group,) = read(data, Layout(**ENDS, where={"keep": 1})).groups
    assert written(group) == "2+ <1 <4 1..2"


def test_group_knows_the_rows_of_its_numbers(tmp_path):
    (tmp_path / "data.csv").write_text("a,b\n1,2\n\n,-3\n4,\n")
    (group,) = read(tmp_path / "data.csv", Layout(**ENDS)).groups
    places = [group.origin.of(Decimal(value)) for value in (2, -3, 4, 7)]
    assert places == ["row 2, column 'b'", "row 4, column 'b'", "row 5, column 'a'", ""]
