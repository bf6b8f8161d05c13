"""The tables that join a module's functions, as plain data, and their source."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from derive.codegen.printer import WIDTH

# Characters of a text in one literal, before it is escaped.
_PIECE = 72


@dataclass(frozen=True)
class Name:
    """Of something that the module defines."""

    name: str


@dataclass(frozen=True)
class Call:
    """Of one of the runtime's constructors. Keywords that are None or False are left to their defaults."""

    function: str
    arguments: Sequence[object] = ()
    keywords: Mapping[str, object] = field(default_factory=dict)


def call(function: str, *arguments: object, **keywords: object) -> Call:
    given = {name: value for name, value in keywords.items() if value is not None and value is not False}
    return Call(function, arguments, given)


def source(value: object, start: str = "", indent: int = 0, end: str = "") -> str:
    """`start`, the value and `end`: on one line if they fit, and otherwise an item to a line."""
    margin, flat = " " * indent, _flat(value)
    if indent + len(start + flat + end) <= WIDTH:
        return margin + start + flat + end
    if isinstance(value, str):
        lines = [f"{margin}    {_quoted(value[i : i + _PIECE])}" for i in range(0, len(value), _PIECE)]
        opening, closing = "(", ")"
    elif parts := _parts(value):
        opening, items, closing = parts
        lines = [source(item, key, indent + 4, ",") for key, item in items]
    else:
        return margin + start + flat + end
    return "\n".join([margin + start + opening, *lines, margin + closing + end])


def _parts(value: object) -> tuple[str, list[tuple[str, object]], str] | None:
    if isinstance(value, Call):
        named = [(f"{name}=", item) for name, item in value.keywords.items()]
        return f"rt.{value.function}(", [*(("", item) for item in value.arguments), *named], ")"
    if isinstance(value, Mapping):
        return "{", [(f"{_flat(key)}: ", item) for key, item in value.items()], "}"
    return ("(", [("", item) for item in value], ")") if isinstance(value, tuple) else None


def _flat(value: object) -> str:
    if parts := _parts(value):
        opening, items, closing = parts
        lone = "," * (isinstance(value, tuple) and len(value) == 1)
        return opening + ", ".join(key + _flat(item) for key, item in items) + lone + closing
    if isinstance(value, Name):
        return value.name
    if isinstance(value, float) and math.isinf(value):
        return "rt.INFINITY" if value > 0 else "-rt.INFINITY"
    return _quoted(value) if isinstance(value, str) else repr(value)


def _quoted(text: str) -> str:
    """Escaped down to ASCII, so that nothing in a model file's text can end the string."""
    return '"' + "".join(json.dumps(c)[1:-1] if ord(c) < 0x10000 else f"\\U{ord(c):08x}" for c in text) + '"'
