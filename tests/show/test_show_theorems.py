"""How `derive show` states its theorems, and what it does with a formula that fails its check."""

import re
import shutil
import subprocess

import pytest
import sympy as sp
from show_reading import parse

import derive
from derive.notation.writer import Writer

PAPERS = [
    ("weibull", {"fix": {"beta": 1}}),
    ("shifted_exponential", {"equal": "sigma"}),
    ("half_logistic", {"equal": "sigma"}),
    ("exponential", {"partitions": "rate", "censored": True}),
    ("inverse_gaussian", {"equal": "mu", "common": ["lam"]}),
]


def test_the_json_names_all_four_results(cli):
    data = cli(
        "show", "exponential", "--equal", "rate", "--interest", "rate[1]/rate[2]", "--format", "json"
    ).json()
    assert (data["reference"], data["matching"]) == (
        "1/(rate_1*rate_2)",
        {"jeffreys": True, "reference": True},
    )
    assert [each["conditions"] for each in data["propriety"]] == [[], []]
    value = parse(data["intrinsic_prior"]).subs({"rate_1": 2, "rate_2": 1})
    assert float(value) == pytest.approx(float(3 * sp.log(2) - 2))
    assert all(data["checks"].values())


@pytest.mark.slow
def test_regions_and_a_given_prior(cli):
    run = cli(
        "show",
        "exponential",
        "--fix",
        "rate=1",
        "--sided",
        "--adjusted",
        "--prior",
        "rate=1",
        "--format",
        "json",
    )
    data = run.json()
    assert [(each["label"], each["share"]) for each in data["regions"]] == [
        ("rate = 1", None),
        ("rate < 1", "1/2"),
        ("rate > 1", "1/2"),
    ]
    assert (data["prior_kinds"], data["matching"]["user"]) == ({"rate": "given"}, False)
    assert "groups" not in " ".join(block.get("prose", "") for s in data["sections"] for block in s["blocks"])


def test_a_formula_that_fails_its_check_is_withheld(monkeypatch):
    right = Writer.product
    monkeypatch.setattr(Writer, "product", lambda self, log: right(self, log) * sp.Rational(1001, 1000))
    shown = derive.show("exponential")
    data = shown.to_dict()
    assert (data["likelihood"], data["survival"], data["checks"]["the likelihood"]) == (None, None, False)
    assert "1001" not in str(shown)
    assert "withheld" in str(shown)


@pytest.mark.slow
def test_the_five_papers_are_fit_to_print(tmp_path):
    shown = [derive.show(model, **question) for model, question in PAPERS]
    weibull, *_, inverse_gaussian = texts = [" ".join(str(each).split()) for each in shown]
    assert "finite if and only if b*n > 1 and the values are not all equal" in weibull
    assert not re.search("depends on the data|survival|group", weibull)
    assert "Taken first, it would be a standard integral" in inverse_gaussian
    assert "sqrt(lam)/(sqrt(2*pi)*x^(3/2))" in inverse_gaussian
    assert all("The two draw together" in text for text in texts)
    assert all(all(each.to_dict()["checks"].values()) for each in shown)
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not on PATH")
    sections = "".join(each.to_latex(document=False) for each in shown[1:])
    (tmp_path / "all.tex").write_text(
        shown[0].to_latex().replace(r"\end{document}", sections + r"\end{document}")
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    for _ in range(2):
        run = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=True
        )
    assert not re.findall(r"Overfull \\hbox.*|LaTeX Warning.*(?:undefined|multiply)", run.stdout)
