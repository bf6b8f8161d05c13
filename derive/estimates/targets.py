"""What can be estimated: a formula in parameters, means, quantiles and survival probabilities of groups."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from derive.estimates.terms import Laws, map_point
from derive.models.files import ModelFile
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.quadrature.intervals import Point


class Term(NamedTuple):
    kind: Literal["parameter", "mean", "quantile", "survival"]
    # A parameter's name; or the probability or time, of which there may be an array along the first axis.
    argument: str | Floats | None
    group: int

    def parameters(self, names: Sequence[str]) -> Sequence[str]:
        return [self.argument] if isinstance(self.argument, str) else names


@dataclass(frozen=True, eq=False)
class Target:
    name: str
    terms: tuple[Term, ...]
    # Of the terms' values.
    formula: Callable[..., Floats] = np.asarray

    def evaluate(self, xp: Arithmetic, evaluator: Evaluator, point: Callable[[str, int], Point]) -> Floats:
        """`point` gives a parameter in a group."""
        return np.asarray(self.formula(*(_term(xp, evaluator, term, point) for term in self.terms)), float)


def _term(xp: Arithmetic, evaluator: Evaluator, term: Term, point: Callable[[str, int], Point]) -> Floats:
    if isinstance(term.argument, str):
        return np.asarray(point(term.argument, term.group).value)
    points = {name: point(name, term.group) for name in evaluator.names}
    shape = np.broadcast_shapes(*(np.shape(each.value) for each in points.values()))
    argument = np.reshape(0.0 if term.argument is None else term.argument, (-1, *[1] * (len(shape) - 1)))

    def flat(array: Floats) -> Floats:
        return np.broadcast_arrays(array, argument, np.empty(shape))[0].reshape(1, -1)

    laws = Laws(xp, evaluator, {name: map_point(each, flat) for name, each in points.items()})
    found = laws.mean() if term.kind == "mean" else getattr(laws, term.kind)(flat(argument))
    for name, each in laws.points.items():
        # A parameter that has overflowed, and has no logarithm to stand for it, says nothing of the model.
        found = np.where(np.isfinite(each.value) | evaluator.axes[name].logarithmic, found, np.nan)
    return np.reshape(found, np.broadcast_shapes(shape, argument.shape))


def each_group(text: str, labels: Sequence[str], differs: bool) -> Iterator[tuple[str, int]]:
    """The names that a text has among the estimates, with the group that each is for."""
    if differs and len(labels) > 1:
        return ((f"{text}[{label}]", group) for group, label in enumerate(labels))
    return iter([(text, 0)])


def parameter_targets(names: Sequence[str], labels: Sequence[str], common: Collection[str]) -> list[Target]:
    return [
        Target(text, (Term("parameter", name, group),))
        for name in names
        for text, group in each_group(name, labels, name not in common)
    ]


@lru_cache(maxsize=64)
def written_targets(
    file: ModelFile, text: str, labels: tuple[str, ...], common: tuple[str, ...], known: tuple[str, ...]
) -> tuple[Target, ...]:
    """One for each group, if the text leaves the group of something that differs among them unnamed."""
    # SymPy is slow to load, and only a written formula needs it.
    import sympy as sp

    from derive.models.reader import read_model
    from derive.theory.quantities import read_quantity

    model = read_model(file)
    quantity = read_quantity(model, text, labels)
    formula = sp.lambdify(list(quantity.terms), quantity.expression, ["scipy", "numpy"], dummify=True)

    def terms_in(group: int) -> tuple[Term, ...]:
        return tuple(
            Term(
                term.kind,
                np.array(float(term.argument)) if isinstance(term.argument, sp.Expr) else term.argument,
                group if term.label is None else labels.index(term.label),
            )
            for term in quantity.terms.values()
        )

    uses = [(term, set(term.parameters(model.names)) - set(known)) for term in terms_in(-1)]
    if not any(unknown for _, unknown in uses):
        raise DeriveError(f"{text!r} depends only on what is --known, so there is nothing to estimate.")
    differs = any(term.group < 0 and unknown - set(common) for term, unknown in uses)
    return tuple(Target(name, terms_in(group), formula) for name, group in each_group(text, labels, differs))
