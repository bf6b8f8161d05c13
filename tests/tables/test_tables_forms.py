"""Each way of writing a table gives the same groups."""

import io
import subprocess
import sys
from decimal import Decimal

import pytest

from derive.tables import Layout, is_table, read

CLEAN = "group,value\nMüller,1.50\nMüller,1250.25\n30 kV,7\n30 kV,120+\n"
EXPECTED = {"Müller": ["1.50", "1250.25"], "30 kV": ["7", "120+"]}
TWO = {"A": ["1.5", "22.5"], "B": ["3", "4.5", "16"]}


def contents(dataset):
    return {
        group.label: [*map(str, group.failures), *(f"{value}+" for value in group.censored)]
        for group in dataset.groups
    }


@pytest.fixture
def load(tmp_path):
    def load(text, only=None, **flags):
        path = tmp_path / "data.txt"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read(path, Layout(**flags), only)

    return load


SEMICOLONS = CLEAN.replace(",", ";")
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.50", '"1,50"').replace("1250.25", '"1250,25"'),
    "thousands commas": CLEAN.replace("1250.25", '"1,250.25"'),
    "thousands points": SEMICOLONS.replace("1.50", "1,50").replace("1250.25", "1.250,25"),
    "thousands spaces": CLEAN.replace("1250", "1\N{NO-BREAK SPACE}250"),
    "aligned with spaces": CLEAN.replace(",", "    "),
    "spaces and quotes": CLEAN.replace("30 kV", '"30 kV"').replace(",", " "),
    "markdown": "| group | value |\n|---|---|\n"
    + CLEAN[12:].replace(",", " | ").replace("M", "| M").replace("30", "| 30"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows code page": CLEAN.encode("cp1252"),
    "mixed encodings": CLEAN.encode().replace("ü".encode(), b"\xfc", 1),
    "decomposed accent": CLEAN.replace("ü", "u\N{COMBINING DIAERESIS}", 1),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "quotes": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n "),
    "upper-case header": CLEAN.replace("group,value", "GROUP,Value"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,\n  \n"),
    "empty column": CLEAN.replace("\n", ",\n"),
    "title": "Fan test 5, March\n\n" + CLEAN,
    "export details": "Year,2020\nRows,4\n" + CLEAN,
    "comments": "# rig 2\n" + CLEAN + "# A,15\n",
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "units row": CLEAN.replace("value\n", "value\n,[h]\n"),
    "dashes for units": CLEAN.replace("value\n", "value\n-,-\n"),
    "totals row": CLEAN + "Total,1378.75\n",
    "footnote": CLEAN + "\nSource: lab book 12\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "no header": CLEAN[12:],
    "other names": CLEAN.replace("group,value", "design,hours"),
    "row names": "".join(f"{k or ''},{line}\n" for k, line in enumerate(CLEAN.splitlines())),
    "row names with no heading": "".join(f"{k},{line}\n" for k, line in enumerate(CLEAN.splitlines()))[2:],
}


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_as_the_clean_file(load, form):
    dataset = load(FORMS[form])
    assert list(contents(dataset).items()) == list(EXPECTED.items())
    assert dataset.dropped == 0


def test_values_are_exact_decimals(load):
    (group,) = load("value\n0.1\n1.000000000000000000000000000000001\n").groups
    assert list(group.failures) == [Decimal("0.1"), Decimal("1.000000000000000000000000000000001")]


@pytest.mark.parametrize(
    "text",
    [
        "A,B\n1.5,3\n22.5,4.5\n,16\n",
        "A\tB\n1.5\t3\n22.5\t4.5\n\t16\n",
        "A;B\n1,5;3\n22,5;4,5\n;16\n",
        "A     B\n1.5   3\n22.5  4.5\n      16\n",
        "   A    B\n 1.5    3\n22.5  4.5\n       16\n",
        "id,A,B,notes\n1,1.5,3,\n2,22.5,4.5,cracked\n3,,16,\n",
        "Lives\n\nA,B\nh,h\n1.5,3\n22.5,4.5\n,16\n",
    ],
)
def test_a_column_per_group_with_ragged_ends(load, text):
    dataset = load(text)
    assert (contents(dataset), dataset.dropped) == (TWO, 0)


@pytest.mark.parametrize(("only", "flags"), [(["150", "170"], {}), (None, {"wide": True, "header": True})])
def test_numbers_as_headings(load, only, flags):
    assert contents(load("150,170\n1.5,3\n2.5,\n", only, **flags)) == {"150": ["1.5", "2.5"], "170": ["3"]}


def test_wide_with_no_header(load):
    assert contents(load("1.5 3\n2.5 4\n", wide=True, header=False)) == {"1": ["1.5", "2.5"], "2": ["3", "4"]}


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n20\n3.25",
        "hours\n1.5\n20\n3.25\n",
        "Dauer\n1,5\n20\n3,25\n",
        "Run 5, March 2020\n\ntime to failure\n1.5\n20\n3.25\n",
        ",0\n0,1.5\n1,20\n2,3.25\n",
        '"x"\n"1" 1.5\n"2" 20\n"3" 3.25\n',
    ],
)
def test_single_column(load, text):
    assert contents(load(text)) == {"1": ["1.5", "20", "3.25"]}


def test_prose_with_numbers_above_a_spaced_table(load):
    prose = "Pump lives (1986)\nNumber of rows = 3\nTo read it--\n  SKIP 8\n\nHours to Failure   Tag\n"
    dataset = load(prose + "------\n  450    1\n  460    2\n 1150    1\n", value=1, event="2=1")
    assert contents(dataset) == {"1": ["450", "1150", "460+"]}
    assert "Skipped the text above row 6" in dataset.notes[0]


def test_skip_settles_where_the_table_starts(load):
    assert contents(load("2020\n1.5\n2.5\n", skip=1)) == {"1": ["1.5", "2.5"]}


def test_labels_stay_text(load):
    dataset = load("group,value\n1,3\n01,4\n6-MP,5\nNone,6\n1,7\n")
    assert contents(dataset) == {"1": ["3", "7"], "01": ["4"], "6-MP": ["5"], "None": ["6"]}


def test_missing_values_are_dropped_and_counted(load):
    dataset = load("group,value\nA,NA\nA,1\nA,\nB,n/a\nB,2\nNA,5\nB,3\n")
    assert (contents(dataset), dataset.dropped) == ({"A": ["1"], "B": ["2", "3"]}, 4)


def test_gap_inside_a_wide_column_is_missing(load):
    assert load("A,B\n1.5,3\n,4\n2.5,5\n,6\n").dropped == 1


def test_counts_are_kept_and_not_expanded(load):
    text = "hours,event,count\n50,Censored,2000000000\n230,FAILED,2\n240,failed,0\n334,Failed,1.0\n"
    (group,) = load(text, event="event=Failed", count="Count").groups
    assert (list(group.failures), list(group.failure_counts)) == ([230, 334], [2, 1])
    assert (list(group.censored), list(group.censored_counts)) == ([50], [2 * 10**9])


@pytest.mark.parametrize(
    ("failed", "running", "flags"),
    [
        ("1", "0", {"event": "status"}),
        ("1.0", "0.0", {"event": 2}),
        ("TRUE", "False", {"event": "2"}),
        ("no", "Yes", {"censored": "status"}),
        ("2", "1", {"event": "status=2"}),
        ("F", "S", {"censored": "status=s"}),
        ("", "x", {"censored": "status=x"}),
        ("wear", "ok", {"event": "status=WEAR"}),
    ],
)
def test_status_codes(load, failed, running, flags):
    dataset = load(f"value,status\n5,{failed}\n6,{running}\n7,{failed}\n", **flags)
    assert contents(dataset) == {"1": ["5", "7", "6+"]}
    assert "means failed" in dataset.notes[-1]


def test_several_codes_may_mean_failure(load):
    assert contents(load("value,mode\n5,a\n6,b\n7,c\n", event="mode=a,c")) == {"1": ["5", "7", "6+"]}


def test_row_with_no_status_is_dropped(load):
    dataset = load("value,status\n5,1\n6,\n7,0\n", event="status")
    assert (contents(dataset), dataset.dropped) == ({"1": ["5", "7+"]}, 1)


@pytest.mark.parametrize(
    ("text", "flags", "values"),
    [
        ("value,status\n5,1\n6,0\n", {"uncensored": True}, ["5", "6"]),
        ("value,count\n5,2\n6,3\n", {"count": "none"}, ["5", "6"]),
        ("group,value\nA,5\nB,6\n", {"group": "none"}, ["5", "6"]),
        ("value\n1,234\n15\n", {"decimal": "point"}, ["1234", "15"]),
        ("value\n1,234\n15\n", {"decimal": "comma"}, ["1.234", "15"]),
        ("1,5\n2,5\n", {"delimiter": "comma", "value": 2}, ["5", "5"]),
        ("30kV\n5\n6\n", {"header": True}, ["5", "6"]),
        ("Время\n5\n6\n".encode("cp1251"), {"encoding": "cp1251", "value": "время"}, ["5", "6"]),
    ],
)
def test_flag_settles_a_doubt(load, text, flags, values):
    assert contents(load(text, **flags)) == {"1": values}


@pytest.mark.parametrize("text", ["group,value\nA,1\nB,oops\nC,2\nC,NA\nB,NA\n", "A,B,C\n1,oops,2\n,3,NA\n"])
def test_only_the_selected_groups_are_checked(load, text):
    dataset = load(text, ["c", "A"])
    assert (list(contents(dataset).items()), dataset.dropped) == ([("A", ["1"]), ("C", ["2"])], 1)


def test_notes_name_the_columns(load):
    notes = load("age,arm,days\n50,A,3\n61,A,4\n", value="days", group="arm").notes
    assert notes == ("Read values from column 'days', groups from column 'arm'.", "Ignored column 'age'.")


def test_control_characters_do_not_reach_labels(load):
    assert list(contents(load("group,value\n\x1b[31mA\x1b[0m,1\nB\x1b[2J,2\n"))) == ["A", r"B\x1b[2J"]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    dataset = read("-")
    assert (contents(dataset), dataset.source) == (EXPECTED, "standard input")


def test_rows_past_the_inspected_top(load):
    dataset = load("group,value\n" + "A,1.5\n" * 3000 + "\nB,2+\nB,NA\nB,3\nTotal,4505\n")
    assert [(group.n_failures, group.n_censored) for group in dataset.groups] == [(3000, 0), (1, 1)]
    assert dataset.dropped == 1


def test_is_table(tmp_path):
    assert [is_table(obj) for obj in ("-", tmp_path, [1, 2], {"columns": [1]})] == [True, True, False, False]


def test_import_is_light():
    heavy = "{'sympy', 'pandas', 'polars', 'python_calamine', 'scipy.stats'}"
    script = f"import sys, derive.tables; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
