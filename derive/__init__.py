"""A compiler for objective Bayesian tests."""

import importlib
from typing import TYPE_CHECKING, Any

from derive.api import bayes_factor, compare
from derive.generation import generate
from derive.runtime.base.errors import DeriveError
from derive.runtime.data.group import Group
from derive.runtime.results.result import Result

if TYPE_CHECKING:
    from derive.estimates import fit
    from derive.exposition import show
    from derive.models.building import model
    from derive.papers import verify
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

# Imported on first use, so that a test of a catalogue model starts quickly and without SymPy.
_LAZY = {
    "show": "derive.exposition",
    "simulate": "derive.simulation",
    "verify": "derive.papers",
    "model": "derive.models.building",
    "fit": "derive.estimates",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'derive' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)
