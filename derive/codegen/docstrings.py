"""What a generated function's docstring says: its formula as a paper prints it, and how it was found."""

from collections.abc import Mapping

import sympy as sp

from derive.symbolic.explicit import exponentiate
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.notation import as_text, conditions_text
from derive.symbolic.integrals.integration import LogValue

_OVER_GROUPS = sp.Function("product_over_groups")
_B = sp.Symbol("b", positive=True)
# The weighted counts of a group's failures, censored units and all units.
_COUNTS = {"count": "n", "censored_count": "n_censored", "all_count": "n_all"}


def written(expression: sp.Expr) -> str:
    return as_text(expression).replace("**", "^").replace("Integral(", "integral(")


def as_product(logarithm: sp.Expr) -> str:
    """The formula whose logarithm is given, with b n for the weighted count."""
    counts = {
        s: _B * nodes.Internal(_COUNTS[s.name], positive=True)
        for s in logarithm.atoms(nodes.Internal)
        if s.name in _COUNTS
    }
    weights = {s: _B for s in logarithm.atoms(nodes.Internal) if s.name.endswith("weight")}
    return written(exponentiate(_as_products(logarithm.xreplace(counts | weights))))


def _as_products(logarithm: sp.Expr) -> sp.Expr:
    """A sum of logarithms over the groups is the logarithm of a product."""
    return logarithm.replace(
        lambda node: isinstance(node, nodes.GroupTotal) and node.has(sp.log, sp.loggamma, nodes.LogIntegral),
        lambda node: sp.log(_OVER_GROUPS(exponentiate(node.args[0]))),
    )


def of_marginal(
    value: LogValue,
    separate: Mapping[sp.Symbol, sp.Expr],
    common: Mapping[sp.Symbol, sp.Expr],
    code: Mapping[sp.Symbol, sp.Symbol],
) -> list[str]:
    formula = as_product(value.log.xreplace(code))
    if not separate:
        return [f"L^b = {formula}"]
    own, shared = (", ".join(code[symbol].name for symbol in part) for part in (separate, common))
    subject = f"all groups, over {own} in each and a common {shared}" if common else f"one group, over {own}"
    prior = sp.Mul(*separate.values(), *common.values()).xreplace(code)
    rules = "; ".join(f"{code.get(step.variable, step.variable)} by {step.rule}" for step in value.steps)
    conditions = conditions_text([condition.xreplace(code) for condition in value.conditions])
    finite = f" Finite where {conditions}." if conditions else ""
    return [
        f"The marginal of {subject}, with the prior {written(prior)}. Removes {rules}.{finite}",
        f"m^b = {formula}",
    ]
