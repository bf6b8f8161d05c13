"""The general numerical marginal, which serves any model and any mix of terms in the likelihood.

    m = integral over the common parameters of prior * product over groups of
        (integral over the separate ones of prior * likelihood)

Parameters are removed from the outside in, each by one quadrature. A generated formula is an optimisation
of this: wherever one covers the parameters that are left, it takes over. Under the kind `GENERAL` none does.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any, TypeAlias

import numpy as np

from derive.runtime.arithmetics.float64 import value_of
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Value
from derive.runtime.contract.evaluator import Axis, Evaluator, Formula, Prior
from derive.runtime.contract.format_1 import REGENERATE
from derive.runtime.contract.patching import choose
from derive.runtime.contract.sample import Sample
from derive.runtime.contract.terms import log_likelihood
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import centre
from derive.runtime.hypotheses.factors import Roles
from derive.runtime.quadrature.intervals import Interval, Point

GENERAL = "general"

# Parameters that are not integrated out, by name. Each is a value or a Point.
Held: TypeAlias = Mapping[str, Value]
Body: TypeAlias = Callable[[Sequence[Sample], Held], Value]
Ends: TypeAlias = tuple[Value, Value]

# The columns that the support must start below, and those that it must end above.
_STARTS_BELOW = {"failed": 0, "left": 0, "interval": 1}
_ENDS_ABOVE = {"failed": 0, "right": 0, "interval": 0, "entry": 0}


def formula_for(roles: Roles, kind: str) -> Formula:
    """The generated formula for this kind of data or, in the same shape, the general marginal."""
    if kind != GENERAL:
        return roles.marginal.formula(kind)

    def marginal(xp: Arithmetic, samples: Any, *fixed: Value) -> Value:
        held = dict(zip(dict(roles.fixed), fixed, strict=True))
        integrals = Integrals(xp, roles.evaluator, roles.prior, kind)
        return integrals.marginal(
            samples if roles.common else [samples], roles.separate, roles.common, held, shares=roles.shares
        )

    return Formula(marginal, len(roles.separate + roles.common))


@dataclass(frozen=True)
class _Owed:
    """The powers of held parameters' factors that wait for a value further in, and each sample's share."""

    powers: Mapping[str, Fraction]
    shares: tuple[Fraction, ...]


@dataclass(frozen=True)
class Integrals:
    """Of one model and prior, for samples of one kind. Every result is a logarithm."""

    xp: Arithmetic
    evaluator: Evaluator
    prior: Prior
    kind: str
    _ranges: dict[str, Ends] = field(default_factory=dict, init=False, repr=False, compare=False)

    def marginal(
        self,
        samples: Sequence[Sample],
        separate: Sequence[str],
        common: Sequence[str],
        held: Held,
        weighed: Mapping[str, Fraction] = {},
        shares: Sequence[Fraction] = (),
    ) -> Value:
        """It is minus infinity where a held value puts some of the data outside the support.

        `weighed` names held parameters whose prior factors are included, each with its power. That power, and
        a common parameter's 1, is split among the samples by their `shares`: equally, if none are given.
        """
        owed = _Owed(weighed, tuple(shares) or (Fraction(1, len(samples)),) * len(samples))
        found = self._marginal(samples, separate, common, held, owed)
        for name, value in held.items() if not self.evaluator.regular else ():
            for side, end in zip((-1, 1), self._cut(name, samples, held), strict=True):
                if end is not None:
                    found = choose(side * (centre(value_of(value)) - centre(end)) > 0, -np.inf, found)
        return found

    def integrate(
        self,
        name: str,
        body: Body,
        samples: Sequence[Sample],
        held: Held,
        lower: Value = None,
        upper: Value = None,
        flat: bool = False,
    ) -> Value:
        """Of the prior times exp(body) over one parameter: over all that it can be, or between two values.

        If `flat`, the parameter's factor is left to the body.
        """
        xp, axis, own = self.xp, self._axis(name), self._range(name)
        ends = _overlap(self.limits(name, samples, held), (lower, upper))
        breaks, kinked = self.breaks(name, samples), axis.kinked or self._has_kinks(name, samples)
        # Where an end is not the range's own, the log of how far it lies from that.
        insets = [
            None
            if whole is None or np.all(centre(end) == whole)
            else xp.log(np.abs(centre(end) - centre(whole)))
            for end, whole in zip(ends, own, strict=True)
        ]

        def integrand(
            _: Arithmetic, at: Point, packed: Sequence[Any], held: Held, insets: Any, ends: Ends
        ) -> Value:
            point, rest = _over_logarithm(xp, at, ends) if axis.logarithmic else _within(xp, at, own, insets)
            inside = body([self._unpacked(parts) for parts in packed], {**held, name: point})
            return (_log_gaps(point) if flat else self.log_measure(name, point, held)) + rest + inside

        arguments = [[_packed(sample) for sample in samples], dict(held), insets, ends]
        if axis.logarithmic:
            breaks = [xp.log(centre(mark)) for mark in breaks]
            ends = _logarithms(xp, ends)
            if not breaks and not axis.cut:
                breaks, kinked = _cliffs(xp, samples), True
        return xp.integrate(integrand, *ends, arguments, breaks=breaks, kinked=kinked)

    def point(self, name: str, value: Value) -> Point:
        lower, upper = self._range(name)
        above = None if lower is None else self.xp.log(value - lower)
        return Point(value, above, None if upper is None else self.xp.log(upper - value))

    def at(self, name: str, u: Value) -> tuple[Point, Value]:
        """The point with this log, logit or value, and the log Jacobian that the measure leaves out."""
        lower, upper = self._range(name)
        return Interval(lower, upper).place(self.xp, u, in_logs=True)

    def log_measure(self, name: str, point: Point, held: Held) -> Value:
        """The prior's factor, times the distances to the finite ends of the parameter's range."""
        self._axis(name)
        if missing := self.is_tied(name, held):
            raise DeriveError(
                f"This needs a prior with one factor for each parameter, and that of {name} mentions "
                f"{missing[0]}. Give one with --prior, or give {missing[0]} with --known."
            )
        others = [
            value_of(held[p.name]) if p.name in held else self.xp.array([[p.usual]])
            for p in self.evaluator.parameters
            if p.name != name
        ]
        return self.prior.measures[name](self.xp, point, *others)

    def is_tied(self, name: str, held: Held) -> list[str]:
        """The parameters that this one's factor mentions, and that have no value yet."""
        return [other for other in self.prior.mentions.get(name, ()) if other not in held]

    def log_prior(self, name: str, point: Point, held: Held) -> Value:
        return self.log_measure(name, point, held) - _log_gaps(point)

    def limits(self, name: str, samples: Sequence[Sample], held: Held) -> Ends:
        """The parameter's range, cut to where the support holds the data. None is an infinite end."""
        return _overlap(self._range(name), self._cut(name, samples, held))

    def breaks(self, name: str, samples: Sequence[Sample]) -> list[Value]:
        """Columns of the parameter's values at which the likelihood may peak or have a corner."""
        axis, found = self._axis(name), list[Value]()
        for sample in samples:
            for kind, (*columns, _) in sample.terms.items():
                for x in (centre(column) for column in columns if column.shape[0]):
                    found += axis.breaks(self.xp, x) if axis.breaks else ()
                    found += axis.cut(self.xp, x, x) if axis.cut and kind != "failed" else ()
        # A prior's corner is a plain number.
        marks = (mark for mark in found if mark is not None)
        return [mark if np.ndim(centre(mark)) else self.xp.array([[centre(mark)]]) for mark in marks]

    def _marginal(
        self,
        samples: Sequence[Sample],
        separate: Sequence[str],
        common: Sequence[str],
        held: Held,
        owed: _Owed,
    ) -> Value:
        if due := [name for name in owed.powers if not self.is_tied(name, held)]:
            name, rest = due[0], {name: power for name, power in owed.powers.items() if name != due[0]}
            point = held[name] if isinstance(held[name], Point) else self.point(name, held[name])
            factor = self.xp.constant(owed.powers[name]) * self.log_prior(name, point, held)
            return factor + self._marginal(samples, separate, common, held, replace(owed, powers=rest))
        if len(samples) == 1:
            separate, common = [*separate, *common], ()
        if not common and len(samples) > 1:
            each = (
                _Owed({n: p * share for n, p in owed.powers.items()}, (Fraction(1),)) for share in owed.shares
            )
            pairs = zip(samples, each, strict=True)
            return reduce(add, (self._marginal([sample], separate, (), held, own) for sample, own in pairs))
        if not owed.powers and (formula := self._generated(separate, common, held)):
            formula = replace(formula, shares=owed.shares) if formula.shared else formula
            return formula(self.xp, samples if common else samples[0], *self._arguments(held))
        if not separate and not common:
            return log_likelihood(self.xp, self.evaluator, samples[0], self._arguments(held))
        self._axis([*separate, *common][0])
        outermost = [name for name in self.evaluator.axes if name in (common or separate)][-1]
        own, shared = ([name for name in part if name != outermost] for part in (separate, common))
        if tied := bool(self.is_tied(outermost, held)):
            owed = replace(owed, powers={**owed.powers, outermost: Fraction(1)})
        return self.integrate(
            outermost, lambda s, h: self._marginal(s, own, shared, h, owed), samples, held, flat=tied
        )

    def _generated(self, separate: Sequence[str], common: Sequence[str], held: Held) -> Formula | None:
        if self.kind == GENERAL or (common and not separate):
            return None
        own, shared = (
            tuple(name for name in self.evaluator.names if name in part) for part in (separate, common)
        )
        found = self.prior.marginals[own, shared].by_data[self.kind]
        return None if isinstance(found, str) else found

    def _arguments(self, held: Held) -> list[Value]:
        """mpmath does not overflow, so only float64 is given Points."""
        return [
            held[name]
            if isinstance(held[name], Point) and not self.xp.precise and self._axis(name).logarithmic
            else value_of(held[name])
            for name in self.evaluator.names
            if name in held
        ]

    def _axis(self, name: str) -> Axis:
        if name not in self.evaluator.axes:
            raise DeriveError(f"{self.evaluator.name}: {REGENERATE}")
        return self.evaluator.axes[name]

    def _range(self, name: str) -> Ends:
        if name not in self._ranges:
            own, exact = self.evaluator.parameters[self.evaluator.names.index(name)], self._axis(name).ends
            lower, upper = exact(self.xp) if exact else (own.lower, own.upper)
            self._ranges[name] = _as_end(self.xp, lower), _as_end(self.xp, upper)
        return self._ranges[name]

    def _cut(self, name: str, samples: Sequence[Sample], held: Held) -> Ends:
        """The parameters that are not held may differ among the samples, so each bounds it on its own."""
        axis, xp = self._axis(name), self.xp
        given = max((names for names in axis.cut_given if set(names) <= set(held)), key=len, default=())
        cut, ends = axis.cut_given.get(given, axis.cut), (None, None)
        if cut is None:
            return ends
        for sample in samples:
            least = _extreme(xp, [sample], _STARTS_BELOW, np.minimum, np.inf)
            greatest = _extreme(xp, [sample], _ENDS_ABOVE, np.maximum, -np.inf)
            lower, upper = cut(xp, least, greatest, *(centre(value_of(held[other])) for other in given))
            ends = _overlap(ends, (_as_end(xp, lower), _as_end(xp, upper)))
        return ends

    def _has_kinks(self, name: str, samples: Sequence[Sample]) -> bool:
        """An edge that passes a censored value leaves a corner."""
        kinds = (kind for sample in samples for kind, columns in sample.terms.items() if columns[0].shape[0])
        return self._axis(name).cut is not None and any(kind != "failed" for kind in kinds)

    def _unpacked(self, parts: Sequence[Any]) -> Sample:
        return self.evaluator.sample_class(self.kind)(self.xp, *parts)


@dataclass(frozen=True)
class Profile:
    """The posterior of one parameter, not normalised, with all the others integrated out."""

    integrals: Integrals
    name: str
    samples: Sequence[Sample]
    held: Held
    body: Body
    # The samples that bound the parameter, by position; all, if None.
    own: int | None = None
    # Whether the body includes the parameter's own factor.
    flat: bool = False

    @property
    def limits(self) -> Ends:
        return self.integrals.limits(self.name, self._bounding, self.held)

    def log_density(self, values: Value) -> Value:
        """At values, or a Point, whose shape broadcasts with (data sets, 1)."""
        point = values if isinstance(values, Point) else self.integrals.point(self.name, values)
        prior = 0 if self.flat else self.integrals.log_prior(self.name, point, self.held)
        return prior + self.body(self.samples, {**self.held, self.name: point})

    def log_mass(self, lower: Value = None, upper: Value = None) -> Value:
        """Between two values; None is the end of the range. Over all of it, this is the marginal."""
        integrals, name, xp = self.integrals, self.name, self.integrals.xp
        ends = _overlap(self.limits, (_as_end(xp, lower), _as_end(xp, upper)))
        if self.own is None:
            return integrals.integrate(name, self.body, self.samples, self.held, *ends, self.flat)
        # The other cells ride along with the held values, so that they do not bound the parameter.
        packed = [_packed(sample) for sample in self.samples]

        def body(_: Sequence[Sample], held: Held) -> Value:
            samples = [integrals._unpacked(parts) for parts in held[""]]
            return self.body(samples, {key: value for key, value in held.items() if key})

        return integrals.integrate(name, body, self._bounding, {**self.held, "": packed}, *ends, self.flat)

    @property
    def _bounding(self) -> Sequence[Sample]:
        return self.samples if self.own is None else [self.samples[self.own]]


def profile(
    integrals: Integrals, roles: Roles, samples: Sequence[Sample], name: str, cell: int = 0
) -> Profile:
    """Of a parameter that is common, or of its value in one cell."""
    held = dict(zip(dict(roles.fixed), roles.arguments(integrals.xp), strict=True))
    separate, common = ([other for other in part if other != name] for part in (roles.separate, roles.common))
    flat, shares = (
        bool(integrals.is_tied(name, held)),
        roles.shares or [Fraction(1, len(samples))] * len(samples),
    )
    own = {name: Fraction(1)} if flat else {}
    if name in roles.common or len(samples) == 1:
        return Profile(
            integrals,
            name,
            samples,
            held,
            lambda s, h: integrals.marginal(s, separate, common, h, own, shares),
            flat=flat,
        )
    tied = [other for other in common if other in roles.prior.mentions]

    def given_common(samples: Sequence[Sample], held: Held, left: Sequence[str] = tuple(common)) -> Value:
        if left:
            inner = left[:-1]
            return integrals.integrate(
                left[-1], lambda s, h: given_common(s, h, inner), samples, held, flat=left[-1] in tied
            )
        without = {key: value for key, value in held.items() if key != name}
        parts = (
            integrals.marginal([sample], separate, (), held, dict.fromkeys(tied, share) | own)
            if index == cell
            else integrals.marginal([sample], roles.separate, (), without, dict.fromkeys(tied, share))
            for index, (sample, share) in enumerate(zip(samples, shares, strict=True))
        )
        return reduce(add, parts)

    return Profile(integrals, name, samples, held, given_common, cell, flat)


def _packed(sample: Sample) -> list[Any]:
    """A sample as plain columns, which quadrature can lay out in rows."""
    censored = [sample.censored_x, sample.censored_weight, sample.censored_count]
    return [[sample.x, sample.weight, sample.count], censored, sample.others]


def _extreme(
    xp: Arithmetic, samples: Sequence[Sample], places: Mapping[str, int], pick: np.ufunc, start: float
) -> Value:
    columns = (
        columns[places[kind]]
        for sample in samples
        for kind, columns in sample.terms.items()
        if kind in places
    )
    return reduce(pick, (pick.reduce(centre(x)) for x in columns if x.shape[0]), xp.array([[start]]))


def _as_end(xp: Arithmetic, end: Value) -> Value:
    if end is None or not np.isfinite(np.asarray(centre(end), dtype=float)).any():
        return None
    return centre(end) if np.ndim(centre(end)) else xp.array([[centre(end)]])


def _overlap(first: Ends, second: Ends) -> Ends:
    lower, upper = (
        a if b is None else b if a is None else pick(centre(a), centre(b))
        for a, b, pick in zip(first, second, (np.maximum, np.minimum), strict=True)
    )
    return lower, upper


def _cliffs(xp: Arithmetic, samples: Sequence[Sample]) -> list[Value]:
    """The logs of a scale, and of a rate, of the data's own size.

    In s^(-k) exp(-x/s) a small k leaves a plateau 1/k long in log s, which ends there in a cliff of width 1.
    No one grid resolves both, and the range must be cut.
    """
    columns = (
        centre(x) for sample in samples for *own, _ in sample.terms.values() for x in own if x.shape[0]
    )
    size = reduce(np.maximum, (np.abs(x).max(axis=0) for x in columns), xp.array([[0]]))
    log_size = xp.log(np.where(size > 0, size, 1))
    return [log_size, -log_size]


def _logarithms(xp: Arithmetic, ends: Ends) -> Ends:
    lower, upper = (None if end is None else _as_end(xp, xp.log(centre(end))) for end in ends)
    return lower, upper


def _log_gaps(point: Point) -> Value:
    return sum(gap for gap in (point.log_above, point.log_below) if gap is not None)


def _over_logarithm(xp: Arithmetic, at: Point, ends: Ends) -> tuple[Point, Value]:
    """`at` is a node in log v. Rounding must not take v past an end, which may be an edge of the support."""
    value = xp.exp(at.value)
    for end, pick in zip(ends, (np.maximum, np.minimum), strict=True):
        value = value if end is None or not np.any(centre(end)) else pick(value, end)
    return Point(value, log_above=at.value), _log_gaps(at)


def _within(xp: Arithmetic, at: Point, whole: Ends, insets: Sequence[Value]) -> tuple[Point, Value]:
    """A node of part of a range as a point of all of it, and what that changes in the log of the measure."""
    gaps, rest = list[Value](), 0
    for gap, end, inset in zip((at.log_above, at.log_below), whole, insets, strict=True):
        if end is None:
            gaps, rest = [*gaps, None], rest + (0 if gap is None else gap)
        elif inset is None:
            gaps = [*gaps, gap]
        else:
            gaps = [*gaps, xp.logaddexp(inset, gap)]
            rest = rest + gap - gaps[-1]
    return Point(at.value, *gaps), rest
