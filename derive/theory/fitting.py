"""The prior for a function of interest, in the form that `derive fit` takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from derive.models.files import ModelName, find_model
from derive.models.reader import read_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Number
from derive.runtime.hypotheses.question import exact_values
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import deadline
from derive.symbolic.expressions.functions import plain
from derive.symbolic.expressions.nodes import Binder, in_order, split
from derive.symbolic.priors.reference import Kind
from derive.theory.interest import Interest, find_interest, group_numbers
from derive.theory.quantities import read_quantity
from derive.theory.tools.floats import Numbers, is_constant
from derive.theory.tools.space import Space

# A parameter's name, and its group's label unless it is common.
Key: TypeAlias = tuple[str, str | None]


@dataclass(frozen=True)
class FitPrior:
    description: str
    # As `--prior` takes them. They apply to every group.
    factors: Mapping[str, str]
    # The log of what the factors cannot express, if there is any, as a function of `weight_terms`.
    log_weight: Callable[[Mapping[Key, Any]], Floats] | None = None
    weight_terms: tuple[Key, ...] = ()


def prior_for_fit(
    model: ModelName,
    text: str,
    labels: Sequence[str],
    known: Mapping[str, Number] | None = None,
    common: Sequence[str] = (),
) -> FitPrior:
    file, given = find_model(model), exact_values(known, "--known")
    with deadline(file.origin):
        derivation = Derivation(read_model(file))
        named = read_quantity(derivation.model, text, labels).labels
        interest = find_interest(derivation, text, given, common)
        prior, name = _chosen(interest)
        factors = _factors(interest.space, prior)
    space = interest.space
    description = f"The prior is {name}.{_scope(space, labels, common)}"
    formulas = {parameter: _formula(factor) for parameter, factor in factors.items()}
    weight = prior / space.compose(factors)
    if is_constant(np.log(space.points(weight))):
        return FitPrior(description, formulas)
    # A function of one group puts the same weight on every group, but what is common is weighed once.
    shared, own = split(weight, *(s for s, (p, _) in space.members.items() if p.name not in common))
    numbers: dict[str | None, str] = {number: label for label, number in group_numbers(named).items()}
    choices: list[dict[str | None, str]] = [numbers] if numbers else [{None: label} for label in labels]
    keys = [
        {s: (p.name, None if p.name in common else choice[group]) for s, (p, group) in space.members.items()}
        for choice in choices
    ]

    def log_weight(values: Mapping[Key, Any]) -> Floats:
        points = [Numbers({s: values[each[s]] for s in space.moving(weight)}) for each in keys]
        return np.asarray(points[0].rough(sp.log(shared)) + sum(at.rough(sp.log(own)) for at in points))

    terms = dict.fromkeys(each[s] for each in keys for s in space.moving(weight))
    return FitPrior(description, formulas, log_weight, tuple(terms))


def _scope(space: Space, labels: Sequence[str], common: Sequence[str]) -> str:
    """Groups that the function does not name inform a common parameter too, and the theorem omits them."""
    if not common or len(space.groups) >= len(labels):
        return ""
    named = "one group" if len(space.groups) == 1 else "the groups that it names"
    return f" That holds for {named} alone; here every group takes its factors, and what is common takes one."


def _chosen(interest: Interest) -> tuple[sp.Expr, str]:
    space, text = interest.space, interest.text
    if interest.reference is not None:
        return interest.reference, f"the reference prior for {text}"
    if interest.parameter is not None:
        prior = space.derivation.prior(interest.parameter, space.known)
        return space.compose(prior.factors), f"{prior.name}, with {interest.parameter} first"
    if interest.jeffreys is None:
        raise DeriveError(f"there is no prior for {text}: {interest.reason} Drop --interest, and use --of.")
    return interest.jeffreys, f"{Kind.JEFFREYS.value}, since for {text} {interest.reason.rstrip('.')}"


def _factors(space: Space, prior: sp.Expr) -> dict[str, sp.Expr]:
    """The factors that hold only the first group's parameters. Each goes to a separate one if it can."""
    first = space.groups[0]
    own = {s: p.symbol for s, (p, group) in space.members.items() if group in (first, None)}
    factors = {symbol.name: sp.S.One for symbol in own.values()}
    for factor in sp.Mul.make_args(prior):
        held = in_order(factor.free_symbols)
        if held and set(held) <= set(own) and not factor.has(Binder):
            symbol = min(held, key=lambda s: own[s].name in space.common)
            factors[own[symbol].name] *= factor.xreplace(own)
    return factors


def _formula(factor: sp.Expr) -> str:
    """In the language of model files, which has no names for these constants."""
    spelt = {sp.EulerGamma: sp.Symbol("(-digamma(1))"), sp.E: sp.Symbol("exp(1)")}
    return str(plain(factor).xreplace(spelt))
