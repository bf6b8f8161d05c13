"""The text of `--interest` and `--of`: a formula in parameters, `mean`, `quantile(p)` and `survival(t)`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from derive.models.definition import Model
from derive.models.parser import names_in, parse_expression
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.nodes import Internal

# A whole word, with the argument if it is a quantile or a survival probability, and then a group's label.
_TERM = re.compile(
    r"(?<![\w.])(?:(?P<kind>quantile|survival)\s*\((?P<argument>(?:[^()]|\([^()]*\))*)\)"
    r"|(?P<name>[^\W\d]\w*)\b(?!\s*\())(?:\s*\[(?P<label>[^\]]*)\])?"
)


@dataclass(frozen=True)
class Term:
    """Something that each group has. quantile(p) solves P(X <= x) = p, and survival(t) is P(X > t)."""

    kind: Literal["parameter", "mean", "quantile", "survival"]
    # A parameter's name, or the p or t, which is exact.
    argument: str | sp.Expr | None
    # None where the text names no group.
    label: str | None


@dataclass(frozen=True)
class Quantity:
    text: str
    # In one symbol for each term.
    expression: sp.Expr
    terms: Mapping[sp.Symbol, Term]

    @property
    def labels(self) -> tuple[str, ...]:
        """The groups that it names, in the order of the text."""
        return tuple(dict.fromkeys(term.label for term in self.terms.values() if term.label is not None))


def read_quantity(model: Model, text: str, labels: Sequence[str] | None = None) -> Quantity:
    """`labels` are the groups that there are; by default any label will do. `rate_1` is `rate[1]`."""
    symbols: dict[Term, sp.Symbol] = {}

    def placeholder(found: re.Match[str]) -> str:
        if found["name"] == "pi" and "pi" not in model.names:
            return found[0]
        term = _term(model, found)
        if labels is not None and term.label not in (None, *labels):
            raise DeriveError(f"there is no group {term.label!r}. Use one of: {', '.join(labels)}.")
        return str(symbols.setdefault(term, Internal(f"term_{len(symbols)}", real=True)).name)

    try:
        formula = _TERM.sub(placeholder, text)
        expression = parse_expression(formula, {symbol.name: symbol for symbol in symbols.values()})
        if not expression.free_symbols:
            raise DeriveError("it does not depend on the parameters.")
    except DeriveError as error:
        raise DeriveError(f"In {text!r}, {error}") from None
    return Quantity(text, expression, {s: term for term, s in symbols.items() if expression.has(s)})


def _term(model: Model, found: re.Match[str]) -> Term:
    name, label = found["name"], found["label"] and found["label"].strip()
    if found["kind"]:
        if names_in(found["argument"]):
            raise DeriveError(f"{found['kind']}(...) takes a number, as in quantile(0.1) or survival(1000).")
        argument = parse_expression(found["argument"], {})
        if found["kind"] == "survival":
            return Term("survival", argument, label)
        if not 0 < argument < 1:
            raise DeriveError("quantile(p) takes a probability between 0 and 1, as in quantile(0.1).")
        return Term("quantile", argument, label)
    if name in model.names:
        return Term("parameter", name, label)
    if name == "mean":
        return Term("mean", None, label)
    stem, _, number = name.rpartition("_")
    if stem in model.names and number.isdigit() and label is None:
        return Term("parameter", stem, number)
    known = ", ".join(model.names)
    raise DeriveError(f"the model has no parameter {name!r}. Use {known}, mean, quantile(p) or survival(t).")
