"""An integrand as a list of steps, recorded by running its generated formula once on a symbol."""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import acb, arb

from derive.proof.functions import FUNCTIONS, NAN, REAL_FUNCTIONS
from derive.proof.numbers import ONE, ZERO, Real, UnprovedError, real

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_CORNERS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "either": lambda test, a, b: a if test < 0 else b if test > 0 else a.union(b),
}
_ANALYTIC_CORNERS: dict[str, Callable[..., Any]] = {
    "abs": partial(acb.real_abs, analytic=True),
    "either": lambda test, a, b: a if test.real < 0 else b if test.real > 0 else NAN,
}


class Term:
    """A function of the variable. Its operands are earlier terms, or constants."""

    __slots__ = ("is_exponential", "name", "operands", "tape")

    def __init__(self, tape: "Tape", name: str, operands: Sequence["Term | Real"]) -> None:
        self.tape, self.name, self.operands = tape, name, operands
        # Whether it is a product of exponentials and positive constants.
        self.is_exponential: bool = name == "exp" or (
            name == "*" and all(x.is_exponential if isinstance(x, Term) else x.value > 0 for x in operands)
        )

    def _with(self, name: str, other: Any, reflected: bool = False) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        if not isinstance(other, Term):
            other = real(other)
            if other.is_zero and (name == "*" or (name == "/" and reflected)):
                return ZERO
            if other.value == (name in "*/") and (name in "+*" or not reflected):
                return self
        return self.tape.term(name, *((other, self) if reflected else (self, other)))

    def __add__(self, other: Any) -> Any:
        return self._with("+", other)

    def __sub__(self, other: Any) -> Any:
        return ZERO if other is self else self._with("-", other)

    def __rsub__(self, other: Any) -> Any:
        return self._with("-", other, reflected=True)

    def __mul__(self, other: Any) -> Any:
        return self._with("*", other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Term):
            return self * _reciprocal(other) if other.is_exponential else self._with("/", other)
        return NotImplemented if isinstance(other, np.ndarray) else self * (ONE / other)

    def __rtruediv__(self, other: Any) -> Any:
        if not isinstance(other, np.ndarray) and self.is_exponential:
            return _reciprocal(self) * other
        return self._with("/", other, reflected=True)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        negated = self.name == "*" and isinstance(self.operands[1], Real) and self.operands[1].value == -1
        return self.operands[0] if negated else self * -1

    def __abs__(self) -> "Term":
        return self.tape.term("abs", self)

    def __pow__(self, exponent: int) -> Any:
        return (
            self if exponent == 1 else self * self ** (exponent - 1) if exponent > 1 else 1 / self**-exponent
        )

    def __le__(self, other: Any) -> bool:
        """A formula asks this of its conditions. The answer is no, and must be proved on the whole range."""
        self.tape.require_positive(self - other)
        return False

    def __ge__(self, other: Any) -> bool:
        self.tape.require_positive(other - self)
        return False

    __lt__, __gt__ = __le__, __ge__


class Tape:
    """Terms in the order of their making. Equal terms are made once."""

    def __init__(self) -> None:
        self._terms: dict[tuple[Any, ...], Term] = {}
        self.conditions: list[Term] = []
        self.variable = self.term("variable")

    def term(self, name: str, *operands: Term | Real) -> Term:
        key = (name, *(item.value if type(item) is Real and item.is_exact else item for item in operands))
        if key not in self._terms:
            self._terms[key] = Term(self, name, operands)
        return self._terms[key]

    def require_positive(self, item: Term | Real) -> None:
        if isinstance(item, Term):
            self.conditions.append(item)
        elif not item > 0:
            raise UnprovedError("a condition in an integrand fails.")

    def steps(self, result: Term) -> list[Term]:
        """Those that the result and the conditions need."""
        needed: set[Term | Real] = {self.variable, result, *self.conditions}
        for term in reversed(self._terms.values()):
            if term in needed:
                needed.update(term.operands)
        return [term for term in self._terms.values() if term in needed]

    def on_balls(self, result: Term, analytic: bool) -> Callable[[Any], Any]:
        """The result as a function of a real ball or, if `analytic`, of a complex one."""
        steps = self.steps(result)
        constants = list({item: None for term in steps for item in term.operands if isinstance(item, Real)})
        place = {item: index for index, item in enumerate([*constants, *steps])}
        start = [acb(item.ball) if analytic else item.ball for item in constants]
        # Off the real axis a condition means nothing: the formula is continued analytically.
        conditions, last = [] if analytic else [place[term] for term in self.conditions], place[result]
        known = OPERATORS | (FUNCTIONS | _ANALYTIC_CORNERS if analytic else REAL_FUNCTIONS | _CORNERS)
        program = [
            _instruction(known[term.name], [place[item] for item in term.operands]) for term in steps[1:]
        ]

        def evaluate(z: Any) -> Any:
            values = [*start, z]
            for function, first, second in program:
                if second is None:
                    values.append(function(values[first] if first >= 0 else values))
                else:
                    values.append(function(values[first], values[second]))
            return values[last] if all(values[index] > 0 for index in conditions) else arb.nan()

        return evaluate


def _instruction(
    function: Callable[..., Any], places: list[int]
) -> tuple[Callable[..., Any], int, int | None]:
    """The function and where its one or two operands are. With more, it is given all the values."""
    if len(places) > 2:
        return lambda values: function(*(values[index] for index in places)), -1, None
    return function, places[0], places[1] if len(places) == 2 else None


def _reciprocal(item: Term | Real) -> Any:
    """Of an exponential, without dividing: a wide ball of exp(u) holds 0, and exp(-u) is still bounded."""
    if isinstance(item, Real):
        return 1 / item
    if item.name == "exp":
        return item.tape.term("exp", -item.operands[0])
    return _reciprocal(item.operands[0]) * _reciprocal(item.operands[1])
