"""Fill the templates. They lay the sections out; every formula reaches them finished."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import jinja2

from derive.escaping import latex_text, markdown_text
from derive.notation.blocks import Block, Formula, Math, Prose, Reference, Section
from derive.runtime.base.text import printable
from derive.templating import template_environment

_COLUMNS = 100


def render(template: str, title: str, sections: Sequence[Section], key: str = "") -> str:
    """`key` starts every LaTeX label, so that several derivations can share a paper."""
    page = _environment().get_template(f"derivation/{template}.jinja")
    return page.render(title=title, sections=sections, key=key)


def _wrapped(text: str, first: int = 0, later: int = 0) -> str:
    return textwrap.fill(
        printable(text),
        _COLUMNS,
        initial_indent=" " * first,
        subsequent_indent=" " * later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _markdown_prose(prose: Prose) -> str:
    words = "".join(
        markdown_text(part) if isinstance(part, str) else f"${part.latex}$" for part in prose.parts
    )
    return f"**{prose.lead}** {words}" if prose.lead else words


def _latex_prose(prose: Prose, key: str) -> str:
    def written(part: str | Math) -> str:
        if isinstance(part, Reference):
            return f"Proposition~\\ref{{{key}:prop{part.number}}}"
        return latex_text(part) if isinstance(part, str) else f"${part.latex}$"

    return "".join(map(written, prose.parts))


def _latex_title(title: str) -> str:
    """Titles are our own, and may end in a hypothesis's name."""
    return re.sub(r"\b([A-Za-z])(\d)$", r"$\1_\2$", latex_text(title))


def _punctuated(formula: Formula, following: Block | jinja2.Undefined) -> str:
    """A display is part of a sentence, which goes on if another display or a small letter comes next."""
    goes_on = isinstance(following, Formula) or (isinstance(following, Prose) and following.text[0].islower())
    *lines, last = formula.lines
    return replace(formula, lines=(*lines, last + ("," if goes_on else "."))).latex


@cache
def _environment() -> jinja2.Environment:
    environment = template_environment()
    environment.tests["formula"] = lambda block: isinstance(block, Formula)
    environment.filters |= {
        "wrapped": _wrapped,
        "latex_text": latex_text,
        "latex_prose": _latex_prose,
        "latex_title": _latex_title,
        "punctuated": _punctuated,
        "markdown_text": markdown_text,
        "markdown_prose": _markdown_prose,
    }
    return environment
