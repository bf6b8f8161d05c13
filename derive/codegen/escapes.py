"""Say in which direction an improper posterior escapes, and find a factor of the prior that stops it.

Each parameter is measured by u, its log or logit. The posterior of one, with the others integrated out,
escapes at an end where it has stopped falling in u. The others are then followed along the ridge, on which
the joint posterior is highest, to see what stays fixed.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Floats
from derive.runtime.contract.evaluator import Evaluator, Parameter, Prior
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, centre
from derive.runtime.marginals.general import Held, Integrals

# Far enough out for a limit to have set in, and near enough for float64 to have kept a few digits.
_FAR = np.array([[8.0, 11.0]])
# Between those, the log of an integrable tail falls by more than this; u^-1.05 is the slowest that does.
_FALLS = 0.335
_SAME_SLOPE = 0.03
# Sweeps of a search for the ridge: each spans three steps of the last.
_SWEEPS, _POINTS, _WIDEST = 6, 41, 40.0


class Escape:
    """Of the posterior of the `free` parameters, from one sample, with the others at their usual values."""

    def __init__(self, evaluator: Evaluator, prior: Prior, free: Sequence[str], data: Floats) -> None:
        self._evaluator, self._prior, self._data = evaluator, prior, data
        self._parameters = {parameter.name: parameter for parameter in evaluator.parameters}
        self._free = free

    def direction(self) -> str | None:
        """Such as "as c grows with c/s fixed"."""
        with float64(1e-4) as xp:
            for name in self._free:
                others = [other for other in self._free if other != name]
                for side in (1, -1):
                    near, far = self._log_posterior(xp, {name: side * _FAR}, others)[0]
                    if np.isfinite(near) and far > near - _FALLS:
                        return self._in_words(name, side, self._slopes(xp, name, side, others))
        return None

    def _log_posterior(self, xp: Arithmetic, at: dict[str, Floats], removed: Sequence[str] = ()) -> Floats:
        integrals, sample = (
            Integrals(xp, self._evaluator, self._prior, "complete"),
            self._evaluator.sample(xp, Ball(self._data[:, None, None])),
        )
        held: Held = {
            name: np.full((1, 1), p.usual) for name, p in self._parameters.items() if name not in self._free
        }
        jacobian = 0.0
        for name, u in at.items():
            whole_line = np.isinf([self._parameters[name].lower, self._parameters[name].upper]).all()
            point, rest = integrals.at(name, np.sinh(u) if whole_line else u)
            gaps = [gap for gap in (point.log_above, point.log_below) if gap is not None]
            held, jacobian = (
                {**held, name: point},
                jacobian + rest + (np.log(np.cosh(u)) if whole_line else sum(gaps)),
            )
        found = integrals.marginal([sample], removed, (), held, dict.fromkeys(at, Fraction(1)))
        return np.where(np.isnan(logs := centre(found + jacobian)), -np.inf, logs)

    def _slopes(self, xp: Arithmetic, name: str, side: int, others: Sequence[str]) -> dict[str, float]:
        """How fast each other parameter's u moves with this one's."""
        found = {}
        for other in others:
            middle, width = np.zeros_like(_FAR), _WIDEST
            for _ in range(_SWEEPS):
                u = middle + width * np.linspace(-1, 1, _POINTS)[:, None]
                logs = self._log_posterior(
                    xp, {name: side * _FAR, other: u}, [o for o in others if o != other]
                )
                middle, width = np.take_along_axis(u, logs.argmax(axis=0)[None], 0), width * 3 / _POINTS
            # Where the posterior overflows or underflows the ridge is lost, and nothing is said of it.
            if not np.isfinite(logs.max(axis=0)).all():
                continue
            # A ridge that has left the search runs faster than any power.
            rise = middle[0, 1] * np.inf if abs(middle[0, 1]) > _WIDEST else middle[0, 1] - middle[0, 0]
            found[other] = float(np.clip(rise / (side * np.ptp(_FAR)), -_WIDEST, _WIDEST))
        return found

    def _in_words(self, name: str, side: int, slopes: dict[str, float]) -> str:
        own, fixed, moving = self._parameters[name], [], []
        for other, slope in slopes.items():
            power, parameter = Fraction(slope).limit_denominator(3), self._parameters[other]
            is_power = (
                abs(slope) < _WIDEST
                and abs(power - slope) < _SAME_SLOPE
                and all((p.lower, p.upper) == (0, np.inf) for p in (own, parameter))
            )
            if abs(slope) < _SAME_SLOPE:
                fixed.append(other)
            elif is_power:
                fixed.append(f"{_power(name, abs(power))}{'/' if power > 0 else '*'}{other}")
            else:
                moving.append(f" and {_motion(parameter, side * slope)}")
        return f"as {_motion(own, side)}{''.join(moving)}" + (
            f" with {' and '.join(fixed)} fixed" if fixed else ""
        )


def lighter_factors(parameter: Parameter) -> Iterator[str]:
    """Proper factors to try, the plainest first."""
    name, lower, upper = parameter.name, parameter.lower, parameter.upper
    if np.isfinite([lower, upper]).all():
        yield "1"
        yield f"{_from(name, lower)}^2*({upper:g} - {name})^2"
    elif np.isinf([lower, upper]).all():
        yield f"exp(-{name}^2/2)"
    else:
        gap = _from(name, lower) if np.isfinite(lower) else f"({upper:g} - {name})"
        yield from (f"exp(-{gap})", f"{gap}^2*exp(-{gap})", f"exp(-{gap} - 1/{gap})")


def _from(name: str, lower: float) -> str:
    return f"({name} {'-' if lower > 0 else '+'} {abs(lower):g})" if lower else name


def _power(name: str, power: Fraction) -> str:
    return name if power == 1 else f"{name}^{power}" if power.denominator == 1 else f"{name}^({power})"


def _motion(parameter: Parameter, sign: float) -> str:
    # On a range with only an upper end, u is the log of the distance below it.
    rises = (sign > 0) != bool(np.isinf(parameter.lower) and np.isfinite(parameter.upper))
    end = parameter.upper if rises else parameter.lower
    return f"{parameter.name} " + (f"tends to {end:g}" if np.isfinite(end) else "grows" if rises else "falls")
