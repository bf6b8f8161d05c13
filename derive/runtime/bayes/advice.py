"""A --prior under which a marginal that diverges is finite, changing as few factors as will do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from derive.runtime.arithmetics.float64 import float64, value_of
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Value
from derive.runtime.bayes.plan import Plan
from derive.runtime.contract.evaluator import Formula, Parameter
from derive.runtime.contract.sample import Sample
from derive.runtime.contract.terms import log_likelihood
from derive.runtime.data.observed import Observed
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import centre
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.marginals.evidence import Evidence
from derive.runtime.quadrature.intervals import Point

# Only whether a marginal is finite is asked.
_ROUGH = 1e-3
# Of a factor's logarithm: two deviations reach a factor of 55 either way.
_DEVIATION = 2
_MOST_TRIALS, _MOST_UNITS = 4000, 50


@dataclass(frozen=True)
class _Factor:
    """One parameter's factor: as it is typed, and as the log of a measure like the generated ones."""

    text: str
    measure: Formula


def prior_advice(plan: Plan, failed: int, groups: Sequence[Observed]) -> str:
    """The flags to give. `failed` is the place of a candidate whose marginal diverges.

    Each factor in turn is made proper, and tried; if none is enough alone, all are. Where there is one
    parameter, a half power is tried first, since it keeps the answer free of the data's units.
    """
    evaluator, size = plan.candidates[failed].evaluator, plan.design.size
    alike = [other for other in plan.candidates if other.evaluator is evaluator]
    candidate = max(reversed(alike), key=lambda other: other.parameter_count)
    tried = [candidate, plan.candidates[failed]][: 1 + (candidate is not plan.candidates[failed])]
    free = [p for p in candidate.evaluator.parameters if p.name not in candidate.hypothesis.fixed]
    groups = [group.take(slice(1)) for group in groups]
    proper = _proper_factors(candidate, free, groups)
    if len(free) == 1:
        trials = [({free[0].name: factor}, size) for factor in _powers(free[0])]
    else:
        # The tested parameter comes last, since its prior weighs most on the Bayes factor.
        names = sorted(proper, key=lambda name: name == candidate.hypothesis.tested)
        trials = [({name: proper[name]}, max(size - len(groups), 1)) for name in names]
    chosen = next(
        (some for some, m in trials if all(_is_finite(one, some, groups, m) for one in tried)), proper
    )
    return " ".join(f"--prior '{name}={factor.text}'" for name, factor in chosen.items())


def _powers(parameter: Parameter) -> Iterator[_Factor]:
    if (parameter.lower, parameter.upper) == (0, np.inf):
        name = parameter.name
        yield _Factor(f"1/sqrt({name})", Formula(lambda xp, point, *_: point.log_above / 2))
        yield _Factor(f"1/{name}**(3/2)", Formula(lambda xp, point, *_: -point.log_above / 2))


def _proper_factors(
    candidate: Candidate, free: Sequence[Parameter], groups: Sequence[Observed]
) -> dict[str, _Factor]:
    """Wide ones, around the best of a coarse grid of values for all the data together."""
    data = np.concatenate([column.floats[0] for group in groups for column in group.columns])
    choices = [_choices(parameter, data) for parameter in free]
    places = np.indices([len(options) for options in choices]).reshape(len(free), -1)
    places = places[:, np.random.default_rng(0).permutation(places.shape[1])[:_MOST_TRIALS]]
    trials = {p.name: options[at, 0] for p, options, at in zip(free, choices, places, strict=True)}
    values = {name: np.full(1, float(value)) for name, value in candidate.hypothesis.fixed.items()} | trials
    # Where the likelihood is level, the earlier choices win: they are the plainer.
    best = int(np.argmax(_log_likelihood(candidate, groups, values) - 0.1 * places.sum(axis=0)))
    return {
        p.name: _proper(p, *options[at[best]]) for p, options, at in zip(free, choices, places, strict=True)
    }


def _choices(parameter: Parameter, data: Floats) -> Floats:
    """Rows of a value and, on the whole line, a deviation to go with it."""
    middle, logs = float(np.median(data)), np.log(data[data > 0])
    spread = float(np.ptp(data)) or abs(middle) or 1.0
    if np.isfinite(parameter.lower) and np.isfinite(parameter.upper):
        return np.array([[(parameter.lower + parameter.upper) / 2, 0]])
    if np.isinf(parameter.lower) and np.isinf(parameter.upper):
        own = [[float(np.median(logs)), 2 * _DEVIATION]] if logs.size else []
        return np.array([[middle, 2 * spread], [data.min() - spread / 10, 2 * spread], *own])
    sizes = [1, abs(middle) or spread, spread, 1 / (abs(middle) or spread), spread**2]
    gaps = np.outer([1, 1 / 4, 4, 1 / 16, 16], sizes).ravel()
    values = parameter.lower + gaps if np.isfinite(parameter.lower) else parameter.upper - gaps
    return np.stack([values, gaps], axis=1)


def _log_likelihood(candidate: Candidate, groups: Sequence[Observed], values: Mapping[str, Floats]) -> Floats:
    evaluator, logs = candidate.evaluator, np.zeros(1)
    trial = [values[name][None] for name in evaluator.names]
    with float64() as xp:
        for group in groups[:_MOST_UNITS]:
            terms = {}
            for kind, columns in {
                "failed": (group.failures,),
                "right": (group.censored,),
                **group.others,
            }.items():
                step = columns[0].floats.shape[1] // _MOST_UNITS + 1
                parts = [*(column.floats[0] for column in columns), step * columns[0].each.astype(float)]
                terms[kind] = [part[::step, None, None] for part in parts]
            (x, weight), (c, censored_weight) = terms.pop("failed"), terms.pop("right")
            sample = Sample(xp, (x, weight, None), (c, censored_weight, None), terms)
            inside = evaluator.inside(x, dict(zip(evaluator.names, trial, strict=True))).all(axis=0)
            logs = logs + np.where(inside, centre(log_likelihood(xp, evaluator, sample, trial)), -np.inf)[0]
    return np.where(np.isfinite(logs), logs, -np.inf)


def _proper(parameter: Parameter, value: float, width: float) -> _Factor:
    """Flat on a finite range, lognormal on a half-line and normal on the line, with round numbers."""
    name, lower, upper = parameter.name, parameter.lower, parameter.upper
    if np.isfinite(lower) and np.isfinite(upper):
        return _Factor("1", Formula(lambda xp, point, *_: point.log_above + point.log_below))
    width = float(f"{width:.1g}")
    if np.isinf(lower) and np.isinf(upper):
        middle = round(value, 1 - int(np.floor(np.log10(width))))
        shifted = f"({name} {'+' if middle < 0 else '-'} {abs(middle):.15g})"
        return _Factor(
            f"exp(-({shifted}/{width:g})**2/2)",
            Formula(lambda xp, point, *_: -(z := (value_of(point) - middle) / width) * z / 2),
        )
    gap = name if lower == 0 else f"({name} - {lower:g})" if np.isfinite(lower) else f"({upper:g} - {name})"

    def measure(xp: Arithmetic, point: Point, *_: Value) -> Value:
        z = ((point.log_above if np.isfinite(lower) else point.log_below) - np.log(width)) / _DEVIATION
        return -z * z / 2

    scaled = gap if width == 1 else f"{gap}/{width:g}"
    return _Factor(f"exp(-log({scaled})**2/{2 * _DEVIATION**2})/{gap}", Formula(measure))


def _is_finite(
    candidate: Candidate, factors: Mapping[str, _Factor], groups: Sequence[Observed], size: int
) -> bool:
    """With the whole likelihood, and with the fraction for a training sample of this size."""
    measures = {name: factor.measure for name, factor in factors.items()}
    changed = replace(candidate, prior=candidate.prior.with_measures(measures))
    # A further kind of term, even with no units, calls for the general marginal, which alone reads measures.
    nothing = groups[0].failures.only(np.zeros(groups[0].failures.floats.shape[1], dtype=bool))
    general = [replace(group, others={"left": (nothing,), **group.others}) for group in groups]
    located = sum(group.located for group in groups)
    try:
        with float64(_ROUGH) as xp:
            return located > size and all(
                np.isfinite(Evidence(xp, general).of_candidates([changed], [b] * len(groups)).value).all()
                for b in (Fraction(size, located), Fraction(1))
            )
    except DeriveError:
        return False
