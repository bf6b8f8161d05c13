"""What to say of a formula that is wrong: the right one, and the factor between them where it is simple."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import sympy as sp

from derive.papers.judging.comparison import Comparison
from derive.papers.language import syntax
from derive.papers.language.latex import as_latex
from derive.papers.routes.cases import FRACTION
from derive.runtime.base.errors import DeriveError

_MOST_FACTORS = 12
_MOST_CHANGES = 6
_SIMPLE = 14


@dataclass(frozen=True)
class Shown:
    text: str = ""
    latex: str = ""

    @classmethod
    def of_formula(cls, formula: syntax.Formula) -> "Shown":
        return cls(syntax.as_text(formula), as_latex(formula))

    @classmethod
    def of_expression(cls, expression: sp.Expr) -> "Shown":
        names = {
            s: as_latex(syntax.parse(s.name)) for s in expression.atoms(sp.Symbol) if s.name.startswith("lam")
        }
        return cls(sp.sstr(expression).replace("**", "^"), sp.latex(expression, symbol_names=names))


@dataclass(frozen=True)
class Correction:
    derived: Shown
    factor: Shown
    note: str


def correct(tried: Sequence[Comparison], wrong: Comparison) -> Correction:
    context = wrong.routes.numerics.context
    printed, right = wrong.values(wrong.printed)[0], wrong.values(wrong.subject)[0]
    where = "On the example's data," if wrong.case.is_example else f"At a seeded point {wrong.place},"
    if wrong.is_proportional and wrong.value(wrong.printed) == 0:
        evidence = f"{where} it is zero."
    elif not context.isfinite(printed):
        evidence = f"{where} it diverges or has no real value."
    elif wrong.is_proportional and printed * right < 0:
        evidence = f"{where} it has the wrong sign."
    elif wrong.is_proportional:
        evidence = f"{where} its ratio to the derived form changes with the parameters."
    else:
        evidence = f"{where} it gives {wrong.as_text(printed, 6)} in place of {wrong.as_text(right, 6)}."
    if misplaced := _misplaced_factors(tried):
        return Correction(Shown.of_formula(misplaced[0]), Shown.of_formula(misplaced[1]), evidence)
    factor, note = _simple_factor(tried, wrong)
    return Correction(derived_form(wrong), factor, " ".join(filter(None, (evidence, note))))


def derived_form(comparison: Comparison) -> Shown:
    form = comparison.form(comparison.subject, any_size=not comparison.claim.training)
    if form is not None:
        return Shown.of_expression(_merged_powers(form))
    value = comparison.as_text(comparison.values(comparison.subject)[0], 10)
    return Shown(f"{value} {comparison.place}", value)


def _merged_powers(form: sp.Expr) -> sp.Expr:
    """One power of each base. What the terms of a base share comes out first, so that more bases match."""
    exponents: dict[sp.Expr, list[sp.Expr]] = {}
    for factor in sp.Mul.make_args(form):
        base, exponent = factor.as_base_exp()
        terms = [sp.Mul.make_args(term) for term in sp.Add.make_args(base)]
        if all(FRACTION in term for term in terms):
            exponents.setdefault(FRACTION, []).append(exponent)
            base = sp.Add(*(term / FRACTION for term in sp.Add.make_args(base)))
        exponents.setdefault(base, []).append(exponent)
    merged = sp.Mul(*(base ** sp.factor(sp.Add(*parts)) for base, parts in exponents.items()))
    return min(form, merged, key=sp.count_ops)


def _simple_factor(tried: Sequence[Comparison], wrong: Comparison) -> tuple[Shown, str]:
    quotient = wrong.quotient
    if quotient is None or sp.count_ops(quotient) > _SIMPLE:
        return Shown(), ""
    is_general = all(other.quotient == quotient for other in tried)
    return Shown.of_expression(quotient), "" if is_general else "The factor is for that point."


def _misplaced_factors(tried: Sequence[Comparison]) -> tuple[syntax.Formula, syntax.Formula] | None:
    """The formula mended in its own notation, and the factor, if some factors are upside down or too many."""
    formula = tried[0].claim.printed
    assert formula is not None
    parts = syntax.factors(formula)
    if not 1 < len(parts) <= _MOST_FACTORS or len(tried) < 3:
        return None
    try:
        logs = np.array([[power * _log(c, c.write(part)) for part, power in parts] for c in tried])
        excess = np.array([_log(c, c.printed) - _log(c, c.subject) for c in tried])
    except DeriveError:
        return None
    if not (np.isfinite(logs).all() and np.isfinite(excess).all()):
        return None
    for count in range(1, min(_MOST_CHANGES, len(parts)) + 1):
        # 1 takes a factor out, and 2 turns it over.
        times = np.array(list(product((2, 1), repeat=count)))
        for chosen in combinations(range(len(parts)), count):
            fits = (abs(times @ logs[:, chosen].T - excess) < 1e-8).all(axis=1)
            if fits.any():
                change = dict(zip(chosen, times[fits.argmax()].tolist(), strict=True))
                mended = [(part, power * (1 - change.get(at, 0))) for at, (part, power) in enumerate(parts)]
                factor = [(parts[at][0], parts[at][1] * k) for at, k in change.items()]
                return syntax.product(mended), syntax.product(factor)
    return None


def _log(comparison: Comparison, expression: sp.Expr) -> float:
    value = comparison.values(expression)[0]
    return float(comparison.routes.numerics.context.log(value)) if value > 0 else math.nan
