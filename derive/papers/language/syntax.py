"""The formulas of a claims file, as trees. Python's grammar is borrowed; nothing is evaluated as code.

A tree holds only `Name`, `UnaryOp`, `BinOp`, `Call`, `Subscript`, `Tuple` and `GeneratorExp` nodes. A number
is a `Name` that keeps its digits, and the range `a..b` is `a | b`.
"""

import ast
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from derive.models.parser import read_tree
from derive.runtime.base.errors import DeriveError

Formula: TypeAlias = ast.expr
# By name and number of arguments: the arguments' names, and the formula.
Definitions: TypeAlias = Mapping[tuple[str, int], tuple[tuple[str, ...], Formula]]

MOST_CHARACTERS = 4000
_MOST_NESTING = 100
_SPELLINGS = {word: word for word in ("[", "]", "for", "in", "==", "!=")} | {
    "..": "|",
    "{": "(",
    "}": ")",
    "=": "==",
}
_NOT_A_FORMULA = (
    "it is not a formula. Check the brackets, write every product with *, "
    "and write sums like sum(x[j] for j in 1..n)."
)


def parse(text: str) -> Formula:
    tree = _tree(text)
    _check(tree, 0)
    return tree


def parse_condition(text: str) -> Formula:
    """A chain of comparisons, as a `Compare`; with `for` after it, a `GeneratorExp` of one."""
    tree = _tree(f"({text})")
    loop = tree if isinstance(tree, ast.GeneratorExp) else None
    chain = loop.elt if loop else tree
    if not isinstance(chain, ast.Compare) or any(isinstance(sign, ast.In) for sign in chain.ops):
        raise DeriveError('write a condition like "b*n > 1" or "n[i] = n[1] for i in 1..K".')
    for part in (chain.left, *chain.comparators, *(_ranges(loop) if loop else ())):
        _check(part, 0)
    return tree


def _ranges(loop: ast.GeneratorExp) -> list[Formula]:
    """The formulas in its clauses."""
    if not all(isinstance(clause.target, ast.Name | ast.Subscript) for clause in loop.generators):
        raise DeriveError(_NOT_A_FORMULA)
    parts = [part for clause in loop.generators for part in (*reference(clause.target)[1], clause.iter)]
    return [end for part in parts for end in ends(part) or [part]]


def _tree(text: str) -> Formula:
    return read_tree(text, _SPELLINGS, MOST_CHARACTERS, _NOT_A_FORMULA)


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
            parts = [loop.elt, *_ranges(loop)]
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


def names_in(formulas: Iterable[Formula | None], definitions: Definitions) -> set[str]:
    """Those that the formulas use, themselves or through definitions."""
    waiting, seen = [formula for formula in formulas if formula is not None], set[str]()
    while waiting:
        new = {node.id for node in ast.walk(waiting.pop()) if isinstance(node, ast.Name)} - seen
        seen |= new
        waiting += [formula for (name, _), (_, formula) in definitions.items() if name in new]
    return seen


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


def cancelled(powers: list[tuple[Formula, int]]) -> list[tuple[Formula, int]]:
    """Without the factors that stand both above and below. Products over the same range become one."""
    found: dict[str, list[tuple[Formula, int]]] = {}
    for base, power in powers:
        loop = _product_loop(base)
        found.setdefault(
            as_text(ast.GeneratorExp(ast.Name("_"), loop.generators) if loop else base), []
        ).append((base, power))
    result = []
    for alike in found.values():
        loops = [(loop, power) for base, power in alike if (loop := _product_loop(base))]
        if len(loops) < 2:
            result.append((alike[0][0], sum(power for _, power in alike)))
        elif inside := cancelled([part for loop, power in loops for part in factors(loop.elt, power)]):
            merged = ast.GeneratorExp(product(inside), loops[0][0].generators)
            result.append((ast.Call(ast.Name("prod"), [merged], []), 1))
    return [(base, power) for base, power in result if power]


def _product_loop(node: Formula) -> ast.GeneratorExp | None:
    match node:
        case ast.Call(func=ast.Name(id="prod"), args=[ast.GeneratorExp() as loop]):
            return loop
    return None


def quotient(above: Formula, below: Formula) -> Formula:
    return product(cancelled(factors(above) + factors(below, -1)))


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
