"""What to say of a formula that is wrong: the right one, and the factor between them where it is simple."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
import sympy as sp

from derive.papers.judging.comparison import Comparison
from derive.papers.judging.domain import Domain
from derive.papers.judging.evidence import place
from derive.papers.judging.identity import General
from derive.papers.judging.notation import Notation
from derive.papers.language import syntax
from derive.papers.language.latex import as_latex
from derive.papers.writing.totals import NotGeneralError
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.deadline import deadline

# For algebra that only improves what is said, and changes no verdict.
ALGEBRA_SECONDS = 10.0
_MOST_FACTORS = 12
_MOST_CHANGES = 6
# The longest factor, in characters, that tells a reader more than the derived form does.
_SIMPLE = 90


@dataclass(frozen=True)
class Shown:
    text: str = ""
    latex: str = ""

    @classmethod
    def of_formula(cls, formula: syntax.Formula) -> "Shown":
        return cls(syntax.as_text(formula), as_latex(formula))


@dataclass(frozen=True)
class Correction:
    derived: Shown
    factor: Shown = Shown()
    note: str = ""


def correct(domain: Domain, wrong: Comparison) -> Correction:
    if not wrong.case.is_example:
        misplaced = _misplaced_factors([*domain.checked, wrong])
        # The formula may hold a second mistake, which shows only elsewhere.
        if misplaced and not Domain(replace(wrong.claim, printed=misplaced[0]), wrong.quick).counterexample():
            return Correction(Shown.of_formula(misplaced[0]), Shown.of_formula(misplaced[1]))
        with suppress(NotGeneralError, DeriveError), deadline(wrong.claim.place, ALGEBRA_SECONDS):
            return _in_general(domain, wrong)
    value = wrong.as_text(wrong.values(wrong.subject)[0], 10)
    return Correction(Shown(f"{value} {place(wrong)}", value))


def _in_general(domain: Domain, wrong: Comparison) -> Correction:
    general, printed = General(wrong, domain.is_tied), wrong.claim.printed
    assert printed is not None
    notation, factor = Notation(general), Shown()
    forms = [notation.formula(general.derived)]
    with suppress(DeriveError):
        if general.quotient is not None:
            quotient = notation.formula(
                min(general.quotient, sp.gammasimp(general.quotient), key=sp.count_ops)
            )
            if len(syntax.as_text(quotient)) <= _SIMPLE:
                factor = Shown.of_formula(quotient)
                forms.append(syntax.quotient(printed, quotient))
    derived = min(map(Shown.of_formula, forms), key=lambda shown: len(shown.text))
    is_grouping = wrong.case.setting.question.kind == "partitions"
    has_others = is_grouping or wrong.claim.any_groups or len(wrong.claim.group_counts) > 1
    has_others &= derived.text.isdigit() or re.search(r"\[\d", derived.text + factor.text) is not None
    note = f"The derived form is for {'that grouping' if is_grouping else f'K = {wrong.case.groups}'}."
    return Correction(derived, factor, note if has_others else "")


def _misplaced_factors(tried: Sequence[Comparison]) -> tuple[syntax.Formula, syntax.Formula] | None:
    """The formula mended in its own notation, and the factor, if some factors are upside down or too many."""
    formula = tried[0].claim.printed
    assert formula is not None
    parts = syntax.factors(formula)
    if not 1 < len(parts) <= _MOST_FACTORS or len(tried) < 3:
        return None
    try:
        logs = np.array([[power * _log(c, c.writer.write(part)) for part, power in parts] for c in tried])
        excess = np.array([_log(c, c.printed) - _log(c, c.subject) for c in tried])
    except DeriveError:
        return None
    if not (np.isfinite(logs).all() and np.isfinite(excess).all()):
        return None
    # A factor that is nearly 1 must not fit by being small.
    slack = min(1e-8, abs(excess).max() / 1000)
    for count in range(1, min(_MOST_CHANGES, len(parts)) + 1):
        # 1 takes a factor out, and 2 turns it over.
        times = np.array(list(product((2, 1), repeat=count)))
        for chosen in combinations(range(len(parts)), count):
            fits = (abs(times @ logs[:, chosen].T - excess) < slack).all(axis=1)
            if fits.any():
                change = dict(zip(chosen, times[fits.argmax()].tolist(), strict=True))
                mended = [(part, power * (1 - change.get(at, 0))) for at, (part, power) in enumerate(parts)]
                factor = [(parts[at][0], parts[at][1] * k) for at, k in change.items()]
                return syntax.product(mended), syntax.product(factor)
    return None


def _log(comparison: Comparison, expression: sp.Expr) -> float:
    value = comparison.screened(expression)
    return float(comparison.routes.numerics.context.log(value)) if value > 0 else math.nan
