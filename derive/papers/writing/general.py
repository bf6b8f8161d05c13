"""A claim's formula with the sample sizes left as symbols. No branch is settled, and no sum written out."""

import ast
from collections.abc import Sequence
from functools import partial

import sympy as sp

from derive.papers.language.syntax import Definitions, Formula, ends, reference
from derive.papers.writing import vocabulary
from derive.papers.writing.totals import Member, NotGeneralError, Sizes
from derive.papers.writing.writer import Scope, Writer
from derive.symbolic.expressions.nodes import Internal


class _Index(Internal):
    """Of a sum over a group. It may only pick that group's observation."""


class GeneralWriter(Writer):
    def __init__(self, sizes: Sizes, definitions: Definitions, free: Scope) -> None:
        super().__init__(sizes.case, definitions, free)
        self._sizes = sizes
        # For each open index: its group, and the observation that it picks.
        self._picked: dict[sp.Expr, tuple[int, sp.Expr]] = {}

    def _built_in(self, name: str, indices: Sequence[sp.Expr]) -> sp.Expr | None:
        case, sizes = self._case, self._sizes
        match vocabulary.long_name(case, name), indices:
            case "size" | "failures" as word, [] | [_]:
                count = sizes.size if word == "size" else sizes.failures
                return sp.Add(*map(count, [self._group(*indices)] if indices else range(case.groups)))
            case "observation", [at] if case.groups == 1:
                return self._observation(0, at)
            case "observation", [group, at]:
                return self._observation(self._group(group), at)
        return super()._built_in(name, indices)

    def _group(self, index: sp.Expr) -> int:
        if not index.is_Integer:
            raise NotGeneralError
        return vocabulary.position(index, self._case.groups, "groups")

    def _observation(self, group: int, at: sp.Expr) -> sp.Expr:
        sizes = self._sizes
        if at in self._picked and self._picked[at][0] == group:
            return self._picked[at][1]
        if sizes.is_fixed:
            return sizes.unit(group, vocabulary.position(at, self._case.sizes[group], "observations"))
        if sizes.is_censored and at in (1, sizes.failures(group)):
            return sizes.extreme(group, "min" if at == 1 else "max")
        raise NotGeneralError

    def _loop(self, name: str, body: Formula, clauses: Sequence[ast.comprehension], scope: Scope) -> sp.Expr:
        if self._sizes.is_fixed or not clauses:
            return super()._loop(name, body, clauses, scope) if clauses else self._value(body, scope)
        if name == "mean":
            return self._loop("sum", body, clauses, scope) / self._loop("sum", ast.Name("1"), clauses, scope)
        index, span = reference(clauses[0].target)[0], ends(clauses[0].iter)

        def term(value: sp.Expr) -> sp.Expr:
            return self._loop(name, body, clauses[1:], {**scope, index: value})

        limits = [self._value(end, scope) for end in span or ()]
        if all(limit.is_Integer for limit in limits):
            return self._reduce(name, list(map(term, self._members(clauses[0].iter, scope) or ())))
        sizes = self._sizes
        for group in range(self._case.groups):
            if limits[0] == 1 and limits[1] in (sizes.failures(group), sizes.size(group)):
                member = sizes.member(group, len(self._picked) + 1)
                over = partial(self._over_group, name, member, limits[1] - sizes.failures(group))
                mark = _Index(member.name)
                self._picked[mark] = (group, member)
                try:
                    return over(term(mark), mark)
                finally:
                    del self._picked[mark]
        raise NotGeneralError

    def _over_group(
        self, name: str, member: Member, censored: sp.Expr, term: sp.Expr, mark: _Index
    ) -> sp.Expr:
        """A censored unit that the range takes in has the value of the last failure."""
        sizes = self._sizes
        if name in ("min", "max") and term == member:
            return sizes.extreme(member.group, name)
        if name not in ("sum", "prod") or term.has(mark):
            raise NotGeneralError
        last = term.xreplace({member: sizes.extreme(member.group, "max")})
        if name == "sum":
            return sizes.total(term, member) + censored * last
        return sizes.product(term, member) * last**censored

    def _choose(self, name: str, terms: Sequence[sp.Expr], node: Formula | None) -> sp.Expr:
        if name == "median":
            raise NotGeneralError
        try:
            return (sp.Min if name == "min" else sp.Max)(*terms)
        except ValueError:
            # SymPy cannot tell that the terms are real.
            raise NotGeneralError from None
