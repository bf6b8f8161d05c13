"""Run a draft of the evaluator on probe data, to find the minimal training samples and check their forms.

A marginal is finite exactly where the rules' conditions hold and the tails of what is left fall off. The
draft tests both, so the smallest sample is found by trying sizes in turn. A size at which an integral is
seen neither to converge nor to diverge is passed over, and every result that rests on that says so.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import sympy as sp

from derive.codegen.kernel import Kernel, Marginal, Roles
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Value
from derive.runtime.contract import evaluator as runtime
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball
from derive.runtime.marginals.expansion import log_expanded
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.marginals.likelihood import Data

LARGEST_TRAINING_SAMPLE = 4
# A divergent integral that rounding has cut short has an error of the order of 1.
_FINITE = 0.1
_ROUGH = 1e-4
_SAME = 1e-9


def calibrate(kernel: Kernel, draft: runtime.Evaluator) -> Kernel:
    compiled, proper = {}, {}
    for setting, prior in zip(kernel.settings, draft.priors, strict=True):
        for roles in setting.roles:
            compiled[roles] = prior.marginals[roles.names]
            for factor in roles.separate:
                announce(f"whether the prior for {factor[0]} is proper")
                if factor not in proper:
                    proper[factor] = _Trial(kernel, draft, roles).is_finite_mass(prior, factor[0])
    marginals: dict[Roles, Marginal] = {}
    for roles in sorted(kernel.marginals, key=lambda roles: bool(roles.common)):
        marginal, trial = kernel.marginals[roles], _Trial(kernel, draft, roles)
        announce(f"the minimal training sample for {', '.join(sum(roles.names, ()))}")
        if isinstance(marginal.by_data[Data.COMPLETE], str):
            marginals[roles] = marginal
        elif roles.common:
            order = kernel.derivation.model.names
            pooled = Roles(tuple(sorted(roles.separate + roles.common, key=lambda f: order.index(f[0]))), ())
            ends = marginals[Roles(roles.separate, ())], marginals[pooled]
            marginals[roles] = trial.of_groups(marginal, compiled[roles], *ends)
        else:
            marginals[roles] = trial.of_one_group(
                marginal, compiled[roles], [proper[f] for f in roles.separate]
            )
    masses = {factor: mass for factor, mass in kernel.masses.items() if proper.get(factor)}
    return replace(kernel, marginals={roles: marginals[roles] for roles in kernel.marginals}, masses=masses)


class _Trial:
    def __init__(self, kernel: Kernel, draft: runtime.Evaluator, roles: Roles) -> None:
        self._derivation, self._draft, self._roles = kernel.derivation, draft, roles
        probes, free = kernel.derivation.density.probes, sum(roles.names, ())
        self._data = [float(value) for value in probes.data(12)]
        self._usual = {s.name: Ball(np.full((1, 1), float(value))) for s, value in probes.usual.items()}
        self._fixed = [value for name, value in self._usual.items() if name not in free]

    def _samples(self, sizes: Sequence[int], skip: int = 0) -> list[Sample]:
        values = (self._data[i % len(self._data)] for i in count(skip))
        columns = [np.array([next(values) for _ in range(size)])[:, None, None] for size in sizes]
        with float64() as xp:
            return [self._draft.sample(xp, Ball(column)) for column in columns]

    def _log(self, marginal: runtime.Marginal, sizes: Sequence[int], skip: int = 0) -> Ball:
        return self._run(lambda xp: self._call(xp, marginal, sizes, skip), 1e-7)

    def _call(self, xp: Arithmetic, marginal: runtime.Marginal, sizes: Sequence[int], skip: int) -> Value:
        samples = self._samples(sizes, skip)
        return marginal.formula()(xp, samples if self._roles.common else samples[0], *self._fixed)

    @staticmethod
    def _run(compute: Callable[[Arithmetic], Value], tolerance: float, wary: bool = False) -> Ball:
        with float64(tolerance, wary) as xp:
            found = as_ball(compute(xp))
        return Ball(float(np.ravel(found.value)[0]), float(np.max(found.radius)))

    def _closed(self, formula: runtime.Formula, sample: Sample) -> Ball:
        return self._run(lambda xp: formula(xp, sample, *self._fixed), _ROUGH)

    def _converges(self, compute: Callable[[Arithmetic], Value]) -> bool | None:
        found = self._run(compute, _ROUGH, wary=True)
        decided = found.value == np.inf or (np.isfinite(found.value) and found.radius < _FINITE)
        return bool(found.value < np.inf) if decided else None

    def _is_finite(self, marginal: runtime.Marginal, sizes: Sequence[int]) -> bool | None:
        return self._converges(lambda xp: self._call(xp, marginal, sizes, 0))

    def is_finite_mass(self, prior: runtime.Prior, name: str) -> bool | None:
        return self._converges(lambda xp: prior.masses[name](xp, *self._usual.values()))

    def of_one_group(
        self, marginal: Marginal, compiled: runtime.Marginal, proper: Sequence[bool | None]
    ) -> Marginal:
        # By size, from no observations on.
        finite = [False if False in proper else None if None in proper else True]
        while not finite[-1] and len(finite) <= LARGEST_TRAINING_SAMPLE:
            finite.append(self._is_finite(compiled, [len(finite)]))
        if finite[-1] is None:
            reason = (
                f"the integral over {', '.join(self._roles.names[0])} of the likelihood times the prior was "
                "seen neither to converge nor to diverge, so no training sample was found. "
                "Give a [prior] table with lighter tails, or fix a parameter with --known."
            )
            return Marginal(dict.fromkeys(marginal.by_data, reason))
        if not finite[-1]:
            return replace(marginal, minimal=None)
        size = len(finite) - 1
        marginal = replace(marginal, needs=runtime.Needs(each=size, doubtful=finite[-2:] == [None, True]))
        if marginal.minimal is None or compiled.minimal is None or size != len(self._roles.separate):
            return replace(marginal, minimal=None)
        share = sp.Rational(1, size)
        for skip in range(0, 10, 2) if size == 1 else (0, 2):
            found = self._closed(compiled.minimal, self._samples([size], skip)[0])
            if not abs(found.value + np.log(float(share)) - self._log(compiled, [size], skip).value) < _SAME:
                return replace(marginal, minimal=None)
        smallest = self._derivation.marginals(Data.COMPLETE).likelihood.minimum
        invariant = size == 1 and marginal.minimal == -sp.log(smallest)
        return replace(marginal, minimal=marginal.minimal + sp.log(share), scale_invariant=invariant)

    def of_groups(
        self,
        marginal: Marginal,
        compiled: runtime.Marginal,
        one_group: Marginal,
        all_common: Marginal,
    ) -> Marginal:
        """The total for one group and for two fixes the line each * groups + extra."""
        alone, pooled = one_group.needs, all_common.needs
        if alone is None or pooled is None:
            reasons = [end.by_data[Data.COMPLETE] for end in (one_group, all_common)]
            for reason in reasons:
                if isinstance(reason, str):
                    return Marginal(dict.fromkeys(marginal.by_data, reason))
            return replace(marginal, expansion=None)
        each, one = alone.each, max(pooled.each, alone.each)
        two = one + each
        doubtful = alone.doubtful or pooled.doubtful
        while two < 2 * one:
            if finite := self._is_finite(compiled, [n for n in ((two + 1) // 2, two // 2) if n]):
                break
            two, doubtful = two + 1, doubtful or finite is None
        marginal = replace(marginal, needs=runtime.Needs(two - one, 2 * one - two, doubtful))
        if compiled.expansion is not None:
            expansion, samples = compiled.expansion, self._samples([3, 4])
            found = self._run(
                lambda xp: log_expanded(xp, [expansion(xp, g, *self._fixed) for g in samples]), 1e-10
            )
            if not abs(found.value - self._log(compiled, [3, 4]).value) < _SAME:
                return replace(marginal, expansion=None)
        return marginal
