"""`derive simulate` and its formats."""

import csv
import io
import shutil
import subprocess
from dataclasses import replace

import pytest

import derive

FLAGS = "simulate normal --equal mu --true mu=0 --true mu=-1,1 --true sigma=1 --sizes 6,8 --censoring 0"
ARGUMENTS = [*FLAGS.split(), "--methods", "fractional", "--replications", 30, "--workers", 1]
AWKWARD = "=1+1;@A1 <b>\\input{x} $%&#_^~ [\x1b[31m] \u03bb\u00e9\u4e2d"


@pytest.fixture(scope="module")
def study():
    true = {"mu": [0, (-1, 1)], "sigma": 1}
    return derive.simulate(
        "normal", equal="mu", true=true, sizes=(6, 8), methods=["fractional"], replications=30, workers=1
    )


@pytest.fixture
def awkward(study):
    cells = tuple(replace(cell, true={AWKWARD: cell.true["mu"]}) for cell in study.cells)
    hypotheses = tuple(replace(hypothesis, label=AWKWARD) for hypothesis in study.hypotheses)
    return replace(study, model=AWKWARD, cells=cells, hypotheses=hypotheses, warnings=(AWKWARD,))


def test_the_flags_mirror_the_python_call(cli, study):
    assert cli(*ARGUMENTS, "--format", "json").json() == study.to_dict()
    assert cli(*ARGUMENTS, "--format", "latex").out == study.to_latex()


def test_the_table_shows_each_figure_with_its_error(cli, study):
    lines = [line.strip() for line in cli(*ARGUMENTS).out.splitlines()]
    words = next(line for line in lines if line.startswith("-1,1")).replace("±", "").split()
    summary = study.cells[1].summaries["fractional"]
    assert words[:4] == ["-1,1", "6,8", "H2", "fractional"]
    figures = [summary.wins[1], summary.wins_error[1], summary.mean[0], summary.mean_error[0]]
    figures += [summary.sd[0], summary.sd_error[0]]
    assert [float(word) for word in words[4:] if word != "H1"] == pytest.approx(figures, abs=1e-3)
    assert "True: sigma = 1" in lines


def test_csv_keeps_every_digit(cli, study):
    rows = list(csv.DictReader(io.StringIO(cli(*ARGUMENTS, "--format", "csv").out)))
    assert [row["is_true"] for row in rows] == ["True", "False", "False", "True"]
    assert (rows[3]["true_mu_1"], rows[3]["size_2"]) == ("-1.0", "8")
    assert float(rows[3]["mean"]) == study.cells[1].summaries["fractional"].mean[1]


def test_of_many_hypotheses_the_true_one_is_always_shown():
    study = derive.simulate(
        "exponential",
        partitions="rate",
        true={"rate": (1, 1.01, 1.02, 1.03)},
        sizes=30,
        methods=["fractional"],
        replications=10,
    )
    rows = [line for line in str(study).splitlines() if line.count("±") > 1]
    assert (len(rows), rows[-1].split()[0]) == (5, "H15")
    assert len(study.to_records()) == 15


def test_names_stay_text(awkward):
    assert "\x1b" not in str(awkward) + awkward.to_csv() + awkward._repr_html_()
    assert "<b>" not in awkward._repr_html_()
    assert "&lt;b&gt;" in awkward._repr_html_()
    row = next(csv.DictReader(io.StringIO(awkward.to_csv())))
    assert row["model"].startswith("'=1+1;'@A1")
    assert row["hypothesis"] == row["model"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(("copies", "length"), [(1, "(1 page,"), (40, " pages,")])
def test_latex_compiles_whatever_the_names(awkward, tmp_path, copies, length):
    (tmp_path / "table.tex").write_text(replace(awkward, cells=awkward.cells * copies).to_latex(), "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert length in done.stdout


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["--true", "2"], "--true sigma=1,2"),
        (["--true", "mu=1,sigma=2"], "Repeat the flag"),
        (["--sizes", "5,x"], "--sizes: 'x'"),
    ],
)
def test_bad_flags_exit_with_2(cli, extra, message):
    run = cli(*ARGUMENTS, *extra)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
