"""Where chunks run: here, on local cores, on a caller's executor or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager
from typing import Any

from derive.runtime.base.errors import DeriveError
from derive.simulation.chunks import Chunk, Outcome, run_chunk
from derive.simulation.pool import WorkerPool, core_count

CONNECT_SECONDS = 10.0
_MOST_IN_FLIGHT = 2048
_SECONDS_BETWEEN_TICKS = 0.5


@contextmanager
def chosen_executor(
    executor: Executor | None, workers: int | None, scheduler: str | None, timeout: float, chunks: int
) -> Iterator[Executor | None]:
    """None means this thread. A caller's executor is left open."""
    if sum(choice is not None for choice in (executor, workers, scheduler)) > 1:
        raise DeriveError("Say where to run in one way only: --workers, --scheduler, or an executor.")
    if executor is not None:
        if not isinstance(executor, Executor):
            raise DeriveError(
                f"`executor` takes a concurrent.futures executor, not {type(executor).__name__}. "
                "For a Dask client, pass client.get_executor()."
            )
        yield executor
    elif scheduler is not None:
        with _dask_client(scheduler, timeout) as client:
            yield client.get_executor(pure=False)
    elif (count := min(workers or core_count(), chunks)) == 1:
        yield None
    else:
        pool = WorkerPool(count)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def outcomes(
    executor: Executor | None, chunks: Iterable[Chunk], tick: Callable[[], None]
) -> Generator[Outcome, None, None]:
    """In the chunks' order, whichever finishes first, so that sums are rounded the same way."""
    if executor is None:
        yield from map(run_chunk, chunks)
        return
    waiting: deque[Future[Outcome]] = deque()

    def oldest() -> Outcome:
        while not wait([waiting[0]], _SECONDS_BETWEEN_TICKS).done and not waiting[0].cancelled():
            tick()
        return waiting.popleft().result()

    try:
        for chunk in chunks:
            waiting.append(executor.submit(run_chunk, chunk))
            if len(waiting) == _MOST_IN_FLIGHT:
                yield oldest()
        while waiting:
            yield oldest()
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _dask_client(address: str, timeout: float) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise DeriveError(
            "--scheduler needs Dask. Install it with: pip install 'derive-bayes[cluster]'"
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
        except (CancelledError, distributed.KilledWorker, ConnectionError) as error:
            raise DeriveError(
                f"The Dask cluster at {address!r} lost the work ({type(error).__name__}). Check that it is "
                "running, and that its workers have enough memory and the same version of derive."
            ) from None
