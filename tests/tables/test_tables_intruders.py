"""Summaries, row numbers and marks of censoring are not taken for measurements, nor lost."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

from derive.runtime.base.errors import DeriveError
from derive.tables import Layout, is_table, read

PAIRS = "Coupon,Cast,Forged\nC1,41,75\nC2,88,132\nC3,63,219\nC4,124,94\n"
CAST, FORGED = [41, 88, 63, 124], [75, 132, 219, 94]
BOTH = {"Cast": (CAST, []), "Forged": (FORGED, [])}


def contents(dataset):
    return {group.label: (list(group.failures), list(group.censored)) for group in dataset.groups}


@pytest.fixture
def load(tmp_path):
    def load(text, only=None, **flags):
        path = tmp_path / "data.csv"
        path.write_text(text)
        return read(path, Layout(**flags), only)

    return load


def marked(name, *cells):
    return f"value,{name}\n" + "".join(f"{10 * k * k},{cell}\n" for k, cell in enumerate(cells, 1))


def beside(name, cells, first=False):
    columns = [["Cast", *CAST], ["Forged", *FORGED]]
    columns.insert(0 if first else 2, [name, *cells])
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("cells", "flags"),
    [
        (["seal", "", "shaft"], {"event": "mode=seal,shaft"}),
        (["seal", "none", "shaft"], {"event": "mode=seal,shaft"}),
        (["seal", "-", "shaft"], {"event": "mode=seal,shaft"}),
        (["seal", "none", "shaft"], {"censored": "mode=none"}),
        (["seal", "", "shaft"], {"censored": "mode=blank"}),
        (["", "sold", "shaft"], {"event": "mode=shaft,blank"}),
        (["1", "", "2"], {"event": "mode=1,2"}),
    ],
)
def test_blanks_are_the_other_state(load, cells, flags):
    dataset = load(marked("mode", *cells), **flags)
    assert (contents(dataset), dataset.dropped) == ({"1": ([10, 90], [40])}, 0)


def test_blanks_may_be_the_failures(load):
    dataset = load(marked("status", "", "sold", "lost", "NA"), censored="status=sold,lost")
    assert (contents(dataset), dataset.dropped) == ({"1": ([10], [40, 90])}, 1)
    assert "an empty cell means failed" in dataset.notes[0]


@pytest.mark.parametrize(("failed", "running"), [("1", "0"), ("2", "1"), ("Failed", "Suspended"), ("F", "S")])
def test_blank_beside_both_states_is_missing(load, failed, running):
    dataset = load(marked("status", failed, running, ""), event=f"status={failed}")
    assert (contents(dataset), dataset.dropped) == ({"1": ([10], [40])}, 1)


def test_other_groups_show_what_a_blank_is(load):
    dataset = load("group,value,status\nA,5,1\nA,6,\nB,7,0\n", ["A"], event="status=1")
    assert (contents(dataset), dataset.dropped) == ({"A": ([5], [])}, 1)


def offered(load, text, **flags):
    """What each flag in the refusal reads."""
    with pytest.raises(DeriveError) as caught:
        load(text, **flags)
    found = re.findall(r"--(event|censored) (.*?) if ", str(caught.value))
    return [contents(load(text, **{flag: shlex.split(given)[0]}))["1"] for flag, given in found]


@pytest.mark.parametrize("cells", [("seal", "shaft", ""), ("1", "2", "")])
def test_doubtful_blank_is_asked_about(load, cells):
    readings = offered(load, marked("mode", *cells), event=f"mode={cells[0]}")
    assert readings == [([10, 90], [40]), ([10], [40, 90])]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("run-out", ["", "x", "x"]),
        ("Durchläufer", ["", "*", "*"]),
        ("failure mode", ["", "seal", "shaft"]),
        ("cause", ["none", "seal", "shaft"]),
        ("finding", ["", "cracked", "worn"]),
        ("remarks", ["", "Still running", '"removed, no damage"']),
        ("notes", ["noisy", "did not fail", "test stopped"]),
    ],
)
def test_marks_of_censoring_are_refused_with_both_readings(load, name, cells):
    text = marked(name, *cells)
    assert offered(load, text) == [([40, 90], [10]), ([10], [40, 90])]
    assert contents(load(text, uncensored=True)) == {"1": ([10, 40, 90], [])}


def test_one_remark_in_a_long_file_is_enough(load):
    with pytest.raises(DeriveError, match="--uncensored"):
        load(marked("comment", *[""] * 2501, "suspended", *[""] * 2000))


def test_remark_left_out_of_the_flag(load):
    with pytest.raises(DeriveError, match=r"Row 4.*may also mean censored"):
        load(marked("comment", "", "suspended", "still running"), censored="comment=suspended")


@pytest.mark.parametrize(
    ("name", "cells"), [("notes", ["", "noisy", ""]), ("mode", ["seal", "shaft", "hub"])]
)
def test_other_words_are_no_status(load, name, cells):
    assert contents(load(marked(name, *cells))) == {"1": ([10, 40, 90], [])}


@pytest.mark.parametrize(
    "footer",
    [
        "Mean,79,130\nSD,35.6,63.9\nCV,0.45,0.49\n",
        "\nMean,79,130\nWeibull slope,2.4,2.2\n",
        "Min,41,75\nMax,124,219\n",
        "N,4,4\nMean (h),79,130\nStd. Dev.,36,64\nRSD %,45%,49%\n\nSource: rig 2\n",
        "Sum,316,520\n",
        "N,4,4\n",
        "Range,83,144\n",
        "SEM,17.8,31.9\n",
        "MTBF:,79,130\n",
        "Average life,79,130\n",
        "Total hours,316,520\n",
    ],
)
@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_summary_rows_are_skipped(load, footer, delimiter):
    dataset = load((PAIRS + footer).replace(",", delimiter))
    assert contents(dataset) == BOTH
    assert any("below the data" in note for note in dataset.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIRS + "Max,50,60\n", "Row 6: 'Max' may be a summary"),
        (PAIRS + "Mean,5,6\nSpare,50,60\n", "Row 6: 'Mean' may be a summary"),
        (PAIRS + "Mean,79,130\nC5,50,60\n", "Row 6, column 'Coupon'"),
        (PAIRS + "Mittel,79,130\n", "Row 6 holds the mean"),
        (PAIRS + ",79,130\n,35.6,63.9\n,4,4\n", "from 6 on hold the mean, standard deviation, count"),
        ("hours\n41\n88\n63\n124\n\n79\n", "Row 7 holds the mean"),
        ("group,unit,value\nA,1,4\nA,2,8\nA,Mean,6\nB,1,3\nB,2,9\n", "Row 4, column 'unit'"),
        ("group,value\nA,4\nA,8\nA,9\nMean,7\nB,3\nB,9\nB,3\nMean,5\n", "Row 5, column 'group'"),
    ],
)
def test_doubtful_summary_is_asked_about(load, text, cause):
    with pytest.raises(DeriveError, match=cause):
        load(text)


def test_summary_in_a_frame():
    frame = pd.DataFrame({"Cast": CAST, "Forged": FORGED})
    frame.loc["mean"] = frame.mean()
    with pytest.raises(DeriveError, match="Row 5 holds the mean"):
        read(frame)


def test_one_value_that_equals_the_mean_is_kept_with_a_note(load):
    dataset = load("hours\n41\n88\n63\n124\n79\n")
    assert (dataset.groups[0].size, "Row 6 holds the mean" in dataset.notes[-1]) == (5, True)


@pytest.mark.parametrize(
    ("text", "only", "sizes"),
    [
        ("id,value\nL,5\nM,9\nN,2\n", None, [3]),
        ("group,value\nS,5\nS,9\nN,2\nN,4\n", None, [2, 2]),
        ("group,value\nS,5\nS,9\nN,2\n", ["S", "N"], [2, 1]),
        ("value,finish\n5,good\n9,average\n2,good\n4,average\n", None, [2, 2]),
        ("Std,New\n41,75\n88,132\n63,219\n", None, [3, 3]),
        ("Test,Control\n41,75\n88,132\n63,219\n", None, [3, 3]),
    ],
)
def test_names_like_summaries_are_kept(load, text, only, sizes):
    assert [group.size for group in load(text, only).groups] == sizes


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(
    ("name", "cells", "first"),
    [
        ("Trial", [1, 2, 5, 6], True),
        ("Run order", [2, 4, 1, 3], False),
        ("Position", [11, 12, 14, 17], True),
        ("Sample", [1, 2, 3, 4], True),
        ("Average", [58, 110, 141, 109], False),
        ("Difference (h)", [34, 44, 156, -30], False),
        ("Ratio", [1.83, 1.5, 3.48, 0.76], False),
        ("Mean", [79, 130, "", ""], False),
    ],
)
def test_index_and_computed_columns_are_left_out(load, name, cells, first, wide):
    dataset = load(beside(name, cells, first), wide=wide)
    assert contents(dataset) == BOTH
    assert dataset.notes[0].startswith(f"Took column {name!r}")


@pytest.mark.parametrize(
    ("name", "cells", "first"),
    [
        ("Versuch", [1, 2, 4, 5], True),
        ("Position", [12.5, 80, 33, 7], True),
        ("Run", [1, 2, 2, 3], True),
        ("Average", [50, 71, 203, 88], False),
        ("Gewinn", [34, 44, 156, -30], False),
    ],
)
def test_doubtful_column_is_asked_about(load, name, cells, first):
    text = beside(name, cells, first)
    with pytest.raises(DeriveError, match=f"{name}.*--groups Cast,Forged to leave it out"):
        load(text)
    assert contents(load(text, ["Cast", "Forged"])) == BOTH
    assert len(load(text, ["Cast", "Forged", name]).groups) == 3


@pytest.mark.parametrize("labels", [["#1", "# 2"], ["# 1", "# 2"], ["Control", "# 2"], ["#A", "# B"]])
def test_label_that_starts_like_a_comment(load, labels):
    rows = "".join(f"{label},{value}\n" for label in labels for value in (5, 8))
    assert list(contents(load(f"# 2021,4 units\ngroup,value\n{rows}"))) == labels


def test_row_commented_out_stays_out(load):
    assert contents(load("group,value\n1,5\n# 1,6\n2,7\n# 3,8\n")) == {"1": ([5], []), "2": ([7], [])}


@pytest.mark.parametrize("text", ["rig,life\nA,5\nA,6\nB,7\nB,9\n", "group,value\n1,5\n1,6\n2,7\n2,9\n"])
def test_wide_flag_on_a_long_table(load, text):
    with pytest.raises(DeriveError, match=r"Replace --wide with --value \w+ --group \w+"):
        load(text, wide=True)


def test_mapping_of_columns_is_a_table():
    columns = {"group": np.array([1, 1, 2]), "value": pd.Series([4.5, 6, 7])}
    assert contents(read(columns)) == {"1": ([4.5, 6], []), "2": ([7], [])}
    assert not is_table({"treatment": [1, 2], "control": [3, 4]})


def test_status_in_a_mapping_needs_its_flag():
    columns = {"time": [4, 6, 7], "status": [1, 0, 1]}
    with pytest.raises(DeriveError, match="--event status"):
        read(columns)
    assert contents(read(columns, Layout(event="status"))) == {"1": ([4, 7], [6])}


@pytest.mark.parametrize(
    ("name", "failed", "running"),
    [
        ("Ausfall", "ja", "nein"),
        ("Défaillance", "1", "0"),
        ("отказ", "1", "0"),
        ("是否失效", "是", "否"),
        ("x", "defekt", "zensiert"),
    ],
)
def test_a_status_in_another_language_is_asked_about(load, name, failed, running):
    text = f"value,{name}\n5,{failed}\n6,{running}\n7,{failed}\n"
    with pytest.raises(DeriveError, match="looks like a censoring status"):
        load(text)
    assert contents(load(text, event=f"{name}={failed}")) == {"1": ([5, 7], [6])}
