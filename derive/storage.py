"""Where the package's own files lie, and how to write a file so that no reader sees a part of it."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from derive.runtime.base.errors import DeriveError


def contents_folder(init_file: str) -> str:
    """For `generated` and `templates`, which a wheel holds inside derive/, and a checkout beside it."""
    inside = Path(init_file).parent
    beside = inside.parents[1] / inside.name
    return str(inside if any(inside.glob("[!_.]*")) or not beside.is_dir() else beside)


def write_atomically(path: Path, text: str) -> None:
    """Like a shell's `>`: a link is followed, a pipe is written to, and a file keeps its mode and owner."""
    try:
        _write(path, text.encode("utf-8"))
    except OSError as error:
        raise DeriveError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def _write(path: Path, content: bytes) -> None:
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    target = Path(os.path.realpath(path))
    if old is not None and not _is_replaceable(target, old):
        with path.open("ab" if _is_standard_stream(old) else "wb") as stream:
            stream.write(content)
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        # A private file's text is never readable by others, even for a moment.
        scratch.touch(0o666 if old is None else 0o600, exist_ok=False)
        scratch.write_bytes(content)
        if old is not None:
            with suppress(AttributeError, PermissionError):
                os.chown(scratch, old.st_uid, old.st_gid)
            scratch.chmod(stat.S_IMODE(old.st_mode))
        os.replace(scratch, target)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _is_replaceable(target: Path, status: os.stat_result) -> bool:
    """A rename would cut off a pipe's reader, a hard link or an open stream, and defeat a read-only mode."""
    plain = stat.S_ISREG(status.st_mode) and status.st_nlink == 1 and not _is_standard_stream(status)
    return plain and os.access(target, os.W_OK) and os.access(target.parent, os.W_OK)


def _is_standard_stream(status: os.stat_result) -> bool:
    """As /dev/stdout is, which may lead to a file that already holds this run's results."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return True
    return False
