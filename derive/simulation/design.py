"""The cells of a study: true parameters, sample sizes and censoring."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, prod
from typing import Any, TypeAlias

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Number
from derive.runtime.bayes.options import as_list
from derive.runtime.bayes.plan import MOST_GROUPS
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.observed import check_support
from derive.runtime.hypotheses.groupings import MOST_LISTED_GROUPS
from derive.runtime.hypotheses.question import Hypothesis, Question, check_names

MOST_CELLS = 10_000
MOST_UNITS = 1_000_000

# One number for all groups, a number for each group, or a list of such settings to try in turn.
Settings: TypeAlias = Number | Iterable[Number] | Iterable[Number | Iterable[Number]]
Truth: TypeAlias = Mapping[str, Settings] | Sequence[Mapping[str, Settings]]
_Row: TypeAlias = tuple[Fraction, ...]


@dataclass(frozen=True)
class Cell:
    """Each tuple has an entry per group. Without censoring, `failures` equals `sizes`."""

    true: Mapping[str, tuple[float, ...]]
    sizes: tuple[int, ...]
    failures: tuple[int, ...]

    def __str__(self) -> str:
        parts = [f"{name} = {shortest(values)}" for name, values in self.true.items()]
        parts.append(f"sizes {joined(self.sizes)}")
        if self.failures != self.sizes:
            parts.append(f"failures {joined(self.failures)}")
        return "; ".join(parts)

    def satisfies(self, hypothesis: Hypothesis) -> bool:
        """Whether the true values keep its constraints. Separate values may happen to be equal."""
        name = hypothesis.tested
        return (
            all(set(self.true[name]) == {float(value)} for name, value in hypothesis.fixed.items())
            and all(len(set(self.true[name])) == 1 for name in hypothesis.common)
            and (name is None or hypothesis.holds(self.true[name], name))
        )


def joined(values: Iterable[float]) -> str:
    return ",".join(map(plain, values))


def shortest(values: Sequence[float]) -> str:
    """A value that all groups share is written once."""
    return joined(values[:1] if len(set(values)) == 1 else values)


def make_cells(
    evaluator: Evaluator,
    question: Question,
    true: Truth | None,
    sizes: Settings | None,
    failures: Settings | None,
    censoring: Settings | None,
) -> list[Cell]:
    """Every setting of the parameters with every sample size. The last varies fastest."""
    scenarios = _scenarios(evaluator, question, {} if true is None else true)
    if sizes is None:
        raise DeriveError("Give the groups' sample sizes, as in --sizes 10,20.")
    if failures is not None and censoring is not None:
        raise DeriveError("--failures and --censoring say the same thing in two ways. Give one of them.")
    size_rows = _counts(sizes, "--sizes")
    stop_rows = [] if failures is None else _counts(failures, "--failures")
    shares = _shares(censoring)
    _check_cell_count(len(scenarios) * max(len(size_rows), len(stop_rows)) * len(shares))
    named = [(f"--true {name}=", row) for scenario in scenarios for name, row in scenario.items()]
    named += [("--sizes ", row) for row in size_rows] + [("--failures ", row) for row in stop_rows]
    groups = _group_count(question, named)

    def each(row: _Row) -> _Row:
        return row * (groups // len(row))

    if stop_rows:
        plans = [(each(size), each(stop)) for size, stop in _paired(size_rows, stop_rows)]
    else:
        # The nearest whole number of units is censored, and a half counts as censored.
        plans = [
            (each(size), tuple(Fraction(ceil(n * (1 - share) - Fraction(1, 2))) for n in each(size)))
            for share, size in product(shares, size_rows)
        ]
    for size, stop in plans:
        _check_plan(size, stop)
    for values in {
        column for scenario in scenarios for column in zip(*map(each, scenario.values()), strict=True)
    }:
        check_support(evaluator, dict(zip(evaluator.names, values, strict=True)), [])
    return [
        Cell(
            {name: tuple(map(float, each(row))) for name, row in scenario.items()},
            tuple(map(int, size)),
            tuple(map(int, stop)),
        )
        for scenario, (size, stop) in product(scenarios, plans)
    ]


def _scenarios(evaluator: Evaluator, question: Question, true: Any) -> list[dict[str, _Row]]:
    grids = true if isinstance(true, list | tuple) and true else [true]
    scenarios: list[dict[str, _Row]] = []
    for grid in grids:
        if not isinstance(grid, Mapping):
            raise DeriveError("`true` takes a mapping such as {'sigma': (1, 2)}, or a list of such mappings.")
        check_names(list(grid), evaluator.names)
        given = {**grid, **{name: value for name, value in question.known.items() if name not in grid}}
        for parameter in evaluator.parameters:
            if parameter.name not in given:
                raise DeriveError(
                    f"Data cannot be drawn without a true value of {parameter.name}. Give one, as in "
                    f"--true {parameter.name}={plain(parameter.usual)}, or one for each group."
                )
        axes = [_rows(values, f"--true {name}") for name, values in given.items()]
        _check_cell_count(len(scenarios) + prod(map(len, axes)))
        for rows in product(*axes):
            chosen = dict(zip(given, rows, strict=True))
            scenarios.append({name: chosen[name] for name in evaluator.names})
    return scenarios


def _rows(given: object, flag: str) -> list[_Row]:
    """A flat list is one setting, with a number per group; a nested list is several settings."""
    items = _listed(given)
    rows = [_listed(item) for item in items]
    if all(
        len(row) == 1 and (row[0] is item or isinstance(item, str))
        for row, item in zip(rows, items, strict=True)
    ):
        rows = [items]
    if not all(rows):
        raise DeriveError(f"{flag} has no values. Give one for all groups, or one for each.")
    return [tuple(exact(value, flag) for value in row) for row in rows]


def _listed(given: object) -> list[object]:
    return [given] if getattr(given, "ndim", 1) == 0 else as_list(given)


def _counts(given: object, flag: str) -> list[_Row]:
    rows = _rows(given, flag)
    for value in (value for row in rows for value in row):
        if value.denominator != 1 or not 1 <= value <= MOST_UNITS:
            raise DeriveError(f"{flag} takes whole numbers from 1 to {MOST_UNITS:,}, not {plain(value)}.")
    return rows


def _shares(given: object) -> list[Fraction]:
    shares = [Fraction(0)] if given is None else [s for row in _rows(given, "--censoring") for s in row]
    for share in shares:
        if not 0 <= share < 1:
            raise DeriveError(
                f"--censoring takes a share of the units, at least 0 and below 1; {plain(share)} is not. "
                "Write 10% as 0.1."
            )
    return shares


def _paired(sizes: list[_Row], stops: list[_Row]) -> list[tuple[_Row, _Row]]:
    if 1 in (len(sizes), len(stops)):
        return list(product(sizes, stops))
    if len(sizes) != len(stops):
        raise DeriveError(
            f"There are {len(sizes)} --sizes and {len(stops)} --failures. Give --failures once, or once for "
            "each --sizes; or give a share with --censoring."
        )
    return list(zip(sizes, stops, strict=True))


def _group_count(question: Question, named: Sequence[tuple[str, _Row]]) -> int:
    lengths = {len(row): flag + joined(map(float, row[:12])) for flag, row in named if len(row) > 1}
    if len(lengths) > 1:
        found = " and ".join(f"{text} is for {count} groups" for count, text in list(lengths.items())[:2])
        raise DeriveError(f"{found}. Commas separate the groups; repeat a flag to try another setting.")
    usual = 2 if question.kind in ("equal", "partitions") else max(1, len(question.named_groups))
    groups = next(iter(lengths), usual)
    limit = MOST_LISTED_GROUPS if question.kind == "partitions" else MOST_GROUPS
    if groups > limit:
        raise DeriveError(f"There are {groups} groups, and this simulation can have {limit}. Use fewer.")
    return groups


def _check_plan(sizes: _Row, stops: _Row) -> None:
    if sum(sizes) > MOST_UNITS:
        raise DeriveError(f"A data set can have {MOST_UNITS:,} units in all. Give smaller --sizes.")
    for size, stop in zip(sizes, stops, strict=True):
        if not 1 <= stop <= size:
            raise DeriveError(
                f"A group of {size} units cannot stop at {stop} failures. Change --sizes, or the censoring."
            )


def _check_cell_count(count: int) -> None:
    if count > MOST_CELLS:
        raise DeriveError(f"The grid has over {MOST_CELLS:,} cells. Split it: no cell depends on the others.")
