"""Collect prose and formulas into sections."""

from collections.abc import Iterable, Sequence
from string import Formatter
from typing import TypeAlias

import sympy as sp

from derive.exposition.notation.blocks import Block, Formula, Math, Prose, Section
from derive.exposition.notation.letters import Letters
from derive.exposition.notation.measure import LINE, Piece, fill, width
from derive.exposition.notation.plain_text import PlainText, SymPySpelling
from derive.exposition.notation.typesetting import Typesetter

# A word, mathematics, an expression, or several of these one after another.
Phrase: TypeAlias = "str | Math | sp.Expr | list[Phrase]"

_RELATIONS = {"=": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "~": r"\propto"}


class Page:
    def __init__(self, letters: Letters) -> None:
        self.letters = letters
        self._text, self._latex, self._code = PlainText(letters), Typesetter(letters), SymPySpelling(letters)
        self._shown: list[sp.Expr] = []
        self._sections: list[tuple[str, list[Block]]] = []

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(Section(title, tuple(blocks)) for title, blocks in self._sections)

    def section(self, title: str) -> None:
        self._sections.append((title, []))

    def code(self, expression: sp.Expr) -> str:
        return str(self._code.doprint(expression))

    def say(self, sentence: str, /, **fields: Phrase) -> None:
        """A field that is not given is the letter with that role. Users' text comes only as a field."""
        self._sections[-1][1].append(Prose(tuple(self._parts(self.phrase(sentence, **fields)))))

    def phrase(self, sentence: str, /, **fields: Phrase) -> list[Phrase]:
        parts: list[Phrase] = []
        for words, name, _, _ in Formatter().parse(sentence):
            parts += [words] if words else []
            if name:
                parts += self._parts(fields[name] if name in fields else self.letters.math(f"${name}"))
        return parts

    def _parts(self, phrase: Phrase) -> list[str | Math]:
        if isinstance(phrase, list):
            return [part for item in phrase for part in self._parts(item)]
        return [phrase if isinstance(phrase, str | Math) else self.inline(phrase)]

    def inline(self, *chain: sp.Expr | str) -> Math:
        """Expressions with relations between them."""
        return Math(
            " ".join(item if isinstance(item, str) else self._text(item) for item in chain),
            " ".join(
                _RELATIONS[item] if isinstance(item, str) else self._latex.inline(item) for item in chain
            ),
        )

    def show(self, left: sp.Expr, *chain: sp.Expr | str) -> None:
        """Display expressions with relations between them; ~ is proportionality."""
        self._shown += chain[1::2]
        pieces, text = self._latex.pieces(left), self._text(left)
        for relation, right in zip(chain[::2], chain[1::2], strict=True):
            first, *rest = self._latex.pieces(right)
            lead = f"{pieces[-1].latex} {_RELATIONS[relation]} "
            if rest and len(pieces) == 1 and width(lead) < LINE / 3:
                first, *rest = self._latex.pieces(right, LINE - max(width(lead), 40))
            pieces += [Piece(f"{_RELATIONS[relation]} {first.latex}"), *rest]
            text += f" {'is proportional to' if relation == '~' else relation} {self._text(right)}"
        self._sections[-1][1].append(Formula(text, fill(pieces)))

    def has_shown(self, node: type | sp.Expr) -> bool:
        return any(expression.has(node) for expression in self._shown)

    def show_general(self, text: str, latex: str) -> None:
        """Display a formula that is the same for every model."""
        math = self.letters.math(text, latex)
        self._sections[-1][1].append(Formula(math.text, (math.latex,)))


def listing(items: Iterable[Phrase], conjunction: str = "and") -> list[Phrase]:
    """a, b and c."""
    found: Sequence[Phrase] = list(items)
    marks = [""] + [", "] * (len(found) - 2) + [f" {conjunction} "]
    return [part for mark, item in zip(marks, found, strict=False) for part in (mark, item) if part != ""]
