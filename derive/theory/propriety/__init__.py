"""When a fractional marginal is finite, and so, at b = 1, when the posterior is proper.

The integrand is positive, so the parameters may be removed in any order (Tonelli). Each step's integrand is
continuous inside its range, and its integral is finite if it falls fast enough at both ends. Where its
order at an end is not found and no rule settles it, the condition is read from trials, and says so.
"""

from dataclasses import replace

from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case
from derive.theory.propriety.conditions import Argument, End, K, Propriety
from derive.theory.propriety.prover import Prover
from derive.theory.propriety.trials import TRIAL_SIZE, Trials
from derive.theory.tools.asymptotics import UnknownOrderError
from derive.theory.tools.space import Space

__all__ = ["TRIAL_SIZE", "Argument", "End", "K", "Propriety", "find_propriety"]


def find_propriety(
    derivation: Derivation, prior: Prior, case: Case, data: Data, candidate: Candidate | None
) -> Propriety:
    """`candidate` is the compiled case, for one group, or for two if some parameters are common to them."""
    announce("the conditions for a finite marginal")
    space = Space(derivation, case.fixed)
    for name, factor in derivation.model.prior.items():
        if name not in case.fixed and space.has_pole(space.in_group(factor, None)):
            raise DeriveError(
                f"the given prior for {name} may have a pole inside its range, and only ends are examined."
            )
    trials = None if candidate is None else Trials(derivation, candidate, data)
    try:
        found = Prover(derivation, case, data).propriety(prior)
    except UnknownOrderError:
        found = None
    verdict = None if found is None or trials is None else trials.agree(found)
    if found is not None and verdict is not False:
        return replace(found, confirmed=bool(verdict))
    return Propriety(case, numerical=True, unknown=True) if trials is None else trials.propriety(case)
