"""LaTeX as MathML, which browsers typeset with no script and no download."""

import base64
import html
import re
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

import derive.templates
from derive.report.line_breaks import OPENING, SIGNS, breakable
from derive.runtime.base.text import printable

# A formula may hold a user's names, so only what lays out mathematics reaches the page.
_TAGS = re.compile(
    "m(frac|i|n|o|over|padded|phantom|root|row|space|sqrt|style|sub|subsup|sup|table|td|text|tr|under(over)?)"
)
_ATTRIBUTES = re.compile(
    "accent|displaystyle|fence|form|largeop|linethickness|[lr]space|mathvariant|maxsize|minsize|"
    "movablelimits|scriptlevel|stretchy|width"
)
_TIGHT = frozenset("()[]{}|/")
_WITH_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_LARGE = ("\N{N-ARY SUMMATION}", "\N{N-ARY PRODUCT}")
_UPRIGHT = re.compile("[\u0391-\u03a9]")


@cache
def math_font() -> str:
    """In base64. Brackets stretch only in a font with a MATH table, and many machines have none."""
    return base64.b64encode(Path(derive.templates.__path__[0], "report/font/math.woff").read_bytes()).decode()


def typeset(latex: str, text: str, display: bool = False) -> Markup:
    """`text` is the same formula in plain text, and stands in where the LaTeX cannot be read."""
    try:
        # The converter sets a lone upright letter in italics.
        root = convert_to_element(re.sub(r"\\mathrm\{([A-Za-z]+)\}", r"{\\text{\1}}", latex))
        _clean(root)
        _refine(root)
        return Markup(
            breakable(root, _written) if display else f"<math>{''.join(map(_written, root))}</math>"
        )
    # The converter's errors share no base class.
    except Exception:
        return Markup("<code>{}</code>").format(printable(text))


def _clean(root: Element) -> None:
    for element in root.iter():
        element.text = html.unescape(element.text or "")
        if "\\" in element.text and len(element.text) > 1:
            raise ValueError(f"unknown command in {element.text}")
        element.tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
        element.attrib = {key: value for key, value in element.attrib.items() if _ATTRIBUTES.fullmatch(key)}


def _refine(root: Element) -> None:
    """Follow TeX where the converter's spacing and placing do not."""
    for parent in root.iter():
        if parent.tag in _WITH_LIMITS and parent[0].text in _LARGE:
            parent.tag = _WITH_LIMITS[parent.tag]
        if len(parent) and parent[0].get("form") == "prefix" and not _is_tall(parent):
            # Fonts draw a stretched bracket wide, even where it has nothing to stretch over.
            for bracket in parent.iterfind("mo[@fence][@form]"):
                bracket.set("stretchy", "false")
        for before, element in zip([None, *parent], parent, strict=False):
            text = element.text or ""
            if element.tag == "mi" and _UPRIGHT.fullmatch(text):
                element.set("mathvariant", "normal")
            elif element.tag in ("mi", "mo") and len(text) > 1 and text.isalpha():
                element.tag, element.attrib = "mo", {"lspace": "0.12em", "rspace": "0.12em"}
            elif element.tag == "mo" and text in _TIGHT:
                element.attrib |= {"lspace": "0", "rspace": "0", "symmetric": "true"}
                element.attrib.setdefault("stretchy", "true" if "fence" in element.attrib else "false")
            elif element.tag == "mo" and text in SIGNS:
                unary = before is None or (before.tag == "mo" and before.text in OPENING | SIGNS)
                element.set("form", "prefix" if unary and text in "+\N{MINUS SIGN}" else "infix")


def _is_tall(element: Element) -> bool:
    return any(
        part.tag in ("mfrac", "mtable") or part.text in (*_LARGE, "\N{INTEGRAL}") for part in element.iter()
    )


def _written(element: Element) -> str:
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in element.attrib.items())
    text = html.escape(printable((element.text or "").replace("\N{NO-BREAK SPACE}", " "))).replace(
        " ", "&nbsp;"
    )
    return f"<{element.tag}{attributes}>{text}{''.join(map(_written, element))}</{element.tag}>"
