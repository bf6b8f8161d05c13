"""Modules of format 1, made to look like today's.

They hold each formula twice: in NumPy, which finds its arithmetic in the context, and in mpmath. They
have no distribution function, and so serve only complete and right-censored data.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from derive.runtime.arithmetics.float64 import current_float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Value
from derive.runtime.contract.evaluator import Evaluator, Formula, Marginal
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.quadrature import expectation, integrals

REGENERATE = (
    "this question needs more than a module of format 1 holds. Write the module again with `derive generate`."
)


@dataclass(frozen=True)
class _Twins:
    numpy: Callable[..., Value]
    mpmath: Callable[..., Value] | None = None

    def __call__(self, xp: Arithmetic, *arguments: Any) -> Value:
        if not xp.precise:
            return self.numpy(*arguments)
        if self.mpmath is None:
            raise DeriveError(REGENERATE.capitalize())
        return self.mpmath(xp, *arguments)


def formula(
    body: Callable[..., Value], twin: Callable[..., Value] | None = None, integrals: int = 0, **more: Any
) -> Formula:
    return Formula(body if twin is None else _Twins(body, twin), integrals, **more)


class PreciseSample(Sample):
    @property
    def mp(self) -> Any:
        return self.xp


def evaluator(**fields: Any) -> Evaluator:
    if fields["format"] != 1:
        return Evaluator(**fields)
    density, survival, support = fields.pop("density"), fields.pop("survival"), fields["support"]
    terms: dict[str, Formula | str] = {"failed": Formula(_Twins(density))}
    terms |= {"right": Formula(_Twins(survival)), "left": REGENERATE} if survival else {}
    likelihoods = [prior.marginals[(), ()] for prior in fields["priors"] if prior.marginals]
    kinds = fields["statistics"]
    fields |= {
        "support": replace(support, ends=_Twins(support.ends)),
        "statistics": {kind: _Twins(*_constructors(*classes)) for kind, classes in kinds.items()},
        "likelihood": likelihoods[0] if likelihoods else Marginal(dict.fromkeys(kinds, REGENERATE)),
    }
    return Evaluator(**fields, terms=terms, axes={})


def _constructors(plain: type[Sample], precise: type[Sample]) -> tuple[Callable[..., Sample], ...]:
    return lambda *columns: plain(current_float64(), *columns), precise


def _in_float64(routine: Callable[..., Value], **settings: Any) -> Callable[..., Value]:
    def call(*arguments: Any, **hints: Any) -> Value:
        return routine(current_float64(), *arguments, **hints, **settings)

    return call


integrate = _in_float64(integrals.integrate, in_logs=True)
integrate_each = _in_float64(integrals.integrate_each, in_logs=True)
expect = _in_float64(expectation.expect)
expect_sum = _in_float64(expectation.expect_sum)


def tabulated(body: Formula, *rest: Value) -> Value:
    return current_float64().tabulated(body, *rest, integrals=body.integrals)
