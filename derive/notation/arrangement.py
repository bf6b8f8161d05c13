"""The order of a formula's terms and factors, which the text and the LaTeX share."""

from dataclasses import dataclass

import sympy as sp

from derive.notation.operators import IntegralOver, Letter, Over


@dataclass(frozen=True)
class Quotient:
    """A product as it is written: a sign, a fraction, and then the factors that are too large for it."""

    negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]
    after: list[sp.Expr]


def signed_terms(total: sp.Expr) -> list[tuple[bool, sp.Expr]]:
    """Whether each term is subtracted, and its size. Those that are added come first."""
    terms = sorted(total.args, key=lambda term: (term.is_number, term.has(Over), sp.default_sort_key(term)))
    if terms[-1] == 1 and terms[0].has(sp.exp, sp.Pow):
        terms.insert(0, terms.pop())
    signed = [(True, _negated(term)) if is_negative(term) else (False, term) for term in terms]
    return sorted(signed, key=lambda item: item[0])


def is_negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def _negated(term: sp.Expr) -> sp.Expr:
    coefficient, rest = term.as_coeff_Mul()
    if coefficient == -1 or rest == 1:
        return rest if coefficient == -1 else -coefficient
    return sp.Mul(-coefficient, *sp.Mul.make_args(rest), evaluate=False)


def is_quotient(expression: sp.Expr) -> bool:
    if expression.is_Number:
        return bool(expression.is_extended_negative or (expression.is_Rational and expression.q != 1))
    return bool(expression.is_Mul or (expression.is_Pow and _is_reciprocal(expression)))


def _is_reciprocal(power: sp.Expr) -> bool:
    return bool(power.exp.is_Rational and power.exp < 0)


def quotient(product: sp.Expr) -> Quotient:
    coefficient, rest = product.as_coeff_Mul()
    coefficient, rest, roots = _numerical_roots(coefficient, rest)
    top, bottom = abs(coefficient).as_numer_denom()
    above, below, after = [top] * (top != 1), [bottom] * (bottom != 1), []
    for side, inside in zip((above, below), roots, strict=True):
        side += [sp.Pow(inside, sp.S.Half, evaluate=False)] * (inside != 1)
    for factor in sorted(sp.Mul.make_args(rest), key=_position) if rest != 1 else ():
        if factor.is_Pow and _is_reciprocal(factor):
            below.append(
                factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
            )
        elif _is_large(factor):
            after.append(factor)
        else:
            above.append(factor)
    return Quotient(bool(coefficient.is_extended_negative), above, below, after)


def _numerical_roots(coefficient: sp.Expr, rest: sp.Expr) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]]:
    """Gather constants' square roots above the line and below: 1/sqrt(2 pi) for sqrt(2)/(2 sqrt(pi))."""
    insides, others = [sp.S.One, sp.S.One], []
    for factor in sp.Mul.make_args(rest):
        if not (factor.is_Pow and abs(factor.exp) == sp.S.Half and factor.base.is_Atom and factor.is_number):
            others.append(factor)
        elif factor.base.is_Integer and factor.exp > 0 and coefficient.q % factor.base == 0:
            coefficient, insides[1] = coefficient * factor.base, insides[1] * factor.base
        else:
            insides[bool(factor.exp < 0)] *= factor.base
    return coefficient, sp.Mul(*others, evaluate=False), insides


def _is_large(factor: sp.Expr) -> bool:
    base = factor.base if factor.is_Pow else factor
    nested = any(map(_is_reciprocal, base.atoms(sp.Pow)))
    return bool(factor.has(Over, sp.exp) or (not base.is_Atom and (nested or sp.count_ops(factor) > 7)))


def _position(factor: sp.Expr) -> tuple[object, ...]:
    base = factor.base if factor.is_Pow else factor
    kinds = (
        isinstance(factor, IntegralOver),
        isinstance(factor, Over),
        isinstance(factor, sp.exp),
        not base.is_number,
        not base.is_Atom,
        not isinstance(base, Letter),
    )
    # A bar belongs to its letter, so b n xbar comes out in that order; a capital follows the small letters.
    name = base.name.swapcase().replace("_", "") if base.is_Symbol else ""
    return *kinds, name, sp.default_sort_key(factor)


def common_denominator(expression: sp.Expr) -> sp.Expr:
    """(b n - 1)/2 for b n/2 - 1/2, which is how SymPy keeps it."""
    if expression.is_Add and all(term.as_coeff_Mul()[0].q > 1 for term in expression.args):
        content, primitive = expression.primitive()
        return sp.Mul(content, primitive, evaluate=False)
    return expression
