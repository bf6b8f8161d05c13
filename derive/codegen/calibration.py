"""Run generated formulas on probe data, to find the minimal training samples and check their forms.

A marginal is finite exactly where the rules' conditions hold and the tails of what is left fall off. Its
formula tests both, so the smallest sample is found by trying sizes in turn. A size counts only if it does
in every region of the support. One at which an integral is seen neither to converge nor to diverge is
passed over, and every result that rests on that says so.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Floats, Value
from derive.runtime.contract.evaluator import Evaluator, Formula, Marginal, Needs
from derive.runtime.contract.sample import Sample
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, radius
from derive.runtime.marginals.expansion import log_expanded
from derive.symbolic.marginals.regions import probe_samples
from derive.symbolic.priors.density import Density

# Sizes up to this are tried in turn.
LARGEST_TRAINING_SAMPLE = 4
# A divergent integral that rounding has cut short has an error of the order of 1.
_FINITE = 0.1
# A run that is not wary is several times quicker, and is believed if it is as exact as this.
_PLAINLY_FINITE = 0.01
# Tolerances: to tell whether an integral converges, and to compare it with a closed form.
_ROUGH, _FINE = 1e-4, 1e-10
_SAME = 1e-9


class Trial:
    """Of one marginal, whose other parameters are fixed at their usual values."""

    def __init__(
        self, density: Density, draft: Evaluator, separate: Sequence[str], common: Sequence[str]
    ) -> None:
        self._draft, self._separate, self._common = draft, separate, common
        self._data = probe_samples(density, [*separate, *common])
        self._usual = {s.name: Ball(np.full((1, 1), float(x))) for s, x in density.probes.usual.items()}
        self._fixed = [value for name, value in self._usual.items() if name not in (*separate, *common)]

    def is_finite_mass(self, mass: Formula) -> bool | None:
        return _converges(lambda xp: mass(xp, *self._usual.values()))

    def of_one_group(
        self, marginal: Marginal, proper: Mapping[str, bool | None], pivots: Sequence[str]
    ) -> Needs | str | None:
        """None if no small sample will do, and a text if that is not known.

        As many points as there are `pivots` only fix those, and leave the others' prior as it was.
        """
        # By size, from no observations on.
        others = [is_proper for name, is_proper in proper.items() if name not in pivots]
        finite: list[bool | None] = [False] * len(pivots)
        finite.append(False if False in others else None if None in others else True)
        while not finite[-1] and len(finite) <= LARGEST_TRAINING_SAMPLE:
            finite.append(self._is_finite(marginal, [len(finite)], is_likely=len(finite) == len(proper)))
        if finite[-1] is None:
            return (
                f"the integral over {', '.join(self._separate)} of the likelihood times the prior was "
                "seen neither to converge nor to diverge, so no training sample was found. "
                "Give a --prior with lighter tails, or fix a parameter with --known."
            )
        return Needs(each=len(finite) - 1, doubtful=finite[-2:] == [None, True]) if finite[-1] else None

    def of_groups(
        self, marginal: Marginal, one_group: Marginal, all_common: Marginal, least: int, is_pivotal: bool
    ) -> Needs | str | None:
        """The total for one group and for two fixes the line each * groups + extra, with each >= least.

        If all that is separate `is_pivotal`, a further group of `each` points only multiplies by a constant.
        """
        alone, pooled = one_group.needs, all_common.needs
        if alone is None or pooled is None:
            return one_group.undecided or all_common.undecided
        each, one = max(alone.each, least), max(pooled.each, alone.each, least)
        two, doubtful = one + each, alone.doubtful or pooled.doubtful
        while two < 2 * one and not is_pivotal:
            if finite := self._is_finite(marginal, [n for n in ((two + 1) // 2, two // 2) if n]):
                break
            two, doubtful = two + 1, doubtful or finite is None
        return Needs(two - one, 2 * one - two, doubtful)

    def confirms_minimal(self, marginal: Marginal, closed: Formula) -> bool:
        size = len(self._separate)
        samples = self._samples([size], range(0, 10, 2) if size == 1 else (0, 2))
        return self._agrees(marginal, samples, lambda xp: closed(xp, samples[0], *self._fixed))

    def confirms_expansion(self, marginal: Marginal, parts: Formula) -> bool:
        samples = self._samples([3, 4])
        return self._agrees(
            marginal, samples, lambda xp: log_expanded(xp, [parts(xp, g, *self._fixed) for g in samples])
        )

    def _agrees(
        self, marginal: Marginal, samples: list[Sample], closed: Callable[[Arithmetic], Value]
    ) -> bool:
        general = _run(lambda xp: self._call(xp, marginal, samples), _FINE)
        return bool((np.abs(_run(closed, _FINE).value - general.value) < _SAME).all())

    def _samples(self, sizes: Sequence[int], skips: Sequence[int] = (0,)) -> list[Sample]:
        """A case for each region of the support, and each number of its probe values to skip."""
        data: Floats = np.hstack([np.roll(self._data, -skip, axis=0) for skip in skips])
        columns = np.split(data[: sum(sizes), None, :], np.cumsum(sizes)[:-1])
        with float64() as xp:
            return [self._draft.sample(xp, Ball(column)) for column in columns]

    def _call(self, xp: Arithmetic, marginal: Marginal, samples: list[Sample]) -> Value:
        return marginal.formula()(xp, samples if self._common else samples[0], *self._fixed)

    def _is_finite(self, marginal: Marginal, sizes: Sequence[int], is_likely: bool = True) -> bool | None:
        samples = self._samples(sizes)
        return _converges(lambda xp: self._call(xp, marginal, samples), is_likely)


def _run(compute: Callable[[Arithmetic], Value], tolerance: float, wary: bool = False) -> Ball:
    with float64(tolerance, wary) as xp:
        return as_ball(compute(xp))


def _converges(compute: Callable[[Arithmetic], Value], is_likely: bool = False) -> bool | None:
    """In every case; None if none was seen to diverge and some were not seen to converge."""
    if is_likely and _is_settled(_run(compute, _ROUGH), _PLAINLY_FINITE):
        return True
    found = _run(compute, _ROUGH, wary=True)
    return False if np.any(found.value == np.inf) else _is_settled(found, _FINITE) or None


def _is_settled(found: Ball, error: float) -> bool:
    return bool(np.all(np.isfinite(found.value) & (radius(found) < error)))
