"""Python source for expressions and statements. Only the nodes listed here can reach generated code."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import sympy as sp

from derive.codegen import program
from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.evaluation import UnsupportedError

WIDTH = 110
_SUM, _PRODUCT, _ATOM = range(3)
_EITHER_WAY = {
    nodes.Total: "rt.total",
    nodes.Mean: "rt.mean",
    nodes.Spread: "rt.spread",
    nodes.Minimum: "rt.minimum",
    nodes.Maximum: "rt.maximum",
    nodes.Margin: "rt.margin",
    nodes.Smaller: "np.minimum",
    nodes.Larger: "np.maximum",
    sp.Abs: "np.abs",
}
_IN_NUMPY = {"exp", "log", "log1p", "expm1", "logaddexp", "sqrt", "sign", "sin", "cos", "tan"}
_IN_NUMPY |= {"arcsin", "arctan", "arcsinh"}
_COMBINERS = {"sum": "sum({})", "least": "rt.least([{}])", "greatest": "rt.greatest([{}])", "list": "[{}]"}


class NumPyPrinter:
    constants: ClassVar[Mapping[sp.Expr, str]] = {
        sp.pi: "np.pi",
        sp.EulerGamma: "np.euler_gamma",
        sp.E: "np.e",
    }
    # What goes before the name of a generated function, and before its arguments.
    prefix = ""
    context: tuple[str, ...] = ()

    def qualified(self, name: str) -> str:
        return f"{'np' if name in _IN_NUMPY else 'rt'}.{name}"

    def rational(self, number: sp.Rational) -> tuple[str, int]:
        if max(abs(number.p), number.q) > 2**53:
            return repr(float(number)), _ATOM if number > 0 else _SUM
        return (
            (str(number.p), _ATOM if number >= 0 else _SUM)
            if number.q == 1
            else (f"{number.p} / {number.q}", _SUM if number < 0 else _PRODUCT)
        )

    def quotient(self, top: str, bottom: str, bracketed: str, numeric: bool) -> str:
        return f"{top} / {bracketed}"

    def name_of(self, function: str) -> str:
        return f"_{self.prefix}{function[1:]}" if function.startswith("_") else f"{self.prefix}{function}"

    def text(self, node: sp.Expr, level: int = _SUM) -> str:
        source, own = self._print(node)
        return source if own >= level else f"({source})"

    def terms(self, node: sp.Expr) -> list[str]:
        """A sum as "a", "+ b", "- c"."""
        ordered = sorted(node.as_ordered_terms(), key=lambda term: bool(term.as_coeff_Mul()[0] < 0))
        parts = [(term.as_coeff_Mul()[0] < 0, term) for term in ordered]
        rest = [
            f"- {self.text(-term, _PRODUCT)}" if minus else f"+ {self.text(term, _PRODUCT)}"
            for minus, term in parts[1:]
        ]
        return [self.text(ordered[0]), *rest]

    def _print(self, node: sp.Expr) -> tuple[str, int]:
        if node.is_Symbol:
            return node.name, _ATOM
        if node.is_Rational:
            return self.rational(node)
        if node in self.constants:
            return self.constants[node], _ATOM
        if node.is_infinite and node.is_extended_real:
            return "None", _ATOM
        if node.is_Add:
            return " ".join(self.terms(node)), _SUM
        if node.is_Mul or (node.is_Pow and node.exp.is_Rational and node.exp < 0):
            return self._product(node)
        if node.is_Pow:
            return self._power(node.base, node.exp)
        return self._call(node), _ATOM

    def _product(self, node: sp.Expr) -> tuple[str, int]:
        number, rest = node.as_coeff_Mul()
        top, bottom = [sp.Integer(abs(number.p))], [sp.Integer(number.q)]
        for factor in rest.as_ordered_factors():
            below = factor.is_Pow and factor.exp.is_Rational and factor.exp < 0
            (bottom if below else top).append(factor.base**-factor.exp if below else factor)
        top, bottom = ([factor for factor in side if factor != 1] for side in (top, bottom))
        source = " * ".join(self.text(factor, _PRODUCT) for factor in top) or "1"
        if bottom:
            alone = len(bottom) == 1
            product = self.text(bottom[0]) if alone else " * ".join(self.text(f, _PRODUCT) for f in bottom)
            bracketed = self.text(bottom[0], _ATOM) if alone else f"({product})"
            source = self.quotient(source, product, bracketed, all(factor.is_Integer for factor in bottom))
        return (f"-{source}", _SUM) if number < 0 else (source, _PRODUCT)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> tuple[str, int]:
        if exponent.is_Rational and exponent.q <= 2:
            root = (
                self.text(base, _ATOM) if exponent.q == 1 else f"{self.qualified('sqrt')}({self.text(base)})"
            )
            root = f"({root})" if exponent.q == 1 and base.is_Pow else root
            return root if exponent.p == 1 else f"{root} ** {exponent.p}", _ATOM
        logarithm = f"{self.qualified('log')}({self.text(base)})"
        return f"{self.qualified('exp')}({logarithm} * {self.text(exponent, _ATOM)})", _ATOM

    def _call(self, node: sp.Expr) -> str:
        kind, arguments = type(node), list(node.args)
        if kind is nodes.ProductTotal:
            name = self.qualified("total_log1pexp")
        elif kind is sp.polygamma and arguments[0].is_Integer and arguments[0] >= 0:
            name = self.qualified("polygamma" if arguments[0] else "digamma")
            arguments = arguments if arguments[0] else arguments[1:]
        elif kind is nodes.LogTotal:
            name = self.qualified("log_total")
        elif kind in _EITHER_WAY:
            name = _EITHER_WAY[kind]
        elif isinstance(node, fn.Stable) or kind in fn.STANDARD:
            name = self.qualified(node.runtime_name if isinstance(node, fn.Stable) else fn.STANDARD[kind])
        else:
            raise UnsupportedError(node)
        return f"{name}({', '.join(self.text(argument) for argument in arguments)})"

    def lines(self, start: str, source: object, indent: int) -> list[str]:
        """`start` and then the source of a statement, wrapped to the width."""
        if isinstance(source, sp.Expr):
            line = start + self.text(source)
            if indent + len(line) <= WIDTH or not source.is_Add:
                return [line]
            return [f"{start}(", *(f"    {term}" for term in self.terms(source)), ")"]
        return wrapped(start, *self._parts(source), indent)

    def _parts(self, source: object) -> tuple[str, Sequence[str], str]:
        """What opens a bracket, what stands in it, and what closes it."""
        match source:
            case program.Field(owner, name):
                return f"{owner}.{name}", [], ""
            case program.Bundle(statistics):
                return (
                    "[",
                    [f"[{', '.join(f'g.{symbol.name}' for symbol in statistics)}] for g in groups"],
                    "]",
                )
            case program.Comprehension(how, term, statistics):
                own = term.xreplace({symbol: sp.Symbol(f"g.{symbol.name}") for symbol in statistics})
                return _combined(how, f"{self.text(own)} for {'g' if statistics else '_'} in groups")
            case program.Combination(how, function, bundle, arguments):
                given = ", ".join([*self.context, *(symbol.name for symbol in arguments), "*group"])
                return _combined(how, f"{self.name_of(function)}({given}) for group in {bundle.name}")
            case program.Guard(value, positive, counts):
                only_counts = [f"counts=[{', '.join(map(self.text, counts))}]"] if counts else []
                return "rt.diverges_unless(", [*map(self.text, (value, *positive)), *only_counts], ")"
            case program.Integration():
                return f"{self.qualified(source.routine)}(", self._integration_arguments(source), ")"
            case program.Table(function, integrals, limits, arguments):
                formula = (
                    f"rt.Formula({function}, {MpmathPrinter().name_of(function)}, integrals={integrals})"
                )
                given = f"[{', '.join(symbol.name for symbol in arguments)}]"
                return f"{self.qualified('tabulated')}(", [formula, "at", *map(self.text, limits), given], ")"
            case tuple():
                return "(", [self.text(item) for item in source], ")"
        raise UnsupportedError(source)

    def _integration_arguments(self, call: program.Integration) -> list[str]:
        parts = [*map(self.name_of, call.integrands), *map(self.text, call.limits)]
        parts.append(f"[{', '.join(symbol.name for symbol in call.arguments)}]")
        for keyword, marks in (("near", call.near), ("breaks", call.breaks)):
            parts += [f"{keyword}=[{', '.join(map(self.text, marks))}]"] if marks else []
        return parts + ["kinked=True"] * call.kinked


class MpmathPrinter(NumPyPrinter):
    constants: ClassVar[Mapping[sp.Expr, str]] = {
        sp.pi: "mp.pi",
        sp.EulerGamma: "mp.euler",
        sp.E: "mp.exp(1)",
    }
    prefix = "precise_"
    context = ("mp",)

    def qualified(self, name: str) -> str:
        return f"mp.{name}"

    def rational(self, number: sp.Rational) -> tuple[str, int]:
        if number.q == 1:
            return str(number.p), _ATOM if number >= 0 else _SUM
        return f"mp.rational({number.p}, {number.q})", _ATOM

    def quotient(self, top: str, bottom: str, bracketed: str, numeric: bool) -> str:
        # mpmath raises an error on division by zero, where a tied sample should give infinity.
        return f"{top} / {bracketed}" if numeric else f"mp.divide({top}, {bottom})"


def _combined(how: str, inside: str) -> tuple[str, list[str], str]:
    opening, closing = _COMBINERS[how].split("{}")
    return opening, [inside], closing


def wrapped(start: str, opening: str, items: Sequence[str], closing: str, indent: int) -> list[str]:
    line = f"{start}{opening}{', '.join(items)}{closing}"
    if indent + len(line) <= WIDTH:
        return [line]
    inner = []
    for item in items:
        comma = "" if " for " in item else ","
        inner += _fold(item + comma, WIDTH - indent - 4)
    return [start + opening, *(f"    {part}" for part in inner), closing]


def _fold(item: str, room: int) -> list[str]:
    """Break inside brackets, where Python allows it."""
    lines = []
    while (
        len(item) > room and (cut := max(item.rfind(", ", 0, room - 1) + 1, item.rfind(" for ", 0, room))) > 4
    ):
        lines.append(item[:cut])
        item = "    " + item[cut + 1 :]
    return [*lines, item]
