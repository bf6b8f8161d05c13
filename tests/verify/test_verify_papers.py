"""The five papers. Expected numbers are the printed ones, or come from marginals worked out separately."""

import contextlib
import io
import json
import re
from pathlib import Path

import pytest

import derive
from derive.cli.main import main
from derive.papers import Verdict, display, verification
from derive.papers.catalogue import papers

# One worker takes this whole file, so that the papers are verified once.
pytestmark = [pytest.mark.xdist_group("papers"), pytest.mark.slow]

ERRATA_PAGE = Path(__file__).parents[2] / "docs" / "errata.md"
ERRATA = {
    "exponential-2002": ["10"],
    "inverse-gaussian-2005": ["Section 2.2"],
    "weibull-2006": [],
    "shifted-exponential-2013": ["3.6", "3.8", "3.9", "3.10", "3.13", "3.14"],
    "half-logistic-2014": ["3.6", "3.7"],
}
# Printed, and right. Each wrong Bayes factor B has a posterior probability beside it.
BAYES_FACTORS = {
    "0.4069": 0.369488,
    "0.2797": 0.281046,
    "0.3243": 0.324957,
    "0.1615": 0.161446,
    "0.0816": 0.081378,
    "25.4755": 25.421117,
    "0.9831": 0.981130,
    "0.1607": 0.253503,
    "12.9925": 16.105880,
}
POSTERIORS = {
    "0.7108": 1 / 1.369488,
    "0.7814": 1 / 1.281046,
    "0.7551": 1 / 1.324957,
    "0.9246": 1 / 1.081378,
    "0.5043": 1 / 1.981130,
    "0.1384": 0.253503 / 1.253503,
    "0.9285": 16.105880 / 17.105880,
}


@pytest.fixture(scope="module")
def result():
    return derive.verify(workers=2)


def found(result, paper, ref):
    return [finding for finding in result if (finding.paper, finding.ref) == (paper, ref)]


def test_the_errata_are_these_and_no_others(result):
    errata = {p.name: [f.ref for f in p.findings if f.verdict is Verdict.ERRATUM] for p in result.papers}
    assert errata == ERRATA
    assert all(f.derived and f.derived_latex and f.note for f in result if f.verdict is Verdict.ERRATUM)


def test_the_numbers_not_reproduced_stand_beside_the_right_ones(result):
    numbers = {f.printed: float(f.derived) for f in result if f.verdict is Verdict.NOT_REPRODUCED}
    assert numbers == pytest.approx(BAYES_FACTORS | POSTERIORS, abs=1.1e-6)


def test_gamma_ratios_that_are_upside_down_are_turned_over(result):
    (finding,) = found(result, "shifted-exponential-2013", "3.8")
    assert finding.derived == "gamma(n1 - 1)*gamma(n2 - 1)*S2/(gamma(n1 + n2 - 2)*S1)"
    assert finding.factor == "gamma(n1 + n2 - 2)^2/(gamma(n1 - 1)^2*gamma(n2 - 1)^2)"


def test_a_divergent_integral_is_said_to_diverge(result):
    (finding,) = found(result, "half-logistic-2014", "3.7")
    assert "diverges" in finding.note


def test_closed_forms_are_identities_and_their_integrals_agree_numerically(result):
    for ref in ("3.4", "3.7", "3.11", "3.12"):
        integral, closed = found(result, "shifted-exponential-2013", ref)
        assert (integral.how, closed.how) == ("numerically", "symbolic identity")
        assert min(integral.digits, closed.digits) >= 10


def test_the_errata_page_is_fresh(result):
    page = ERRATA_PAGE.read_text("utf-8").partition("\n## Numbers that are proved")[0]
    assert page == display.as_markdown(result), (
        "Run: derive verify --prove --format markdown > docs/errata.md"
    )


def test_the_errata_page_says_which_numbers_are_proved():
    pytest.importorskip("flint")
    proved = derive.verify("weibull-2006", prove=True)
    assert [f.proved for f in proved if f.ref == "Table 1"] == ["wrong"] * 4
    assert display.as_markdown(proved).rpartition("---|")[2] in ERRATA_PAGE.read_text("utf-8")


def test_the_summary_counts_slips_and_mended_claims(result):
    assert [(paper.slips, paper.mended) for paper in result.papers] == [
        (1, 2),
        (1, 8),
        (0, 2),
        (2, 3),
        (1, 2),
    ]
    assert "28 confirmed (3 as mended), 6 errata (from 2 slips)" in result.papers[3].summary
    (constant,) = found(result, "exponential-2002", "10")
    assert (constant.harmless, constant.factor) == (True, "prod(1/factorial(r[i]) for i in 1..K)")


def run(monkeypatch, result, *flags):
    monkeypatch.setattr(verification, "verify", lambda *_, **__: result)
    with contextlib.redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit) as stop:
        main(["verify", *flags])
    return stop.value.code or 0, out.getvalue()


def test_json_has_an_object_for_every_claim(result, monkeypatch):
    status, out = run(monkeypatch, result, "--format", "json")
    claims = sum(paper.path.read_text("utf-8").count("[[claim]]") for paper in papers())
    assert (status, len(json.loads(out))) == (0, claims)
    table = [
        o["verdict"] for o in json.loads(out) if (o["paper"], o["ref"]) == (papers()[3].name, "Table 4.2")
    ]
    assert table == ["confirmed"] * 6


def test_text_has_a_summary_for_every_paper_and_strict_fails(result, monkeypatch):
    status, out = run(monkeypatch, result, "--strict")
    assert status == 1
    assert len(re.findall(r"^\d+ claims: \d+ confirmed", out, re.MULTILINE)) == 5


def test_the_2014_table_is_what_cutting_the_integrals_off_gives(tmp_path):
    """The note on that table says so."""
    data = papers()[4].path.parents[1] / "data" / "insulation.csv"
    pairs = "U(j, k)*x[1, j]*x[2, k] for j in 1..6 for k in 1..6"
    quantities = {"0.4069": "m1(b)/m2(b)", "0.2797": f"mean({pairs})", "0.3243": f"median({pairs})"}
    path = tmp_path / "cut.toml"
    path.write_text(
        f"""
        model = "half_logistic"
        questions.scales.equal = "sigma"
        examples.insulation.file = '{data}'
        [define]
        "f(x)" = "2/s * exp(-x/s)/(1 + exp(-x/s))^2"
        "L(i)" = "prod(f(x[i, j]) for j in 1..6)"
        "m1(b)" = "integral((L(1)*L(2))^b/s for s in 0..746)"
        "m2(b)" = "prod(integral(L(i)^b/s for s in 0..746) for i in 1..2)"
        "U(j, k)" = "integral(f(x[1, j])*f(x[2, k])/s for s in 0..746)"
        """
        + "".join(
            f'[[claim]]\nref = "4.2"\nvalue = "{value}"\nquantity = "m2(1)/m1(1) * {quantity}"\n'
            for value, quantity in quantities.items()
        )
    )
    assert [finding.verdict for finding in derive.verify(path)] == [Verdict.CONFIRMED] * 3
