"""Work for another process, wrapped so that a missing or different derive there is an ordinary error.

A Dask scheduler and its workers unpickle a task before they run it, and a failure there never reaches the
caller. So the task is `pickle.loads`, which every Python has, of bytes whose loading does the work.
"""

import hashlib
import pickle
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

import derive.generated
from derive.runtime.base.errors import DeriveError

_T = TypeVar("_T")
_REMEDY = "Install the same version of derive-bayes on every worker as on this machine."


@cache
def code_version() -> str:
    """A digest of the source, since a version number does not tell two checkouts apart."""
    folders = (Path(__file__).parents[1], Path(derive.generated.__path__[0]))
    texts = {path.read_text("utf-8") for folder in folders for path in folder.rglob("*.py")}
    return hashlib.sha256("\0".join(sorted(texts)).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class _Parcel:
    version: str
    work: bytes

    def __reduce__(self) -> tuple[Callable[[str, bytes], object], tuple[str, bytes]]:
        return _open, (self.version, self.work)


def _open(version: str, work: bytes) -> object:
    if version != code_version():
        raise DeriveError(
            f"A worker has another version of derive (its source is {code_version()}, and the caller's is "
            f"{version}), so its numbers could differ. {_REMEDY}"
        )
    return pickle.loads(work)()


def send(executor: Executor, work: Callable[[], _T]) -> Future[_T]:
    return executor.submit(pickle.loads, pickle.dumps(_Parcel(code_version(), pickle.dumps(work))))


def receive(future: Future[_T]) -> _T:
    try:
        return future.result()
    except ImportError as error:
        raise DeriveError(f"A worker lacks derive, or this version of it ({error}). {_REMEDY}") from None
