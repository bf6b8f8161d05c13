"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from derive.runtime.base.errors import DeriveError
from derive.tables.base.wording import quoted

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp1253", "gbk", "cp932", "cp949")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
# Western words have an accent here and there; in other scripts whole words lie outside ASCII.
_OTHER_SCRIPT = re.compile(r"[^\x00-\x7f]{3,}|(?<![A-Za-z])[^\x00-\x7f]{2}(?![A-Za-z])")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends and no byte-order mark."""
    encoding = encoding or _wide_encoding(raw)
    text = _strictly(raw, encoding) if encoding else raw.decode("utf-8", "surrogateescape")
    if len(_BINARY.findall(text, 0, 4096)) > 4:
        raise DeriveError("This is not a text file or a workbook. Save the table as CSV or xlsx.")
    if _STRAY_BYTE.search(text):
        text = _as_western(text)
        notes.append(
            "The file is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding."
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:400:2], raw[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _strictly(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeError:
        raise DeriveError(
            f"The file is not valid {quoted(encoding)} text. Give the right --encoding, or save it as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise DeriveError(
            f"--encoding: {quoted(encoding)} is not known. Examples are utf-8, utf-16, cp1252 and gbk."
        ) from None


def _as_western(text: str) -> str:
    for match in _OTHER_SCRIPT.finditer(text):
        if _STRAY_BYTE.search(match[0]):
            number = text.count("\n", 0, match.start()) + 1
            line = text.split("\n", number)[number - 1].strip().encode("utf-8", "surrogateescape")
            readings = []
            for page in _CODE_PAGES:
                with suppress(UnicodeError):
                    readings.append(f"--encoding {page} gives {quoted(line.decode(page))}")
            raise DeriveError(
                f"Row {number} is not UTF-8, and the file does not say what its code page is. "
                f"Save it as UTF-8, or give --encoding. {'; '.join(readings)}".strip()
            )
    return text.translate(_WESTERN)
