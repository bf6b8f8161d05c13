"""Run a simulation study."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from numbers import Integral, Real
from typing import Any, TypedDict, Unpack, cast

from derive.loading import load_evaluator
from derive.models.files import ModelName, find_model
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Number
from derive.runtime.bayes.options import QuestionOptions, as_list, read_settings
from derive.runtime.hypotheses.groupings import all_groupings
from derive.runtime.hypotheses.question import Hypothesis, Question, ask
from derive.simulation.chunks import (
    Chunk,
    Outcome,
    check_hope,
    chunk_size,
    run_chunk,
)
from derive.simulation.design import Cell, Settings, Truth, make_cells
from derive.simulation.result import CellResult, Simulation
from derive.simulation.scheduling import CONNECT_SECONDS, chosen_workplace

MOST_REPLICATIONS = 10_000_000
MOST_WORKERS = 1024
# Cells times hypotheses: what the result holds.
MOST_ROWS = 1_000_000
_METHOD_OPTIONS = ("fraction", "prior_odds", "grouping_prior", "max_training_samples")


class StudyOptions(TypedDict, total=False):
    """The question and the method, as for `derive.bayes_factor`."""

    equal: str | None
    fix: Mapping[str, Number] | None
    partitions: str | None
    common: Sequence[str] | None
    known: Mapping[str, Number] | None
    methods: Sequence[str] | None
    fraction: Number | None
    prior_odds: Number | Sequence[Number] | None
    grouping_prior: str | None
    max_training_samples: int | None


def simulate(
    model: ModelName,
    *,
    true: Truth | None = None,
    sizes: Settings | None = None,
    failures: Settings | None = None,
    censoring: Number | Sequence[Number] | None = None,
    replications: int = 1000,
    seed: int | None = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    timeout: float = CONNECT_SECONDS,
    **options: Unpack[StudyOptions],
) -> Simulation:
    """How a test behaves on data drawn from the model, over a grid of true values and sample sizes.

        simulate("normal", equal="mu", true={"mu": [(0, 0), (0, 1)], "sigma": 1}, sizes=[(5, 5), (10, 20)])

    A value in `true`, like `sizes` and `failures`, is one number for all groups, a flat sequence with a
    number per group, or a list of such sequences to try in turn. Every combination is a cell; a list of
    mappings for `true` joins their grids. Type-II censoring is given by `failures`, which pair up with
    `sizes`, or by `censoring`, the shares of units to censor.

    The work goes to `workers` processes (default: one per core), to an `executor`, or to the Dask
    `scheduler` at an address, which has `timeout` seconds to answer. The numbers are the same in each case.
    The other keywords are those of `derive.bayes_factor`. Bad input raises `DeriveError`.
    """
    read_settings(options, StudyOptions)
    replications = _whole(replications, "--replications", 2, MOST_REPLICATIONS)
    seed = _whole(0 if seed is None else seed, "--seed", 0, 2**128)
    workers = None if workers is None else _whole(workers, "--workers", 1, MOST_WORKERS)
    if not isinstance(timeout, Real) or not 0 < timeout <= 86_400:
        raise DeriveError(f"--timeout takes a number of seconds above 0 and up to 86,400, not {timeout!r}.")
    file = find_model(model)
    evaluator = load_evaluator(file)
    question = _question(evaluator.names, options)
    cells = make_cells(evaluator, question, true, sizes, failures, censoring)
    if evaluator.support.discrete and any(cell.failures != cell.sizes for cell in cells):
        raise DeriveError(f"{file.name} is discrete, and censoring is supported for continuous models only.")
    hypotheses = _hypotheses(question, cells)

    steps = [chunk_size(cell, replications) for cell in cells]
    counts = [-(-replications // step) for step in steps]

    def order() -> Iterator[tuple[int, int]]:
        """Cell and chunk. Every cell starts early, so that one that cannot work is refused soon."""
        return (
            (at, index) for index in range(max(counts)) for at, count in enumerate(counts) if index < count
        )

    def length(at: int, index: int) -> int:
        return min(steps[at], replications - index * steps[at])

    given = cast(QuestionOptions, options)
    chunks = (Chunk(file, given, cells[at], seed, index, length(at, index)) for at, index in order())
    totals, done = [Outcome() for _ in cells], 0

    def tick() -> None:
        progress.report("Replications", done, replications * len(cells))

    with (
        chosen_workplace(executor, workers, scheduler, timeout, sum(counts)) as chosen,
        closing(chosen.results((partial(run_chunk, chunk) for chunk in chunks), tick)) as results,
    ):
        for (at, index), outcome in zip(order(), results, strict=True):
            totals[at].add(outcome)
            check_hope(cells[at], totals[at], finished=index + 1 == counts[at])
            done += length(at, index)
            tick()
    summarised = tuple(
        _summarised(cell, total, hypotheses) for cell, total in zip(cells, totals, strict=True)
    )
    stated = {name: _text(value) for name, value in options.items() if name in _METHOD_OPTIONS and value}
    return Simulation(
        file.name, question, hypotheses, stated, replications, seed, summarised, _warnings(summarised, totals)
    )


def _whole(value: object, flag: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise DeriveError(f"{flag} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)


def _text(value: Any) -> str:
    return ",".join(map(str, as_list(value)))


def _question(names: Sequence[str], options: StudyOptions) -> Question:
    common = options.get("common")
    return ask(
        names,
        equal=options.get("equal"),
        fix=options.get("fix"),
        partitions=options.get("partitions"),
        common=[] if common is None else [str(name) for name in as_list(common)],
        known=options.get("known"),
    )


def _hypotheses(question: Question, cells: Sequence[Cell]) -> tuple[Hypothesis, ...]:
    """In the runtime's order, which is from the fewest parameters to the most."""
    labels = [str(group + 1) for group in range(len(cells[0].sizes))]
    if question.kind != "partitions":
        return tuple(question.ends(labels))
    groupings = all_groupings(len(labels))
    if len(groupings) * len(cells) > MOST_ROWS:
        raise DeriveError(
            f"With {len(groupings):,} hypotheses a grid can have {MOST_ROWS // len(groupings):,} cells. "
            "Split it: no cell depends on the others."
        )
    return tuple(question.grouping(blocks, labels) for blocks in groupings)


def _summarised(cell: Cell, total: Outcome, hypotheses: Sequence[Hypothesis]) -> CellResult:
    true = next((at for at, hypothesis in enumerate(hypotheses) if cell.satisfies(hypothesis)), None)
    summaries = {method: tally.summary() for method, tally in total.tallies.items()}
    return CellResult(cell.true, cell.sizes, cell.failures, true, summaries, total.tested, total.refusals)


def _warnings(cells: Sequence[CellResult], totals: Sequence[Outcome]) -> tuple[str, ...]:
    overall = Outcome()
    for total in totals:
        overall.add(Outcome(refusals=total.refusals, warnings=total.warnings))
    warnings = [
        f"{count:,} {'replication was' if count == 1 else 'replications were'} refused, and the figures "
        f"describe only the rest. The first: {reason}"
        for reason, count in overall.refusals.items()
    ]
    if any(cell.true_hypothesis is None for cell in cells):
        warnings.append("Where the true values contradict --common or --known, no hypothesis is true.")
    return (*warnings, *(f"In at least one batch of replications: {text}" for text in overall.warnings))
