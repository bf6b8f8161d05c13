"""Name the repeated and the overlong subexpressions of a function, each just before its first use."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from derive.codegen.names import Namespace
from derive.codegen.printer import Printer
from derive.codegen.program import Statement
from derive.symbolic.expressions.nodes import Internal, in_order

# The longest term that is printed without naming a part of it.
_LONGEST = 80


def length(expression: sp.Expr) -> int:
    """As if every symbol of the derivation's own were a statistic, which is the longest way."""
    return len(Printer(frozenset(expression.atoms(Internal))).text(expression))


def share_subexpressions(
    statements: Sequence[Statement], results: Sequence[sp.Expr], names: Namespace, is_kept: bool
) -> tuple[tuple[Statement, ...], tuple[sp.Expr, ...]]:
    """Measuring lines is slow, so only a module that is kept, and may be read, has short ones."""
    formulas = [statement.source for statement in statements if isinstance(statement.source, sp.Expr)]
    pending, reduced = _repeated([*formulas, *results], names)
    done: list[Statement] = []

    def ready(formula: sp.Expr) -> sp.Expr:
        for symbol in in_order(formula.free_symbols & set(pending)):
            if symbol in pending:
                done.append(Statement(symbol, ready(pending.pop(symbol))))
        return _shorten(formula, done, names) if is_kept else formula

    remaining = iter(reduced)
    for statement in statements:
        is_formula = isinstance(statement.source, sp.Expr)
        done.append(replace(statement, source=ready(next(remaining))) if is_formula else statement)
    finished = tuple(map(ready, remaining))
    return tuple(done), finished


def _repeated(
    formulas: Sequence[sp.Expr], names: Namespace
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    """The subexpressions that are worth a name, and the formulas in terms of those names."""
    found, reduced = sp.cse(formulas, symbols=sp.numbered_symbols("shared_", cls=Internal, real=True))
    named: dict[sp.Symbol, sp.Expr] = {}
    replacements: dict[sp.Symbol, sp.Expr] = {}
    for placeholder, formula in found:
        formula = formula.xreplace(replacements)
        if formula.is_number or formula.as_coeff_Mul()[1].is_Symbol or (1 / formula).is_Symbol:
            replacements[placeholder] = formula
            continue
        is_log = isinstance(formula, sp.log) and formula.args[0].is_Symbol
        name = names.fresh(f"log_of_{formula.args[0]}") if is_log else names.fresh("part", numbered=True)
        replacements[placeholder] = Internal(name, real=True)
        named[replacements[placeholder]] = formula
    return named, [formula.xreplace(replacements) for formula in reduced]


def _shorten(formula: sp.Expr, done: list[Statement], names: Namespace) -> sp.Expr:
    terms = []
    for term in in_order(sp.Add.make_args(formula)):
        while length(term) > _LONGEST and (part := _longest_part(term)) is not None:
            source = _shorten(part, done, names)
            done.append(Statement(Internal(names.fresh("part", numbered=True), real=True), source))
            term = term.xreplace({part: done[-1].target})
        terms.append(term)
    return sp.Add(*terms)


def _longest_part(term: sp.Expr) -> sp.Expr | None:
    """What to name first: the longest argument, or the longest thing inside it if that is too long itself."""
    parts = [part for part in term.args if not part.is_Atom]
    if not parts:
        return None
    part = max(in_order(parts), key=length)
    inner = _longest_part(part) if length(part) > _LONGEST and not part.is_Add else None
    return part if inner is None else inner
