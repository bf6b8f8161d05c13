"""Users' text and names, spelt so that LaTeX and Markdown print them and do not act on them."""

import re
import unicodedata

from derive.runtime.base.text import printable

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = frozenset(_GREEK.split())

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
