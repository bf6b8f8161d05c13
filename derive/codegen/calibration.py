"""Run a draft of the evaluator on probe data, to find the minimal training samples and check their forms.

A marginal is finite exactly where the rules' conditions hold and the tails of what is left fall off. The
draft tests both, so the smallest sample is found by trying sizes in turn.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import sympy as sp

from derive.codegen.kernel import Kernel, Marginal, Roles
from derive.runtime import evaluator as runtime
from derive.runtime.arithmetic import float64
from derive.runtime.ball import Ball, as_ball
from derive.runtime.expansion import log_expanded
from derive.runtime.sample import Sample
from derive.symbolic.deadline import announce
from derive.symbolic.likelihood import Data

LARGEST_TRAINING_SAMPLE = 4
_FINITE = 1e-4
_SAME = 1e-9


def calibrate(kernel: Kernel, draft: runtime.Evaluator) -> Kernel:
    compiled, proper = {}, set()
    for setting, prior in zip(kernel.settings, draft.priors, strict=True):
        for roles in setting.roles:
            compiled[roles] = prior.marginals[roles.names]
            proper |= {f for f in roles.separate if _Trial(kernel, draft, roles).is_finite_mass(prior, f[0])}
    marginals: dict[Roles, Marginal] = {}
    for roles in sorted(kernel.marginals, key=lambda roles: bool(roles.common)):
        marginal, trial = kernel.marginals[roles], _Trial(kernel, draft, roles)
        announce(f"the minimal training sample for {', '.join(sum(roles.names, ()))}")
        if isinstance(marginal.by_data[Data.COMPLETE], str):
            marginals[roles] = marginal
        elif roles.common:
            order = kernel.derivation.model.names
            pooled = Roles(tuple(sorted(roles.separate + roles.common, key=lambda f: order.index(f[0]))), ())
            ends = marginals[Roles(roles.separate, ())].needs, marginals[pooled].needs
            marginals[roles] = trial.of_groups(marginal, compiled[roles], *ends)
        else:
            marginals[roles] = trial.of_one_group(marginal, compiled[roles], set(roles.separate) <= proper)
    masses = {factor: mass for factor, mass in kernel.masses.items() if factor in proper}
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

    def _log(self, marginal: runtime.Marginal, sizes: Sequence[int], skip: int = 0) -> float:
        """NaN unless the marginal is finite and positive."""
        samples = self._samples(sizes, skip)
        with float64(1e-10) as xp:
            function = marginal.by_data["complete"]
            assert not isinstance(function, str)
            return _settled(function(xp, samples if self._roles.common else samples[0], *self._fixed))

    def is_finite_mass(self, prior: runtime.Prior, name: str) -> bool:
        with float64() as xp:
            return bool(np.isfinite(_settled(prior.masses[name](xp, *self._usual.values()))))

    def of_one_group(self, marginal: Marginal, compiled: runtime.Marginal, proper: bool) -> Marginal:
        sizes = range(1, LARGEST_TRAINING_SAMPLE + 1)
        size = 0 if proper else next((n for n in sizes if np.isfinite(self._log(compiled, [n]))), None)
        if size is None:
            return replace(marginal, minimal=None)
        marginal = replace(marginal, needs=runtime.Needs(each=size))
        if marginal.minimal is None or compiled.minimal is None or size != len(self._roles.separate):
            return replace(marginal, minimal=None)
        share = sp.Rational(1, size)
        with float64() as xp:
            for skip in range(0, 10, 2):
                closed = _settled(compiled.minimal(xp, self._samples([size], skip)[0], *self._fixed))
                if not abs(closed + np.log(float(share)) - self._log(compiled, [size], skip)) < _SAME:
                    return replace(marginal, minimal=None)
        smallest = self._derivation.marginals(Data.COMPLETE).likelihood.minimum
        invariant = size == 1 and marginal.minimal == -sp.log(smallest)
        return replace(marginal, minimal=marginal.minimal + sp.log(share), scale_invariant=invariant)

    def of_groups(
        self,
        marginal: Marginal,
        compiled: runtime.Marginal,
        alone: runtime.Needs | None,
        pooled: runtime.Needs | None,
    ) -> Marginal:
        """The total for one group and for two fixes the line each * groups + extra."""
        if alone is None or pooled is None:
            return replace(marginal, expansion=None)
        each, one = alone.each, max(pooled.each, alone.each)
        two = one + each
        while two < 2 * one and not np.isfinite(
            self._log(compiled, [n for n in ((two + 1) // 2, two // 2) if n])
        ):
            two += 1
        marginal = replace(marginal, needs=runtime.Needs(each=two - one, extra=2 * one - two))
        if compiled.expansion is not None:
            with float64() as xp:
                parts = [compiled.expansion(xp, sample, *self._fixed) for sample in self._samples([3, 4])]
                if not abs(_settled(log_expanded(xp, parts)) - self._log(compiled, [3, 4])) < _SAME:
                    return replace(marginal, expansion=None)
        return marginal


def _settled(value: object) -> float:
    ball = as_ball(value)
    number = float(np.ravel(ball.value)[0])
    return number if np.isfinite(number) and np.max(ball.radius) < _FINITE else np.nan
