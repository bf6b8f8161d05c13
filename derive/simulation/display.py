"""A simulation's table for a terminal, and for Jupyter."""

import textwrap
from html import escape
from typing import TYPE_CHECKING

from derive.runtime.base.text import printable
from derive.simulation.layout import lay_out

if TYPE_CHECKING:
    from derive.simulation.result import Simulation

_NOTE_WIDTH = 88


def as_text(study: "Simulation") -> str:
    table = lay_out(study)
    rows = [list(map(printable, row)) for block in ([table.header], *table.blocks) for row in block]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    notes = [textwrap.fill(printable(note), _NOTE_WIDTH, break_on_hyphens=False) for note in table.notes]
    return "\n".join([*map(printable, (table.title, *table.legend)), "", *lines, "", *notes])


def as_html(study: "Simulation") -> str:
    table = lay_out(study)

    def tagged(tag: str, texts: list[str]) -> str:
        return "".join(f'<{tag} style="text-align:left">{escape(printable(text))}</{tag}>' for text in texts)

    bodies = ["".join(f"<tr>{tagged('td', row)}</tr>" for row in block) for block in table.blocks]
    return (
        # These classes stop MathJax from reading a dollar sign in a name as mathematics.
        f'<div class="tex2jax_ignore mathjax_ignore">'
        f"{tagged('h4', [table.title])}{tagged('div', table.legend)}"
        f"<table><thead><tr>{tagged('th', table.header)}</tr></thead>"
        f"{''.join(f'<tbody>{body}</tbody>' for body in bodies)}</table>{tagged('p', table.notes)}</div>"
    )
