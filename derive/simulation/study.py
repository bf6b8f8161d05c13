"""Run a simulation study."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral, Real
from typing import Any, Literal, TypedDict, Unpack, cast, overload

from derive.estimates.request import EstimateOptions, read_request
from derive.loading import load_evaluator
from derive.models.files import ModelFile, ModelName, find_model
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Number
from derive.runtime.bayes.options import QuestionOptions, as_list, read_settings
from derive.runtime.hypotheses.groupings import all_groupings
from derive.runtime.hypotheses.question import Hypothesis, Question, ask
from derive.simulation.analyses import Covering, Testing, true_value
from derive.simulation.chunks import Chunk, Outcome, check_hope, chunk_size, run_chunk
from derive.simulation.design import Cell, Settings, Truth, make_cells
from derive.simulation.records import CellResult, CoverageCell
from derive.simulation.result import CoverageStudy, Simulation
from derive.simulation.scheduling import CONNECT_SECONDS, Workplace, chosen_workplace

MOST_REPLICATIONS = 10_000_000
MOST_WORKERS = 1024
# Cells times hypotheses: what the result holds.
MOST_ROWS = 1_000_000
_METHOD_OPTIONS = ("fraction", "prior_odds", "grouping_prior", "max_training_samples", "interest")


class _Plan(TypedDict, total=False):
    """What is drawn, and where."""

    true: Truth | None
    sizes: Settings | None
    failures: Settings | None
    censoring: Number | Sequence[Number] | None
    replications: int
    seed: int | None
    workers: int | None
    executor: Executor | None
    scheduler: str | None
    timeout: float


class StudyOptions(_Plan, total=False):
    """With the question and the method, as for `derive.bayes_factor`."""

    equal: str | None
    fix: Mapping[str, Number] | None
    partitions: str | None
    hypothesis: str | Sequence[str] | None
    sided: bool | None
    adjusted: bool | None
    common: Sequence[str] | None
    known: Mapping[str, Number] | None
    prior: Mapping[str, str] | None
    methods: Sequence[str] | None
    fraction: Number | None
    prior_odds: Number | Sequence[Number] | None
    grouping_prior: str | None
    max_training_samples: int | None


class CoverageOptions(_Plan, EstimateOptions, total=False):
    """With what to estimate, as for `derive.fit`."""


@overload
def simulate(
    model: ModelName, *, coverage: Literal[False] = False, **options: Unpack[StudyOptions]
) -> Simulation: ...
@overload
def simulate(
    model: ModelName, *, coverage: Literal[True], **options: Unpack[CoverageOptions]
) -> CoverageStudy: ...
def simulate(model: ModelName, *, coverage: bool = False, **options: Any) -> Simulation | CoverageStudy:
    """How a test behaves on data drawn from the model, over a grid of true values and sample sizes.

        simulate("normal", equal="mu", true={"mu": [(0, 0), (0, 1)], "sigma": 1}, sizes=[(5, 5), (10, 20)])

    A value in `true`, like `sizes` and `failures`, is one number for all groups, a flat sequence with a
    number per group, or a list of such sequences to try in turn. Every combination is a cell; a list of
    mappings for `true` joins their grids. Type-II censoring is given by `failures`, which pair up with
    `sizes`, or by `censoring`, the shares of units to censor. A cell has 1,000 `replications` unless told.

    The work goes to `workers` processes (default: one per core), to an `executor`, or to the Dask
    `scheduler` at an address, which has `timeout` seconds to answer. The numbers are the same in each case.
    The other keywords are those of `derive.bayes_factor`. With `coverage` they are those of `derive.fit`,
    and the result says how often its intervals hold the true values. Bad input raises `DeriveError`.
    """
    own, other = (CoverageOptions, StudyOptions) if coverage else (StudyOptions, CoverageOptions)
    for name in other.__annotations__.keys() - own.__annotations__:
        if (value := options.pop(name, None)) is not None and value is not False:
            flag = f"--{name.replace('_', '-')}"
            raise DeriveError(
                f"{flag} is for a test, and not for --coverage."
                if coverage
                else f"{flag} goes with --coverage."
            )
    read_settings({name: None if name in _Plan.__annotations__ else v for name, v in options.items()}, own)
    run, file = _Run.of(options), find_model(model, options.get("prior") or None)
    stated = {name: _text(value) for name, value in options.items() if name in _METHOD_OPTIONS and value}
    stated |= {f"prior for {name}": str(formula) for name, formula in (options.get("prior") or {}).items()}
    return (_of_coverage if coverage else _of_test)(file, run, stated, options)


@dataclass(frozen=True)
class _Run:
    replications: int
    seed: int
    # Given the number of chunks.
    workplace: Callable[[int], AbstractContextManager[Workplace]]

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "_Run":
        workers, timeout = options.get("workers"), options.get("timeout", CONNECT_SECONDS)
        workers = None if workers is None else _whole(workers, "--workers", 1, MOST_WORKERS)
        if not isinstance(timeout, Real) or not 0 < float(timeout) <= 86_400:
            raise DeriveError(
                f"--timeout takes a number of seconds above 0 and up to 86,400, not {timeout!r}."
            )
        seed = options.get("seed")
        return cls(
            _whole(options.get("replications", 1000), "--replications", 2, MOST_REPLICATIONS),
            _whole(0 if seed is None else seed, "--seed", 0, 2**128),
            partial(
                chosen_workplace, options.get("executor"), workers, options.get("scheduler"), float(timeout)
            ),
        )

    def totals(
        self, file: ModelFile, cells: Sequence[Cell], analyse: Callable[[Chunk, list[Floats]], Outcome]
    ) -> list[Outcome]:
        steps = [chunk_size(cell, self.replications) for cell in cells]
        counts = [-(-self.replications // step) for step in steps]

        def order() -> Iterator[tuple[int, int]]:
            """Cell and chunk. Every cell starts early, so that one that cannot work is refused soon."""
            return (
                (at, index)
                for index in range(max(counts))
                for at, count in enumerate(counts)
                if index < count
            )

        def chunk(at: int, index: int) -> Chunk:
            length = min(steps[at], self.replications - index * steps[at])
            return Chunk(file, analyse, cells[at], self.seed, index, length)

        def tick() -> None:
            progress.report("Replications", done, self.replications * len(cells))

        totals, done = [Outcome() for _ in cells], 0
        with self.workplace(sum(counts)) as chosen:
            if chosen.executor and not file.comes_compiled:
                # What a replication needs is compiled here, once, and local workers find it cached.
                with suppress(DeriveError):
                    run_chunk(replace(chunk(0, 0), replications=1))
            with closing(chosen.results((partial(run_chunk, chunk(*at)) for at in order()), tick)) as results:
                for (at, index), outcome in zip(order(), results, strict=True):
                    totals[at].add(outcome)
                    check_hope(cells[at], totals[at], finished=index + 1 == counts[at])
                    done += chunk(at, index).replications
                    tick()
        return totals


def _cells(file: ModelFile, question: Question, options: Mapping[str, Any]) -> list[Cell]:
    evaluator = load_evaluator(file)
    cells = make_cells(evaluator, question, *map(options.get, ("true", "sizes", "failures", "censoring")))
    if evaluator.support.discrete and any(cell.failures != cell.sizes for cell in cells):
        raise DeriveError(f"{file.name} is discrete, and censoring is supported for continuous models only.")
    return cells


def _labels(cell: Cell) -> list[str]:
    return [str(group + 1) for group in range(len(cell.sizes))]


def _of_test(file: ModelFile, run: _Run, stated: dict[str, str], options: Mapping[str, Any]) -> Simulation:
    asked = {
        name: options.get(name)
        for name in ("equal", "fix", "partitions", "hypothesis", "sided", "adjusted", "known")
    }
    common = [] if options.get("common") is None else [str(name) for name in as_list(options["common"])]
    question = ask(load_evaluator(file).names, common=common, **asked)
    cells = _cells(file, question, options)
    hypotheses = _hypotheses(file, question, cells)
    given = {
        name: v
        for name, v in options.items()
        if name not in (*_Plan.__annotations__, "prior") and v is not None and v is not False
    }
    totals = run.totals(file, cells, Testing(cast(QuestionOptions, given)))
    summarised = tuple(
        _summarised(cell, total, hypotheses) for cell, total in zip(cells, totals, strict=True)
    )
    warnings = _warnings(totals)
    if any(cell.true_hypothesis is None for cell in summarised):
        broken = "every hypothesis" if question.is_ordered else "--common or --known"
        warnings += (f"Where the true values contradict {broken}, no hypothesis is true.",)
    return Simulation(
        file.name, stated, run.replications, run.seed, warnings, question, hypotheses, summarised
    )


def _of_coverage(
    file: ModelFile, run: _Run, stated: dict[str, str], options: Mapping[str, Any]
) -> CoverageStudy:
    plain = read_request(file, ["1"], {"common": options.get("common"), "known": options.get("known")})
    cells = _cells(file, Question("compare", common=plain.common, known=plain.known), options)
    request = read_request(file, _labels(cells[0]), options)
    for cell in cells:
        if not cell.satisfies(Hypothesis("", (), None, request.common)):
            raise DeriveError(
                f"With {cell}, a --common parameter has no one true value for an interval to hold."
            )
    truths = [{t.name: true_value(request, t, cell.true) for t in request.targets()} for cell in cells]
    totals = run.totals(request.file, cells, Covering(request))
    summarised = tuple(
        CoverageCell(
            cell.true,
            cell.sizes,
            cell.failures,
            total.tested,
            total.refusals,
            {name: tally.coverage(truth[name]) for name, tally in total.tallies.items()},
        )
        for cell, total, truth in zip(cells, totals, truths, strict=True)
    )
    assumed = request.level, request.common, request.known
    return CoverageStudy(
        file.name, stated, run.replications, run.seed, _warnings(totals), *assumed, summarised
    )


def _whole(value: object, flag: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise DeriveError(f"{flag} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)


def _text(value: Any) -> str:
    return ",".join(map(str, as_list(value)))


def _hypotheses(file: ModelFile, question: Question, cells: Sequence[Cell]) -> tuple[Hypothesis, ...]:
    """In the runtime's order."""
    labels = _labels(cells[0])
    if question.kind != "partitions":
        (tested,) = (each for each in load_evaluator(file).parameters if each.name == question.tested)
        return tuple(question.listed(labels, (tested.lower, tested.upper)))
    groupings = all_groupings(len(labels))
    if len(groupings) * len(cells) > MOST_ROWS:
        raise DeriveError(
            f"With {len(groupings):,} hypotheses a grid can have {MOST_ROWS // len(groupings):,} cells. "
            "Split it: no cell depends on the others."
        )
    return tuple(question.grouping(blocks, labels) for blocks in groupings)


def _summarised(cell: Cell, total: Outcome, hypotheses: Sequence[Hypothesis]) -> CellResult:
    held = [at for at, hypothesis in enumerate(hypotheses) if cell.satisfies(hypothesis)]
    true = min(held, key=lambda at: _freedom(hypotheses[at]), default=None)
    summaries = {method: tally.summary() for method, tally in total.tallies.items()}
    return CellResult(cell.true, cell.sizes, cell.failures, total.tested, total.refusals, true, summaries)


def _freedom(hypothesis: Hypothesis) -> tuple[int, int, bool]:
    """A hypothesis is simpler if it fixes more, has fewer free values, or keeps them to a region."""
    return -len(hypothesis.fixed), len(hypothesis.blocks) - len(hypothesis.pinned), hypothesis.region is None


def _warnings(totals: Sequence[Outcome]) -> tuple[str, ...]:
    overall = Outcome()
    for total in totals:
        overall.add(Outcome(refusals=total.refusals, warnings=total.warnings))
    warnings = [
        f"{count:,} {'replication was' if count == 1 else 'replications were'} refused, and the figures "
        f"describe only the rest. The first: {reason}"
        for reason, count in overall.refusals.items()
    ]
    return (*warnings, *(f"In at least one batch of replications: {text}" for text in overall.warnings))
