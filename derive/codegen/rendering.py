"""Fill the templates. They lay a module out; every formula reaches them as finished lines."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from functools import cache

import jinja2

from derive.codegen import declarations, program
from derive.codegen.printer import WIDTH, Printer, wrapped
from derive.templating import template_environment

_IMPORTS = {
    "sequence": r"groups: Sequence\[",
    "cached_property": r"^    @cached_property$",
    "numpy": r"^[^\"]*\bnp\.",
}


def render(
    classes: Sequence[program.StatisticsClass],
    functions: Sequence[program.Function],
    constants: Mapping[str, object],
    density: str | None = None,
) -> str:
    """A module to keep, given the text of its density; without that, a piece for the cache."""
    lines = [declarations.source(value, f"{name} = ") for name, value in constants.items()]
    body = _template("evaluator").render(
        classes=classes, functions=functions, constants=lines, density=density
    )
    uses = {name: bool(re.search(pattern, body, re.MULTILINE)) for name, pattern in _IMPORTS.items()}
    return _template("header").render(density=density, uses=uses) + body


def _signature(function: program.Function, indent: int) -> str:
    arguments = [f"{name}: {kind}" for name, kind in function.arguments]
    result = "tuple[rt.Value, ...]" if _gives_tuple(function) else "rt.Value"
    return _indented(wrapped("def ", f"{function.name}(", arguments, f") -> {result}:", indent), indent)


def _gives_tuple(function: program.Function) -> bool:
    return function.is_tuple or len(function.results) > 1


def _body(function: program.Function, indent: int, owner: str = "g") -> str:
    printer = Printer(function.statistics, function.logarithmic, owner)
    steps: list[tuple[str, object]] = [
        (f"{step.target.name} = ", step.source) for step in function.statements
    ]
    if _gives_tuple(function):
        steps.append(("return ", function.results))
    elif function.statements and function.results == (function.statements[-1].target,):
        steps[-1] = ("return ", steps[-1][1])
    else:
        steps.append(("return ", function.results[0]))
    lines = [
        line for start, source in steps for line in printer.lines(start, source, indent + len(owner) - 1)
    ]
    return _indented(
        [re.sub(r"\bxp\.", "self.xp.", line) for line in lines] if owner == "self" else lines, indent
    )


def _indented(lines: Sequence[str], indent: int) -> str:
    return "\n".join(" " * indent + line for line in lines)


def _docstring(paragraphs: Sequence[str], indent: int = 4) -> str:
    """Only the generator's words and formulas in safe names come here, never a model file's text."""
    room = WIDTH - indent - 6
    text = "\n\n".join(_filled(paragraph, room) for paragraph in paragraphs)
    return textwrap.indent(f'"""{text}\n"""' if "\n" in text else f'"""{text}"""', " " * indent)


def _filled(paragraph: str, room: int) -> str:
    """A formula too long for a line is broken between its factors."""
    words = (word if len(word) <= room else word.replace("*", " * ") for word in paragraph.split())
    return textwrap.fill(" ".join(words), room, break_on_hyphens=False)


@cache
def _template(name: str) -> jinja2.Template:
    environment = template_environment()
    environment.filters |= {"docstring": _docstring, "signature": _signature, "body": _body}
    return environment.get_template(f"{name}.py.jinja")
