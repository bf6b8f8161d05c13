"""Straight-line functions, ready to print: the mathematics is finished before any template sees it."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Integration:
    """A call of the runtime's quadrature, whose integrands are functions of a point and the arguments."""

    routine: str
    integrands: tuple[str, ...]
    limits: tuple[sp.Expr, ...]
    arguments: tuple[sp.Symbol, ...]
    near: tuple[sp.Expr, ...] = ()
    breaks: tuple[sp.Expr, ...] = ()
    kinked: bool = False
    # The statistics that the integrands read: of the group `g`, and of each of `groups`.
    statistics: tuple[sp.Symbol, ...] = ()
    of_groups: tuple[sp.Symbol, ...] | None = None


@dataclass(frozen=True)
class Lookup:
    """A prior factor at the integrand's point, by way of a table of the function over its range."""

    function: str
    integrals: int
    limits: tuple[sp.Expr, ...]
    arguments: tuple[sp.Symbol, ...]
    # Where the integral covers only part of that range: the value, and the logs of its distances to the ends.
    point: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Combination:
    """A function of each group's statistics and some arguments, combined over the groups."""

    how: str
    function: str
    statistics: tuple[sp.Symbol, ...]
    arguments: tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Comprehension:
    """A short expression in each group's statistics, combined over the groups."""

    how: str
    term: sp.Expr
    statistics: tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Field:
    """An attribute of one of the function's arguments."""

    owner: str
    name: str


@dataclass(frozen=True)
class Guard:
    value: sp.Expr
    positive: tuple[sp.Expr, ...]
    counts: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Statement:
    target: sp.Symbol
    source: sp.Expr | Integration | Lookup | Combination | Comprehension | Field | Guard


@dataclass(frozen=True)
class Function:
    name: str
    # (name, type) for each argument.
    arguments: tuple[tuple[str, str], ...]
    paragraphs: tuple[str, ...]
    statements: tuple[Statement, ...]
    results: tuple[sp.Expr, ...]
    # Its integrands and the like, which are defined inside it.
    helpers: tuple["Function", ...] = ()
    # Symbols that are attributes of its first argument after the arithmetic.
    statistics: frozenset[sp.Symbol] = frozenset()
    # Parameters that may arrive as Points.
    logarithmic: frozenset[sp.Symbol] = frozenset()
    is_tuple: bool = False


@dataclass(frozen=True)
class StatisticsClass:
    name: str
    summary: str
    properties: tuple[Function, ...]


def inputs(statements: Sequence[Statement], results: Sequence[sp.Expr]) -> set[sp.Symbol]:
    """The symbols that are read without being assigned."""
    read = set().union(*(result.free_symbols for result in results))
    for statement in statements:
        match source := statement.source:
            case Integration():
                parts = [*source.limits, *source.arguments, *source.near, *source.breaks, *source.statistics]
            case Lookup():
                parts = [*source.arguments, *source.point]
            case Combination():
                parts = list(source.arguments)
            case Guard():
                parts = [source.value, *source.positive, *source.counts]
            case Comprehension():
                parts = list(source.term.free_symbols - set(source.statistics))
            case Field():
                parts = []
            case _:
                parts = [source]
        read = read.union(*(part.free_symbols for part in parts))
    return read - {statement.target for statement in statements}


def read_of_groups(statements: Sequence[Statement]) -> set[sp.Symbol] | None:
    """The statistics that are read of each group; None if the groups are not needed, even to be counted."""
    sources = [statement.source for statement in statements]
    lists = [source.statistics for source in sources if isinstance(source, Combination | Comprehension)]
    lists += [s.of_groups for s in sources if isinstance(s, Integration) and s.of_groups is not None]
    return set().union(*lists) if lists else None
