"""A model from Python: text, a SymPy expression or a `sympy.stats` variable becomes a model file's text."""

import json
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from derive.models.files import ModelFile, find_model
from derive.models.reader import read_model
from derive.runtime.base.errors import DeriveError


def model(
    density: Any,
    support: str | None = None,
    parameters: Mapping[Any, str] | None = None,
    *,
    discrete: bool = False,
    survival: Any = None,
    prior: Mapping[Any, Any] | None = None,
    name: str = "model",
    title: str | None = None,
) -> ModelFile:
    """A model, for use wherever a model's name goes. The arguments are the keys of a model file.

    A `sympy.stats` variable brings its support. Without `parameters`, a SymPy density's ranges follow from
    its symbols' assumptions; they are in the variable's order, or else in alphabetical order.
    """
    symbols: list[sp.Symbol] = []
    if isinstance(density, sp.Expr) and any(hasattr(symbol, "pspace") for symbol in density.free_symbols):
        density, own_support, discrete, symbols = _from_variable(density)
        support = support or own_support
    elif isinstance(density, sp.Expr):
        symbols = sorted((symbol for symbol in density.free_symbols if symbol.name != "x"), key=str)
    elif not isinstance(density, str):
        raise DeriveError(
            f"A density is text, a SymPy expression or a sympy.stats variable, not {type(density).__name__}."
        )
    for key, given in (("parameters", parameters), ("prior", prior)):
        if not isinstance(given, Mapping | None):
            raise DeriveError(f"{key} is a mapping from names to text, not {type(given).__name__}.")
    if support is None or (parameters is None and not symbols):
        raise DeriveError(
            'Give the support and the parameters, as in model("r*exp(-r*x)", "x > 0", {"r": "r > 0"}).'
        )
    ranges = {symbol.name: _assumed_range(symbol) for symbol in symbols} if parameters is None else parameters
    top = {"title": title, "density": density, "support": support, "survival": survival}
    lines = [*_entries(top), *["discrete = true"] * discrete, "", "[parameters]", *_entries(ranges)]
    lines += ["", "[prior]", *_entries(prior)] if prior else []
    file = ModelFile(str(name), "\n".join(lines) + "\n", str(name))
    read_model(file)
    return find_model(file)


def _entries(table: Mapping[Any, Any]) -> list[str]:
    """JSON's escapes are TOML's too."""
    texts = {str(key): _Formula().doprint(value) for key, value in table.items() if value is not None}
    return [
        f"{key if key.isascii() and key.isidentifier() else _quoted(key)} = {_quoted(text)}"
        for key, text in texts.items()
    ]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class _Formula(StrPrinter):  # type: ignore[misc]
    def _print_Exp1(self, node: sp.Expr) -> str:  # noqa: N802
        return "exp(1)"

    def _print_And(self, node: sp.Expr) -> str:  # noqa: N802
        """Two inequalities that share a side, as a chain."""
        if len(node.args) == 2 and all(hasattr(part, "lts") for part in node.args):
            for low, high in (node.args, node.args[::-1]):
                if low.gts == high.lts:
                    first, second = ("<=" if "=" in part.rel_op else "<" for part in (low, high))
                    a, b, c = map(self._print, (low.lts, low.gts, high.gts))
                    return f"{a} {first} {b} {second} {c}"
        return str(super()._print_And(node))


def _assumed_range(symbol: sp.Symbol) -> str:
    if symbol.is_nonnegative or symbol.is_nonpositive:
        return f"{symbol} {'>' if symbol.is_nonnegative else '<'} 0"
    if symbol.is_real:
        return "real"
    raise DeriveError(
        f"Nothing says what values {symbol} takes. Declare it positive or real, or give every range, "
        f'as in parameters={{"{symbol}": "0 < {symbol} < 1"}}.'
    )


def _from_variable(variable: Any) -> tuple[sp.Expr, str, bool, list[sp.Symbol]]:
    """The density in x, the support, whether it is discrete, and the parameters."""
    from sympy.stats.crv import SingleContinuousDistribution
    from sympy.stats.drv import SingleDiscreteDistribution
    from sympy.stats.frv import SingleFiniteDistribution

    law = getattr(getattr(variable, "pspace", None), "distribution", None)
    if not isinstance(
        law, SingleContinuousDistribution | SingleDiscreteDistribution | SingleFiniteDistribution
    ):
        raise DeriveError(f"{variable} is not a variable with one density. Give the density itself.")
    symbols = list(dict.fromkeys(s for part in law.args for s in sorted(part.free_symbols, key=str)))
    discrete = not isinstance(law, SingleContinuousDistribution)
    x = sp.Symbol("x" if "x" not in map(str, symbols) else "observed", real=True)
    if isinstance(law, SingleFiniteDistribution):
        values = sorted(law.set) if not law.is_symbolic else []
        if not values or values != list(range(int(values[0]), int(values[-1]) + 1)):
            raise DeriveError(f"The values of {variable} are not a fixed run of integers.")
        pieces = [(law.pmf(value), x <= value) for value in values[:-1]] + [(law.pmf(values[-1]), True)]
        formula = law.pmf(sp.Symbol(x.name, integer=True)).xreplace({sp.Symbol(x.name, integer=True): x})
        density = sp.Piecewise(*pieces) if formula.has(sp.Eq) else formula
        return _inside(density), f"{values[0]} <= {x} <= {values[-1]}", True, symbols
    ends = (law.set.start, law.set.end) if isinstance(law.set, sp.Interval) else (law.set.inf, law.set.sup)
    sign = "<=" if discrete else "<"
    parts = [_Formula().doprint(end) for end in (ends[0], x, ends[1]) if not end.is_infinite]
    return _inside(law.pdf(x)), f" {sign} ".join(parts) if len(parts) > 1 else "real", discrete, symbols


def _inside(density: sp.Expr) -> sp.Expr:
    """Without the pieces that only say that it is zero outside its support, or that hold at one point."""
    if not isinstance(density, sp.Piecewise):
        return density
    pieces = [piece for piece in density.args if piece.expr != 0 and not isinstance(piece.cond, sp.Eq)]
    return sp.Piecewise(*pieces[:-1], (pieces[-1].expr, True))
