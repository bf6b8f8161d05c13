"""Fill the templates. They lay a module out; every formula reaches them as finished lines."""

import json
import math
import re
import textwrap
from collections.abc import Sequence
from functools import cache

import jinja2

from derive.codegen import program
from derive.codegen.module import Module
from derive.codegen.printer import WIDTH, MpmathPrinter, NumPyPrinter, wrapped
from derive.runtime.contract.evaluator import FORMAT
from derive.templating import template_environment


def render(module: Module) -> str:
    body = (
        _environment()
        .get_template("evaluator.py.jinja")
        .render(module=module, format=FORMAT, numpy=_Source(NumPyPrinter()), mpmath=_Source(MpmathPrinter()))
    )
    uses = {name: bool(re.search(pattern, body, re.MULTILINE)) for name, pattern in _IMPORTS.items()}
    return _environment().get_template("header.py.jinja").render(module=module, uses=uses) + body


_IMPORTS = {
    "sequence": r"groups: Sequence\[",
    "cached_property": r"^    @cached_property$",
    "numpy": r"^[^\"]*\bnp\.",
}


class _Source:
    """What a template needs of one printer."""

    def __init__(self, printer: NumPyPrinter) -> None:
        self._printer = printer
        self.name_of = printer.name_of

    def signature(self, function: program.Function, context: str = "") -> str:
        kinds = [
            (name, re.sub(r"(Complete|Censored|Early)", r"Precise\1", kind) if context else kind)
            for name, kind in function.arguments
        ]
        arguments = [context] * bool(context) + [f"{name}: {kind}" for name, kind in kinds]
        result = "rt.Value" if len(function.results) == 1 else "tuple[rt.Value, ...]"
        return "\n".join(wrapped("def ", f"{self.name_of(function.name)}(", arguments, f") -> {result}:", 0))

    def body(self, function: program.Function, indent: int) -> str:
        steps = [(f"{statement.target.name} = ", statement.source) for statement in function.statements]
        if function.statements and function.results == (function.statements[-1].target,):
            steps[-1] = ("return ", steps[-1][1])
        else:
            steps.append(("return ", function.results[0] if len(function.results) == 1 else function.results))
        lines = [line for start, source in steps for line in self._printer.lines(start, source, indent)]
        if indent > 4 and any("mp." in line for line in lines):
            lines.insert(0, "mp = self.mp")
        return "\n".join(" " * indent + line for line in lines)


def _docstring(paragraphs: Sequence[str], indent: int = 4) -> str:
    """Only the generator's words and formulas in safe names come here, never a model file's text."""
    room = WIDTH - indent - 6
    text = "\n\n".join(textwrap.fill(paragraph, room, break_on_hyphens=False) for paragraph in paragraphs)
    return textwrap.indent(f'"""{text}\n"""' if "\n" in text else f'"""{text}"""', " " * indent)


def _literal(value: object, indent: int = 8) -> str:
    """Python source for plain data. Text is escaped down to ASCII, so nothing in it can end the string."""
    if isinstance(value, str):
        pieces = [_quoted(value[i : i + 72]) for i in range(0, len(value), 72)] or ['""']
        if len(pieces) == 1:
            return pieces[0]
        return "(\n" + "".join(f"{' ' * (indent + 4)}{piece}\n" for piece in pieces) + " " * indent + ")"
    if isinstance(value, tuple):
        return f"({', '.join(_literal(item, indent) for item in value)}{',' * (len(value) == 1)})"
    if isinstance(value, float) and math.isinf(value):
        return "rt.INFINITY" if value > 0 else "-rt.INFINITY"
    return repr(value)


def _quoted(text: str) -> str:
    return '"' + "".join(json.dumps(c)[1:-1] if ord(c) < 0x10000 else f"\\U{ord(c):08x}" for c in text) + '"'


@cache
def _environment() -> jinja2.Environment:
    environment = template_environment()
    environment.filters |= {"docstring": _docstring, "literal": _literal}
    return environment
