"""A limit on the time that a derivation may take, and a record of the step that it is at."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.evaluation import UnsupportedError

DERIVATION_SECONDS = 50.0

_steps: ContextVar[list[str] | None] = ContextVar("steps", default=None)


class _TimeIsUp(BaseException):
    """Not an Exception, so that no handler inside SymPy swallows it."""


def announce(step: str) -> None:
    progress.report(f"Deriving {step}")
    if (steps := _steps.get()) is not None:
        steps.append(step)


@contextmanager
def deadline(subject: str, seconds: float | None = None) -> Iterator[None]:
    """Interrupt the block when time is up. Signals would work only in the main thread, and not on Windows."""
    seconds = DERIVATION_SECONDS if seconds is None else seconds
    thread, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not done.wait(wait):
            with lock:
                if not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))
            wait = 1.0

    steps = ["the model"]
    token = _steps.set(steps)
    advice = "Simplify the density, or give the hard part yourself as a [prior] table or a survival formula."
    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            yield
        finally:
            with lock:
                done.set()
            _steps.reset(token)
    except _TimeIsUp:
        raise DeriveError(
            f"{subject}: gave up after {seconds:g} seconds, while deriving {steps[-1]}. {advice}"
        ) from None
    except UnsupportedError as error:
        raise DeriveError(
            f"{subject}: {error} cannot be computed, and arose in deriving {steps[-1]}. {advice}"
        ) from None
    except DeriveError as error:
        raise DeriveError(str(error) if str(error).startswith(subject) else f"{subject}: {error}") from None
    except (ArithmeticError, NotImplementedError, RecursionError, TypeError, ValueError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise DeriveError(f"{subject}: SymPy failed in deriving {steps[-1]} ({cause}). {advice}") from error
