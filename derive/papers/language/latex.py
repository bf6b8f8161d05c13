"""A claim's formula in LaTeX, in the order in which it was written."""

import ast

from derive.escaping import latex_name
from derive.papers.language.syntax import Formula, ends, is_number, reference

_OPERATORS = {"sum": r"\sum", "prod": r"\prod", "min": r"\min", "max": r"\max"}
_CONSTANTS = {"inf": r"\infty", "pi": r"\pi"}
_FUNCTIONS = {"gamma": r"\Gamma", "exp": r"\exp", "log": r"\log", "min": r"\min", "max": r"\max"}


def as_latex(node: Formula) -> str:
    match node:
        case ast.UnaryOp():
            return ("-" if isinstance(node.op, ast.USub) else "") + _factor(node.operand)
        case ast.BinOp(op=ast.Add()):
            return f"{as_latex(node.left)} + {as_latex(node.right)}"
        case ast.BinOp(op=ast.Sub()):
            right = _factor(node.right) if _is_sum(node.right) else as_latex(node.right)
            return f"{as_latex(node.left)} - {right}"
        case ast.BinOp(op=ast.Mult()):
            left = as_latex(node.left) if isinstance(node.left, ast.UnaryOp) else _factor(node.left)
            right = _factor(node.right)
            return left + (r" \cdot " if right[0].isdigit() else r" \, ") + right
        case ast.BinOp(op=ast.Div()):
            return rf"\frac{{{as_latex(node.left)}}}{{{as_latex(node.right)}}}"
        case ast.BinOp():
            base = as_latex(node.left)
            plain = isinstance(node.left, ast.Name | ast.Subscript | ast.Call) and not _is_loop(node.left)
            return f"{{{base if plain else _bracketed(base)}}}^{{{as_latex(node.right)}}}"
        case ast.Call(func=ast.Name() as name, args=[ast.GeneratorExp() as loop]):
            return _loop(name.id, loop)
    word, arguments = reference(node)
    inside = ", ".join(map(as_latex, arguments))
    if isinstance(node, ast.Subscript):
        return f"{{{_name(word)}}}_{{{inside}}}"
    if not arguments:
        return _name(word)
    return (
        rf"\sqrt{{{inside}}}"
        if word == "sqrt"
        else (_FUNCTIONS.get(word) or _name(word)) + _bracketed(inside)
    )


def _name(word: str) -> str:
    return word if is_number(word) else _CONSTANTS.get(word) or latex_name(word)


def _is_sum(node: Formula) -> bool:
    return isinstance(node, ast.UnaryOp) or (
        isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
    )


def _is_loop(node: Formula) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.args[0], ast.GeneratorExp)


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)"


def _factor(node: Formula) -> str:
    return _bracketed(as_latex(node)) if _is_sum(node) or _is_loop(node) else as_latex(node)


def _loop(word: str, loop: ast.GeneratorExp) -> str:
    result = _factor(loop.elt) if _is_sum(loop.elt) else as_latex(loop.elt)
    if word == "integral":
        for clause in loop.generators:
            lower, upper = map(as_latex, ends(clause.iter) or (clause.iter, clause.iter))
            sign = rf"\int_{{{lower}}}^{{{upper}}}"
            name, indices = reference(clause.target)
            if several := ends(indices[0]) if indices else None:
                first, last = (rf"d{{{_name(name)}}}_{{{as_latex(end)}}}" for end in several)
                result = rf"{sign} \cdots {sign} {result} \, {first} \cdots {last}"
            else:
                result = rf"{sign} {result} \, d{as_latex(clause.target)}"
        return result
    operator = _OPERATORS.get(word, rf"\mathrm{{{word}}}")
    for clause in reversed(loop.generators):
        index, span = as_latex(clause.target), ends(clause.iter)
        if span:
            result = f"{operator}_{{{index}={as_latex(span[0])}}}^{{{as_latex(span[1])}}} {result}"
        else:
            result = rf"{operator}_{{{index} \in {as_latex(clause.iter)}}} {result}"
    return result
