"""A limit on the CPU time that a derivation may take, and a record of the step that it is at."""

import ctypes
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.evaluation import UnsupportedError

DERIVATION_SECONDS = 50.0
# An interruption that lands in a destructor is lost, so it is repeated until the block ends.
_SECONDS_BETWEEN_INTERRUPTIONS = 1.0
_SHORTEST_WAIT = 0.02
_ADVICE = "Simplify the density, or give the hard part yourself as a [prior] table or a survival formula."
_OUR_FAULT = "This is a fault in derive, and not in the input. Please report it."


class TimeLimitError(DeriveError):
    """A block used up the CPU time that `deadline` gave it."""


def _cpu_clock() -> Callable[[], float]:
    """This thread's CPU time, for another thread to read; on Windows and macOS, the whole process's."""
    if hasattr(time, "pthread_getcpuclockid"):
        return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time


class _Limit:
    """A watchdog for the thread that makes it. Signals work only in the main thread, and not on Windows."""

    def __init__(self, seconds: float, step: str) -> None:
        class TimeIsUp(BaseException):
            """No handler in SymPy swallows a BaseException, and no other limit catches this class."""

        self.interruption, self.step = TimeIsUp, step
        self._thread, self._clock = ctypes.c_ulong(threading.get_ident()), _cpu_clock()
        self._seconds, self._end = seconds, self._clock() + seconds
        self._pauses, self._paused_at = 0, 0.0
        self._done, self._lock = threading.Event(), threading.Lock()

    def watch(self) -> None:
        wait = self._seconds
        while not self._done.wait(wait):
            with self._lock:
                if self._done.is_set():
                    return
                left = self._end - self._clock()
                if left <= 0 and not self._pauses:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        self._thread, ctypes.py_object(self.interruption)
                    )
                    left = _SECONDS_BETWEEN_INTERRUPTIONS
            wait = max(left, _SHORTEST_WAIT)

    def stop(self) -> None:
        with self._lock:
            self._done.set()

    def pause(self, change: int) -> None:
        """Stop the clock with +1, and start it again with -1."""
        with self._lock:
            now = self._clock()
            if self._pauses:
                self._end += now - self._paused_at
            self._pauses, self._paused_at = self._pauses + change, now


_limits: ContextVar[tuple[_Limit, ...]] = ContextVar("limits", default=())


def announce(step: str) -> None:
    progress.report(f"Deriving {step}")
    for limit in _limits.get():
        limit.step = step


@contextmanager
def deadline(subject: str, seconds: float | None = None, *, apart: bool = False) -> Iterator[None]:
    """Raise TimeLimitError once the block has used `seconds` of CPU time, however busy the machine is.

    Limits nest, and each is raised by its own block, so an inner handler never sees an outer limit. The
    block's time counts against the limits around it, unless it is `apart`: that suits work whose result is
    cached, since what else fits in the outer limit then does not depend on the cache.
    """
    seconds = DERIVATION_SECONDS if seconds is None else seconds
    around = _limits.get()
    limit, paused = _Limit(seconds, around[-1].step if around else "the model"), around if apart else ()
    token = _limits.set((*around, limit))
    for other in paused:
        other.pause(+1)
    try:
        try:
            threading.Thread(target=limit.watch, daemon=True).start()
            yield
        finally:
            limit.stop()
    except limit.interruption:
        raise TimeLimitError(
            f"{subject}: gave up after {seconds:g} seconds of CPU time, deriving {limit.step}. {_ADVICE}"
        ) from None
    except UnsupportedError as error:
        raise DeriveError(
            f"{subject}: {error} cannot be computed, and arose in deriving {limit.step}. {_ADVICE}"
        ) from None
    except DeriveError as error:
        if not str(error).startswith(subject):
            error.args = (f"{subject}: {error}",)
        raise
    except Exception as error:
        if _is_beyond_sympy(error):
            cause = f"{type(error).__name__}: {error}"
            raise DeriveError(f"{subject}: SymPy cannot derive {limit.step} ({cause}). {_ADVICE}") from error
        if not any(_OUR_FAULT in note for note in getattr(error, "__notes__", ())):
            error.add_note(f"It arose in deriving {limit.step}, for {subject}. {_OUR_FAULT}")
        raise
    finally:
        _limits.reset(token)
        for other in paused:
            other.pause(-1)


def _is_beyond_sympy(error: Exception) -> bool:
    """SymPy itself has no method, or no stack left. A TypeError, even from there, is our misuse of it."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    in_sympy = frame.f_globals.get("__name__", "").partition(".")[0] in ("sympy", "mpmath")
    return in_sympy and isinstance(error, NotImplementedError | RecursionError)
