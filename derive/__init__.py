"""A compiler for objective Bayesian tests."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derive.api import bayes_factor, compare
    from derive.estimates import fit
    from derive.exposition import show
    from derive.generation import generate
    from derive.models.building import model
    from derive.papers import verify
    from derive.runtime.base.errors import DeriveError
    from derive.runtime.data.group import Group
    from derive.runtime.results.result import Result
    from derive.simulation import simulate

__all__ = [
    "DeriveError",
    "Group",
    "Result",
    "bayes_factor",
    "compare",
    "fit",
    "generate",
    "model",
    "show",
    "simulate",
    "verify",
]

# Imported on first use, so that a generated module loads only the runtime, and a test does without SymPy.
_HOMES = {
    "DeriveError": "derive.runtime.base.errors",
    "Group": "derive.runtime.data.group",
    "Result": "derive.runtime.results.result",
    "bayes_factor": "derive.api",
    "compare": "derive.api",
    "fit": "derive.estimates",
    "generate": "derive.generation",
    "model": "derive.models.building",
    "show": "derive.exposition",
    "simulate": "derive.simulation",
    "verify": "derive.papers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'derive' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
