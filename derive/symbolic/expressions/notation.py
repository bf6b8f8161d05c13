"""Expressions as a reader sees them, in plain text."""

from collections.abc import Sequence

import sympy as sp
from sympy.printing.str import StrPrinter

from derive.models.parser import Range
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import plain

_WORDS = {
    nodes.Within: "log_indicator_of_positive",
    nodes.Minimum: "min",
    nodes.Maximum: "max",
    nodes.Smaller: "min",
    nodes.Larger: "max",
    nodes.GroupTotal: "sum_over_groups",
    nodes.GroupMinimum: "min_over_groups",
    nodes.GroupMaximum: "max_over_groups",
}


class _Text(StrPrinter):  # type: ignore[misc]
    def _print_Function(self, node: sp.Expr) -> str:  # noqa: N802
        if type(node) in _WORDS:
            return f"{_WORDS[type(node)]}({self.stringify(node.args, ', ')})"
        if isinstance(node, nodes.Total):
            return f"sum({self._print(node.args[0] * node.args[1])})"
        if isinstance(node, nodes.Mean | nodes.Spread):
            word = "mean" if isinstance(node, nodes.Mean) else "sum_of_squares_about_mean"
            return f"{word}({self._print(node.args[1])}; weighted by {self._print(node.args[0])})"
        if isinstance(node, nodes.Given | nodes.Tabulated):
            return f"({self._print(node.args[0 if isinstance(node, nodes.Given) else 3])})"
        if isinstance(node, nodes.Binder):
            span = "{} from {} to {}".format(*map(self._print, node.args[:3]))
            if isinstance(node, nodes.LogIntegral):
                return f"log(integral over {span} of exp({self._print(node.bodies[0])}))"
            word = "sum" if isinstance(node, nodes.DiscreteExpectation) else "integral"
            return (
                f"({word} over {span} of ({self._print(node.bodies[1])})*exp({self._print(node.bodies[0])}))"
            )
        return str(super()._print_Function(node))


def as_text(expression: sp.Expr) -> str:
    return str(_Text().doprint(plain(expression)))


def conditions_text(conditions: Sequence[sp.Expr]) -> str:
    return " and ".join(f"{as_text(condition)} > 0" for condition in conditions)


def range_text(symbol: sp.Symbol, bounds: Range) -> str:
    below, above = ("<=" if included else "<" for included in (bounds.includes_lower, bounds.includes_upper))
    if bounds.upper.is_infinite:
        return (
            f"{symbol} real"
            if bounds.lower.is_infinite
            else f"{symbol} {below.replace('<', '>')} {bounds.lower}"
        )
    return (
        f"{symbol} {above} {bounds.upper}"
        if bounds.lower.is_infinite
        else f"{bounds.lower} {below} {symbol} {above} {bounds.upper}"
    )
