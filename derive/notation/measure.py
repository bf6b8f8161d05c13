"""About how wide a piece of LaTeX is in a 10-point display, and lines that fit a page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

# Points. LaTeX's article class has 345, and the equation's number needs some.
LINE = 315.0
INDENT = 22.0

_SCRIPT, _SPARE = 0.76, 20.0
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_WIDTHS = {
    **dict.fromkeys(("+", "-", r"\times"), 12.3),
    **dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\propto"), 13.4),
    **dict.fromkeys((r"\exp", r"\log", r"\sum", r"\prod", r"\sin", r"\cos", r"\tan"), 17.5),
    **dict.fromkeys((r"\min", r"\max"), 21.0),
    **dict.fromkeys((r"\arcsin", r"\arctan"), 32.0),
    **dict.fromkeys((r"\int", r"\sqrt", r"\infty", r"\quad"), 11.0),
    **dict.fromkeys((r"\left", r"\right", r"\biggl", r"\biggr"), 3.6),
    **dict.fromkeys((r"\mathit", r"\mathrm", r"\mathcal", r"\operatorname", r"\bar"), 0.0),
    **dict.fromkeys("()[]|,ijl", 4.0),
    r"\,": 1.7,
    "m": 8.8,
}


@dataclass(frozen=True)
class Piece:
    """LaTeX that is not broken. A line that starts with a factor starts with a multiplication sign."""

    latex: str
    is_factor: bool = False


def width(latex: str) -> float:
    return _group(iter(_TOKEN.findall(latex)))


def _group(tokens: Iterator[str]) -> float:
    total = script = 0.0
    for token in tokens:
        if token == "}":
            break
        if token in ("^", "_"):
            # A superscript stands above the subscript before it.
            size = _SCRIPT * _item(next(tokens), tokens) + 0.5
            total, script = total + max(size - script, 0), size
        else:
            total, script = total + _item(token, tokens), 0.0
    return total


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token == r"\frac":
        return max(_item(next(tokens), tokens), _item(next(tokens), tokens)) + 2.4
    return _WIDTHS.get(token, 5.0 if token.isdigit() else 8.0 if token.isupper() else 5.9)


def fill(pieces: Sequence[Piece]) -> tuple[str, ...]:
    lines = [pieces[0].latex]
    for piece in pieces[1:]:
        longer = lines[-1] + (r" \, " if piece.is_factor else " ") + piece.latex
        # A differential may run into the room left for the equation's number, sooner than stand alone.
        room = LINE - INDENT * (len(lines) > 1) + _SPARE * piece.latex.startswith(r"\, \mathrm{d}")
        if width(longer) <= room:
            lines[-1] = longer
        else:
            lines.append("{} " + r"\times " * piece.is_factor + piece.latex)
    return tuple(lines)
