"""The names that every claims file may use: data, parameters, and derived quantities."""

import ast
from collections.abc import Callable, Sequence

import sympy as sp

from derive.models.parser import FUNCTIONS, Function
from derive.papers.language.quantities import METHODS, SIGNATURES, Kind, Quantity
from derive.papers.language.records import JEFFREYS, REFERENCE
from derive.papers.language.syntax import Formula, as_text, reference
from derive.papers.numerics.operations import BetaTail
from derive.papers.writing.cases import FRACTION, Case
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis

CALLABLE: dict[str, Function] = {
    **FUNCTIONS,
    "chi2_tail": (2, lambda x, d: sp.uppergamma(d / 2, x / 2, evaluate=False) / sp.gamma(d / 2)),
    "f_tail": (3, lambda x, d1, d2: BetaTail(d2 / 2, d1 / 2, d2 / (d2 + d1 * x))),
}
# The long names are there for when a paper or a model has its own use for a letter.
_LONG_NAMES = {"n": "size", "r": "failures", "K": "groups", "b": "fraction", "x": "observation"}
NAMES = (
    *_LONG_NAMES,
    *_LONG_NAMES.values(),
    "pi",
    "inf",
    "true",
    "false",
    "blocks",
    "block",
    "prior_probability",
    *Kind,
)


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


def long_name(case: Case, name: str) -> str:
    return "observation" if name in (case.model.x.name, case.setting.x.name) else _LONG_NAMES.get(name, name)


def built_in(case: Case, name: str, indices: Sequence[sp.Expr]) -> sp.Expr | None:
    match long_name(case, name), indices:
        case "pi" | "inf", []:
            return sp.pi if name == "pi" else sp.oo
        case "true" | "false", []:
            return sp.Integer(name == "true")
        case "fraction", []:
            return FRACTION
        case "fraction", [group]:
            return case.fraction(position(group, case.groups, "groups"))
        case "groups", []:
            return sp.Integer(case.groups)
        case "size" | "failures" as word, [] | [_]:
            counts = case.sizes if word == "size" else tuple(map(len, case.failures))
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


def _all_names(case: Case) -> list[str]:
    return list(dict.fromkeys(name for family in case.setting.families for name in family.model.names))


def quantity(
    case: Case, kind: Kind, arguments: Sequence[Formula], value: Callable[[Formula], sp.Expr]
) -> Quantity:
    roles, usage = SIGNATURES.get(kind, ((), f"{kind}, with no arguments"))
    misuse = DeriveError(f"write {kind} like {usage}.")
    if not sum(role.islower() for role in roles) <= len(arguments) <= len(roles):
        raise misuse
    hypotheses, names, method, group, power = [], list[str](), "", 0, sp.S.One
    text = ""
    extra: sp.Expr = ""
    for role, argument in zip(roles, arguments, strict=False):
        if role.lower() == "hypothesis":
            hypotheses.append(hypothesis_at(case, value(argument)))
        elif role == "function":
            text = as_text(argument)
            if isinstance(argument, ast.Name | ast.Subscript) and reference(argument)[0] in case.model.names:
                word, indices = reference(argument)
                group = position(value(indices[0]), case.groups, "groups") if indices else group
                names, text = [word], f"{word}[{group + 1}]" if indices else word
        elif role == "GROUP":
            group = position(value(argument), case.groups, "groups")
        elif role == "prior":
            extra = as_text(argument) if as_text(argument) in (REFERENCE, JEFFREYS) else value(argument)
        elif role == "chance":
            extra = value(argument)
            if not (extra.is_Rational and 0 < extra < 1):
                raise DeriveError(f"the chance in {kind} must be a number between 0 and 1.")
        elif role == "POWER":
            power = value(argument)
            number = power.xreplace({FRACTION: sp.Rational(max(case.fractions))})
            if not number.is_Rational:
                raise misuse
            if not 0 < number <= 1:
                raise DeriveError(f"the power in {kind} must be above 0 and at most 1, and it is {number}.")
        else:
            word, indices = reference(argument)
            among = METHODS if role == "method" else _all_names(case)
            if word not in among or len(indices) > (role == "parameter"):
                raise DeriveError(f"{kind} takes one of {', '.join(among)} there, not {word!r}.")
            method, names = (word, names) if role == "method" else (method, [*names, word])
            group = position(value(indices[0]), case.groups, "groups") if indices else group
    if kind is Kind.BAYES_FACTOR and len(hypotheses) < 2:
        hypotheses = [*(hypotheses or [hypothesis_at(case, sp.Integer(2))]), 0]
    is_of_groups = kind is Kind.INTEREST_PRIOR and "[" in text
    if not hypotheses and (kind in (Kind.ESTIMATE, Kind.INTRINSIC_PRIOR) or is_of_groups):
        hypotheses = [case.largest]
    model = case.setting.family(hypotheses[0] if hypotheses else 0).model
    if missing := [name for name in names if name not in model.names]:
        raise DeriveError(f"{model.name} has no parameter {missing[0]}. Name the hypothesis: {usage}.")
    return Quantity(kind, tuple(hypotheses), method, tuple(names), group, power, text, extra)
