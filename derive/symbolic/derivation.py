"""Everything that follows from a model, each part derived and checked when it is first asked for."""

from collections.abc import Iterable
from functools import cache, cached_property, partial

import numpy as np
import sympy as sp

from derive.models.definition import Model
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.nodes import LogIntegral
from derive.symbolic.integrals.integration import Integrator, LogValue
from derive.symbolic.marginals.elimination import Marginals
from derive.symbolic.marginals.likelihood import Data, find_likelihood, unit_terms
from derive.symbolic.priors.choice import Priors
from derive.symbolic.priors.density import checked_density, log_cdf, log_survival
from derive.symbolic.priors.information import Information
from derive.symbolic.priors.reference import Prior, log_factor
from derive.symbolic.priors.standardise import Standard

_SAME_MASS = 1e-12


class Derivation:
    def __init__(self, model: Model) -> None:
        self.model = model
        announce(f"the normal form of the density {model.density}")
        self.density = checked_density(model)
        self.marginals = cache(self._marginals)
        self._priors = Priors(self.density)
        self._log_factor = cache(partial(log_factor, self.density))
        self._marginal = cache(self._find_marginal)

    @property
    def standard_forms(self) -> list[Standard]:
        return self._priors.standard_forms

    @cached_property
    def information(self) -> Information:
        """With every entry derived."""
        information = self._priors.information
        information.matrix(information.regular)
        return information

    @property
    def fisher(self) -> sp.Matrix | None:
        """In the file's order. It is undefined if a parameter is not regular, as at an edge with a jump."""
        return None if self.information.jumps else self.information.matrix(self.model.names)

    def jeffreys(self, known: Iterable[str] = ()) -> sp.Expr | None:
        return self._priors.jeffreys(known)

    def prior(self, interest: str | None = None, known: Iterable[str] = ()) -> Prior:
        """The reference prior where there is one, with the file's own factors where it gives any."""
        return self._priors.prior(interest, known)

    @cached_property
    def survival(self) -> LogValue | None:
        """log P(X > x); None for a discrete model."""
        announce(f"the survival function of log f = {self.density.log}")
        return None if self.model.discrete else log_survival(self.density)

    @cached_property
    def cdf(self) -> LogValue | None:
        """log P(X <= x); None for a discrete model."""
        survival = self.survival
        announce(f"the distribution function of log f = {self.density.log}")
        return None if survival is None else log_cdf(self.density, survival)

    @property
    def data_kinds(self) -> list[Data]:
        if self.model.discrete:
            return [Data.COMPLETE]
        return [Data.COMPLETE, Data.CENSORED] + [Data.EARLY] * bool(self.model.support.lower.free_symbols)

    def marginal(
        self, prior: Prior, separate: Iterable[str], common: Iterable[str] = (), data: Data = Data.COMPLETE
    ) -> LogValue:
        """log m^b, with the other parameters fixed: of one group, or of all where some are `common`."""
        chosen = [
            tuple((n, self.log_factor(prior, n)) for n in self.model.names if n in set(names))
            for names in (separate, common)
        ]
        return self._marginal(data, *chosen)

    def log_factor(self, prior: Prior, name: str) -> sp.Expr:
        """A parameter that the prior has no factor for is known."""
        known = tuple(other for other in self.model.names if other not in prior.factors)
        return self._log_factor(name, prior.factors[name], known)

    def prior_mass(self, name: str, factor: sp.Expr, known: tuple[str, ...] = ()) -> LogValue:
        """Given the other parameters."""
        parameter, algebra = self.model.parameter(name), self.density.algebra
        integrator = Integrator(algebra, self.density.probes.few)
        start, limits = (
            LogValue(self._log_factor(name, factor, known)),
            (parameter.symbol, parameter.range.lower, parameter.range.upper),
        )
        return integrator.by_rule(start, *limits) or integrator.by_quadrature(start, *limits)

    def has_own_mass(self, prior: Prior, name: str) -> bool:
        """Whether a factor's integral is one number, as that of a density given the other parameters is."""
        if name not in prior.mentions:
            return True
        if any(other in prior.mentions for other in prior.mentions[name]):
            return False
        parameter = self.model.parameter(name)
        ends = (parameter.symbol, parameter.range.lower, parameter.range.upper)
        masses = self.density.probes.grid.floats(LogIntegral(*ends, self.log_factor(prior, name)), _SAME_MASS)
        return bool(np.isfinite(masses).all() and np.ptp(masses) < 4 * _SAME_MASS)

    def _marginals(self, data: Data) -> Marginals:
        survival = None if data is Data.COMPLETE or self.survival is None else self.survival.log
        announce(f"the statistics of log f = {self.density.log}")
        likelihood = find_likelihood(self.density, survival, data)
        return Marginals(self.density, likelihood, unit_terms(self.density, survival, data))

    def _find_marginal(
        self, data: Data, separate: tuple[tuple[str, sp.Expr], ...], common: tuple[tuple[str, sp.Expr], ...]
    ) -> LogValue:
        marginals = self.marginals(data)
        names = ", ".join(name for name, _ in separate + common)
        announce(f"the integral over {names} of exp({marginals.likelihood.log})")
        return (
            marginals.of_groups(dict(separate), dict(common))
            if common
            else marginals.of_one_group(dict(separate))
        )
