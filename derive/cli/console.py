"""Results go to standard output; progress and messages go to standard error."""

import json
import shlex
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from derive.runtime.base import progress
from derive.runtime.base.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_QUIET_SECONDS = 0.7
_SECONDS_BETWEEN_LINES = 10.0
_arguments: ContextVar[Sequence[str] | None] = ContextVar("arguments", default=None)


def remember_arguments(arguments: Sequence[str] | None) -> None:
    """None stands for this process's own."""
    _arguments.set(arguments)


def command_line() -> str:
    """The command being run, quoted for a shell."""
    arguments = _arguments.get()
    return shlex.join(["derive", *(sys.argv[1:] if arguments is None else arguments)])


def emit(text: str) -> None:
    sys.stdout.write(text if text.endswith("\n") else f"{text}\n")
    sys.stdout.flush()


def emit_json(data: object) -> None:
    emit(json.dumps(data, indent=2, allow_nan=False))


def say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


@contextmanager
def showing_progress() -> Iterator[None]:
    """A bar on a terminal once a run has lasted a moment; elsewhere, a line now and then."""
    with ExitStack() as stack, progress.listening(_Display(stack).update):
        yield


class _Display:
    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._terminal = stack, sys.stderr.isatty()
        self._next = time.monotonic() + (_QUIET_SECONDS if self._terminal else _SECONDS_BETWEEN_LINES)
        self._bar: tuple[Progress, TaskID] | None = None

    def update(self, task: str, done: int, total: int | None) -> None:
        if time.monotonic() < self._next:
            return
        self._next = time.monotonic() + (0.1 if self._terminal else _SECONDS_BETWEEN_LINES)
        task = printable(task if len(task) <= 60 else f"{task[:57]}...")
        count = f"{done:,} of {total:,}" if total else f"{done:,} evaluations" if done else ""
        if not self._terminal:
            say(f"{task}: {count}" if count else task)
            return
        bar, line = self._bar = self._bar or self._start()
        bar.tasks[line].total = total
        bar.update(line, description=task, completed=done, count=count)

    def _start(self) -> tuple["Progress", "TaskID"]:
        from rich import progress as rich
        from rich.console import Console

        text = [
            rich.TextColumn(field, markup=False) for field in ("{task.description}", "{task.fields[count]}")
        ]
        columns = (text[0], rich.BarColumn(), text[1], rich.TimeElapsedColumn())
        bar = rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        self._stack.enter_context(bar)
        return bar, bar.add_task("", count="")
