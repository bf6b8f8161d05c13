"""Browsers do not break a formula across lines, so a long one is cut into pieces that wrap like words."""

from collections.abc import Callable, Iterator, Sequence
from xml.etree.ElementTree import Element

OPENING = frozenset("([{")
SIGNS = frozenset("+=\N{MINUS SIGN}\N{MULTIPLICATION SIGN}\N{PROPORTIONAL TO}")

# In characters: what is no wider than this stays in one piece, and fits a printed page.
_WIDEST = 52
_SCRIPTS = ("msub", "msup", "msubsup")
_BRACKET_SIZE = {"stretchy": "true", "minsize": "2.4em", "maxsize": "2.4em", "lspace": "0", "rspace": "0"}


def breakable(root: Element, write: Callable[[Element], str]) -> str:
    """HTML for a displayed formula."""
    html: list[str] = []
    run: list[Element] = []

    def end_run() -> None:
        if run:
            html.append(f'<math displaystyle="true"><mrow>{"".join(map(write, run))}</mrow></math>')
            run.clear()

    long = _width(root) > _WIDEST
    for piece in _opened([root]):
        if piece.tag == "mfrac" and _width(piece) > _WIDEST:
            end_run()
            parts = "".join(f"<span>{breakable(part, write)}</span>" for part in piece)
            html.append(f'<span class="fraction">{parts}</span>')
            continue
        taken = sum(map(_width, run))
        between_terms = piece.get("form") == "infix" and taken > _WIDEST / 4
        if long and (between_terms or taken + _width(piece) > _WIDEST) and "minsize" not in piece.attrib:
            end_run()
        run.append(piece)
    end_run()
    return "<wbr>".join(html)


def _opened(elements: Sequence[Element]) -> Iterator[Element]:
    """The contents of whatever is too wide. Its brackets can no longer stretch, so they get a fixed size."""
    for element in elements:
        if _width(element) <= _WIDEST:
            yield element
        elif element.tag == "mrow":
            for child in element:
                if child.get("fence") and child.get("stretchy") == "true":
                    child.attrib |= _BRACKET_SIZE
            yield from _opened(list(element))
        elif element.tag in _SCRIPTS and element[0].tag == "mrow" and _width(element[0]) > _WIDEST:
            *body, last = _opened([element[0]])
            element[0] = last
            yield from (*body, element)
        else:
            yield element


def _width(element: Element) -> float:
    widths = [_width(child) for child in element]
    if element.tag in ("mfrac", "munder", "munderover", "mover"):
        return max(widths) + 0.5
    if element.tag in _SCRIPTS:
        return widths[0] + 0.7 * max(widths[1:])
    return sum(widths) + len(element.text or "") + (element.text in SIGNS)
