"""Check papers' claims."""

import difflib
import gc
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from derive import proof
from derive.papers.catalogue import papers as bundled
from derive.papers.judging.judge import judge_all
from derive.papers.judging.studies import rerun
from derive.papers.language.entries import within
from derive.papers.language.reader import read_claims
from derive.papers.language.records import ClaimsFile
from derive.papers.language.verdicts import Finding, PaperFindings, Verification
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.simulation.pool import WorkerPool, core_count

PaperName: TypeAlias = str | os.PathLike[str]


def verify(
    *papers: PaperName | Iterable[PaperName],
    simulations: bool = False,
    seed: int = 0,
    workers: int | None = None,
    prove: bool = False,
) -> Verification:
    """A verdict on every claim of these papers: by default, all that come with derive.

    A paper is a name from `derive list` or the path of a claims file. `simulations` reruns their simulation
    tables instead, from `seed`. The work goes to `workers` processes (default: one per core), and the
    verdicts do not depend on their number. `prove` also marks each printed Bayes factor and posterior
    probability that ball arithmetic proves right or wrong. Bad input raises `DeriveError`.
    """
    if workers is not None and (type(workers) is not int or not 1 <= workers <= 1024):
        raise DeriveError(f"--workers must be a whole number from 1 to 1,024, not {workers!r}.")
    if prove and simulations:
        raise DeriveError("A simulation cannot be proved. Leave out --prove or --simulations.")
    if prove:
        proof.require_arb()
    names = [name for item in papers for name in (item if isinstance(item, list | tuple) else [item])]
    paths = list(dict.fromkeys(map(_find, names))) or [paper.path for paper in bundled()]
    files = {path: read_claims(path) for path in paths}
    if simulations:
        files = {path: file for path, file in files.items() if file.studies}
        if not files:
            raise DeriveError("There is no simulation table to rerun. Leave out --simulations, or add one.")
    elif empty := [path for path, file in files.items() if not file.claims]:
        raise DeriveError(f"{empty[0]} holds only simulation tables. Add --simulations.")
    with _pool(workers or core_count()) as pool:
        found = _rerun_all(files, seed, pool) if simulations else _check_all(files, pool, prove)
    return Verification(
        tuple(
            PaperFindings(file.name, file.title, file.year, file.model.name, tuple(found[path]))
            for path, file in files.items()
        )
    )


def _find(name: object) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise DeriveError(f"A paper is a name or the path of a claims file, not {type(name).__name__}.")
    known = {paper.name: paper.path for paper in bundled()}
    if isinstance(name, str) and name in known:
        return known[name]
    if not os.path.isfile(name):
        close = difflib.get_close_matches(str(name).lower().replace("_", "-"), known, 1)
        raise DeriveError(
            f"{str(name)!r} is neither a paper nor a file. "
            + (f"Did you mean {close[0]}? " if close else "")
            + f"Give the path of a claims file, or one of: {', '.join(known)}."
        )
    return Path(name)


@contextmanager
def _pool(workers: int) -> Iterator[WorkerPool | None]:
    pool = WorkerPool(workers) if workers > 1 else None
    try:
        yield pool
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _rerun_all(
    files: Mapping[Path, ClaimsFile], seed: int, pool: WorkerPool | None
) -> dict[Path, list[Finding]]:
    found = {}
    for path, file in files.items():
        with within(str(path)):
            found[path] = rerun(file, seed, pool)
    return found


def _check_all(
    files: Mapping[Path, ClaimsFile], pool: WorkerPool | None, prove: bool
) -> dict[Path, list[Finding]]:
    """A paper's claims share their integrals, so each paper stays in one process."""
    found: dict[Path, list[Finding]] = {path: [] for path in files}
    total = sum(len(file.claims) for file in files.values())

    def tick() -> None:
        progress.report("Checking claims", sum(map(len, found.values())), total)

    tick()
    if pool is None or len(files) == 1:
        for path, file in files.items():
            for finding in _findings(path, file, prove):
                found[path].append(finding)
                tick()
        return found
    longest_first = sorted(files, key=lambda path: -len(files[path].claims))
    futures = {pool.submit(check_file, path, prove): path for path in longest_first}
    for future in as_completed(futures):
        found[futures[future]] = future.result()
        tick()
    return found


def check_file(path: Path, prove: bool) -> list[Finding]:
    """For a worker. Nearly all that it builds stays cached, so frequent collections would free little."""
    gc.set_threshold(50_000)
    return list(_findings(path, read_claims(path), prove))


def _findings(path: Path, file: ClaimsFile, prove: bool = False) -> Iterator[Finding]:
    findings = judge_all(file, prove)
    for _ in file.claims:
        with within(str(path)), progress.listening(None):
            finding = next(findings)
        yield finding
