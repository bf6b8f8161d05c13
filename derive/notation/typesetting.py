"""A formula in LaTeX: in one piece where it fits, and otherwise in pieces between which a line may break."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from derive.notation import operators as op
from derive.notation.arrangement import common_denominator, is_quotient, quotient, signed_terms
from derive.notation.letters import Letters
from derive.notation.measure import INDENT, LINE, Piece, width

_CONSTANTS = {sp.pi: r"\pi", sp.E: r"\mathrm{e}", sp.EulerGamma: r"\gamma_{\mathrm{E}}", sp.oo: r"\infty"}
_OPERATORS = {op.SumOver: r"\sum", op.Series: r"\sum", op.ProductOver: r"\prod"}
_FUNCTIONS = {
    **{function: f"\\{function.__name__.lower()}" for function in (sp.exp, sp.log, sp.sin, sp.cos, sp.tan)},
    sp.Min: r"\min",
    sp.Max: r"\max",
    sp.asin: r"\arcsin",
    sp.atan: r"\arctan",
    op.NormalCdf: r"\Phi",
    sp.hyper: "{}_{2}F_{1}",
    sp.gamma: r"\Gamma",
    sp.uppergamma: r"\Gamma",
    sp.lowergamma: r"\gamma",
    sp.loggamma: r"\log \Gamma",
    sp.zeta: r"\zeta",
}
_WITH_ORDER = {sp.besseli: r"\mathrm{I}", sp.besselk: r"\mathrm{K}", sp.expint: r"\mathrm{E}"}
_TALL = (r"\frac", r"\sum", r"\prod", r"\int", "^")
_SUBSCRIPT = re.compile(r"_\{[^{}]*\}")
_ROOM = LINE - INDENT - 15
_UNLIMITED = float("inf")


class Typesetter:
    def __init__(self, letters: Letters, small: bool = False) -> None:
        # In a script or within a sentence, a fraction is written with a stroke.
        self._letters, self._small = letters, small
        self.inline: Typesetter = self if small else Typesetter(letters, small=True)

    def __call__(self, node: sp.Expr) -> str:
        return _joined(self._split(node, _UNLIMITED))

    def pieces(self, node: sp.Expr, room: float = _ROOM) -> list[Piece]:
        whole = self(node)
        return [Piece(whole)] if width(whole) <= room else self._split(node, room)

    def _part(self, node: sp.Expr, room: float) -> list[Piece]:
        return [Piece(self(node))] if room == _UNLIMITED else self.pieces(node, max(room, 100))

    def _split(self, node: sp.Expr, room: float) -> list[Piece]:
        if isinstance(node, sp.Tuple):
            return [Piece(f"({', '.join(map(self, node))})")]
        node = common_denominator(node)
        if node.is_Symbol:
            return [Piece(self._letters.spelling(node).latex)]
        if node.is_Add:
            return self._sum(node, room)
        if is_quotient(node):
            return self._product(node, room)
        if node.is_Atom:
            return [Piece(_CONSTANTS.get(node, str(node)))]
        if node.is_Pow:
            return self._power(node, room)
        return self._operator(node, room) if isinstance(node, op.Over) else self._function(node, room)

    def _sum(self, node: sp.Expr, room: float) -> list[Piece]:
        pieces: list[Piece] = []
        for minus, term in signed_terms(node):
            inner = self._bracketed([term], room) if term.is_Add else self._part(term, room)
            pieces += _between("- " if minus else "+ " if pieces else "", inner, "")
        return pieces

    def _product(self, node: sp.Expr, room: float) -> list[Piece]:
        parts = quotient(node)
        head, factors = [], parts.above + parts.after
        if parts.below:
            fraction, reciprocal = (self._fraction(above, parts.below) for above in (parts.above, []))
            if self._small and not parts.above and len(parts.after) == 1 and not node.has(op.Over):
                head, factors = [Piece(self._fraction(parts.after, parts.below))], []
            elif width(fraction) <= room:
                head, factors = [Piece(fraction)], parts.after
            elif width(reciprocal) <= room:
                head = [Piece(reciprocal)]
            else:
                factors += [
                    sp.Pow(base, -power, evaluate=False) for base, power in map(_as_power, parts.below)
                ]
        return _between("-" * parts.negative, self._factors(factors, room, head), "")

    def _fraction(self, above: Sequence[sp.Expr], below: Sequence[sp.Expr]) -> str:
        if self._small:
            top, bottom = (_joined(self._factors(side, _UNLIMITED)) for side in (above, below))
            return f"{top}/({bottom})" if len(below) > 1 else f"{top}/{bottom}"
        top, bottom = (
            self(side[0]) if len(side) == 1 else _joined(self._factors(side, _UNLIMITED))
            for side in (above, below)
        )
        return f"\\frac{{{top}}}{{{bottom}}}"

    def _factors(self, factors: Sequence[sp.Expr], room: float, head: Sequence[Piece] = ()) -> list[Piece]:
        pieces = list(head)
        for position, factor in enumerate(factors, 1):
            # Brackets end an operator's reach.
            reaches_on = isinstance(factor, op.Over) and position < len(factors)
            if factor.is_Add or factor.is_Mul or reaches_on:
                first, *rest = self._bracketed([factor], room)
            else:
                first, *rest = self._power(factor, room) if factor.is_Pow else self._part(factor, room)
            if pieces and first.latex[0].isdigit():
                pieces += [Piece(rf"\times {first.latex}"), *rest]
            else:
                pieces += [replace(first, is_factor=bool(pieces)), *rest]
        return pieces or [Piece("1")]

    def _power(self, node: sp.Expr, room: float) -> list[Piece]:
        base = node.base
        if node.exp == sp.S.Half and width(root := f"\\sqrt{{{self(base)}}}") <= room:
            return [Piece(root)]
        script = f"^{{{self.inline(node.exp)}}}"
        if width(script) > room / 1.5:
            return self._function(
                sp.exp(sp.Mul(node.exp, sp.log(base), evaluate=False), evaluate=False), room
            )
        if (base.is_Atom and not is_quotient(base)) or isinstance(base, sp.gamma | sp.Abs):
            return _between("", self._part(base, room - width(script)), script)
        return _between("", self._bracketed([base], room - width(script)), script)

    def _operator(self, node: op.Over, room: float) -> list[Piece]:
        body, variable, lower, upper = node.args
        name, start, end = self(variable), self.inline(lower), self.inline(upper)
        closing = ""
        if isinstance(node, op.IntegralOver):
            opening, closing = f"\\int_{{{start}}}^{{{end}}} ", f" \\, \\mathrm{{d}}{name}"
        elif type(node) in _OPERATORS:
            opening = f"{_OPERATORS[type(node)]}_{{{name}={start}}}^{{{end}}} "
        else:
            opening = (r"\min" if isinstance(node, op.LeastOver) else r"\max") + f"_{{{name}}} "
        bracket = body.is_Add or body.could_extract_minus_sign()
        inner = self._bracketed([body], room) if bracket else self._part(body, room)
        return _around(opening, inner, closing, room)

    def _function(self, node: sp.Expr, room: float) -> list[Piece]:
        first, *others = arguments = node.args
        if isinstance(node, sp.Abs):
            return self._bracketed(arguments, room, "||")
        if isinstance(node, op.Choice):
            test, below, above = map(self.inline, arguments)
            return [
                Piece(rf"\begin{{cases}} {below} & {test} < 0 \\ {above} & \text{{otherwise}} \end{{cases}}")
            ]
        if isinstance(node, op.Applied):
            name, arguments = self(first), others
        elif type(node) in _WITH_ORDER:
            name, arguments = f"{_WITH_ORDER[type(node)]}_{{{self.inline(first)}}}", others
        elif isinstance(node, sp.polygamma):
            name, arguments = r"\psi" if first == 0 else f"\\psi_{{{self.inline(first)}}}", others
        else:
            word = type(node).__name__.replace("_", r"\_")
            name = _FUNCTIONS.get(type(node), f"\\operatorname{{{word}}}")
        if isinstance(node, sp.log) and first.is_Atom:
            return [Piece(f"{name}({self.inline(first)})")]
        return _between(name, self._bracketed(arguments, room - width(name)), "")

    def _bracketed(self, items: Sequence[sp.Expr], room: float, marks: str = "()") -> list[Piece]:
        whole = ", ".join(map(self, items))
        if marks == "()" and "(" in _SUBSCRIPT.sub("", whole) and len(items) == 1 and items[0].is_Add:
            marks = "[]"
        tall = not self._small and any(command in whole for command in _TALL)
        single = f"\\left{marks[0]} {whole} \\right{marks[1]}" if tall else f"{marks[0]}{whole}{marks[1]}"
        if width(single) <= room:
            return [Piece(single)]
        # Brackets that fit their contents cannot be parted by the end of a line.
        parts = [self._part(item, room - 8) for item in items]
        inner = [piece for part in parts[:-1] for piece in _between("", part, ",")] + parts[-1]
        return _between(f"\\biggl{marks[0]} ", inner, f" \\biggr{marks[1]}")


def _as_power(factor: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)


def _between(opening: str, pieces: Sequence[Piece], closing: str) -> list[Piece]:
    found = list(pieces)
    found[0] = replace(found[0], latex=opening + found[0].latex)
    found[-1] = replace(found[-1], latex=found[-1].latex + closing)
    return found


def _around(opening: str, pieces: Sequence[Piece], closing: str, room: float) -> list[Piece]:
    """An operator and its differential go on lines of their own, sooner than break up what they enclose."""
    if opening and width(opening + pieces[0].latex) > room:
        return [Piece(opening.strip()), *_around("", pieces, closing, room)]
    found = _between(opening, pieces, "")
    if closing and width(found[-1].latex + closing) > room:
        return [*found, Piece(closing.strip())]
    return _between("", found, closing)


def _is_spaced(factors: str) -> bool:
    """Single letters stand close together; words and brackets do not."""
    return "(" in _SUBSCRIPT.sub("", factors) or r"\mathit" in factors


def _joined(pieces: Sequence[Piece]) -> str:
    return pieces[0].latex + "".join(
        (r" \, " if piece.is_factor and _is_spaced(before.latex + piece.latex) else " ") + piece.latex
        for before, piece in pairwise(pieces)
    )
