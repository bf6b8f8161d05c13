"""Fill the templates. They lay the sections out; every formula reaches them finished."""

import textwrap
from collections.abc import Callable, Sequence
from functools import cache, partial

import jinja2

from derive.escaping import latex_text, markdown_text
from derive.exposition.notation.blocks import Formula, Prose, Section
from derive.runtime.base.text import printable
from derive.templating import template_environment

_COLUMNS = 100


def render(template: str, title: str, sections: Sequence[Section]) -> str:
    return _environment().get_template(f"derivation/{template}.jinja").render(title=title, sections=sections)


def _wrapped(text: str, first: int = 0, later: int = 0) -> str:
    return textwrap.fill(
        printable(text),
        _COLUMNS,
        initial_indent=" " * first,
        subsequent_indent=" " * later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _with_math(escape: Callable[[str], str], prose: Prose) -> str:
    return "".join(escape(part) if isinstance(part, str) else f"${part.latex}$" for part in prose.parts)


@cache
def _environment() -> jinja2.Environment:
    environment = template_environment()
    environment.tests["formula"] = lambda block: isinstance(block, Formula)
    environment.filters |= {
        "wrapped": _wrapped,
        "latex_text": latex_text,
        "latex_prose": partial(_with_math, latex_text),
        "markdown_text": markdown_text,
        "markdown_prose": partial(_with_math, markdown_text),
    }
    return environment
