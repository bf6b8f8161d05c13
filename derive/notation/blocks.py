"""What an exposition is made of: sections of prose and of formulas, all as finished strings."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Math:
    """Mathematics within a sentence. The LaTeX has no dollar signs around it."""

    text: str
    latex: str


class Reference(str):
    """Words such as "Proposition 2", which LaTeX numbers for itself."""

    __slots__ = ()

    @property
    def number(self) -> str:
        return self.rpartition(" ")[2]


@dataclass(frozen=True)
class Statement:
    """A proposition, or the proof of the one with that number."""

    kind: Literal["proposition", "proof"]
    number: int
    title: str = ""

    @property
    def lead(self) -> str:
        return "Proof." if self.kind == "proof" else f"Proposition {self.number} ({self.title})."


@dataclass(frozen=True)
class Prose:
    """A paragraph. A plain string may hold a user's text, so whoever prints it must escape it."""

    parts: tuple[str | Math, ...]
    within: Statement | None = None
    # The words that open a statement, in its first paragraph.
    lead: str = ""

    @property
    def text(self) -> str:
        words = "".join(part if isinstance(part, str) else part.text for part in self.parts)
        return f"{self.lead} {words}" if self.lead else words


@dataclass(frozen=True)
class Formula:
    """A displayed formula. Each of its lines of LaTeX is complete in itself, and fits a page."""

    text: str
    lines: tuple[str, ...]
    within: Statement | None = None

    @property
    def latex(self) -> str:
        if len(self.lines) == 1:
            return self.lines[0]
        return "\\begin{aligned}\n& " + " \\\\\n& \\qquad ".join(self.lines) + "\n\\end{aligned}"


Block: TypeAlias = Prose | Formula


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]

    @property
    def passages(self) -> list[tuple[Statement | None, list[Block]]]:
        return [(within, list(blocks)) for within, blocks in groupby(self.blocks, lambda block: block.within)]
