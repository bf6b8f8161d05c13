"""A worker's job: draw one chunk of a cell's replications, and analyse each of them."""

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from derive.loading import load_evaluator
from derive.models.files import ModelFile
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.simulation.design import Cell
from derive.simulation.sampler import Sampler, make_sampler
from derive.simulation.tally import Tally

# These four fix the random streams: changing one changes the results.
_CHUNKS_WANTED = 8
_FEWEST_REPLICATIONS_IN_A_CHUNK = 50
_MOST_REPLICATIONS_IN_A_CHUNK = 250
_MOST_VALUES_IN_A_CHUNK = 50_000
# A cell is given up once its first replications, this many, have all been refused.
_PATIENCE = 50
_PARTS_OF_A_REFUSED_BATCH = 5
_NUMBER = re.compile(r"\d[\d.,]*(e[-+]?\d+)?")


@dataclass(frozen=True)
class Chunk:
    # With its text, so that a worker needs no file.
    model: ModelFile
    # It raises DeriveError if any data set of the batch that it is given must be refused.
    analyse: Callable[["Chunk", list[Floats]], "Outcome"]
    cell: Cell
    seed: int
    index: int
    replications: int


@dataclass
class Outcome:
    """Of some replications of one cell. Messages that differ only in their numbers are kept once."""

    tallies: dict[str, Tally] = field(default_factory=dict)
    refusals: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def tested(self) -> int:
        return max((tally.count for tally in self.tallies.values()), default=0)

    def add(self, other: "Outcome") -> None:
        for method, tally in other.tallies.items():
            self.tallies[method] = self.tallies[method] + tally if method in self.tallies else tally
        for message, count in other.refusals.items():
            known = next((text for text in self.refusals if alike(text, message)), message)
            self.refusals[known] = self.refusals.get(known, 0) + count
        self.warnings += [new for new in other.warnings if not any(alike(new, old) for old in self.warnings)]


def alike(first: str, second: str) -> bool:
    return _NUMBER.sub("", first) == _NUMBER.sub("", second)


def chunk_size(cell: Cell, replications: int) -> int:
    """Small enough to share one cell among cores, and large enough to repay the fixed cost of a test."""
    wanted = max(-(-replications // _CHUNKS_WANTED), _FEWEST_REPLICATIONS_IN_A_CHUNK)
    return max(1, min(wanted, _MOST_REPLICATIONS_IN_A_CHUNK, _MOST_VALUES_IN_A_CHUNK // sum(cell.sizes)))


def draw(chunk: Chunk) -> list[Floats]:
    """An array of shape (replications, size) for each group, before any censoring."""
    cell, groups = chunk.cell, []
    # The stream is named by what the cell holds, so its place in the grid does not matter.
    text = repr((list(cell.true.values()), cell.sizes, cell.failures))
    key = int.from_bytes(hashlib.sha256(text.encode()).digest()[:16])
    for group, size in enumerate(cell.sizes):
        stream = np.random.SeedSequence(chunk.seed, spawn_key=(key, chunk.index, group))
        sampler = _sampler(chunk.model, tuple((name, values[group]) for name, values in cell.true.items()))
        groups.append(sampler.draw(np.random.Generator(np.random.PCG64(stream)), (chunk.replications, size)))
    return groups


def run_chunk(chunk: Chunk) -> Outcome:
    cell, outcome = chunk.cell, Outcome()
    with progress.listening(None):
        for found in _analysed(chunk, draw(chunk)):
            outcome.add(found)
            if chunk.index == 0:
                check_hope(cell, outcome, finished=False)
    return outcome


def check_hope(cell: Cell, outcome: Outcome, finished: bool) -> None:
    """Refuse a cell that has given nothing to summarise."""
    refused = sum(outcome.refusals.values())
    if (refused >= _PATIENCE and not outcome.tested) or (finished and outcome.tested < 2):
        reason = max(outcome.refusals, key=outcome.refusals.__getitem__)
        tried = refused + outcome.tested
        raise DeriveError(
            f"{reason}\nWith {cell}, {refused:,} of the {tried:,} replications tried were refused."
        )


def _analysed(chunk: Chunk, groups: list[Floats]) -> Iterator[Outcome]:
    """One bad data set refuses its whole batch, so such a batch is split until the bad ones stand alone."""
    count = len(groups[0])
    try:
        found = chunk.analyse(chunk, groups)
    except DeriveError as error:
        found = Outcome(refusals={str(error).replace("In data set 0 of the batch, the", "The"): 1})
    if not found.refusals or count == 1:
        yield found
        return
    step = -(-count // _PARTS_OF_A_REFUSED_BATCH)
    for first in range(0, count, step):
        yield from _analysed(chunk, [group[first : first + step] for group in groups])


@lru_cache(maxsize=256)
def _sampler(model: ModelFile, values: tuple[tuple[str, float], ...]) -> Sampler:
    return make_sampler(load_evaluator(model), dict(values))
