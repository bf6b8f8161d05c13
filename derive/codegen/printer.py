"""Python source for expressions and statements. Only the nodes listed here can reach generated code."""

from collections.abc import Sequence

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
_COMBINERS = {"sum": "sum({})", "least": "rt.least([{}])", "greatest": "rt.greatest([{}])", "list": "[{}]"}


_CONSTANTS = {sp.pi: "xp.pi", sp.EulerGamma: "xp.euler", sp.E: "xp.exp(1)"}
_LARGEST_EXACT = 2**53


class Printer:
    """Prints for any arithmetic `xp`. Statistics are attributes of `owner`."""

    def __init__(
        self,
        statistics: frozenset[sp.Symbol] = frozenset(),
        logarithmic: frozenset[sp.Symbol] = frozenset(),
        owner: str = "g",
    ) -> None:
        self._statistics, self._logarithmic, self._owner = statistics, logarithmic, owner

    def _rational(self, number: sp.Rational) -> tuple[str, int]:
        if number.q == 1 and abs(number.p) <= _LARGEST_EXACT:
            return str(number.p), _ATOM if number >= 0 else _SUM
        return f"xp.rational({number.p}, {number.q})", _ATOM

    def _in_logarithm(self, node: sp.Expr) -> str:
        """Where a Point will do."""
        return str(node.name) if node in self._logarithmic else self.text(node)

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
            name = f"{self._owner}.{node.name}" if node in self._statistics else node.name
            return f"rt.value_of({name})" if node in self._logarithmic else name, _ATOM
        if node.is_Rational:
            return self._rational(node)
        if node in _CONSTANTS:
            return _CONSTANTS[node], _ATOM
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
            source = f"{source} / {bracketed}"
        return (f"-{source}", _SUM) if number < 0 else (source, _PRODUCT)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> tuple[str, int]:
        if exponent.is_Rational and exponent.q <= 2:
            root = self.text(base, _ATOM) if exponent.q == 1 else f"xp.sqrt({self.text(base)})"
            root = f"({root})" if exponent.q == 1 and base.is_Pow else root
            return root if exponent.p == 1 else f"{root} ** {exponent.p}", _ATOM
        logarithm = f"xp.log({self._in_logarithm(base)})"
        return f"xp.exp({logarithm} * {self.text(exponent, _ATOM)})", _ATOM

    def _call(self, node: sp.Expr) -> str:
        kind, arguments = type(node), list(node.args)
        if kind is nodes.Within:
            return f"xp.either({self.text(arguments[0])}, -rt.INFINITY, 0)"
        if kind is nodes.ProductTotal:
            name = "xp.total_log1pexp"
        elif kind is sp.polygamma and arguments[0].is_Integer and arguments[0] >= 0:
            name = "xp.polygamma" if arguments[0] else "xp.digamma"
            arguments = arguments if arguments[0] else arguments[1:]
        elif kind is nodes.LogTotal:
            name = "xp.log_total"
        elif kind in _EITHER_WAY:
            name = _EITHER_WAY[kind]
        elif isinstance(node, fn.Stable) or kind in fn.STANDARD:
            name = f"xp.{node.runtime_name if isinstance(node, fn.Stable) else fn.STANDARD[kind]}"
        else:
            raise UnsupportedError(node)
        printed = map(self._in_logarithm if kind in (sp.log, fn.LogRatio) else self.text, arguments)
        return f"{name}({', '.join(printed)})"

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
            case program.Comprehension(how, term, statistics):
                return _combined(how, f"{self.text(term)} for {'g' if statistics else '_'} in groups")
            case program.Combination(how, function, _, arguments):
                given = ", ".join(["xp", "g", *(symbol.name for symbol in arguments)])
                return _combined(how, f"{function}({given}) for g in groups")
            case program.Guard(value, positive, counts):
                only_counts = [f"counts=[{', '.join(map(self.text, counts))}]"] if counts else []
                return "rt.diverges_unless(", [*map(self.text, (value, *positive)), *only_counts], ")"
            case program.Integration():
                return f"xp.{source.routine}(", self._integration_arguments(source), ")"
            case program.Lookup(function, integrals, limits, arguments, point):
                at = f"rt.Point({', '.join(map(self.text, point))})" if point else "at"
                given = f"[{', '.join(map(self.text, arguments))}]"
                nested = [f"integrals={integrals}"] if integrals else []
                return "xp.tabulated(", [function, at, *map(self.text, limits), given, *nested], ")"
            case tuple():
                return "(", [self.text(item) for item in source], ",)" if len(source) == 1 else ")"
        raise UnsupportedError(source)

    def _integration_arguments(self, call: program.Integration) -> list[str]:
        given = [symbol.name for symbol in call.arguments]
        for owner, read in (("g", call.statistics or None), ("groups", call.of_groups)):
            if read is not None:
                names = "".join(f', "{symbol.name}"' for symbol in read)
                given.insert(0, f"rt.only({owner}{names})")
        parts = [*call.integrands, *map(self.text, call.limits), f"[{', '.join(given)}]"]
        for keyword, marks in (("near", call.near), ("breaks", call.breaks)):
            parts += [f"{keyword}=[{', '.join(map(self.text, marks))}]"] if marks else []
        return parts + ["kinked=True"] * call.kinked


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
    together = ", ".join(items)
    if indent + 4 + len(together) <= WIDTH and len(items) > 1:
        inner = [together]
    return [start + opening, *(f"    {part}" for part in inner), closing.removeprefix(",")]


def _fold(item: str, room: int) -> list[str]:
    """Break inside brackets, where Python allows it."""
    lines = []
    while (
        len(item) > room and (cut := max(item.rfind(", ", 0, room - 1) + 1, item.rfind(" for ", 0, room))) > 4
    ):
        lines.append(item[:cut])
        item = "    " + item[cut + 1 :]
    return [*lines, item]
