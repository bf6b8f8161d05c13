"""What could be misread is refused, with the place and the way out."""

import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, read
from derive.tables.base import limits

LONG = "group,value\nA,1.5\n"
REFUSALS = {
    "bad cell": (LONG + "\nA,abc\nA,2\n", {}, ["Row 4", "column 'value'", "'abc'"]),
    "bad first cell": ("trt,life\nZ,abc\nA,2\nA,3\n", {}, ["Row 2", "'abc'"]),
    "bad first cell, no header": ("A,abc\nA,2\nB,3\nB,4\n", {}, ["Row 1", "column 2", "--header"]),
    "bad first cell, one column": ("12x\n3\n4\n", {}, ["Row 1", "'12x'", "--header"]),
    "bad first cell, wide": ("A,B\nx1,2.5\n3.5,4.5\n6,7\n", {}, ["Row 2", "column 'A'"]),
    "infinity": (LONG + "A,inf\n", {}, ["Row 3", "120+"]),
    "no limit": (LONG + "A,<LOD\n", {}, ["Row 3", "<0.5"]),
    "superscript": (LONG + "A,10²\n", {}, ["'10²'"]),
    "underscore": (LONG + "A,1_000\n", {}, ["'1_000'"]),
    "huge": (LONG + "A,1e999999\n", {}, ["Row 3", "units"]),
    "comma and three digits": (
        'group,value\nA,"1,234"\nA,15\n',
        {},
        ["Row 2", "--decimal point", "--decimal comma"],
    ),
    "point and three digits": ("group;value\nA;1.200\nA;850\n", {}, ["'1.200'", "--decimal comma"]),
    "one stray comma": (LONG + 'A,"1,034"\n', {}, ["'1,034'", "--decimal"]),
    "both marks": (LONG + 'A,2.5\nA,"3,5"\n', {}, ["Row 4", "decimal marks"]),
    "wrong mark given": (LONG, {"decimal": "comma"}, ["'1.5'", "--decimal"]),
    "cells or decimals": ("1,5\n2,25\n", {}, ["--delimiter comma", "--decimal comma"]),
    "title over whole numbers": ("Fans\n10,1\n20,0\n25,1\n", {}, ["--delimiter comma"]),
    "unquoted decimal comma": ("group,value\nA,1,5\nB,2,5\n", {}, ["Row 2", "3 cells"]),
    "spaces between thousands": ("value\n1 234\n2 345\n", {}, ["Row 2", "2 cells"]),
    "space in a label": ("group value\n30 kV 7.7\n32 kV 1.7\n", {}, ["Row 2", "quotes"]),
    "unaligned ragged end": ("A B\n1.5 2.5\n3.5 3.5\n 4.5\n", {}, ["Row 4", "NA"]),
    "open quote": ('group,value\n"A,1\nA,2\nB",3\nB,4\n', {}, ["Row 2", "quotation"]),
    "title or data": ("Life test, 2020\n\nA,1.5\nA,2\n", {}, ["--skip 1", "--skip 0"]),
    "second table": (LONG + "\ngroup,value\nB,3\n", {}, ["Row 4"]),
    "status": ("value,status\n5,1\n6,0\n", {}, ["--event status", "--censored status", "--uncensored"]),
    "status by its codes": ("value,end\n5,Failed\n6,Running\n", {}, ["--event end=Failed"]),
    "status with no header": ("5 1\n6 0\n7 1\n", {"value": 1}, ["--event 2", "--censored 2"]),
    "codes 1 and 2": ("value,status\n5,1\n6,2\n", {"event": "status"}, ["--event status=1"]),
    "absent code": ("value,status\n5,F\n6,S\n", {"event": "status=dead"}, ["'dead'", "'F', 'S'"]),
    "mistyped code": ("value,s\n5,Failed\n6,Faild\n7,ok\n", {"event": "s=Failed"}, ["Row 3", "'Faild'"]),
    "left-censoring code": ("value,c\n5,0\n6,1\n7,-1\n", {"censored": "c=1"}, ["Row 4", "--left c=-1"]),
    "empty status": ("value,status\n5,1\n6,\n", {"event": "status"}, ["Row 3", "--event status=1"]),
    "plus on a failure": ("value,status\n5+,1\n6,0\n", {"event": "status"}, ["Row 2", "still running"]),
    "count": ("value,freq\n5,2\n6,3\n", {}, ["--count freq", "--count none"]),
    "fractional count": ("value,n\n5,2\n6,1.5\n", {"count": "n"}, ["Row 3", "column 'n'", "whole"]),
    "negative count": ("value,n\n5,-2\n", {"count": "n"}, ["Row 2", "whole"]),
    "empty count": ("value,n\n5,2\n6,\n", {"count": "n"}, ["Row 3", "whole"]),
    "variables": ("time,age\n5,61\n9,47\n", {}, ["'time', 'age'", "--value", "--wide"]),
    "numbers as labels": ("a,b\n150,3\n150,4\n170,5\n170,6\n", {}, ["--value", "--group"]),
    "groups or not": ("rig,value\n1,3\n1,4\n2,5\n2,6\n", {}, ["--group rig", "--group none"]),
    "labels or values": ("150,170\n1.5,2.5\n", {"wide": True}, ["--header", "--no-header"]),
    "unknown column": (LONG, {"value": "time"}, ["--value", "'time'", "'group', 'value'"]),
    "repeated heading": ("value,value\n1.5,2\n", {}, ["--value 1 or 2"]),
    "one column, two roles": (LONG, {"value": 2, "group": "value"}, ["two flags"]),
    "labels written once": ("group,value\nA,1\n,2\nB,4\n,5\n", {}, ["Row 3", "fill"]),
    "label in two cases": ("group,value\nOld,1\nOld,2\nOLD,3\n", {}, ["Row 4", "'Old'", "--groups"]),
    "north america": ("group,value\nEU,1\nNA,2\n", {}, ["'NA'", "--groups"]),
    "subtotal": (LONG + "A,2\nA total,3.5\nB,1\nB,2\n", {}, ["Row 4", "summary"]),
    "totals with no label": ("A,B\n1,2\n3,5\n4,7\n8,14\n", {}, ["Row 5", "sum"]),
    "group with no values": (LONG + "B,NA\n", {}, ["'B'", "--groups"]),
    "other script": ("group,value\nПилы,1\n".encode("cp1251"), {}, ["Row 2", "cp1251 gives 'Пилы,1'"]),
    "wrong encoding": (b"value\n\xff1\n", {"encoding": "utf-8"}, ["--encoding"]),
    "unknown encoding": (LONG, {"encoding": "klingon"}, ["--encoding"]),
    "binary": (bytes(range(256)), {}, ["not a text file"]),
    "json": ('{"A": [1, 2]}', {}, ["JSON"]),
    "damaged workbook": (b"PK\x03\x04 and no more", {}, ["workbook"]),
    "empty": ("", {}, ["empty"]),
    "header alone": ("group,value\n", {}, ["no rows of data"]),
    "skip past the end": (LONG, {"skip": 9}, ["--skip"]),
    "sheet of a text file": (LONG, {"sheet": 1}, ["--sheet"]),
    "two status flags": (LONG, {"event": 1, "uncensored": True}, ["only one"]),
    "wide and long": (LONG, {"wide": True, "value": 2}, ["--wide", "--value"]),
    "bad decimal flag": (LONG, {"decimal": "dot"}, ["point or comma"]),
    "bad delimiter flag": (LONG, {"delimiter": "::"}, ["--delimiter"]),
}


def refusal(tmp_path, text, only=None, **flags):
    path = tmp_path / "data.csv"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    with pytest.raises(DeriveError) as caught:
        read(path, Layout(**flags), only)
    return str(caught.value).removeprefix(str(path))


@pytest.mark.parametrize("case", REFUSALS)
def test_refusal_names_the_cause(tmp_path, case):
    text, flags, names = REFUSALS[case]
    message = refusal(tmp_path, text, **flags)
    assert [name for name in names if name not in message] == [], message


def test_unknown_group_lists_the_labels(tmp_path):
    assert "The groups are 'A'" in refusal(tmp_path, LONG, ["B"])


def test_default_code_is_refused_when_another_group_has_a_two(tmp_path):
    assert "needs a code" in refusal(tmp_path, "group,value,s\nA,5,1\nB,6,2\n", ["A"], event="s")


@pytest.mark.parametrize(
    "text",
    [LONG + "A,\x1b]0;title\x07\n", "value,status\x9b2J\n5,\x1b[2J\n6,Failed\n", "\x1b[2Ja,time\n1.5,2\n"],
)
def test_control_characters_are_escaped(tmp_path, text):
    assert refusal(tmp_path, text).isprintable()


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CELLS"])
def test_size_limit(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 50)
    assert "size limit" in refusal(tmp_path, LONG + "A,1\n" * 50)


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "no such file"), ("", "folder")])
def test_path_that_is_not_a_file(tmp_path, name, cause):
    with pytest.raises(DeriveError, match=cause):
        read(tmp_path / name)
