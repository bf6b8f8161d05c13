"""Rewrite an integrand in the logs of the distances to its range's ends, which quadrature knows exactly."""

from collections.abc import Mapping

import sympy as sp

from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.gaps import by_distance
from derive.symbolic.expressions.rewrites import stabilise


def near_end(
    body: sp.Expr,
    variable: sp.Symbol,
    side: int,
    end: sp.Expr,
    named: sp.Expr,
    log_gap: sp.Symbol,
    columns: Mapping[sp.Symbol, sp.Expr],
) -> dict[sp.Expr, sp.Expr]:
    """The ways in which the distance to an end is written, and the same from the quadrature's exact log."""
    gap = side * (variable - end)
    exact = {}
    if not end.has(nodes.Real):
        exact = by_distance(body, variable, side, end, log_gap, columns)
    elif named.is_Symbol:
        exact = by_distance(body, variable, side, named, log_gap, columns)
    exact[stabilise(sp.log(gap))] = log_gap
    if isinstance(end, nodes.GroupMinimum | nodes.GroupMaximum):
        end, gap = end.args[0], side * (variable - end.args[0])
        whole = sp.exp(log_gap) + nodes.Margin(*(named, end)[::side])
    else:
        whole = sp.exp(log_gap)
    if gap.is_Add:
        exact |= {gap: whole, -gap: -whole}
    if side < 0 and end.is_Symbol:
        exact[fn.LogRatio(end, variable)] = fn.Log1p(whole / variable)
    return exact


def apart_from_inner(variable: sp.Symbol, body: sp.Expr) -> sp.Expr:
    """Split log(v/w) where w is integrated further in: each log is then exact, even past overflow."""
    pairs = [{variable, inner.variable} for inner in body.atoms(nodes.LogIntegral)]
    apart = {}
    for product in body.atoms(sp.Mul):
        rest, ratio = nodes.split_off(product, fn.LogRatio)
        if set(ratio.args) in pairs:
            apart[product] = rest * sp.log(ratio.args[0]) - rest * sp.log(ratio.args[1])
    return body.xreplace(apart)


def outside_tables(node: sp.Expr, replacements: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Replace, except inside a table, which is a function of its variable alone."""
    tables = {table: table for table in node.atoms(nodes.Tabulated)}
    return node.xreplace({**replacements, **tables})
