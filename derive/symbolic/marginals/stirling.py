"""Take the parts that cancel out of a quotient of gamma functions, before any of them is rounded.

Removing the scale of a gamma kernel leaves Gamma(n k)/Gamma(k)^n (prod x/(sum x)^n)^k in its shape k. Each
factor grows as k^k, and the whole only as k^((n - 1)/2) exp(-k gap), so close values, whose k is large,
would lose as many digits as k has. With loggamma(z) = z log z - z - log_mode_height(z), and the log of the
total written through the gap, the large parts cancel exactly.
"""

import sympy as sp

from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.functions import LogModeHeight
from derive.symbolic.expressions.nodes import depends, split
from derive.symbolic.marginals.likelihood import Likelihood


def without_cancelling_gammas(expression: sp.Expr, likelihood: Likelihood) -> sp.Expr:
    """An integral is left as it is unless every k log k goes."""
    statistics = [statistic.symbol for statistic in likelihood.statistics]

    def rewritten(integral: nodes.LogIntegral) -> sp.Expr:
        (body,), k = integral.bodies, integral.variable
        gammas = [node for node in body.atoms(sp.loggamma) if not depends(node.args[0] / k, k)]
        if (
            len(gammas) < 2
            or body.has(nodes.Given, nodes.LogIntegral)
            or not body.has(*likelihood.log_totals)
        ):
            return integral
        parts = {
            g: g.args[0] * (sp.log(g.args[0] / k) + sp.log(k) - 1) - LogModeHeight(g.args[0]) for g in gammas
        }
        body = _linear(body.xreplace({**parts, **likelihood.log_totals}), statistics)
        grows = any(split(term, k)[1] == k * sp.log(k) for term in sp.Add.make_args(body))
        return integral if grows else nodes.LogIntegral(k, *integral.limits, body)

    if not likelihood.log_totals:
        return expression
    return expression.replace(lambda node: type(node) is nodes.LogIntegral, rewritten)


def _linear(expression: sp.Expr, statistics: list[sp.Symbol]) -> sp.Expr:
    """Multiplied out, with each sum over groups taken term by term, so that like terms meet."""

    def term_by_term(inside: sp.Expr) -> sp.Expr:
        terms = (split(term, *statistics) for term in sp.Add.make_args(sp.expand_mul(inside)))
        return sp.Add(*(outside * nodes.GroupTotal(own) for outside, own in terms if outside))

    # A table's body is none of this function's business.
    tables = {table: sp.Dummy(real=True) for table in expression.atoms(nodes.Tabulated)}
    found = sp.expand_mul(expression.xreplace(tables).replace(nodes.GroupTotal, term_by_term))
    return found.xreplace({dummy: table for table, dummy in tables.items()})
