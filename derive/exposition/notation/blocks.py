"""What an exposition is made of: sections of prose and of formulas, all as finished strings."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Math:
    """Mathematics within a sentence. The LaTeX has no dollar signs around it."""

    text: str
    latex: str


@dataclass(frozen=True)
class Prose:
    """A paragraph. A plain string may hold a user's text, so whoever prints it must escape it."""

    parts: tuple[str | Math, ...]

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else part.text for part in self.parts)


@dataclass(frozen=True)
class Formula:
    """A displayed formula. Each of its lines of LaTeX is complete in itself, and fits a page."""

    text: str
    lines: tuple[str, ...]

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
