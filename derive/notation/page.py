"""Collect prose and formulas into sections."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from string import Formatter
from typing import TypeAlias

import sympy as sp

from derive.notation.blocks import Block, Formula, Math, Prose, Reference, Section, Statement
from derive.notation.letters import Letters
from derive.notation.measure import LINE, Piece, fill, width
from derive.notation.plain_text import PlainText, SymPySpelling
from derive.notation.typesetting import Typesetter

# A word, mathematics, an expression, or several of these one after another.
Phrase: TypeAlias = "str | Math | sp.Expr | list[Phrase]"

_RELATIONS = {"=": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "~": r"\propto"}


class Page:
    def __init__(self, letters: Letters) -> None:
        self.letters = letters
        self._text, self._latex, self._code = PlainText(letters), Typesetter(letters), SymPySpelling(letters)
        self._shown: list[sp.Expr] = []
        self._sections: list[tuple[str, list[Block]]] = []
        self._within: Statement | None = None
        self._propositions, self._lead = 0, ""

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(Section(title, tuple(blocks)) for title, blocks in self._sections)

    def section(self, title: str) -> None:
        self._sections.append((title, []))

    def mark(self) -> tuple[int, int]:
        return len(self._sections), self._propositions

    def back_to(self, mark: tuple[int, int]) -> None:
        """Forget the sections that were begun after the mark."""
        del self._sections[mark[0] :]
        self._propositions = mark[1]

    @contextmanager
    def proposition(self, title: str) -> Iterator[Reference]:
        self._propositions += 1
        with self._statement(Statement("proposition", self._propositions, title)):
            yield Reference(f"Proposition {self._propositions}")

    def proof(self) -> AbstractContextManager[None]:
        """Of the last proposition."""
        return self._statement(Statement("proof", self._propositions))

    @contextmanager
    def _statement(self, statement: Statement) -> Iterator[None]:
        self._within, self._lead = statement, statement.lead
        try:
            yield
        finally:
            self._within, self._lead = None, ""

    def code(self, expression: sp.Expr) -> str:
        return str(self._code.doprint(expression))

    def say(self, sentence: str, /, **fields: Phrase) -> None:
        """A field that is not given is the letter with that role. Users' text comes only as a field."""
        parts = tuple(self.parts(self.phrase(sentence, **fields)))
        self._sections[-1][1].append(Prose(parts, self._within, self._lead))
        self._lead = ""

    def phrase(self, sentence: str, /, **fields: Phrase) -> list[Phrase]:
        parts: list[Phrase] = []
        for words, name, _, _ in Formatter().parse(sentence):
            parts += [words] if words else []
            if name:
                parts += self.parts(fields[name] if name in fields else self.letters.math(f"${name}"))
        return parts

    def parts(self, phrase: Phrase) -> list[str | Math]:
        if isinstance(phrase, list):
            return [part for item in phrase for part in self.parts(item)]
        return [phrase if isinstance(phrase, str | Math) else self.inline(phrase)]

    def inline(self, *chain: sp.Expr | str) -> Math:
        """Expressions with relations between them."""
        self._shown += chain[::2]
        return Math(
            " ".join(item if isinstance(item, str) else self._text(item) for item in chain),
            " ".join(
                _RELATIONS[item] if isinstance(item, str) else self._latex.inline(item) for item in chain
            ),
        )

    def show(self, left: sp.Expr, *chain: sp.Expr | str) -> None:
        """Display expressions with relations between them; ~ is proportionality."""
        self._shown += (left, *chain[1::2])
        pieces, text = self._latex.pieces(left), self._text(left)
        for relation, right in zip(chain[::2], chain[1::2], strict=True):
            first, *rest = self._latex.pieces(right)
            lead = f"{pieces[-1].latex} {_RELATIONS[relation]} "
            if rest and len(pieces) == 1 and width(lead) < LINE / 3:
                first, *rest = self._latex.pieces(right, LINE - max(width(lead), 40))
            pieces += [Piece(f"{_RELATIONS[relation]} {first.latex}"), *rest]
            text += f" {'is proportional to' if relation == '~' else relation} {self._text(right)}"
        self._sections[-1][1].append(Formula(text, fill(pieces), self._within))

    def fits_a_sentence(self, expression: sp.Expr) -> bool:
        return width(self._latex.inline(expression)) < LINE / 2

    def has_shown(self, node: type | sp.Expr) -> bool:
        return any(expression.has(node) for expression in self._shown)

    def show_general(self, text: str, latex: str) -> None:
        """Display a formula that is the same for every model."""
        math = self.letters.math(text, latex)
        self._sections[-1][1].append(Formula(math.text, (math.latex,), self._within))


def listing(items: Iterable[Phrase], conjunction: str = "and") -> list[Phrase]:
    """a, b and c."""
    found: Sequence[Phrase] = list(items)
    marks = [""] + [", "] * (len(found) - 2) + [f" {conjunction} "]
    return [part for mark, item in zip(marks, found, strict=False) for part in (mark, item) if part != ""]
