"""The HTML reports, and the numbers behind their plots."""

import base64
import functools
import io
import json
import os
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from scipy import special, stats

import derive
from derive.papers import Finding, PaperFindings, Verdict, Verification
from derive.report import plot_data, result_page, write_report
from derive.report.mathml import typeset

DATA = Path(derive.__file__).parent / "papers" / "data"
AWKWARD = ["</script><script>document.title='ran'</script>", "$\\frac{$ \"q' <!--", "bell\x07"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.references, self.text, self._script = [], [], "", ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.references += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self._script += data
        elif self.cdata_elem is None:
            self.text += data

    @property
    def data(self):
        return json.loads(self._script)


def read(path):
    html = path.read_text("utf-8")
    page = Page(html)
    assert all(reference.startswith("#") for reference in page.references)
    assert "://" not in html
    assert page.tags.count("script") == 1
    return page


@pytest.fixture(scope="module", autouse=True)
def shared_derivations():
    """Each derivation takes a second or so, and is the same every time."""
    found = {}

    def show(model, **question):
        key = repr((model, question))
        if key not in found:
            found[key] = derive.show(model, **question)
        return found[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(result_page, "show", show)
        yield


@pytest.fixture(scope="module")
def awkward_report(tmp_path_factory, shared_derivations):
    groups = dict(zip(AWKWARD, ([1, 2, 4], [3, 9, 7], [2, 5, 6]), strict=True))
    path = tmp_path_factory.mktemp("report") / "awkward.html"
    write_report(path, derive.bayes_factor("exponential", groups, partitions="rate"), "derive '<b>.csv'")
    return path


def test_a_report_from_standard_input_has_every_part(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((DATA / "planes.csv").read_bytes())))
    path = tmp_path / "my report.html"
    arguments = [
        "test",
        "exponential",
        "-",
        "--partitions",
        "rate",
        "--format",
        "json",
        "--report",
        str(path),
    ]
    printed, page = cli(*arguments).json(), read(path)
    assert page.data == printed
    assert all(printed["plots"].values())
    assert printed["plots"]["pairwise_equal"] == printed["pairwise_equal"]
    assert page.tags.count("svg") == len(printed["plots"]["survival"]["fits"]) + 3
    assert "The intrinsic prior of rate" in page.text
    assert page.tags.count("math") > 20
    for expected in (printed["conclusion"], "Derivation: Exponential", shlex.join(["derive", *arguments])):
        assert expected in page.text


def test_the_curves_are_kaplan_meier_and_the_fitted_model():
    x = stats.CensoredData([1, 2, 2, 5, 9], right=[2, 3, 12])
    plots = plot_data(derive.bayes_factor("exponential", [x], fix={"rate": 0.5}))["survival"]
    (steps,), times = plots["groups"], np.array(plots["time"])
    assert steps["survival"] == pytest.approx(stats.ecdf(x).sf.evaluate(steps["time"]))
    assert steps["censored_survival"] == pytest.approx(stats.ecdf(x).sf.evaluate([2, 3, 12]))
    for fit, rate in zip(plots["fits"], (0.5, 5 / 36), strict=True):
        assert fit["survival"][0] == pytest.approx(np.exp(-rate * times))


@pytest.mark.parametrize(("rate", "tolerance"), [(4, 1e-9), (1e8, 1e-4)])
def test_a_discrete_model_has_curves_too(rate, tolerance):
    x = np.random.default_rng(0).poisson(rate, 20)
    plots = plot_data(derive.bayes_factor("poisson", [x], fix={"rate": rate}, methods=["fractional"]))[
        "survival"
    ]
    assert plots["fits"][0]["survival"][0] == pytest.approx(
        stats.poisson.sf(plots["time"], rate), abs=tolerance
    )


def test_the_curve_over_b_and_the_training_ratios_match_closed_forms():
    x, y = np.array([1.0, 2, 4, 8]), np.array([3.0, 9, 7, 20, 11])
    plots = plot_data(derive.bayes_factor("exponential", [x, y], equal="rate"))

    def log_ratio(b):
        first, second, both = (
            special.gammaln(b * len(v)) - b * len(v) * np.log(b * v.sum()) for v in (x, y, np.r_[x, y])
        )
        return first + second - both

    curve = plots["fraction"]
    assert curve["used"] == 2 / 9
    assert curve["log_bayes_factor"][0] == pytest.approx(log_ratio(1) - log_ratio(np.array(curve["b"])))
    ratios = np.log(np.outer(x, y) / np.add.outer(x, y) ** 2)
    assert plots["training"]["log_ratio_percentiles"][0] == pytest.approx(np.percentile(ratios, range(101)))


def test_fractions_at_which_a_marginal_diverges_are_left_out():
    groups = np.random.default_rng(0).normal(size=(2, 10))
    curve = plot_data(derive.bayes_factor("normal", list(groups), equal="sigma", fraction=0.11))["fraction"]
    assert min(curve["b"]) > 1 / 10
    curve = plot_data(derive.bayes_factor("normal", [groups[0, :4], groups[1]], equal="sigma"))["fraction"]
    assert 1 / 4 < min(curve["b"]) <= curve["used"]


def test_users_text_stays_text(awkward_report):
    page = read(awkward_report)
    assert [group["label"] for group in page.data["groups"]] == AWKWARD
    for expected in (*AWKWARD[:2], "bell\\x07", "derive '<b>.csv'"):
        assert expected in page.text
    assert "\x07" not in awkward_report.read_text("utf-8")


@pytest.mark.parametrize(
    "latex", [r"\text{<img src=x>}", r"\href{javascript:x}{y}", r"\style{color:red}{x}", r"\frac{"]
)
def test_a_formula_cannot_carry_markup(latex):
    html = typeset(latex, "<img src=x>", display=True)
    page = Page(html)
    assert set(page.tags) <= {"math", "mrow", "mtext", "mi", "code"}
    assert not page.references
    assert "color" not in html
    assert page.text


def test_a_page_holds_a_font_in_which_its_brackets_stretch(awkward_report):
    html = awkward_report.read_text("utf-8")
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"font/woff;base64,([^)]+)", html)[1])))
    glyphs, stretchy = font.getBestCmap(), font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs
    assert all(glyphs[ord(sign)] in stretchy for sign in "()[]{}|\u221a\u222b\u2211\u220f")
    used = Page("".join(re.findall(r"<math.*?</math>", html))).text
    assert {sign for sign in used if ord(sign) not in glyphs} == set()


def test_a_long_formula_is_cut_into_pieces_and_loses_nothing():
    terms = "+".join(f"a_{{{k}}}" for k in range(60))
    page = Page(typeset(rf"\frac{{\left({terms}\right)^{{7}}}}{{z}}", "", display=True))
    assert page.tags.count("math") > 4
    assert page.text == f"({'+'.join(f'a{k}' for k in range(60))})7z"


def test_a_report_that_cannot_be_written_keeps_the_printed_result(cli, tmp_path):
    run = cli("test", "exponential", DATA / "planes.csv", "--partitions", "rate", "--report", tmp_path)
    assert run.status == 2
    assert "The most probable" in run.out
    assert "Cannot write" in run.err


def test_a_report_never_replaces_the_data(cli, tmp_path):
    data = Path(shutil.copy(DATA / "planes.csv", tmp_path))
    run = cli("test", "exponential", data, "--equal", "rate", "--report", data)
    assert (run.status, data.read_bytes()) == (2, (DATA / "planes.csv").read_bytes())
    assert "would overwrite" in run.err


def test_a_batch_has_no_report(tmp_path):
    batch = derive.bayes_factor("exponential", [np.arange(1.0, 9).reshape(2, 4)], fix={"rate": 1})
    with pytest.raises(derive.DeriveError, match="one data set"):
        write_report(tmp_path / "batch.html", batch)


@pytest.mark.parametrize(
    ("command", "expected", "drawn"),
    [
        ("compare DATA exponential rayleigh --digits 20", "Derivation: Rayleigh", "svg"),
        ("show exponential --equal rate", "Minimal training sample", "mfrac"),
        (
            "simulate exponential --equal rate --true rate=1,3 --sizes 5 --replications 20 --workers 1",
            "rate = 1,3 (H2 is true)",
            "svg",
        ),
    ],
)
def test_the_other_commands_write_reports(cli, tmp_path, command, expected, drawn):
    arguments = [DATA / "insulation.csv" if word == "DATA" else word for word in command.split()]
    printed = cli(*arguments, "--format", "json", "--report", tmp_path / "out.html").json()
    page = read(tmp_path / "out.html")
    assert page.data == printed
    assert expected in page.text
    assert drawn in page.tags


def test_a_fit_draws_its_densities_bands_and_probability_paper(cli, tmp_path):
    path, flags = tmp_path / "fit.html", ["--groups", "1", "--format", "json", "--report"]
    printed = cli("fit", "exponential", DATA / "insulation.csv", *flags, path).json()
    page, plots, (group,) = read(path), printed["plots"], printed["groups"]
    assert (page.data, page.tags.count("svg")) == (printed, 3)
    (curve,), (paper,), shape = plots["survival"]["groups"], plots["probability"], group["failures"]
    rate = stats.gamma(shape, scale=1 / sum(curve["time"]))
    assert len(curve["time"]) == shape
    assert plots["densities"]["rate"]["density"] == pytest.approx(
        rate.pdf(plots["densities"]["rate"]["x"]), rel=0.01
    )
    times = np.array(plots["survival"]["time"])
    assert curve["band"]["lower"] == pytest.approx(np.exp(-rate.ppf(0.975) * times), abs=1e-4)
    assert paper["share"] == pytest.approx((np.arange(shape) + 0.5) / shape)
    assert paper["height"] == pytest.approx(-np.log1p(-np.array(paper["share"])) / rate.median())


def test_inspections_with_late_entry_are_drawn_as_slopes_given_the_earliest_entry(tmp_path):
    ends = {"lower": np.array([2.0, 2.0, 4.0]), "upper": np.array([3.0, 3.0, 6.0])}
    group = derive.Group("A", np.empty(0), **ends, interval_entries=np.array([1.0, 1.5, 1.0]))
    found = derive.fit("exponential", [group])
    write_report(tmp_path / "out.html", found)
    page = read(tmp_path / "out.html")
    data = page.data["plots"]["survival"]
    (curve,), ages = data["groups"], np.maximum(np.array(data["time"]) - 1, 0)
    assert (curve["start"], curve["time"], curve["since"]) == ([2, 4], [3, 6], 1)
    assert curve["survival"] == pytest.approx([1 / 3, 0], abs=1e-6)
    assert curve["band"]["median"] == pytest.approx(np.exp(-found.estimates["rate"].median * ages), abs=1e-4)
    assert "Turnbull" in page.text
    (paper,) = page.data["plots"]["probability"]
    failed = 1 - np.exp(-found.estimates["rate"].median) / 3
    assert (paper["time"], paper["share"]) == ([3], [pytest.approx(failed, abs=1e-6)])


def test_the_curve_over_b_of_a_sided_test_is_of_its_regions():
    data, asked = (
        [[1.0, 2, 4, 8], [3.0, 9, 7, 20]],
        {"equal": "rate", "sided": True},
    )
    plots = plot_data(derive.bayes_factor("exponential", data, **asked))
    curve = plots["fraction"]
    last = derive.bayes_factor("exponential", data, fraction=curve["b"][-1], **asked)
    assert [row[-1] for row in curve["log_bayes_factor"]] == pytest.approx(
        last.log_bayes_factor["fractional"][1:], abs=1e-5
    )
    assert [fit["hypothesis"] for fit in plots["survival"]["fits"]] == [0, None]
    assert (plots["training"]["hypotheses"], plots["training"]["against"]) == ([0, 1, 2], None)


def test_printed_stands_beside_derived(tmp_path):
    finding = functools.partial(Finding, "mine")
    findings = (
        finding("Table 1", "a number", Verdict.CONFIRMED, printed="0.25", derived="0.2500"),
        finding(
            "3.1", AWKWARD[0], Verdict.ERRATUM, printed="p/q", printed_latex=r"\frac{p}{q}", derived="q/p"
        ),
    )
    write_report(tmp_path / "out.html", Verification((PaperFindings("mine", "<i>", 2020, "m", findings),)))
    page = read(tmp_path / "out.html")
    text = " ".join(page.text.split())
    assert text.index(f"erratum 3.1 {AWKWARD[0]} printedpq derivedq/p") < text.index(
        "printed0.25 derived0.2500"
    )
    assert page.tags.count("mfrac") == 1


def test_a_browser_loads_a_report_and_runs_nothing(awkward_report, tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("There is no Chromium on PATH to load a report in.")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --enable-logging=stderr --dump-dom"
    )
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    run = subprocess.run(
        [browser, *flags.split(), *as_root, f"--user-data-dir={tmp_path}", awkward_report.as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=True,
    )
    loaded, written = Page(run.stdout), read(awkward_report)
    assert "<title>Exponential: which groups share a value of rate?</title>" in run.stdout
    assert loaded.tags == written.tags
    assert loaded.data == written.data
    assert "Content Security Policy" not in run.stderr
