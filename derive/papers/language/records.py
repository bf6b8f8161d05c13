"""What a claims file holds, once it has been read."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from derive.models.definition import Model
from derive.papers.language.syntax import Formula
from derive.runtime.bayes.options import QuestionOptions
from derive.runtime.hypotheses.question import Question

# By name and number of arguments: the arguments' names, and the formula.
Definitions: TypeAlias = Mapping[tuple[str, int], tuple[tuple[str, ...], Formula]]
Values: TypeAlias = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, eq=False)
class Setting:
    """A question that the paper asks, and the kind of data that its formulas are for."""

    question: Question
    # The question again, as keywords of `derive.bayes_factor`.
    options: QuestionOptions
    # Empty if the file does not say.
    group_counts: tuple[int, ...]
    censored: bool = False
    # A factor that the paper keeps in its likelihood, free of parameters and observations.
    constant: Formula | None = None


@dataclass(frozen=True, eq=False)
class Example:
    """A worked example's data, by group."""

    failures: Values
    censored: Values
    fraction: Fraction | None


@dataclass(frozen=True)
class Claim:
    # How to call it in a message.
    place: str
    ref: str
    what: str
    note: str
    setting: Setting
    definitions: Definitions
    # The claim is that `printed`, or else `value`, equals `quantity`. An illegible one has none of them.
    quantity: Formula | None = None
    printed: Formula | None = None
    value: Decimal | None = None
    example: Example | None = None
    training: bool = False
    proportional: bool = False
    # Indices that no sum binds: the claim must hold for every group.
    free: tuple[str, ...] = ()
    group_counts: tuple[int, ...] = ()


@dataclass(frozen=True)
class Row:
    true: Mapping[str, tuple[Fraction, ...]]
    sizes: tuple[int, ...]
    # For each method and hypothesis: the mean, and the standard deviation if it is printed.
    cells: tuple[tuple[Decimal, Decimal | None], ...]


@dataclass(frozen=True)
class Study:
    """A printed table of simulated posterior probabilities."""

    place: str
    ref: str
    setting: Setting
    replications: int
    censoring: Fraction | None
    # A method and a hypothesis, for each cell of a row.
    columns: tuple[tuple[str, int], ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class ClaimsFile:
    name: str
    title: str
    year: int | None
    # A catalogue name or a path.
    model_name: str
    model: Model
    claims: tuple[Claim, ...]
    studies: tuple[Study, ...]
