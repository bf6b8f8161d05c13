"""What a generated module declares about its model. Stored modules use these fields: only add to them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats, Mask, Value
from derive.runtime.contract.sample import Sample, Sharing
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import centre

FORMAT = 2


@dataclass(frozen=True)
class Formula:
    """A generated function. It takes an arithmetic first, and runs in any."""

    body: Callable[..., Value]
    # How many quadratures are nested in it.
    integrals: int = 0
    # Whether each sample takes a share of a common parameter's factor; and the shares, if they differ.
    shared: bool = False
    shares: tuple[Fraction, ...] = ()

    def __call__(self, xp: Arithmetic, *arguments: Any) -> Value:
        if self.shared:
            samples, *fixed = arguments
            shares = map(xp.constant, self.shares or [Fraction(1, len(samples))] * len(samples))
            return self.body(xp, list(map(Sharing, samples, shares)), *fixed)
        return self.body(xp, *arguments)


def _usable(found: Formula | str) -> Formula:
    if isinstance(found, str):
        raise DeriveError(found[0].upper() + found[1:])
    return found


@dataclass(frozen=True)
class Needs:
    """A marginal is finite once every group has `each` failures and there are `extra` more in all."""

    each: int
    extra: int = 0
    # Whether a smaller sample was passed over that was seen neither to converge nor to diverge.
    doubtful: bool = False


@dataclass(frozen=True, eq=False)
class Marginal:
    """Formulas take a group's statistics, or a list of them if a parameter is common; then fixed values."""

    # For "complete", "censored" and "early" data. A text says why there is no formula.
    by_data: Mapping[str, Formula | str]
    # None if no sample makes it finite, or if `undecided` says why that is not known.
    needs: Needs | None = None
    undecided: str | None = None
    # Closed forms for training samples.
    minimal: Formula | None = None
    expansion: Formula | None = None
    # For one parameter whose integral has a single peak: the log of its prior, as an integrand.
    log_prior: Formula | None = None
    # Whether the marginal of two points depends only on their ratio, but for a factor 1/(x1 x2).
    scale_invariant: bool = False
    # Where no sample makes it finite: in which direction it diverges, and what to do.
    escape: str | None = None

    def formula(self, data: str = "complete") -> Formula:
        return _usable(self.by_data[data])


@dataclass(frozen=True, eq=False)
class Prior:
    interest: str
    known: tuple[str, ...]
    refusal: str | None = None
    factors: Mapping[str, str] = field(default_factory=dict)
    # By the names of the separate parameters and of the common ones.
    marginals: Mapping[tuple[tuple[str, ...], tuple[str, ...]], Marginal] = field(default_factory=dict)
    # The log of the integral of each factor that has one.
    masses: Mapping[str, Formula] = field(default_factory=dict)
    # The log of each factor times the distances to the finite ends of its parameter's range. They take a
    # Point, then the values of the other parameters.
    measures: Mapping[str, Formula] = field(default_factory=dict)
    # The other unknown parameters in each factor that has any. Such a factor cannot be taken outside the
    # integrals over those, and a common parameter's is the geometric mean over the groups.
    mentions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    name: str = "the reference prior"

    def with_measures(self, measures: Mapping[str, Formula]) -> "Prior":
        """With some factors changed for the general marginal, which alone reads the measures."""
        kept = {part.name: getattr(self, part.name) for part in fields(Prior)}
        return replace(Prior(**kept), measures={**self.measures, **measures})


@dataclass(frozen=True)
class Parameter:
    name: str
    lower: float
    upper: float
    text: str
    # An unremarkable value, at which the support is not empty.
    usual: float


@dataclass(frozen=True)
class Axis:
    """What quadrature needs to know of a parameter. The functions take an arithmetic first."""

    # The ends of its range, where float64 does not hold them exactly.
    ends: Callable[..., tuple[Value, ...]] | None = None
    # Given the least and the greatest value that the support must hold: its bounds, with None for none.
    cut: Callable[..., tuple[Value, ...]] | None = None
    # Given observations: its values at which the likelihood may peak or, if `kinked`, have a corner.
    breaks: Callable[..., tuple[Value, ...]] | None = None
    kinked: bool = False
    # Whether another parameter multiplies its logarithm, as in (x/scale)^shape. A small shape then spreads
    # the likelihood over scales far past overflow, so every formula also takes this one as a Point.
    logarithmic: bool = False
    # Where other parameters move an edge too: its bounds given the values of those named, after the extremes.
    cut_given: Mapping[tuple[str, ...], Callable[..., tuple[Value, ...]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Support:
    ends: Callable[..., tuple[Value, ...]]
    text: str
    includes_lower: bool
    includes_upper: bool
    discrete: bool


@dataclass(frozen=True, eq=False)
class Evaluator:
    """A compiled model. `values` has one for every parameter, and is broadcast with x."""

    format: int
    name: str
    title: str
    parameters: tuple[Parameter, ...]
    support: Support
    # False if a parameter moves an edge of the support.
    regular: bool
    # What one unit adds to the log-likelihood inside the support: log f as "failed" and, for a continuous
    # model, log S as "right" and log F as "left". A text says why there is no formula.
    terms: Mapping[str, Formula | str]
    statistics: Mapping[str, type[Sample]]
    # The marginal over no parameter.
    likelihood: Marginal
    priors: tuple[Prior, ...]
    # In the order of nesting, from the innermost integral.
    axes: Mapping[str, Axis]

    def __post_init__(self) -> None:
        if self.format > FORMAT:
            raise DeriveError(
                f"The module for {self.name} was generated by a newer derive. Upgrade, or generate it again."
            )

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    def prior(self, interest: str | None, known: Iterable[str]) -> Prior:
        given = tuple(name for name in self.names if name in set(known))
        matching = [
            prior for prior in self.priors if prior.known == given and interest in (None, prior.interest)
        ]
        if not matching:
            # With every parameter known, only the likelihood is needed.
            return Prior("", given, marginals={((), ()): self.likelihood})
        if matching[0].refusal:
            raise DeriveError(f"{self.name}: {matching[0].refusal}")
        return matching[0]

    def term(self, kind: str) -> Formula:
        return _usable(self.terms[kind])

    @property
    def survival(self) -> Formula | None:
        return None if self.support.discrete else self.term("right")

    def sample_class(self, data: str) -> type[Sample]:
        """Other kinds of data than those listed have no statistics but the observations themselves."""
        return self.statistics.get(data, Sample)

    def sample(self, xp: Arithmetic, x: Value) -> Sample:
        """Uncensored observations, each of weight 1."""
        return self.sample_class("complete")(xp, (x, xp.array(np.ones((1, 1, 1))), xp.constant(x.shape[0])))

    def edges(self, values: Mapping[str, ArrayLike]) -> tuple[Floats, Floats]:
        with float64() as xp:
            lower, upper = self.support.ends(
                xp, *(np.asarray(values[name], dtype=float) for name in self.names)
            )
        return np.asarray(-np.inf if lower is None else lower, float), np.asarray(
            np.inf if upper is None else upper, float
        )

    def inside(self, x: ArrayLike, values: Mapping[str, ArrayLike]) -> Mask:
        points, (lower, upper) = np.asarray(x, dtype=float), self.edges(values)
        above = points >= lower if self.support.includes_lower else points > lower
        below = points <= upper if self.support.includes_upper else points < upper
        return np.asarray(above & below & ((points == np.round(points)) | (not self.support.discrete)))

    def log_density(self, x: ArrayLike, values: Mapping[str, ArrayLike]) -> Floats:
        return np.where(self.inside(x, values), self._pointwise(self.term("failed"), x, values), -np.inf)

    def log_survival(self, x: ArrayLike, values: Mapping[str, ArrayLike]) -> Floats:
        """log P(X > x), for a continuous model."""
        if self.survival is None:
            raise DeriveError(
                f"{self.name} is discrete, and censoring is supported for continuous models only."
            )
        points, (lower, upper) = np.asarray(x, dtype=float), self.edges(values)
        inner = np.minimum(self._pointwise(self.survival, points, values), 0.0)
        return np.where(points <= lower, 0.0, np.where(points >= upper, -np.inf, inner))

    def _pointwise(
        self, function: Callable[..., Value], x: ArrayLike, values: Mapping[str, ArrayLike]
    ) -> Floats:
        arrays = np.broadcast_arrays(
            *(np.asarray(item, dtype=float) for item in (x, *map(values.__getitem__, self.names)))
        )
        with float64() as xp:
            result = centre(function(xp, *(array.reshape(-1, 1, 1) for array in arrays)))
        return np.broadcast_to(result, (arrays[0].size, 1, 1)).reshape(arrays[0].shape)
