"""The names that every claims file may use: data, parameters, and derived quantities."""

from collections.abc import Callable, Sequence

import sympy as sp

from derive.models.parser import FUNCTIONS, Function
from derive.papers.language.quantities import SIGNATURES, Kind, Quantity
from derive.papers.language.syntax import Formula, reference
from derive.papers.numerics.operations import BetaTail
from derive.papers.routes.cases import FRACTION, Case
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis
from derive.runtime.results.result import METHODS

CALLABLE: dict[str, Function] = {
    **FUNCTIONS,
    "chi2_tail": (2, lambda x, d: sp.uppergamma(d / 2, x / 2, evaluate=False) / sp.gamma(d / 2)),
    "f_tail": (3, lambda x, d1, d2: BetaTail(d2 / 2, d1 / 2, d2 / (d2 + d1 * x))),
}
# The long names are there for when a paper or a model has its own use for a letter.
_LONG_NAMES = {"n": "size", "r": "failures", "K": "groups", "b": "fraction", "x": "observation"}
NAMES = (*_LONG_NAMES, *_LONG_NAMES.values(), "pi", "inf", "blocks", "block", "prior_probability", *Kind)


class BeyondDataError(DeriveError):
    """An index past the last group or observation: a mistake that a paper can make."""


def whole(value: sp.Expr) -> int:
    if not value.is_Integer:
        raise DeriveError(f"an index or a limit of a sum must be a whole number, and {value} is not.")
    return int(value)


def position(value: sp.Expr, count: int, things: str) -> int:
    """From an index that starts at 1."""
    if whole(value) < 1:
        raise DeriveError(f"{things} are numbered from 1, so there is no number {value}.")
    if value > count:
        raise BeyondDataError(f"it refers to number {value} of {count} {things}.")
    return int(value) - 1


def hypothesis_at(case: Case, value: sp.Expr) -> int:
    if not 1 <= whole(value) <= len(case.hypotheses):
        raise DeriveError(
            f"there is no hypothesis {value}. They are numbered from 1 to {len(case.hypotheses)}."
        )
    return int(value) - 1


def parameter(case: Case, hypothesis: Hypothesis, name: str, indices: Sequence[sp.Expr]) -> sp.Expr | None:
    """None where the indices do not single out one value."""
    if len(indices) == 1:
        return case.parameter(hypothesis, name, position(indices[0], case.groups, "groups"))
    values = {case.parameter(hypothesis, name, group) for group in range(case.groups)}
    return values.pop() if len(values) == 1 and not indices else None


def built_in(case: Case, name: str, indices: Sequence[sp.Expr]) -> sp.Expr | None:
    name = "observation" if name == case.model.x.name else _LONG_NAMES.get(name, name)
    match name, indices:
        case "pi" | "inf", []:
            return sp.pi if name == "pi" else sp.oo
        case "fraction", []:
            return FRACTION
        case "groups", []:
            return sp.Integer(case.groups)
        case "size" | "failures", [] | [_]:
            counts = case.sizes if name == "size" else tuple(map(len, case.failures))
            return sp.Integer(counts[position(indices[0], case.groups, "groups")] if indices else sum(counts))
        case "observation", []:
            return case.model.x
        case "observation", [at] if case.groups == 1:
            return case.unit(0, position(at, case.sizes[0], "observations"))
        case "observation", [group, at]:
            i = position(group, case.groups, "groups")
            return case.unit(i, position(at, case.sizes[i], f"observations in group {group}"))
        case "prior_probability", [h]:
            return sp.Rational(case.prior_probabilities[hypothesis_at(case, h)])
        case "blocks", [h]:
            return sp.Integer(len(case.hypotheses[hypothesis_at(case, h)].blocks))
        case "block", [h, at]:
            blocks = case.hypotheses[hypothesis_at(case, h)].blocks
            return sp.Tuple(*(group + 1 for group in blocks[position(at, len(blocks), "blocks")]))
    return None


def quantity(
    case: Case, kind: Kind, arguments: Sequence[Formula], value: Callable[[Formula], sp.Expr]
) -> Quantity:
    roles, usage = SIGNATURES.get(kind, ((), f"{kind}, with no arguments"))
    misuse = DeriveError(f"write {kind} like {usage}.")
    if not sum(role.islower() for role in roles) <= len(arguments) <= len(roles):
        raise misuse
    hypotheses, names, method, group, power = [], list[str](), "", 0, sp.S.One
    for role, argument in zip(roles, arguments, strict=False):
        if role.lower() == "hypothesis":
            hypotheses.append(hypothesis_at(case, value(argument)))
        elif role == "POWER":
            power = value(argument)
            number = power.xreplace({FRACTION: sp.Rational(case.fraction)})
            if not number.is_Rational:
                raise misuse
            if not 0 < number <= 1:
                raise DeriveError(f"the power in {kind} must be above 0 and at most 1, and it is {number}.")
        else:
            word, indices = reference(argument)
            among = METHODS if role == "method" else case.model.names
            if word not in among or len(indices) > (role == "parameter"):
                raise DeriveError(f"{kind} takes one of {', '.join(among)} there, not {word!r}.")
            method, names = (word, names) if role == "method" else (method, [*names, word])
            group = position(value(indices[0]), case.groups, "groups") if indices else group
    if kind is Kind.BAYES_FACTOR and len(hypotheses) < 2:
        hypotheses = [*(hypotheses or [hypothesis_at(case, sp.Integer(2))]), 0]
    if kind is Kind.ESTIMATE and not hypotheses:
        hypotheses = [
            max(range(len(case.hypotheses)), key=lambda at: len(case.unknowns(case.hypotheses[at])))
        ]
    return Quantity(kind, tuple(hypotheses), method, tuple(names), group, power)
