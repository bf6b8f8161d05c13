"""Every group under every choice of fractions as the cases of one sample, so that one call serves them all.

Where a value of a density takes an integral, a call costs as much as a few hundred values do.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from derive.runtime.hypotheses.factors import Roles
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.marginals.general import GENERAL, Integrals
from derive.runtime.regions.conditional import Cases

# Values in the longest group, to which all are padded. Past this, padding can cost more than calls do.
_LONGEST = 200


class Stack(Evidence):
    def cases(self, roles: Roles, choices: Sequence[Sequence[Fraction]]) -> Cases | None:
        """A table of data sets by choices times groups. None where the groups cannot be put in one."""
        xp, count = self._xp, len(self._groups)
        kind, (tested, *common) = self._kind(roles, range(count)), roles.common
        if xp.precise or common or kind == GENERAL or max(self._points) > _LONGEST:
            return None
        if not all(map(all, choices)):
            return None
        sample = self._padded(roles.evaluator.sample_class(kind), np.eye(count, dtype=bool), choices)
        held = dict(zip(dict(roles.fixed), roles.arguments(xp), strict=True))
        integrals = Integrals(xp, roles.evaluator, roles.prior, kind)
        return Cases(integrals, tested, roles.separate, (), [sample], held)
