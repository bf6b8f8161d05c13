"""The layout shows the design: imports go one way, and no folder is too full to take in."""

import ast
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Within a package, each part imports only from those before it.
LAYERS = {
    "derive.runtime": (
        "base floats quadrature arithmetics contract data hypotheses results marginals regions bayes kit"
    ),
    "derive.symbolic": "expressions integrals priors marginals derivation explicit training",
}
MOST_FILES = 20
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "derive").rglob("*.py")
}


@cache
def imports(module):
    """Those inside functions and those for type checkers count too."""
    found = set()
    for node in ast.walk(ast.parse(SOURCES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            parts = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {part if part in SOURCES else node.module for part in parts}
    return found


def within(package):
    return [module for module in SOURCES if module.startswith(f"{package}.")]


def test_no_imports_form_a_cycle():
    order = TopologicalSorter({module: imports(module) & set(SOURCES) for module in SOURCES}).static_order()
    assert len(list(order)) == len(SOURCES)


@pytest.mark.parametrize("package", LAYERS)
def test_a_layer_imports_only_from_earlier_ones(package):
    def rank(module):
        return LAYERS[package].split().index(module.split(".")[2])

    inside = set(within(package))
    assert not [(a, b) for a in inside for b in imports(a) & inside if rank(b) > rank(a)]


def test_the_runtime_stands_alone():
    used = {name for module in within("derive.runtime") for name in imports(module)}
    assert not {n for n in used if n.startswith(("derive", "sympy")) and not n.startswith("derive.runtime")}


def test_no_folder_has_too_many_files():
    folders = Counter(path.parent for top in ("derive", "tests") for path in (ROOT / top).rglob("*.py"))
    assert not [folder for folder, count in folders.items() if count > MOST_FILES]
