"""Users' text, made fit for labels, comparisons and messages."""

import re
import shlex
import unicodedata

_COLOUR_CODES_AND_PADDING = re.compile(r"\x1b\[[0-9;]*m|[\x00\u200b\ufeff]")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_QUOTE = 50

NO_DATES = "Dates and times of day are not read: give each unit's age as a number, such as of days or hours."


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def tidy(text: str) -> str:
    """One line, in one Unicode form, without what cannot be seen."""
    words = _COLOUR_CODES_AND_PADDING.sub("", text).split()
    return printable(unicodedata.normalize("NFC", " ".join(words)))


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


def quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def typed(text: str) -> str:
    """As it would be typed after a flag."""
    return shlex.quote(tidy(text))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
