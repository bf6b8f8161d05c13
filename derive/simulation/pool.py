"""Worker processes that never import the caller's script.

`multiprocessing` either forks, which is unsafe beside threads, or runs `__main__` again, which needs a guard.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from derive.runtime.base.errors import DeriveError

_P = ParamSpec("_P")
_T = TypeVar("_T")
# In an editable install this is not on the path, where any folder called derive would then come first.
_HOME = str(Path(__file__).parents[2])
# Only the parent answers Ctrl-C. The arguments are its import path.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "from derive.simulation.pool import serve; serve()"
)


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class WorkerPool(Executor):
    """An executor for importable functions. Processes start as needed, by default one per core."""

    def __init__(self, workers: int | None = None) -> None:
        self._threads = ThreadPoolExecutor(workers or core_count())
        self._own = threading.local()
        self._lock = threading.Lock()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._cancelled = False

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        return self._threads.submit(self._call, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It always waits. `cancel_futures` also stops the calls that are running."""
        self._threads.shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._cancelled = True
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        while self._processes:
            with suppress(OSError), self._processes.pop():
                pass

    def _call(self, request: bytes) -> Any:
        try:
            process = self._process()
            assert process.stdin
            assert process.stdout
            process.stdin.write(request)
            process.stdin.flush()
            value, error = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise DeriveError(
                "A worker process could not start, or was stopped, perhaps for lack of memory. "
                "Use fewer --workers; with 1, no process is started."
            ) from None
        if error is not None:
            raise error
        return value

    def _process(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._cancelled:
                raise EOFError
            if not hasattr(self._own, "process"):
                # -P keeps the working folder's files from shadowing what the first line imports.
                command = [sys.executable, "-P", "-c", _START, *map(str, sys.path), _HOME]
                self._own.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
                self._processes.append(self._own.process)
        process: subprocess.Popen[bytes] = self._own.process
        return process


def serve() -> None:
    """Answer calls until the parent closes the pipe, or dies."""
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, args, kwargs = pickle.load(requests)
            reply: tuple[object, Exception | None]
            try:
                reply = (function(*args, **kwargs), None)
            except Exception as error:
                reply = (None, error)
            replies.write(pickle.dumps(reply))
            replies.flush()
    # An orphan would otherwise complain, on its way out, of the pipe that it cannot flush.
    os._exit(0)
