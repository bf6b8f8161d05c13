"""Users' text and names, spelt so that LaTeX and Markdown print them and do not act on them."""

import re
import unicodedata

from derive.runtime.base.text import printable

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = frozenset(_GREEK.split())
# These would be read as a constant or a special function.
_NOT_AS_GREEK = {"pi", "Gamma", "Phi"}

_SPELT = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # In braces, so that the line break before a table's row cannot read them as its options.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\N{PLUS-MINUS SIGN}": r"\ensuremath{\pm}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\`{}",
    '"': "''",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LEFT DOUBLE QUOTATION MARK}": "{``}",
    "\N{RIGHT DOUBLE QUOTATION MARK}": "''",
    **{
        letter: f"\\{command}{{}}"
        for letter, command in zip(
            "ßøØłŁæÆœŒ", ("ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE"), strict=True
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def greek_name(character: str) -> str | None:
    """LaTeX's name for a Greek letter."""
    found = re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)",
        unicodedata.name(unicodedata.normalize("NFKC", character)[0], ""),
    )
    if not found:
        return None
    name = found[2].lower().replace("lamda", "lambda")
    name = name if found[1] == "SMALL" else name.title()
    return name if name in GREEK else None


def latex_text(text: str) -> str:
    """Plain ASCII. A character that the standard fonts lack is given by its code point."""
    # Two hyphens, as in a flag's name, would join into a dash.
    runs = re.split("(?<=-)(?=-)", printable(unicodedata.normalize("NFC", text)))
    return "{}".join("".join(map(_latex_character, run)) for run in runs)


def _latex_character(character: str) -> str:
    if character in _SPELT or character.isascii():
        return _SPELT.get(character, character)
    if name := greek_name(character):
        return f"\\ensuremath{{\\{name}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[U+{ord(character):04X}]}}"


def markdown_text(text: str) -> str:
    # A notebook looks for mathematics after it has read the entities, but never across elements.
    escaped = re.sub(r"[\\`*_{}\[\]<>#&|~!$@]", lambda found: f"&#{ord(found[0])};", printable(text))
    return re.sub(r"&#(36|92);", r"<span>\g<0></span>", escaped)


def latex_name(name: str) -> str:
    """A name in mathematics."""
    return scripted(*typeset_name(name))


def scripted(stem: str, *subscripts: str) -> str:
    subscript = ",".join(filter(None, subscripts))
    return f"{stem}_{{{subscript}}}" if subscript else stem


def typeset_name(name: str) -> tuple[str, str]:
    """A stem and a subscript: mu_0 and mu0 have both, and shape_of_tail is one word."""
    found = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))?", name)
    stem = found and _as_letter(found[1])
    if not found or not stem:
        return as_word(name), ""
    tail = found[2] or found[3] or ""
    return stem, tail if tail.isascii() and (tail.isdigit() or not tail) else _as_letter(tail) or as_word(
        tail
    )


def _as_letter(name: str) -> str | None:
    if len(name) == 1 and name.isascii():
        return name
    greek = greek_name(name) if len(name) == 1 else {"lam": "lambda", "lamda": "lambda"}.get(name, name)
    return f"\\{greek}" if greek in GREEK - _NOT_AS_GREEK else None


def as_word(name: str) -> str:
    def spelt(character: str) -> str:
        if character.isascii():
            return r"\_" if character == "_" else character
        if greek := greek_name(character):
            return greek if greek in _NOT_AS_GREEK else f"{{\\{greek}}}"
        bare = unicodedata.normalize("NFKD", character)[0]
        return bare if bare.isascii() and bare.isalnum() else f"u{ord(character):04X}"

    return f"\\mathit{{{''.join(map(spelt, name))}}}"
