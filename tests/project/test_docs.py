"""The commands and the code in the manual run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import mpmath
import pytest
import sympy as sp

from derive.models.files import catalogue
from derive.models.parser import FUNCTIONS
from derive.runtime.arithmetics.precise import Precise
from derive.symbolic.expressions.algebra import Algebra
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.integrals.integration import closed_forms

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Its tutorial is run by the tests of `verify`.
RUNNABLE = [
    page
    for page in PAGES
    if page.name != "claims.md" and re.search(r"^```(console|python)", page.read_text(), re.M)
]
COSTLY = ("derivations.md", "hypotheses.md", "reports.md", "simulation.md")
BLOCK = re.compile(
    r"(?:Save this as `(?P<file>[^`]+)`:\s*)?^```(?P<kind>\w+)\n(?P<text>.*?)^```", re.M | re.S
)


def blocks(page, kind):
    return [block["text"] for block in BLOCK.finditer(page.read_text()) if block["kind"] == kind]


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page.name in COSTLY), id=page.name) for page in RUNNABLE],
)
def test_the_examples_of_a_page_run_in_order(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "derive" / "papers" / "data", tmp_path / "derive" / "papers" / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    ran, names = 0, {}
    for block in BLOCK.finditer(page.read_text()):
        if block["file"]:
            Path(block["file"]).write_text(block["text"])
        for command in (
            re.findall(r"^\$ derive (.*)", block["text"], re.M) if block["kind"] == "console" else ()
        ):
            run = cli(*shlex.split(command))
            assert run.status == 0, f"{command}: {run.err}"
            ran += 1
        if block["kind"] == "python":
            exec(block["text"], names)
            ran += 1
    assert ran


def test_the_rule_in_the_architecture_page_is_right():
    names = {}
    exec(blocks(ROOT / "docs" / "architecture.md", "python")[0], names)
    v, values = sp.Symbol("v", positive=True), Values(Precise(20), {})
    step = next(
        closed_forms(
            Algebra(values, v), sp.log(v) / 3 - 2 * v - 5 / v, v, sp.S.Zero, sp.oo, [names["bessel_kernel"]]
        )
    )
    right = mpmath.quad(lambda t: mpmath.cbrt(t) * mpmath.exp(-2 * t - 5 / t), [0, 2, mpmath.inf])
    assert values.floats(sp.exp(step.result))[0, 0] == pytest.approx(float(right), rel=1e-12)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*\.\w+|LICENSE)#?([^)]*)\)", page.read_text()):
        path = page.parent / target
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
        ]


def test_the_page_on_models_lists_every_function_and_model():
    text = (ROOT / "docs" / "models.md").read_text()
    assert [name for name in (*FUNCTIONS, *catalogue()) if f"`{name}`" not in text] == []
