"""Lines that start with `# `: comments, unless that is how their label starts."""

import re
from collections.abc import Callable

from derive.tables.base.cells import is_number
from derive.tables.base.wording import counted

_COMMENT = re.compile(r"^#(?: (.*))?$", re.MULTILINE)
# What follows the sign, if it is a label of one word and then cells with a number among them.
_ROW = re.compile(r" *(\w+)(?: *[,;\t|].*\d.*| +[-+.\d\s]*\d[+\s]*)")
_FIRST_CELL = re.compile(r'^(?!# |#$) *"?([^,;\t|\n" ]+)(?=.*\d)', re.MULTILINE)


def without_comments(text: str, notes: list[str]) -> str:
    if not text.startswith("#") and "\n#" not in text:
        return text
    opening = re.match(r"(?:#(?: .*)?\n|\n)*(.*)", text)
    assert opening is not None
    end = opening.start(1) - 1
    above_header = bool(opening[1]) and not any(map(is_number, re.split(r"[,;|\s]", opening[1])))
    is_label = _label_test(text)
    comments = 0

    def replace(match: re.Match[str]) -> str:
        nonlocal comments
        if match[1] and not (above_header and match.end() <= end) and is_label(match[1]):
            return match[0]
        comments += 1
        # NumPy writes its header as a comment, so the last of the opening comments is left to be judged.
        return match[1] if match.end() == end and match[1] and not re.search(r"\d", match[1]) else ""

    text = _COMMENT.sub(replace, text)
    if comments:
        notes.append(f"Took {counted(comments, 'line')} starting with # as comments.")
    return text


def _label_test(text: str) -> Callable[[str], bool]:
    """A row that was commented out starts as the other rows do, once its sign is taken off."""
    if not any(_ROW.fullmatch(comment) for comment in _COMMENT.findall(text)):
        return lambda _: False
    firsts = set(_FIRST_CELL.findall(text))
    signed = any(re.match(r"#\w", first) for first in firsts)
    numbered = any(map(is_number, firsts))

    def is_label(comment: str) -> bool:
        row = _ROW.fullmatch(comment)
        return row is not None and row[1] not in firsts and (signed or (row[1].isdigit() and not numbered))

    return is_label
