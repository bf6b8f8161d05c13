"""Users' text, made safe to print."""


def printable(text: str) -> str:
    """Control characters are spelt out, so that they cannot act on a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
