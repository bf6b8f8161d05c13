"""A formula for a terminal, and a formula for SymPy's parser."""

import sympy as sp
from sympy.printing.str import StrPrinter

from derive.notation import operators as op
from derive.notation.arrangement import common_denominator, is_quotient, quotient, signed_terms
from derive.notation.letters import Letters

_OPERATORS = {
    op.SumOver: ("sum", "Sum"),
    op.Series: ("sum", "Sum"),
    op.ProductOver: ("prod", "Product"),
    op.IntegralOver: ("integral", "Integral"),
    op.LeastOver: ("min", "MinOver"),
    op.GreatestOver: ("max", "MaxOver"),
}
_FUNCTIONS = {sp.gamma: "Gamma", op.NormalCdf: "Phi", sp.Min: "min", sp.Max: "max"}
# Other spellings of the constants, for a model that has taken their names.
_CONSTANTS = {sp.pi: "acos(-1)", sp.EulerGamma: "(-polygamma(0, 1))", sp.oo: "Float('inf')"}


def _constant(constant: sp.Expr, letters: Letters) -> str:
    if constant == sp.E:
        return "exp(1)"
    return _CONSTANTS.get(constant, str(constant)) if str(constant) in letters.names else str(constant)


class PlainText:
    def __init__(self, letters: Letters) -> None:
        self._letters = letters

    def __call__(self, node: sp.Expr) -> str:
        if isinstance(node, sp.Tuple):
            return f"[{', '.join(map(self, node))}]"
        node = common_denominator(node)
        if node.is_Symbol:
            return self._letters.spelling(node).text
        if node.is_Add:
            text = " ".join(
                f"{'-' if minus else '+'} {self._term(term)}" for minus, term in signed_terms(node)
            )
            return text[2:] if text[0] == "+" else f"-{text[2:]}"
        if is_quotient(node):
            return self._product(node)
        if node.is_Atom:
            return _constant(node, self._letters)
        if node.is_Pow:
            if node.exp == sp.S.Half:
                return f"sqrt({self(node.base)})"
            return f"{self._operand(node.base)}^{self._operand(node.exp)}"
        if isinstance(node, op.Over):
            return self._operator(node)
        return self._function(node)

    def _term(self, term: sp.Expr) -> str:
        return f"({self(term)})" if term.is_Add else self(term)

    def _operand(self, node: sp.Expr) -> str:
        compound = node.is_Add or node.is_Pow or is_quotient(node)
        return f"({self(node)})" if compound else self(node)

    def _product(self, node: sp.Expr) -> str:
        parts = quotient(node)
        above, below, after = (
            [self._operand(factor) if factor.is_Mul else self._term(factor) for factor in side]
            for side in (parts.above, parts.below, parts.after)
        )
        if len(after) == 1 and not above:
            above, after = after, []
        # Spaces show where the larger factors end, and let a long line break there.
        head = (" * " if any(" " in factor for factor in above) and len(above) > 2 else "*").join(above)
        if below:
            head = f"{head or 1}/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")
        return "-" * parts.negative + (" * ".join(filter(None, [head, *after])) or "1")

    def _operator(self, node: op.Over) -> str:
        body, variable, lower, upper = map(self, node.args)
        word = _OPERATORS[type(node)][0]
        if isinstance(node, op.IntegralOver | op.Series):
            return f"{word}[{variable} from {lower} to {upper}]({body})"
        return f"{word}[{variable}={lower}..{upper}]({body})"

    def _function(self, node: sp.Expr) -> str:
        arguments = [self(argument) for argument in node.args]
        if isinstance(node, sp.Abs):
            return f"|{arguments[0]}|"
        if isinstance(node, op.Choice):
            return "({1} if {0} < 0, else {2})".format(*arguments)
        name = _FUNCTIONS.get(type(node), type(node).__name__)
        if isinstance(node, op.Applied):
            name = arguments.pop(0)
        elif isinstance(node, sp.polygamma) and node.args[0] in (0, 1):
            name = ("digamma", "trigamma")[int(arguments.pop(0))]
        return f"{name}({', '.join(arguments)})"


class SymPySpelling(StrPrinter):  # type: ignore[misc]
    def __init__(self, letters: Letters) -> None:
        super().__init__()
        self._letters = letters

    def _print(self, node: sp.Basic, **options: object) -> str:
        if isinstance(node, sp.Symbol):
            return self._letters.code(node)
        if isinstance(node, sp.NumberSymbol) or node is sp.oo:
            return _constant(node, self._letters)
        if isinstance(node, op.Over):
            body, *limits = map(self._print, node.args)
            return f"{_OPERATORS[type(node)][1]}({body}, ({', '.join(limits)}))"
        if isinstance(node, op.Choice):
            return "Piecewise(({1}, {0} < 0), ({2}, True))".format(*map(self._print, node.args))
        if isinstance(node, op.NormalCdf):
            return f"(erfc(-({self._print(node.args[0])})/sqrt(2))/2)"
        return str(super()._print(node, **options))
