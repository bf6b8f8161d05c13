"""LaTeX as MathML, which browsers typeset with no script and no download."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from derive.runtime.text import printable

# A formula may hold a user's names, so only what lays out mathematics reaches the page.
_TAGS = re.compile(
    "m(frac|i|n|o|over|padded|phantom|root|row|space|sqrt|style|sub|subsup|sup|table|td|text|tr|under(over)?)"
)
_ATTRIBUTES = re.compile(
    "accent|displaystyle|fence|form|largeop|linethickness|[lr]space|mathvariant|maxsize|minsize|"
    "movablelimits|scriptlevel|stretchy|width"
)
_BRACKETS = frozenset("()[]{}|")


@lru_cache(maxsize=1024)
def typeset(latex: str, text: str, display: bool = False) -> Markup:
    """`text` is the same formula in plain text, and stands in where the LaTeX cannot be read."""
    try:
        body = _inner(convert_to_element(latex, display="block" if display else "inline"))
    # The converter's errors share no base class.
    except Exception:
        return Markup("<code>{}</code>").format(printable(text))
    return Markup('<math displaystyle="true">{}</math>' if display else "<math>{}</math>").format(
        Markup(body)
    )


def _inner(element: Element) -> str:
    text = html.unescape(element.text or "").replace("\N{NO-BREAK SPACE}", " ")
    own = html.escape(printable(text)).replace(" ", "&nbsp;")
    if own.startswith("\\") and element.tag == "mi":
        raise ValueError(f"unknown command {own}")
    return own + "".join(map(_outer, element))


def _outer(element: Element) -> str:
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    attributes = {name: value for name, value in element.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    text = html.unescape(element.text or "")
    if tag == "mo" and text.isalpha():
        # As an operator, a function's name would be spaced like a relation.
        attributes |= {"lspace": "0.08em", "rspace": "0.08em"}
    if tag == "mo" and text in _BRACKETS and "fence" not in attributes and "minsize" not in attributes:
        attributes |= {"stretchy": "false", "lspace": "0", "rspace": "0"}
    if tag == "mo" and text == "/":
        attributes |= {"lspace": "0", "rspace": "0"}
    written = "".join(f' {name}="{html.escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{written}>{_inner(element)}</{tag}>"
