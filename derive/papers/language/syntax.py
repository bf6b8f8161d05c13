"""The formulas of a claims file, as trees. Python's grammar is borrowed; nothing is evaluated as code.

A tree holds only `Name`, `UnaryOp`, `BinOp`, `Call`, `Subscript`, `Tuple` and `GeneratorExp` nodes. A number
is a `Name` that keeps its digits, and the range `a..b` is `a | b`.
"""

import ast
import re
from typing import TypeAlias

from derive.runtime.base.errors import DeriveError

Formula: TypeAlias = ast.expr

MOST_CHARACTERS = 4000
_MOST_NESTING = 100
_TOKEN = re.compile(
    r"\s*(?:(?P<sign>\.\.|\*\*|[-+*/^(),\[\]])"
    r"|(?P<word>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*)|(?P<other>\S))"
)
_SPELLINGS = {"..": "|", "^": "**", "for": "for", "in": "in"}
_TYPOGRAPHY = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{MULTIPLICATION SIGN}": "*",
        "\N{MIDDLE DOT}": "*",
        "\N{INFINITY}": " inf ",
        "\N{SUPERSCRIPT TWO}": "^2",
        "\N{SUPERSCRIPT THREE}": "^3",
        "{": "(",
        "}": ")",
    }
)
_NOT_A_FORMULA = (
    "it is not a formula. Check the brackets, write every product with *, "
    "and write sums like sum(x[j] for j in 1..n)."
)


def parse(text: str) -> Formula:
    if len(text) > MOST_CHARACTERS:
        raise DeriveError(f"it has {len(text)} characters, and the limit is {MOST_CHARACTERS}.")
    words: list[str] = []
    pieces = []
    for token in _TOKEN.finditer(text.translate(_TYPOGRAPHY)):
        if token["other"]:
            hint = " Write factorial(n)." if token["other"] == "!" else ""
            raise DeriveError(f"the character {token['other']!r} has no meaning in a formula.{hint}")
        piece = token["sign"] or token["word"]
        if token["sign"] or piece in _SPELLINGS:
            pieces.append(_SPELLINGS.get(piece, piece))
        else:
            # As placeholders, `lambda` is a name and 0.1 stays exact.
            pieces.append(f"_{len(words)}")
            words.append(piece)
    try:
        tree = ast.parse(" ".join(pieces), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise DeriveError(_NOT_A_FORMULA) from None
    _check(tree, 0)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = words[int(node.id[1:])]
    return tree


def _check(node: Formula, depth: int) -> None:
    if depth > _MOST_NESTING:
        raise DeriveError(f"it is nested more than {_MOST_NESTING} deep. Name its parts under [define].")
    parts: list[Formula]
    match node:
        case ast.Name():
            parts = []
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            parts = [node.operand]
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
            parts = [node.left, node.right]
        case ast.Call(func=ast.Name(), args=[ast.GeneratorExp() as loop], keywords=[]):
            parts = [loop.elt]
            for clause in loop.generators:
                if not isinstance(clause.target, ast.Name | ast.Subscript):
                    raise DeriveError(_NOT_A_FORMULA)
                for part in (*reference(clause.target)[1], clause.iter):
                    parts += ends(part) or [part]
        case ast.Call(keywords=[]) | ast.Subscript():
            parts = reference(node)[1]
        case _:
            raise DeriveError(_NOT_A_FORMULA)
    for part in parts:
        _check(part, depth + 1)


def reference(node: Formula) -> tuple[str, list[Formula]]:
    """The name and the arguments of `a`, `a[i, j]` or `a(i, j)`. The two kinds of bracket mean the same."""
    match node:
        case ast.Name():
            return node.id, []
        case ast.Call(func=ast.Name() as name, args=[_, *_]):
            return name.id, node.args
        case ast.Subscript(value=ast.Name() as name):
            return name.id, node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
    raise DeriveError(_NOT_A_FORMULA)


def ends(node: Formula) -> tuple[Formula, Formula] | None:
    """Of a range."""
    return (node.left, node.right) if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr) else None


def is_number(word: str) -> bool:
    return word[0] in "0123456789."


def as_text(node: Formula) -> str:
    text = ast.unparse(node).replace(" ** ", "^").replace(" * ", "*").replace(" | ", "..").replace(" / ", "/")
    return _without_double_brackets(text)


def _without_double_brackets(text: str) -> str:
    opened: list[int] = []
    partner = {}
    for at, character in enumerate(text):
        if character == "(":
            opened.append(at)
        elif character == ")":
            partner[opened.pop()] = at
    spare = {at for start, end in partner.items() if partner.get(start + 1) == end - 1 for at in (start, end)}
    return "".join(character for at, character in enumerate(text) if at not in spare)


def factors(node: Formula, power: int = 1) -> list[tuple[Formula, int]]:
    """Of a product or a quotient, each with the power 1 or -1."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        return factors(node.left, power) + factors(
            node.right, -power if isinstance(node.op, ast.Div) else power
        )
    return [(node, power)]


def product(powers: list[tuple[Formula, int]]) -> Formula:
    def side(sign: int) -> Formula | None:
        result = None
        for base, power in powers:
            if power * sign > 0 and as_text(base) != "1":
                term = base if abs(power) == 1 else ast.BinOp(base, ast.Pow(), ast.Name(str(abs(power))))
                result = term if result is None else ast.BinOp(result, ast.Mult(), term)
        return result

    above, below = side(1) or ast.Name("1"), side(-1)
    return above if below is None else ast.BinOp(above, ast.Div(), below)
