"""Names in generated code. No text from a model file becomes one unless it is a plain, harmless word."""

import builtins
import keyword
import re

import sympy as sp

from derive.models.definition import Model

_WORD = re.compile(r"[a-z][a-z0-9]{0,11}")
_RESERVED = {
    *keyword.kwlist,
    *keyword.softkwlist,
    *dir(builtins),
    *("np", "xp", "mp", "rt", "g", "l", "x", "y", "z", "t", "at", "group", "groups", "self", "annotations"),
    *("count", "total", "minimum", "maximum", "smallest", "mean", "spread", "excess", "offset", "weight"),
    *(
        "integral",
        "expectation",
        "tabulated",
        "summed",
        "least",
        "greatest",
        "marks",
        "each",
        "above",
        "below",
    ),
    *("support", "value", "evaluator"),
}


def code_symbols(model: Model) -> dict[sp.Symbol, sp.Symbol]:
    """A symbol with a safe name for the observation and each parameter."""
    symbols = {model.x: sp.Symbol("x", **model.x.assumptions0)}
    for position, symbol in enumerate(model.symbols, 1):
        safe = _WORD.fullmatch(symbol.name) and symbol.name not in _RESERVED
        symbols[symbol] = sp.Symbol(symbol.name if safe else f"theta_{position}", **symbol.assumptions0)
    return symbols


def module_name(model_name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", "_", model_name)
    return (
        name
        if name.isidentifier() and not keyword.iskeyword(name) and name != "__init__"
        else f"model_{name}"
    )


class Namespace:
    """Hands out names that are not yet taken."""

    def __init__(self, taken: set[str] | None = None) -> None:
        self._taken = set(taken or ())

    def fresh(self, stem: str, numbered: bool = False) -> str:
        number = 1
        name = f"{stem}_1" if numbered else stem
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name
