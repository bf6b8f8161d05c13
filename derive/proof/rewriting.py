"""Functions of terms, in forms that stay close on wide balls.

A ball knows nothing of where its error came from, so x - x is twice as wide as x, and a wide ball of exp(u)
holds 0. Either would have Arb cut the range into thousands of pieces. So like terms are collected, and
logarithms are taken before the exponentials that they undo. Each rewrite is an identity for a real u.
"""

from typing import Any

from flint import arb

from derive.proof.functions import REAL_FUNCTIONS, WITH_LOGARITHM
from derive.proof.numbers import ONE, ZERO, Real, is_infinite, real
from derive.proof.terms import Term

# Values that must be exact for terms to cancel: the name, the argument and the result.
_EXACT = {("exp", 0): ONE, ("log", 1): ZERO, ("sqrt", 0): ZERO, ("sqrt", 1): ONE}
_EXACT |= {(name, 0): ZERO for name in ("log1p", "expm1", "log_exprel")}


def apply(name: str, *operands: Any) -> Any:
    """A function of constants and terms."""
    items = [item if isinstance(item, Term) else real(item) for item in operands]
    tapes = [item.tape for item in items if isinstance(item, Term)]
    if not tapes:
        return constant(name, *items)  # type: ignore[arg-type]
    if name == "either":
        return tapes[0].term(name, *items)
    tape, x = tapes[0], collected(items[-1]) if name == "log" else items[-1]
    if isinstance(x, Real) and name == "log":
        return constant(name, x)
    if not (isinstance(x, Term) and x.is_exponential):
        return tape.term(name, *items[:-1], x)
    log = _logarithm(x)
    if name in ("log", "sqrt"):
        return log if name == "log" else apply("exp", log / 2)
    # The leading terms of these two are written out, to cancel against those of their neighbours.
    if name == "loggamma":
        return _times(x, log) - x - log / 2 + tape.term("binet", x, log)
    if name == "polygamma" and items[0].value == 1:  # type: ignore[union-attr]
        return 1 / x + apply("exp", tape.term("log_trigamma_rest", x, log))
    return tape.term(name, *items, *[log] * (name in WITH_LOGARITHM))


def constant(name: str, *operands: Real) -> Real:
    first = operands[0]
    if len(operands) == 1 and first.is_exact and first.value in (0, 1):
        if (name, int(first.value)) in _EXACT:
            return _EXACT[name, int(first.value)]
        if first.is_zero and name in ("log", "log1mexp"):
            return Real(arb.neg_inf())
    if name == "log" and is_infinite(first.ball) and first.ball > 0:
        return first
    found = REAL_FUNCTIONS[name](*(item.ball for item in operands))
    return Real(found if found.is_finite() else arb.nan())


def _logarithm(item: Term | Real) -> Any:
    """Of a product of exponentials and positive constants."""
    if isinstance(item, Real):
        return constant("log", item)
    return item.operands[0] if item.name == "exp" else sum(map(_logarithm, item.operands))


def collected(item: Term | Real) -> Any:
    """The same sum, with each term in it once."""
    return sum((part * weight for part, weight in _parts(item).items()), ZERO)


def _times(a: Term, b: Term | Real) -> Any:
    """The product, multiplied out."""
    return sum(x * y * (p * q) for x, p in _parts(a).items() for y, q in _parts(b).items())


def _parts(item: Term | Real) -> dict[Any, Real]:
    """The weights of the terms that it is a sum of. That of ONE is its constant."""
    weights: dict[Any, Real] = {}
    waiting: list[tuple[Any, Real]] = [(item, ONE)]
    while waiting:
        part, weight = waiting.pop()
        if isinstance(part, Real):
            weights[ONE] = weights.get(ONE, ZERO) + weight * part
        elif part.name in ("+", "-"):
            waiting += [
                (part.operands[1], weight if part.name == "+" else -weight),
                (part.operands[0], weight),
            ]
        elif part.name == "*" and isinstance(part.operands[1], Real):
            waiting.append((part.operands[0], weight * part.operands[1]))
        else:
            weights[part] = weights.get(part, ZERO) + weight
    return weights
