"""A claim's formula, written out for one case: sums become terms, and definitions are put in."""

import ast
import difflib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from derive.models.parser import OPERATORS
from derive.papers.language.quantities import NEED_NO_QUESTION, Kind, Quantity, all_common
from derive.papers.language.syntax import Definitions, Formula, ends, is_number, reference
from derive.papers.numerics.numeric import Real
from derive.papers.writing import vocabulary
from derive.papers.writing.cases import Case
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.question import Hypothesis
from derive.symbolic.expressions.nodes import Internal

Scope: TypeAlias = Mapping[str, sp.Expr]
MOST_STEPS = 300_000
_MOST_DEFINITIONS_DEEP = 20
_KINDS = frozenset(Kind)
# A min or max of more terms than this runs over the data, and is no branch.
_MOST_ALTERNATIVES = 6
_LARGEST = 20_000
_LOOPS = ("sum", "prod", "mean", "median", "min", "max", "integral")
_RELATIONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge, ast.Eq: sp.Eq, ast.NotEq: sp.Ne}


class TooLongError(DeriveError):
    pass


class Writer:
    """`numeric` evaluates an expression at the case's point; min, max and median choose by it."""

    def __init__(
        self,
        case: Case,
        definitions: Definitions,
        free: Scope,
        numeric: Callable[[Case, sp.Expr], Real] | None = None,
        most_steps: int = MOST_STEPS,
    ) -> None:
        self._case, self._definitions, self._free, self._numeric = case, definitions, free, numeric
        self._most_steps = most_steps
        # Which way each min, max, abs and condition went: its place in the formula, and signs of differences.
        self.branches: set[tuple[int, tuple[int, ...]]] = set()
        self.has_fraction = False
        self.steps, self._open = 0, list[str]()
        # Variables of integration that are not parameters. Unlike indices, definitions can see them.
        self._variables: dict[tuple[str, tuple[sp.Expr, ...]], sp.Symbol] = {}
        self._hypothesis: Hypothesis = case.hypotheses[case.largest if len(case.setting.families) == 1 else 0]
        self._written: dict[object, sp.Expr] = {}
        self.quantities: dict[sp.Symbol, Quantity] = {}

    @property
    def case(self) -> Case:
        return self._case

    @property
    def hypothesis(self) -> Hypothesis:
        return self._hypothesis

    def subject(self, formula: Formula) -> sp.Expr:
        """The quantity of a claim. Parameters then mean what they do under the hypothesis that it names."""
        expression, found = self.write(formula), self.quantities.values()
        named = {at for quantity in found for at in quantity.hypotheses}
        if len(named) == 1:
            self.assume(named.pop())
        elif any(quantity.kind in NEED_NO_QUESTION for quantity in found):
            self._hypothesis = all_common(self._case.model.names)
        self._written.clear()
        return expression

    def assume(self, hypothesis: int) -> None:
        self._case, self._hypothesis = self._case.under(hypothesis), self._case.hypotheses[hypothesis]

    def write(self, formula: Formula) -> sp.Expr:
        return self._value(formula, {})

    def relations(self, condition: Formula) -> Iterator[tuple[type, sp.Expr]]:
        """What a condition asks for: kinds of relation, each between a difference and zero."""
        chain, clauses = (
            (condition.elt, condition.generators)
            if isinstance(condition, ast.GeneratorExp)
            else (condition, [])
        )
        assert isinstance(chain, ast.Compare)
        for scope in self._scopes(clauses, {}):
            sides = [self._value(side, scope) for side in (chain.left, *chain.comparators)]
            for left, sign, right in zip(sides, chain.ops, sides[1:], strict=False):
                self._note(sign, [left, right])
                yield _RELATIONS[type(sign)], left - right

    def _value(self, node: Formula, scope: Scope) -> sp.Expr:
        value = self._any(node, scope)
        if isinstance(value, sp.Tuple):
            raise DeriveError("a block is a set of groups. Use it as in sum(n[i] for i in block[1, k]).")
        return value

    def _any(self, node: Formula, scope: Scope) -> sp.Expr:
        self.steps += 1
        if self.steps > self._most_steps:
            raise TooLongError(f"written out, it has more than {MOST_STEPS:,} parts. Shorten its sums.")
        match node:
            case ast.UnaryOp():
                return self._value(node.operand, scope) * (-1 if isinstance(node.op, ast.USub) else 1)
            case ast.BinOp(op=ast.BitOr()):
                raise DeriveError("a range such as 1..n belongs after `for ... in`.")
            case ast.BinOp():
                return _combine(node.op, self._value(node.left, scope), self._value(node.right, scope))
            case ast.Call(func=ast.Name() as name, args=[ast.GeneratorExp() as loop]):
                if name.id not in _LOOPS:
                    raise DeriveError(f"`for` goes inside one of {', '.join(_LOOPS)}; not inside {name.id}.")
                if name.id == "integral":
                    return self._integral(loop, scope)
                return self._loop(name.id, loop.elt, loop.generators, scope)
        return self._reference(node, scope)

    def _loop(self, name: str, body: Formula, clauses: Sequence[ast.comprehension], scope: Scope) -> sp.Expr:
        return self._reduce(name, [self._value(body, inner) for inner in self._scopes(clauses, scope)], body)

    def _reference(self, node: Formula, scope: Scope) -> sp.Expr:
        name, arguments = reference(node)
        if is_number(name):
            if arguments or abs(Decimal(name).adjusted()) > 300:
                raise DeriveError(f"{name} is not a usable number. For a product write {name}*(...).")
            return _number(name)
        if not arguments and (name in scope or name in self._free):
            return scope[name] if name in scope else self._free[name]
        is_own = (name, len(arguments)) in self._definitions or name in self._case.model.names
        if name in _KINDS and not is_own:
            found = vocabulary.quantity(self._case, Kind(name), arguments, lambda a: self._value(a, scope))
            self.has_fraction |= found.has_fraction
            return self._stand_in(found)
        values = tuple(self._value(argument, scope) for argument in arguments)
        if (name, values) in self._variables:
            return self._variables[name, values]
        if (name, len(values)) in self._definitions:
            return self._defined(name, values)
        if isinstance(node, ast.Call) and name in ("min", "max"):
            return self._reduce(name, values, node)
        if isinstance(node, ast.Call) and name in vocabulary.CALLABLE:
            value = _call(name, values)
            if name.lower() in ("abs", "sign"):
                self._note(node, [values[0], sp.S.Zero])
            return value
        if name in self._case.model.names:
            value = vocabulary.parameter(self._case, self._hypothesis, name, values)
            if value is None:
                raise DeriveError(
                    f"{name} has a value for each group under this hypothesis. Write {name}[i]."
                )
            return value
        value = self._built_in(name, values)
        if value is None:
            raise self._unknown(name, len(values))
        return value

    def _built_in(self, name: str, indices: Sequence[sp.Expr]) -> sp.Expr | None:
        value = vocabulary.built_in(self._case, name, indices)
        self.has_fraction |= vocabulary.long_name(self._case, name) == "fraction"
        return value

    def _stand_in(self, quantity: Quantity) -> sp.Expr:
        if quantity.kind is Kind.HYPOTHESES and self.quantities:
            # As a limit of a sum in the printed formula, it must be a plain number.
            return sp.Integer(len(self._case.hypotheses))
        symbol = Internal(f"{quantity}[{quantity.group + 1}]", real=True)
        self.quantities[symbol] = quantity
        return symbol

    def _defined(self, name: str, values: Sequence[sp.Expr]) -> sp.Expr:
        if len(self._open) > _MOST_DEFINITIONS_DEEP:
            raise DeriveError(f"{name} is defined in terms of itself. Give one of the two another name.")
        names, formula = self._definitions[name, len(values)]
        key = (name, tuple(values), tuple(self._variables.values()))
        if key not in self._written:
            self._open.append(name)
            try:
                self._written[key] = self._any(formula, dict(zip(names, values, strict=True)))
            finally:
                self._open.pop()
        return self._written[key]

    def _unknown(self, name: str, count: int) -> DeriveError:
        known = [*(key[0] for key in self._definitions), *self._case.model.names, *vocabulary.NAMES]
        known += [*vocabulary.CALLABLE, *_LOOPS]
        where = f" in the definition of {self._open[-1]}" if self._open else ""
        if name in known:
            return DeriveError(
                f"{name} cannot take {count} {'index' if count == 1 else 'indices'}{where}. Observations are "
                "x[group, j], sizes are n[group], and a product is written with *."
            )
        close = difflib.get_close_matches(name, known, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        return DeriveError(f"the name {name!r} is unknown{where}.{hint} Define a new name under [define].")

    def _scopes(self, clauses: Sequence[ast.comprehension], scope: Scope) -> Iterator[Scope]:
        if not clauses:
            yield scope
            return
        name, indices = reference(clauses[0].target)
        members = self._members(clauses[0].iter, scope)
        if indices or members is None:
            raise DeriveError("write a sum or a product like sum(x[j] for j in 1..n).")
        for member in members:
            yield from self._scopes(clauses[1:], {**scope, name: member})

    def _members(self, node: Formula, scope: Scope) -> list[sp.Expr] | None:
        if span := ends(node):
            first, last = (vocabulary.whole(self._value(end, scope)) for end in span)
            self.steps += max(last - first, 0)
            return [sp.Integer(at) for at in range(first, min(last, first + self._most_steps) + 1)]
        value = self._any(node, scope)
        return list(value) if isinstance(value, sp.Tuple) else None

    def _reduce(self, name: str, terms: Sequence[sp.Expr], node: Formula | None = None) -> sp.Expr:
        if name in ("sum", "prod"):
            return sp.Add(*terms) if name == "sum" else sp.Mul(*terms)
        if not terms:
            raise DeriveError(f"{name} is taken over an empty range.")
        return sp.Add(*terms) / len(terms) if name == "mean" else self._choose(name, terms, node)

    def _note(self, node: ast.AST | None, terms: Sequence[sp.Expr]) -> None:
        """Seeded data come in every order, so a choice among observations or indices needs no search."""
        if (
            self._numeric is None
            or isinstance(node, ast.Name)
            or all(term in self._case.observed for term in terms)
        ):
            return
        with suppress(KeyError):
            values = [self._numeric(self._case, term) for term in terms]
            self.branches.add((id(node), tuple((a > b) - (a < b) for a, b in combinations(values, 2))))

    def _choose(self, name: str, terms: Sequence[sp.Expr], node: Formula | None) -> sp.Expr:
        numeric = self._numeric or (lambda _, term: term)
        if name != "median" and len(terms) <= _MOST_ALTERNATIVES:
            self._note(node, terms)
        try:
            ordered = sorted(terms, key=partial(numeric, self._case))
        except KeyError:
            raise DeriveError(
                f"{name} cannot be taken over a variable of integration or a quantity."
            ) from None
        middle = (ordered[(len(terms) - 1) // 2] + ordered[len(terms) // 2]) / 2
        return {"min": ordered[0], "max": ordered[-1], "median": middle}[name]

    def _integral(self, loop: ast.GeneratorExp, scope: Scope) -> sp.Expr:
        """The first `for` is the innermost integral, as the first differential is on paper."""
        before, limits = dict(self._variables), list[tuple[sp.Expr, ...]]()
        for clause in reversed(loop.generators):
            if not (span := ends(clause.iter)):
                raise DeriveError("write an integral like integral(exp(-t) for t in 0..inf).")
            lower, upper = (self._value(end, scope) for end in span)
            name, indices = reference(clause.target)
            several = self._members(indices[0], scope) if len(indices) == 1 and ends(indices[0]) else None
            keys = [(at,) for at in several] if several else [tuple(self._value(i, scope) for i in indices)]
            limits[:0] = [(self._variable(name, key, lower), lower, upper) for key in keys]
        try:
            body = self._value(loop.elt, {k: v for k, v in scope.items() if (k, ()) not in self._variables})
        finally:
            self._variables = before
        if len({limit[0] for limit in limits}) < len(limits):
            raise DeriveError(
                "an integral has the same variable twice; under this hypothesis they are equal."
            )
        return sp.Integral(body, *limits)

    def _variable(self, name: str, indices: tuple[sp.Expr, ...], lower: sp.Expr) -> sp.Symbol:
        """A parameter, under any of its names; or else a new variable."""
        symbol = None
        if (name, len(indices)) in self._definitions:
            symbol = self._defined(name, indices)
        elif name in self._case.model.names:
            symbol = vocabulary.parameter(self._case, self._hypothesis, name, indices)
        if symbol not in self._case.parameter_values:
            sign = "positive" if lower.is_nonnegative else "real"
            symbol = _Bound("_".join(map(str, (name, *indices))), **{sign: True})
            self._variables[name, indices] = symbol
        return symbol


class _Bound(Internal):
    """A variable of integration never equals a symbol of the case, whatever its name."""


@cache
def _number(word: str) -> sp.Rational:
    return sp.Rational(Fraction(Decimal(word)))


def _call(name: str, values: Sequence[sp.Expr]) -> sp.Expr:
    count, function = vocabulary.CALLABLE[name]
    if len(values) != count:
        raise DeriveError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(values)}.")
    if name not in ("log", "ln", "sqrt") and any(v.is_Rational and abs(v) > _LARGEST for v in values):
        raise DeriveError(f"a constant inside {name}(...) may be at most {_LARGEST}.")
    return function(*values)


def _combine(sign: ast.operator, left: sp.Expr, right: sp.Expr) -> sp.Expr:
    if type(sign) in OPERATORS:
        return OPERATORS[type(sign)](left, right)
    if right.is_Rational:
        bits = max([1, *(max(abs(n.p), n.q).bit_length() for n in left.atoms(sp.Rational))])
        if abs(right) * bits > 20 * _LARGEST:
            raise DeriveError(f"the power {sp.N(right, 4)} is too large to work out.")
    return left**right
