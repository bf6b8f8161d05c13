"""Intervals that must hold a Bayes factor, by running the generated formulas in Arb's ball arithmetic."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec

from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.results.enclosures import Ends, Proof
from derive.runtime.results.result import Result

DEFAULT_DIGITS = 15


def require_arb() -> None:
    """Call this before any long work that a proof is to follow."""
    if find_spec("flint") is None:
        raise DeriveError(
            "--prove needs python-flint. Install it with: pip install 'python-flint>=0.9' "
            "(or, in derive's clone, pip install '.[proof]')"
        )


def prove(
    result: Result, evaluators: Sequence[Evaluator], groups: Sequence[Group], digits: int | None = None
) -> Proof:
    """Enclose each log B of a result that these models gave on these data, which are taken as exact."""
    require_arb()
    from derive.proof.factors import enclose

    return enclose(result, evaluators, groups, digits or result.digits or DEFAULT_DIGITS)


def enclose_posterior(logs: Sequence[Ends], prior: Sequence[Fraction]) -> list[tuple[Decimal, Decimal]]:
    """The posterior probabilities that follow from enclosures of log B and exact prior weights."""
    from derive.proof.decimals import posterior

    return posterior(logs, prior)


def enclose_factor(log: Ends, against: Ends = ("0", "0")) -> tuple[Decimal, Decimal]:
    """The Bayes factor itself, of one hypothesis against another."""
    from derive.proof.decimals import factor

    return factor(log, against)
