"""From a sum of logarithms to a product of powers."""

from collections.abc import Iterator
from itertools import permutations

import sympy as sp

from derive.notation.operators import Over, ProductOver, SumOver
from derive.symbolic.expressions.nodes import in_order

_LOGARITHMS = (sp.log, sp.loggamma)


def terms(expression: sp.Expr) -> list[sp.Expr]:
    """Products are multiplied out, but not powers, nor the arguments of functions."""
    if expression.is_Add:
        return [term for part in expression.args for term in terms(part)]
    found = [sp.S.One]
    for factor in sp.Mul.make_args(expression):
        found = [left * right for left in found for right in (terms(factor) if factor.is_Add else [factor])]
    return found


def flat(expression: sp.Expr) -> sp.Expr:
    return sp.Add(*terms(expression))


def tidy(expression: sp.Expr) -> sp.Expr:
    """With what cancels gone, and common factors outside."""
    opened = flat(expression)
    if not opened.is_Add:
        return opened
    # factor_terms would also rearrange what stands inside functions and powers.
    kept = {node: sp.Dummy() for node in in_order(opened.atoms(sp.Function, sp.Pow)) if _is_compound(node)}
    found = sp.factor_terms(opened.xreplace(kept)).xreplace({new: old for old, new in kept.items()})
    sign, rest = found.as_coeff_Mul()
    return opened if sign == -1 and rest.is_Add else found


def _is_compound(node: sp.Expr) -> bool:
    return not (node.is_Pow and node.base.is_Atom and node.exp.is_Integer)


def exponentiate(logarithm: sp.Expr) -> sp.Expr:
    powers: dict[sp.Expr, sp.Expr] = {}
    sums: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    rest = sp.S.Zero
    for term in in_order(sp.Add.make_args(flat(logarithm))):
        factors = sp.Mul.make_args(term)
        inner = [f for f in factors if isinstance(f, SumOver) and _holds_logarithm(f.args[0])]
        logs = in_order(factor for factor in factors if isinstance(factor, _LOGARITHMS))
        if logs:
            chosen = max(logs, key=sp.count_ops)
            inside = sp.gamma(chosen.args[0]) if isinstance(chosen, sp.loggamma) else chosen.args[0]
            for base, power in _bases(inside, term / chosen):
                if isinstance(base, sp.exp):
                    rest += base.args[0] * power
                else:
                    powers[base] = powers.get(base, 0) + power
        elif inner:
            body, *limits = inner[0].args
            sums[tuple(limits)] = sums.get(tuple(limits), 0) + body * (term / inner[0])
        else:
            rest += term
    products = [ProductOver(exponentiate(body), *limits) for limits, body in sums.items() if flat(body) != 0]
    return sp.Mul(*_grouped(powers), *products, sp.exp(tidy(rest)))


def _holds_logarithm(body: sp.Expr) -> bool:
    factors = (factor for term in terms(body) for factor in sp.Mul.make_args(term))
    return any(
        isinstance(factor, _LOGARITHMS) or (isinstance(factor, SumOver) and _holds_logarithm(factor.args[0]))
        for factor in factors
    )


def _bases(inside: sp.Expr, power: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """A factor is parted from the others where it is positive, or where the power is whole."""
    unsure = sp.S.One
    for factor in sp.Mul.make_args(_tidy_factors(inside)):
        base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)
        if factor.is_Rational and factor > 0:
            yield from (
                (sp.Integer(p), times * power) for p, times in sp.factorrat(factor, limit=100).items()
            )
        elif base.is_positive or (power.is_Integer and exponent.is_Integer):
            yield base, exponent * power
        else:
            unsure *= factor
    if unsure != 1:
        yield unsure, power


def _tidy_factors(product: sp.Expr) -> sp.Expr:
    if not product.is_Mul:
        return tidy(product)
    return sp.Mul(*(part for f in product.args for part in sp.Mul.make_args(tidy(f))), evaluate=False)


def _merged(powers: dict[sp.Expr, sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """(A - B)^p for A^p (1 - B/A)^p, where A is a function's value."""
    for factor, total in permutations(powers, 2):
        divides = isinstance(factor, sp.Function) and total.is_Add and total.has(1 / factor)
        if divides and powers[factor] == powers[total] and flat(factor * total) not in powers:
            others = {base: power for base, power in powers.items() if base not in (factor, total)}
            return others | {flat(factor * total): powers[total]}
    return powers


def _grouped(powers: dict[sp.Expr, sp.Expr]) -> Iterator[sp.Expr]:
    """Letters that have the same symbolic power share it, as in (2 pi)^(-n/2)."""
    by_power: dict[sp.Expr, list[sp.Expr]] = {}
    for base, exponent in _merged({base: tidy(power) for base, power in powers.items()}).items():
        if exponent.is_number or not base.is_positive or base.has(Over, sp.gamma):
            yield base**exponent
        else:
            by_power.setdefault(exponent, []).append(base)
    for exponent, bases in by_power.items():
        yield sp.Mul(*bases) ** exponent
