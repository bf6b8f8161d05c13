"""What a claims file holds, once it has been read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from derive.models.definition import Model
from derive.papers.language.syntax import Definitions, Formula
from derive.runtime.bayes.options import QuestionOptions
from derive.runtime.hypotheses.question import Question

Values: TypeAlias = tuple[tuple[Fraction, ...], ...]
# The name of a kind of prior, a factor for each of some parameters, or a formula in all of them.
StatedPrior: TypeAlias = str | tuple[tuple[str, str], ...] | Formula
REFERENCE, JOINT_REFERENCE, JEFFREYS = NAMED_PRIORS = ("reference", "joint_reference", "jeffreys")


@dataclass(frozen=True, eq=False)
class Family:
    # A catalogue name or a path.
    name: str
    model: Model


@dataclass(frozen=True, eq=False)
class Setting:
    """A question that the paper asks, and the kind of data that its formulas are for."""

    # One for each hypothesis of a comparison; otherwise just one.
    families: tuple[Family, ...]
    question: Question
    # The question again, as keywords of `derive.bayes_factor`.
    options: QuestionOptions
    # Empty if the file does not say.
    group_counts: tuple[int, ...] = ()
    censored: bool = False
    # A factor that the paper keeps in its likelihood, free of parameters and observations.
    constant: Formula | None = None
    per_group: bool = False
    # One for all hypotheses, or one for each. A formula among them is in these definitions.
    priors: tuple[StatedPrior, ...] = (REFERENCE,)
    definitions: Definitions = field(default_factory=dict)
    # Of the parameters in a reference prior, if the paper has its own.
    order: tuple[str, ...] = ()
    conditions: tuple[Formula, ...] = ()

    def family(self, hypothesis: int) -> Family:
        return self.families[hypothesis if len(self.families) > 1 else 0]

    def prior(self, hypothesis: int) -> StatedPrior:
        return self.priors[hypothesis if len(self.priors) > 1 else 0]

    @property
    def has_own_prior(self) -> bool:
        return bool(self.order) or set(self.priors) != {REFERENCE}

    @property
    def has_named_groups(self) -> bool:
        """Whether the hypotheses themselves settle the number of groups."""
        return bool(self.question.named_groups) or (self.question.sided and self.question.kind == "equal")

    def ordered(self, model: Model) -> list[str]:
        """By default the tested parameter comes first, and the others follow in the model's order."""
        first = [name for name in self.order or (self.question.tested,) if name in model.names]
        return [*first, *(name for name in model.names if name not in first)]

    @cached_property
    def x(self) -> sp.Symbol:
        """An observation, which lies in every family's support."""
        own = [family.model.x for family in self.families]
        return sp.Symbol(own[0].name, **max(own, key=lambda x: bool(x.is_positive)).assumptions0)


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
    # Whether it is a formula for any number of groups.
    any_groups: bool = False
    # Under which it is claimed: its own, and its question's.
    conditions: tuple[Formula, ...] = ()
    # What the transcriber changed in a damaged text; and other ways in which the text can be read.
    mended: str = ""
    readings: tuple[Formula, ...] = ()
    # The ref of an earlier claim whose mistake this one may only repeat.
    follows: str = ""
    # The constant in the likelihood that it is judged with: at first, its question's.
    constant: Formula | None = None
    # The quantities that it names.
    kinds: frozenset[str] = frozenset()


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
    model: Model
    claims: tuple[Claim, ...]
    studies: tuple[Study, ...]
