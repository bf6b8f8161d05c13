"""The intrinsic prior of a nested question, checked against its definition and the intrinsic factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.runtime.hypotheses.factors import Candidate, minimal_design
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.priors.reference import Prior
from derive.theory.cases import Case
from derive.theory.intrinsic.formulas import Finder, Formulas, spaces
from derive.theory.intrinsic.integrals import depth
from derive.theory.intrinsic.trials import Trials, average, standard_error
from derive.theory.tools.floats import Numbers
from derive.theory.tools.space import Space

SIZES = (8, 32, 128)
# The gap falls as 1/n, and at the largest size is about 0.02 for four parameters.
_CLOSED = 0.05
# The curve reaches so many of one observation's standard errors from the null.
_REACH = 5.0
# By the depth of the prior's integrals.
_CURVE_POINTS = (120, 120, 40, 16)


@dataclass(frozen=True)
class Curve:
    """The prior along one parameter, with the others at the values `given`."""

    symbol: sp.Symbol
    given: Mapping[sp.Symbol, sp.Expr]
    null: float
    x: tuple[float, ...]
    density: tuple[float, ...]


@dataclass(frozen=True)
class IntrinsicPrior:
    null: Space
    full: Space
    formulas: Formulas
    # Whether its whole mass, which is that of the null's prior, is finite.
    proper: bool
    # How far the formulas lay from averages over drawn samples, relatively; None if too deep to compute.
    discrepancy: float | None
    # For each size of a group: log B under it, less the arithmetic intrinsic log B; and their sampling error.
    gaps: Mapping[int, float]
    noise: float
    curve: Curve | None
    trials: Trials = field(repr=False)
    # Its integral over theta turns f(x | theta) into m2(x), and leaves the integral of f(x | theta0).
    proper_given_null: bool = True

    @property
    def prior(self) -> sp.Expr:
        return self.formulas.prior

    @property
    def converges(self) -> bool:
        """Whether the gap has closed at the largest size, to within the error of the draws."""
        return abs(self.gaps[SIZES[-1]]) <= min(max(_CLOSED, 2 * self.noise), 4 * _CLOSED)

    def value(self, values: Mapping[str, float]) -> float:
        """By quadrature; or, where more than two integrals are nested, to about 1% from drawn samples."""
        at = Numbers({symbol: [values[symbol.name]] for symbol in self.full.symbols})
        if depth(self.prior) <= 2:
            return float(at(self.prior, 1e-6)[0])
        return float(_by_drawing(self.trials, at, self.trials.draws)[0])


def find_intrinsic(
    derivation: Derivation, prior: Prior, cases: Sequence[Case], candidates: Sequence[Candidate]
) -> IntrinsicPrior:
    announce("the intrinsic prior")
    design = minimal_design(candidates)
    if not design.size:
        raise DeriveError("the prior is proper and needs no training, so it is its own intrinsic prior.")
    if not design.each:
        raise DeriveError(
            "a training sample may leave a group out, and the prior is not derived for that case."
        )
    shares = list(design.shares())
    null, full = spaces(derivation, cases, candidates[0].groups)
    formulas = Finder(derivation, prior, cases, candidates).formulas(shares)
    announce("the checks of the intrinsic prior")
    trials = Trials(full, full.compose(prior.factors), candidates, shares)
    centre = {
        s: sp.Rational(cases[0].fixed[p.name]) if p.name in cases[0].fixed else _centre(full, s)
        for s, (p, _) in full.members.items()
    }
    with np.errstate(all="ignore"):
        truth = _near(full, centre)
        _check_marginals(trials, formulas, truth)
        discrepancy = _discrepancy(trials, formulas, null, truth)
        gaps, errors = zip(*(trials.gap(truth, size) for size in SIZES), strict=True)
        curve = _curve(trials, formulas.prior, centre, next(iter(prior.factors)))
    proper = all(_has_mass(derivation, name, prior) for name in cases[0].separate + cases[0].common)
    if not np.isfinite(gaps).all():
        raise DeriveError(
            "it could not be checked, because the marginals of drawn samples were past computing."
        )
    by_size = dict(zip(SIZES, gaps, strict=True))
    return IntrinsicPrior(null, full, formulas, proper, discrepancy, by_size, max(errors), curve, trials)


def _centre(space: Space, symbol: sp.Symbol) -> sp.Expr:
    """The middle of its range, unless the middles of all the ranges leave no support."""
    if space.holds(Numbers({s: [float(space.usual(s))] for s in space.symbols})).all():
        return space.usual(symbol)
    return space.derivation.density.probes.usual[space.members[symbol][0].symbol]


def _near(space: Space, centre: Mapping[sp.Symbol, sp.Expr]) -> Numbers:
    """A point of the full hypothesis, a fraction of one observation's standard error from the null."""
    at = Numbers({symbol: [float(value)] for symbol, value in centre.items()})
    shifts = np.resize([0.4, -0.3, 0.2, -0.1], len(centre))
    return Numbers(
        {s: at.values[s] + shift * space.deviation(at, s) for s, shift in zip(centre, shifts, strict=True)}
    )


def _has_mass(derivation: Derivation, name: str, prior: Prior) -> bool:
    mass = derivation.prior_mass(name, prior.factors[name])
    return bool(np.isfinite(derivation.density.probes.few.floats(mass.guarded)).all())


def _by_drawing(trials: Trials, at: Numbers, each: int) -> Floats:
    ratios = trials.ratios(trials.drawn(at, each)).reshape(-1, at.shape[0], each)
    return np.asarray(at.rough(trials.prior) * average(ratios, axis=(0, 2)))


def _check_marginals(trials: Trials, formulas: Formulas, truth: Numbers) -> None:
    """However deep the prior's integrals are, their integrand can be checked."""
    sample = [np.sort(values) for values in trials.drawn(truth, 3)[0]]
    at = Numbers(
        {s: x[:, i] for names, x in zip(formulas.sample, sample, strict=True) for i, s in enumerate(names)}
    )
    written = np.array([at(sp.log(marginal, evaluate=False), 1e-5) for marginal in formulas.marginals]).T
    compiled = trials.log_marginals(sample)
    # The formulas leave the null's edges to the limits of their integrals.
    if (np.abs(written - compiled) > 1e-3)[compiled > -np.inf].any():
        raise DeriveError("its formula does not agree with the compiled marginals of the training sample.")


def _discrepancy(trials: Trials, formulas: Formulas, null: Space, truth: Numbers) -> float | None:
    """The second route. The null's parameters are put at the first group's values."""
    full, first = trials.space, trials.space.groups[0]
    at = truth.extended(
        {s: truth.values[full.symbol(p.name, g or first)] for s, (p, g) in null.members.items()}
    )
    terms = []
    for sample in trials.drawn(truth, trials.draws):
        logs = trials.log_marginals(sample)
        under_null = sum(
            trials.log_density(null, g, at, x.T).sum(axis=0) for g, x in zip(null.groups, sample, strict=True)
        )
        terms.append(np.exp(np.array([logs[:, 0], under_null]) - logs[:, 1]) * truth.rough(trials.prior))
    if trials.improper:
        raise DeriveError(
            "training samples with an infinite marginal have positive probability, so the limit of the "
            "intrinsic factor depends on leaving them out."
        )
    found = []
    for formula, drawn in zip((formulas.prior, formulas.conditional), np.hstack(terms), strict=True):
        mean, error = average(drawn), standard_error(drawn)
        value = at(formula, 1e-2)[0] if depth(formula) <= 2 else np.nan
        # Quadrature gives 0 where it has missed a far, narrow peak.
        value = value or np.nan
        # The points are more even than random ones, so two standard errors are ample.
        if abs(value - mean) > 2 * error + 0.005 * mean:
            raise DeriveError("its formula does not agree with an average over drawn training samples.")
        found.append(abs(value / mean - 1))
    return None if np.isnan(found[0]) else float(np.nanmax(found))


def _curve(trials: Trials, prior: sp.Expr, centre: Mapping[sp.Symbol, sp.Expr], tested: str) -> Curve | None:
    space, drawn = trials.space, depth(prior) > 2
    symbol = space.symbol(tested, space.groups[-1])
    at = Numbers({s: [float(value)] for s, value in centre.items()})
    null, bounds = float(centre[symbol]), space.members[symbol][0].range
    reach = _REACH * space.deviation(at, symbol, bounded=False)[0]
    start, end = max(null - reach, float(bounds.lower)), min(null + reach, float(bounds.upper))
    count = _CURVE_POINTS[min(depth(prior), 3)]
    # Midpoints, because a formula may have a removable singularity at the null itself.
    x = start + (end - start) * (np.arange(count) + 0.5) / count
    along = at.extended({symbol: x})
    if drawn:
        along = Numbers({s: np.broadcast_to(values, count) for s, values in along.values.items()})
    density = _by_drawing(trials, along, trials.draws // 4) if drawn else along(prior, 1e-2)
    good = np.isfinite(density) & space.holds(along)
    given = {s: value for s, value in centre.items() if s != symbol}
    return (
        Curve(symbol, given, null, tuple(x[good].tolist()), tuple(density[good].tolist()))
        if good.mean() > 0.5
        else None
    )
