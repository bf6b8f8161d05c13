"""A page of plain tables and paragraphs, and how a terminal and a notebook show it."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import TypeAlias

from derive.runtime.base.text import columns_taken, printable

_WIDTH = 96
_INDENT = "  "


@dataclass(frozen=True)
class TextTable:
    # Empty for a list of terms and what they are, whose lines may wrap.
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # "l" or "r" for each column.
    alignment: str


Block: TypeAlias = str | TextTable


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """All its text is unescaped, and may be a user's."""

    title: str
    lead: str
    sections: Sequence[Section]


def as_text(page: Page) -> str:
    parts = [_wrapped(page.title), _wrapped(page.lead)]
    for section in page.sections:
        lines = [section.title]
        for before, block in zip([None, *section.blocks], section.blocks, strict=False):
            gap = before is not None and (isinstance(block, TextTable) or isinstance(before, TextTable))
            lines += [""] * gap + (
                _aligned(block) if isinstance(block, TextTable) else [_wrapped(block, _INDENT)]
            )
        parts.append("\n".join(lines))
    return "\n\n".join(parts)


def _wrapped(text: str, first: str = "", later: str | None = None) -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=first if later is None else later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _aligned(table: TextTable) -> list[str]:
    rows = [list(map(printable, row)) for row in (table.header, *table.rows) if row]
    widths = [max(map(columns_taken, column)) for column in zip(*rows, strict=True)]
    if not table.header:
        hanging = " " * (len(_INDENT) + widths[0] + 2)
        return [_wrapped(text, f"{_INDENT}{term}".ljust(len(hanging)), hanging) for term, text in rows]
    rows.insert(1, ["-" * (width if cell else 0) for width, cell in zip(widths, rows[0], strict=True)])

    def padded(cell: str, width: int, side: str) -> str:
        padding = " " * (width - columns_taken(cell))
        return cell + padding if side == "l" else padding + cell

    return [(_INDENT + "  ".join(map(padded, row, widths, table.alignment))).rstrip() for row in rows]


def as_html(page: Page) -> str:
    parts = [_tagged("h3", page.title), _tagged("p", page.lead)]
    for section in page.sections:
        parts.append(_tagged("h4", section.title))
        parts += [_html_table(b) if isinstance(b, TextTable) else _tagged("p", b) for b in section.blocks]
    # These classes stop MathJax from reading a dollar sign in a label as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _tagged(tag: str, text: str, side: str = "l") -> str:
    return f'<{tag} style="text-align:{"left" if side == "l" else "right"}">{escape(printable(text))}</{tag}>'


def _html_table(table: TextTable) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(_tagged(tag, *cell) for cell in zip(row, table.alignment, strict=True))}</tr>"

    head = f"<thead>{line('th', table.header)}</thead>" if table.header else ""
    return f"<table>{head}<tbody>{''.join(line('td', row) for row in table.rows)}</tbody></table>"
