"""Write a file so that a reader sees the old text or the new, never a part."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from derive.runtime.base.errors import DeriveError


def write_atomically(path: Path, text: str) -> None:
    scratch = path.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(text.encode("utf-8"))
        os.replace(scratch, path)
    except OSError as error:
        raise DeriveError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    finally:
        with suppress(OSError):
            scratch.unlink()
