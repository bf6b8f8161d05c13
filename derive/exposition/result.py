"""What `derive.show` returns."""

import json
from dataclasses import dataclass, field
from typing import Any

from derive.exposition.rendering import render
from derive.notation.blocks import Formula, Section


@dataclass(frozen=True)
class Exposition:
    """A model's derivation, ready to print."""

    model: str
    title: str
    sections: tuple[Section, ...] = field(repr=False)
    # The results as JSON text, so that nothing here can be changed.
    results: str = field(repr=False)
    # What the LaTeX labels start with.
    key: str = field(default="derivation", repr=False)

    def __str__(self) -> str:
        return render("text.txt", self.title, self.sections).rstrip("\n")

    def to_latex(self, *, document: bool = True) -> str:
        """A document that compiles as it stands, or the bare section, which needs amsmath and amssymb."""
        return render("document.tex" if document else "section.tex", self.title, self.sections, self.key)

    def to_dict(self) -> dict[str, Any]:
        """Plain data. Expressions are strings in SymPy's spelling, or None where they are undefined."""
        sections = [
            {
                "title": section.title,
                "blocks": [
                    {"formula": block.text, "latex": block.latex}
                    if isinstance(block, Formula)
                    else {"prose": block.text}
                    for block in section.blocks
                ],
            }
            for section in self.sections
        ]
        return {"model": self.model, "title": self.title, **json.loads(self.results), "sections": sections}

    def _repr_markdown_(self) -> str:
        return render("notebook.md", self.title, self.sections)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
