"""Formulas from text. Python's grammar is borrowed to get a tree; nothing is ever evaluated as code."""

import ast
import difflib
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from derive.runtime.base.errors import DeriveError

MOST_CHARACTERS = 2000
MOST_NESTING = 50
WHOLE_LINE = ("real", "integers")
_LARGEST_EXPONENT = 1000
_MOST_BITS = 4000

Function: TypeAlias = tuple[int, Callable[..., sp.Expr]]

OPERATORS: Mapping[type, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
FUNCTIONS: Mapping[str, Function] = {
    "exp": (1, sp.exp),
    "log": (1, sp.log),
    "ln": (1, sp.log),
    "sqrt": (1, sp.sqrt),
    "expm1": (1, lambda x: sp.exp(x) - 1),
    "log1p": (1, lambda x: sp.log(1 + x)),
    "abs": (1, sp.Abs),
    "Abs": (1, sp.Abs),
    "sin": (1, sp.sin),
    "cos": (1, sp.cos),
    "tan": (1, sp.tan),
    "asin": (1, sp.asin),
    "acos": (1, lambda x: sp.pi / 2 - sp.asin(x)),
    "atan": (1, sp.atan),
    "sinh": (1, lambda x: (sp.exp(x) - sp.exp(-x)) / 2),
    "cosh": (1, lambda x: (sp.exp(x) + sp.exp(-x)) / 2),
    "sech": (1, lambda x: 2 / (sp.exp(x) + sp.exp(-x))),
    "tanh": (1, lambda x: (1 - sp.exp(-2 * x)) / (1 + sp.exp(-2 * x))),
    "coth": (1, lambda x: (1 + sp.exp(-2 * x)) / (1 - sp.exp(-2 * x))),
    "asinh": (1, sp.asinh),
    "acosh": (1, lambda x: sp.log(x + sp.sqrt(x - 1) * sp.sqrt(x + 1))),
    "atanh": (1, lambda x: (sp.log(1 + x) - sp.log(1 - x)) / 2),
    "expit": (1, lambda x: 1 / (1 + sp.exp(-x))),
    "logit": (1, lambda x: sp.log(x) - sp.log(1 - x)),
    "gamma": (1, sp.gamma),
    "loggamma": (1, lambda x: sp.log(sp.gamma(x))),
    "factorial": (1, lambda x: sp.gamma(x + 1)),
    "beta": (2, lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)),
    "binomial": (2, lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1))),
    "digamma": (1, lambda x: sp.polygamma(0, x)),
    "trigamma": (1, lambda x: sp.polygamma(1, x)),
    "polygamma": (2, sp.polygamma),
    "erf": (1, sp.erf),
    "erfc": (1, sp.erfc),
    "Phi": (1, lambda x: sp.erfc(-x / sp.sqrt(2)) / 2),
    "uppergamma": (2, sp.uppergamma),
    "lowergamma": (2, sp.lowergamma),
    "besseli": (2, sp.besseli),
    "besselk": (2, sp.besselk),
    "hyp1f1": (3, lambda a, b, x: sp.hyper([a], [b], x)),
    "zeta": (1, sp.zeta),
    "hurwitz_zeta": (2, sp.zeta),
    "harmonic": (2, lambda n, s: _harmonic(n, s)),
}

_SIGNS = {sign: sign for sign in ("**", "<=", ">=", *"-+*/(),<>")} | {"^": "**"}
_TYPOGRAPHY = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{MULTIPLICATION SIGN}": "*",
        "\N{MIDDLE DOT}": "*",
        "\N{LESS-THAN OR EQUAL TO}": "<=",
        "\N{GREATER-THAN OR EQUAL TO}": ">=",
        "\N{INFINITY}": " inf ",
        "\N{SUPERSCRIPT TWO}": "^2",
        "\N{SUPERSCRIPT THREE}": "^3",
    }
)
_INFINITIES = ("inf", "oo", "infinity", "Inf")
_NOT_A_FORMULA = "it is not a formula. Check the brackets, and write every product with *, as in 2*x."
_COMPARISONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge}
_EXTREMES = {"min": sp.Min, "Min": sp.Min, "max": sp.Max, "Max": sp.Max}
_LONGEST_HARMONIC_SUM = 100


@dataclass(frozen=True)
class Range:
    """lower < name < upper. An end that is not given is infinite."""

    lower: sp.Expr = -sp.oo
    upper: sp.Expr = sp.oo
    includes_lower: bool = False
    includes_upper: bool = False


def names_in(text: str) -> list[str]:
    """The identifiers that are not called as functions, in order."""
    tokens = _tokens(text, _SIGNS)
    following = [token["sign"] for token in tokens[1:]] + [None]
    found = [t["name"] for t, after in zip(tokens, following, strict=False) if t["name"] and after != "("]
    return [name for name in dict.fromkeys(found) if name not in ("pi", "True", *_INFINITIES)]


def read_tree(
    text: str, spellings: Mapping[str, str] = {}, most: int = MOST_CHARACTERS, advice: str = _NOT_A_FORMULA
) -> ast.expr:
    """Python's tree of the text. Every name and number is a `Name` whose id is the word as typed.

    `spellings` maps further signs and keywords to Python's.
    """
    if len(text) > most:
        raise DeriveError(f"it has {len(text)} characters, and the limit is {most}.")
    signs, words, source = {**_SIGNS, **spellings}, [], []
    for token in _tokens(text, signs):
        if token["other"]:
            hint = " Write factorial(x)." if token["other"] == "!" else ""
            raise DeriveError(f"the character {token['other']!r} has no meaning in a formula.{hint}")
        # Names and numbers become placeholders: `lambda` is then a name, and 0.1 stays exact.
        words.append(token[0].strip())
        source.append(signs.get(words[-1], f"_{len(words) - 1}"))
    try:
        tree = ast.parse(" ".join(source), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise DeriveError(advice) from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = words[int(node.id[1:])]
    return tree


def _tokens(text: str, signs: Mapping[str, str]) -> list[re.Match[str]]:
    longest_first = "|".join(map(re.escape, sorted(signs, key=len, reverse=True)))
    pattern = (
        r"\s*(?:(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
        rf"|(?P<sign>{longest_first})|(?P<other>\S))"
    )
    return list(re.finditer(pattern, text.translate(_TYPOGRAPHY)))


def parse_expression(text: str, names: Mapping[str, sp.Expr]) -> sp.Expr:
    reader = _Reader(text, names)
    result = reader.expression(reader.tree)
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise DeriveError("it is not a finite real number. Look for a division by zero or a negative root.")
    return result


def parse_range(text: str, variable: str, names: Mapping[str, sp.Expr]) -> Range:
    """Read "real", "x > 0" or "0 < x <= theta" as bounds on `variable`."""
    if text.strip().lower() in WHOLE_LINE:
        return Range()
    reader = _Reader(text, {**dict.fromkeys(_INFINITIES, sp.oo), **names})
    tree, subject = reader.tree, names[variable]
    advice = f'write it like "{variable} > 0", "0 < {variable} <= 1" or "real".'
    if not isinstance(tree, ast.Compare):
        raise DeriveError(advice)
    sides = [reader.expression(node) for node in (tree.left, *tree.comparators)]
    ends: dict[str, sp.Expr] = {}
    for left, sign, right in zip(sides, tree.ops, sides[1:], strict=False):
        low, high = (left, right) if isinstance(sign, ast.Lt | ast.LtE) else (right, left)
        end, bound = ("lower", low) if high == subject else ("upper", high)
        if subject not in (low, high) or bound.has(subject, sp.nan, sp.zoo, sp.I) or end in ends:
            raise DeriveError(advice)
        ends |= {end: bound, f"includes_{end}": isinstance(sign, ast.LtE | ast.GtE)}
    found = Range(**ends)
    if (found.upper - found.lower).is_extended_nonpositive or found.lower == found.upper:
        raise DeriveError("the range is empty. Put the smaller end first.")
    return found


class _Reader:
    def __init__(self, text: str, names: Mapping[str, sp.Expr]) -> None:
        self._names = {"pi": sp.pi, **names}
        self.tree = read_tree(text)

    def expression(self, node: ast.expr, depth: int = 0) -> sp.Expr:
        if depth > MOST_NESTING:
            raise DeriveError(f"it is nested more than {MOST_NESTING} deep. Simplify it.")
        match node:
            case ast.Name():
                return self._atom(node.id)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = self.expression(node.operand, depth + 1)
                return -operand if isinstance(node.op, ast.USub) else operand
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
                return _combine(node.op, *(self.expression(n, depth + 1) for n in (node.left, node.right)))
            case ast.Call(func=ast.Name(id="piecewise" | "Piecewise"), keywords=[]):
                return self._piecewise(node.args, depth + 1)
            case ast.Call(func=ast.Name() as name, keywords=[]):
                arguments = [self.expression(argument, depth + 1) for argument in node.args]
                return self._call(name.id, arguments)
        raise DeriveError("use only numbers, names, + - * / ^ and functions, and write every product with *.")

    def _piecewise(self, pieces: list[ast.expr], depth: int) -> sp.Expr:
        advice = (
            "write it like piecewise((2*x, x < c), 1 - x): pieces with conditions, then the value elsewhere."
        )
        pairs = []
        for piece in pieces:
            match piece:
                case ast.Tuple(elts=[value, ast.Compare() as test]):
                    sides = [self.expression(side, depth) for side in (test.left, *test.comparators)]
                    if not all(side.is_extended_real is not False and side is not sp.nan for side in sides):
                        raise DeriveError("a condition compares something that is not a real number.")
                    links = zip(sides, test.ops, sides[1:], strict=False)
                    condition = sp.And(*(_COMPARISONS[type(sign)](a, b) for a, sign, b in links))
                    pairs.append((self.expression(value, depth), condition))
                case ast.Tuple(elts=[value, ast.Name(id="True")]):
                    pairs.append((self.expression(value, depth), sp.true))
                case ast.Tuple():
                    raise DeriveError(advice)
                case _:
                    pairs.append((self.expression(piece, depth), sp.true))
        found = sp.Piecewise(*pairs) if pairs else sp.nan
        if found is sp.nan or (isinstance(found, sp.Piecewise) and found.args[-1].cond is not sp.true):
            raise DeriveError(advice)
        return found

    def _atom(self, word: str) -> sp.Expr:
        if not word.isidentifier() and word[0] in "0123456789.":
            exponent = word.lower().partition("e")[2]
            if exponent and abs(int(exponent)) > 300:
                raise DeriveError(f"the number {word} is too large or too small.")
            return sp.Rational(Fraction(Decimal(word)))
        if word not in self._names:
            declared = [name for name in self._names if name not in ("pi", *_INFINITIES)]
            close = difflib.get_close_matches(word, declared, 1)
            hint = f" Did you mean {close[0]}?" if close else " Write exp(...) for e^..." * (word in "eE")
            raise DeriveError(
                f"the name {word!r} is unknown.{hint} "
                f"The names allowed here are: {', '.join(declared)}. Declare a new one under [parameters]."
            )
        return self._names[word]

    def _call(self, word: str, arguments: list[sp.Expr]) -> sp.Expr:
        if word in _EXTREMES:
            if len(arguments) < 2 or any(a.is_extended_real is False or a is sp.nan for a in arguments):
                raise DeriveError(f"{word} takes two or more real numbers.")
            return _EXTREMES[word](*arguments)
        if word == "zeta" and len(arguments) == 2:
            word = "hurwitz_zeta"
        if word not in FUNCTIONS:
            if word in self._names or not word.isidentifier():
                raise DeriveError(f"{word} is not a function. For a product write {word}*(...).")
            raise DeriveError(
                f"the function {word!r} is unknown. Use one of: {', '.join(FUNCTIONS)}, min, max, piecewise."
            )
        count, function = FUNCTIONS[word]
        if len(arguments) != count:
            raise DeriveError(f"{word} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}.")
        if any(argument.is_number and abs(argument) > _LARGEST_EXPONENT for argument in arguments) and (
            word not in ("log", "ln", "sqrt")
        ):
            raise DeriveError(f"a constant inside {word}(...) may be at most {_LARGEST_EXPONENT}.")
        return function(*arguments)


def _harmonic(count: sp.Expr, power: sp.Expr) -> sp.Expr:
    if not (count.is_Integer and 0 < count <= _LONGEST_HARMONIC_SUM):
        raise DeriveError(
            f"harmonic(n, s) needs a whole n from 1 to {_LONGEST_HARMONIC_SUM}. "
            "For s > 1 it is zeta(s) - zeta(s, n + 1)."
        )
    return sp.Add(*(sp.Integer(k) ** -power for k in range(1, count + 1)))


def _combine(sign: ast.operator, left: sp.Expr, right: sp.Expr) -> sp.Expr:
    if type(sign) in OPERATORS:
        return OPERATORS[type(sign)](left, right)
    if right.is_number and right.is_finite:
        bits = max([1, *(max(abs(n.p), n.q).bit_length() for n in left.atoms(sp.Rational))])
        if abs(right) > _LARGEST_EXPONENT or abs(right) * bits > _MOST_BITS:
            raise DeriveError(f"the power {right} is too large; the limit is {_LARGEST_EXPONENT}.")
    return left**right
