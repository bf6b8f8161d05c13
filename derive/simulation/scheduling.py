"""Where a study's chunks run: in this thread, in worker processes, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from derive.runtime.base.errors import DeriveError
from derive.simulation.parcels import receive, send
from derive.simulation.pool import WorkerPool, core_count

CONNECT_SECONDS = 10.0
_MOST_IN_FLIGHT = 2048
_SECONDS_BETWEEN_TICKS = 0.5
_T = TypeVar("_T")


@dataclass(frozen=True)
class Workplace:
    # None means this thread.
    executor: Executor | None
    # Called while results are awaited. It raises if they can no longer come.
    check: Callable[[], None] = lambda: None

    def results(
        self, jobs: Iterable[Callable[[], _T]], tick: Callable[[], None]
    ) -> Generator[_T, None, None]:
        """In the jobs' order, whichever finishes first, so that sums are rounded the same way."""
        if self.executor is None:
            yield from (job() for job in jobs)
            return
        waiting: deque[Future[_T]] = deque()

        def oldest() -> _T:
            while not wait([waiting[0]], _SECONDS_BETWEEN_TICKS).done and not waiting[0].cancelled():
                self.check()
                tick()
            return receive(waiting.popleft())

        try:
            for job in jobs:
                waiting.append(send(self.executor, job))
                if len(waiting) == _MOST_IN_FLIGHT:
                    yield oldest()
            while waiting:
                yield oldest()
        finally:
            for future in waiting:
                future.cancel()


@contextmanager
def chosen_workplace(
    executor: Executor | None, workers: int | None, scheduler: str | None, timeout: float, chunks: int
) -> Iterator[Workplace]:
    """A caller's executor is left open."""
    if sum(choice is not None for choice in (executor, workers, scheduler)) > 1:
        raise DeriveError("Say where to run in one way only: --workers, --scheduler, or an executor.")
    if executor is not None:
        if not isinstance(executor, Executor):
            raise DeriveError(
                f"`executor` takes a concurrent.futures executor, not {type(executor).__name__}. "
                "For a Dask client, pass client.get_executor()."
            )
        yield Workplace(executor)
    elif scheduler is not None:
        with _dask_client(scheduler, timeout) as client:
            yield Workplace(client.get_executor(pure=False), _watch_workers(client, scheduler, timeout))
    elif (count := min(workers or core_count(), chunks)) == 1:
        yield Workplace(None)
    else:
        pool = WorkerPool(count)
        try:
            yield Workplace(pool)
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _dask_client(address: str, timeout: float) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise DeriveError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    if not isinstance(address, str) or not address.strip():
        raise DeriveError("--scheduler takes the address of a Dask scheduler, as in tcp://HOST:8786.")
    connect: Any = distributed.Client
    try:
        # A client that is given a malformed address cannot be closed cleanly, so that is checked first.
        distributed.comm.addressing.resolve_address(address)
        client = connect(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise DeriveError(
            f"Cannot reach a Dask scheduler at {address!r}: {str(error).rstrip('.')}. "
            "Check that it is running, at an address like tcp://HOST:8786, or allow a longer --timeout."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=timeout)
        except TimeoutError:
            raise DeriveError(
                f"The Dask scheduler at {address!r} has no workers after {timeout:g} s. Start some with "
                "`dask worker ADDRESS`, or allow a longer --timeout."
            ) from None
        try:
            yield client
        except (CancelledError, distributed.KilledWorker, OSError) as error:
            raise DeriveError(
                f"The Dask cluster at {address!r} lost the work ({type(error).__name__}). Check that it is "
                "running, and that its workers have enough memory."
            ) from None


def _watch_workers(client: Any, address: str, timeout: float) -> Callable[[], None]:
    """Dask keeps tasks for ever in the hope of a new worker. One that restarts gets `timeout` seconds."""
    empty_since: float | None = None

    def check() -> None:
        nonlocal empty_since
        if client.status != "running":
            raise ConnectionError
        if client.nthreads():
            empty_since = None
        elif empty_since is None:
            empty_since = time.monotonic()
        elif time.monotonic() - empty_since > timeout:
            raise DeriveError(
                f"The Dask cluster at {address!r} lost all its workers, and none came back in {timeout:g} s. "
                "See their logs for the cause, or allow a longer --timeout."
            )

    return check
