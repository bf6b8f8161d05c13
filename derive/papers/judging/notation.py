"""A derived formula in the language of claims files, with the paper's own names wherever they shorten it."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial

import sympy as sp
from sympy.printing.str import StrPrinter

from derive.papers.judging.identity import General
from derive.papers.language import syntax
from derive.papers.language.quantities import Kind
from derive.papers.routes.forms import Average
from derive.papers.writing.cases import FRACTION, numbered
from derive.papers.writing.totals import NotGeneralError, Total, size_symbol
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.nodes import Internal

# A definition that the printed formula does not use is tried only if it has at most so many operations.
_SHORT = 8


class _Product(Total):
    """Of the term over a group's failures."""


class _Name(Internal):
    """Prints as it stands."""


class Notation:
    def __init__(self, general: General) -> None:
        self._general, self._sizes = general, general.sizes
        self._case, self._definitions = general.sizes.case, general.comparison.claim.definitions

    def formula(self, form: sp.Expr) -> syntax.Formula:
        """Each definition in turn is solved for a total or a symbol, and is kept if the text shrinks."""
        form, meanings = _tidy(form), {name: _tidy(meaning) for name, meaning in self._meanings()}
        for name, meaning in list(meanings.items()):
            if meaning in self._names:
                self._names[meanings.pop(name)] = name.name
        while meanings:
            name = next(iter(meanings))
            changes = list(_solutions(name, meanings.pop(name), form))
            if not changes:
                continue
            # The paper's own letter wins a tie.
            options = [(_tidy(form.xreplace(change)), change) for change in changes] + [(form, {})]
            form, change = min(options, key=lambda option: len(self._text(option[0])))
            meanings |= {k: _tidy(m.xreplace(change)) for k, m in meanings.items() if m.has(*change)}
        for letter in "nr":
            sizes = [size_symbol(letter, group) for group in range(self._case.groups)]
            total = _Name(self._spelt(letter, 0), positive=True)
            pooled = _tidy(form.replace(lambda node: node.is_Add, partial(_pooled, sizes, total)))
            form = min(form, pooled, key=lambda option: len(self._text(option)))
        return syntax.parse(self._text(form))

    def _meanings(self) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        groups, sizes = range(1, self._case.groups + 1), self._sizes
        printed = self._general.comparison.claim.printed
        used = syntax.names_in([printed], self._definitions)
        for (name, count), (arguments, body) in self._definitions.items():
            words = {node.id for node in ast.walk(body) if isinstance(node, ast.Name)}
            is_far = name not in used and len(words & {key[0] for key in self._definitions}) > 2
            if is_far or count > 1 or "integral" in words or words & set(Kind):
                continue
            if count and (group := self._group_picked(body, arguments[0])) is not None:
                self._names[sizes.member(group)] = f"{name}[j]"
                continue
            indexed = [f"{name}(b)"] if arguments == ("b",) else [f"{name}[{group}]" for group in groups]
            for text in indexed if count else [name]:
                with suppress(DeriveError, NotGeneralError):
                    meaning = self._general.form(self._general.writer.write(syntax.parse(text)))
                    if name in used or sp.count_ops(meaning) <= _SHORT:
                        yield _Name(text, positive=meaning.is_positive), meaning

    def _group_picked(self, body: syntax.Formula, index: str) -> int | None:
        """For a definition such as y[i] = x[2, i]."""
        spellings = [f"{self._case.setting.x.name}[{g + 1}, {index}]" for g in range(self._case.groups)]
        return spellings.index(text) if (text := syntax.as_text(body)) in spellings else None

    def _spelt(self, letter: str, indices: int) -> str:
        """A built-in name, or its long form where the paper or the model has taken the letter."""
        is_taken = (letter, indices) in self._definitions or letter in self._case.model.names
        return {"n": "size", "r": "failures", "b": "fraction"}[letter] if is_taken else letter

    @cached_property
    def _names(self) -> dict[sp.Expr, str]:
        case, sizes, x = self._case, self._sizes, self._case.setting.x.name
        names = {FRACTION: self._spelt("b", 0)}
        for group in range(case.groups):
            at = group + 1
            names |= {size_symbol(letter, group): f"{self._spelt(letter, 1)}[{at}]" for letter in "nr"}
            names |= {numbered(s, group): f"{s.name}[{at}]" for s in case.model.symbols}
            names[numbered(FRACTION, group)] = f"{self._spelt('b', 1)}[{at}]"
            index = "j" if case.groups == 1 else f"{at}, j"
            names[sizes.member(group)] = f"{x}[{index}]"
            names |= {sizes.unit(group, j): f"{x}[{index[:-1]}{j + 1}]" for j in range(case.sizes[group])}
            count = names[size_symbol("r" if sizes.is_censored else "n", group)]
            for end, rank in (("min", "1"), ("max", count)) if not sizes.is_fixed else ():
                anywhere = f"{end}({x}[{index}] for j in 1..{count})"
                names[sizes.extreme(group, end)] = (
                    f"{x}[{index[:-1]}{rank}]" if sizes.is_censored else anywhere
                )
        return names

    def _text(self, form: sp.Expr) -> str:
        counts = [self._sizes.failures(group) for group in range(self._case.groups)]
        return str(_Printer(self._names, counts).doprint(form)).replace("**", "^")


class _Printer(StrPrinter):  # type: ignore[misc]
    def __init__(self, names: dict[sp.Expr, str], counts: list[sp.Expr]) -> None:
        super().__init__()
        self._names, self._counts = names, counts

    def _print(self, expression: sp.Expr, **settings: object) -> str:
        if isinstance(expression, sp.Symbol):
            return self._names.get(expression, str(expression.name))
        if isinstance(expression, Total):
            term, member = expression.args
            word = "prod" if isinstance(expression, _Product) else "sum"
            return f"{word}({self._print(term)} for j in 1..{self._print(self._counts[member.group])})"
        if isinstance(expression, sp.Integral):
            clauses = ("for {} in {}..{}".format(*map(self._print, limit)) for limit in expression.limits)
            return f"integral({self._print(expression.function)} {' '.join(clauses)})"
        if isinstance(expression, Average):
            return self._average(*expression.args)
        if isinstance(expression, sp.Min | sp.Max | sp.Abs):
            return f"{type(expression).__name__.lower()}({', '.join(map(self._print, expression.args))})"
        constants = {sp.oo: "inf", -sp.oo: "-inf", sp.E: "exp(1)", sp.EulerGamma: "(-digamma(1))"}
        return constants.get(expression) or str(super()._print(expression, **settings))

    def _average(self, term: sp.Expr, method: sp.Symbol, each: sp.Integer) -> str:
        names, clauses = dict(self._names), []
        for symbol in sorted(term.free_symbols, key=str):
            if found := re.fullmatch(r"(.*)_(\d+)_(\d+)", symbol.name):
                group = f"{found[2]}, " * (len(self._counts) > 1)
                names[symbol] = f"{found[1]}[{group}j{found[2]}{found[3]}]"
        for at, count in enumerate(self._counts, 1):
            starts = ["1", *(f"j{at}{rank} + 1" for rank in range(1, each))]
            clauses += [f"for j{at}{k} in {start}..{self._print(count)}" for k, start in enumerate(starts, 1)]
        inside, ranges = _Printer(names, self._counts).doprint(term), " ".join(clauses)
        if method.name == "geometric":
            return f"exp(mean(log({inside}) {ranges}))"
        return f"{'mean' if method.name == 'arithmetic' else 'median'}({inside} {ranges})"


def _pooled(sizes: list[sp.Symbol], total: sp.Symbol, part: sp.Expr) -> sp.Expr:
    """In the total of the sizes, if it depends on them through that alone."""
    if not all(map(part.has, sizes)):
        return part
    pooled = sp.expand_mul(part.xreplace({sizes[0]: total - sum(sizes[1:])}))
    return part if pooled.has(*sizes) else pooled


def _solutions(name: sp.Symbol, meaning: sp.Expr, form: sp.Expr) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Ways to bring the name into the form: for its whole meaning, or for a part in which that is linear."""
    if meaning.is_number or isinstance(meaning, _Name):
        return
    if form.has(meaning):
        yield {meaning: name}
    if isinstance(meaning, _Product) or all(isinstance(f, _Product) for f in sp.Mul.make_args(meaning)):
        parts = sp.Mul.make_args(meaning)
        yield {parts[0]: name / sp.Mul(*parts[1:])}
        return
    totals = meaning.atoms(Total)
    for part in sorted(totals or meaning.free_symbols, key=sp.default_sort_key):
        if form.has(part):
            unknown = sp.Dummy()
            line = meaning.xreplace({part: unknown})
            slope = sp.diff(line, unknown)
            if slope != 0 and not slope.has(unknown):
                yield {part: (name - line.xreplace({unknown: 0})) / slope}


def _tidy(form: sp.Expr) -> sp.Expr:
    """Sums in their shortest shape, one power of each base, and exp(c sum(log u)) as prod(u)^c."""
    if form.is_Atom or isinstance(form, Total):
        return form
    if isinstance(form, sp.exp):
        terms, powers = [], []
        for term in sp.Add.make_args(sp.expand(form.args[0], power_base=False, power_exp=False, log=False)):
            logs = [f for f in sp.Mul.make_args(term) if type(f) is Total and isinstance(f.args[0], sp.log)]
            if logs:
                powers.append(_Product(logs[0].args[0].args[0], logs[0].args[1]) ** (term / logs[0]))
            else:
                terms.append(term)
        rest = sp.exp(_tidy(sp.Add(*terms)))
        return _one_power_each(sp.Mul(*powers, rest)) if powers else rest
    form = form.func(*map(_tidy, form.args))
    if isinstance(form, sp.Add):
        whole = sp.expand(form, power_base=False, power_exp=False, log=False)
        return min(sp.factor_terms(whole), form, key=sp.count_ops)
    return _one_power_each(form) if isinstance(form, sp.Mul) else form


def _one_power_each(product: sp.Expr) -> sp.Expr:
    exponents: dict[sp.Expr, list[sp.Expr]] = {}
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        is_apart = all(part.is_positive for part in sp.Mul.make_args(base)[:-1])
        for part in sp.Mul.make_args(base) if is_apart else [base]:
            exponents.setdefault(part, []).append(exponent)
    return sp.Mul(
        *(base ** sp.factor_terms(sp.expand_mul(sp.Add(*parts))) for base, parts in exponents.items())
    )
