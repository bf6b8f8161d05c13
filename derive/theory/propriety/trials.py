"""Whether a marginal is finite on trial samples: the second route, and the fall back."""

from fractions import Fraction

import numpy as np
import sympy as sp

from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.derivation import Derivation
from derive.symbolic.marginals.likelihood import Data
from derive.theory.cases import Case, log_marginals
from derive.theory.propriety.conditions import K, Propriety

# Trials take so many values in each group, with b n a quarter away from each multiple of a half.
TRIAL_SIZE, _LARGEST_BOUND = 5, 4


class Trials:
    """The compiled marginal, whose quadrature tells a divergent integral from the decay of its tails."""

    def __init__(self, derivation: Derivation, candidate: Candidate, data: Data) -> None:
        probes, self._candidate = derivation.density.probes, candidate
        fixed = {
            derivation.model.parameter(n).symbol: sp.Rational(v)
            for n, v in candidate.hypothesis.fixed.items()
        }
        positions = [sp.Rational(n, 100) for n in (83, 47, 161, 229, 122, 61, 305, 143, 38, 194)]
        values = np.array([float(probes.observation(at, probes.usual | fixed)) for at in positions])
        self._groups = list(values.reshape(-1, TRIAL_SIZE)[: candidate.groups])
        self._censored = [] if data is Data.COMPLETE else [np.sort(group)[-2:-1] for group in self._groups]

    def is_finite(self, size: Fraction, tied: bool = False) -> bool | None:
        """For b n = `size` in each group. None if the quadrature cannot tell."""
        groups = [np.full_like(group, group[0]) for group in self._groups] if tied else self._groups
        value = log_marginals(
            [self._candidate], groups, size / TRIAL_SIZE, [] if tied else self._censored
        ).item()
        return None if np.isnan(value) else bool(value < np.inf)

    def agree(self, found: Propriety) -> bool | None:
        """False if a trial contradicts the conditions, and None if none could be made."""
        if found.others:
            return None
        groups = self._candidate.groups
        pooled = (found.least_pooled or sp.S.Zero).subs(K, groups) / groups
        least = Fraction(str(max((found.least_each or sp.S.Zero).subs(K, groups), pooled, sp.S.Zero)))
        margin = min(Fraction(1, 4), least / 2 or 1)
        trials = [(self.is_finite(least + Fraction(1, 2)), not found.never)]
        trials += [(self.is_finite(least - margin), False)] if least else []
        if not found.never and (found.sharp or not found.distinct):
            trials.append((self.is_finite(least + 1, tied=True), not found.distinct))
        seen = [finite == expected for finite, expected in trials if finite is not None]
        return all(seen) if seen else None

    def propriety(self, case: Case) -> Propriety:
        """The smallest multiple of a half above which b n gave a finite marginal."""
        for halves in range(2 * _LARGEST_BOUND + 1):
            if self.is_finite(Fraction(halves, 2) + Fraction(1, 4)):
                tied = self.is_finite(Fraction(TRIAL_SIZE), tied=True)
                least = sp.Rational(halves, 2) or None
                return Propriety(case, least_each=least, distinct_each=tied is not True, numerical=True)
        return Propriety(case, numerical=True, unknown=True)
