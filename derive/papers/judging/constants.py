"""Whether the constant that a paper keeps in its likelihood is one that a likelihood can have."""

from itertools import combinations, product

import sympy as sp

from derive.papers.language import syntax
from derive.papers.language.records import Claim
from derive.papers.writing.cases import Case
from derive.papers.writing.writer import Writer

# The joint density of the order statistics counts the orders in which units can fail.
_ORDERS = "prod(factorial(size[i])/factorial(size[i] - failures[i]) for i in 1..groups)"


def right_constant(claim: Claim) -> syntax.Formula | None:
    """The one to hold a wrong constant against."""
    text = _ORDERS.replace("size", "n").replace("failures", "r").replace("groups", "K")
    is_hidden = {name for name, _ in claim.definitions} & {"n", "r", "K"} or {"n", "r", "K"} & set(
        claim.setting.families[0].model.names
    )
    return syntax.parse(_ORDERS if is_hidden else text) if claim.setting.censored else None


def standing(claim: Claim, cases: list[Case]) -> str:
    """One of "exact", "dropped" and "wrong".

    It is exact if it is 1 or the order statistics' constant, and dropped if it differs from those only by
    leaving out a number that stands in front of the density.
    """
    assert claim.constant is not None
    model = cases[0].model
    numbers = sp.Mul.make_args(model.density.as_independent(model.x, *model.symbols, as_Add=False)[0])
    dropped = {sp.Mul(*some) for count in range(len(numbers) + 1) for some in combinations(numbers, count)}
    rows = [
        (
            Writer(case, claim.definitions, {}).write(claim.constant),
            Writer(case, {}, {}).write(syntax.parse(_ORDERS)),
            (sum(case.sizes), sum(map(len, case.failures))),
        )
        for case in cases
    ]
    for number, is_ordered, which in product(sorted(dropped, key=lambda c: c != 1), (0, 1), (0, 1)):
        quotients = (own * number ** counts[which] / orders**is_ordered for own, orders, counts in rows)
        if all(abs(sp.N(quotient, 30) - 1) < 1e-20 for quotient in quotients):
            return "exact" if number == 1 else "dropped"
    return "wrong"
