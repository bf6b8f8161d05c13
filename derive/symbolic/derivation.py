"""Everything that follows from a model, each part derived and checked when it is first asked for."""

from collections.abc import Iterable
from functools import cache, cached_property

import sympy as sp

from derive.models.definition import Model
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.integrals.integration import Integrator, LogValue
from derive.symbolic.marginals.elimination import Marginals
from derive.symbolic.marginals.likelihood import Data, find_likelihood, unit_terms
from derive.symbolic.priors.density import checked_density, log_survival
from derive.symbolic.priors.information import Information, find_information
from derive.symbolic.priors.reference import Prior, PriorFinder, log_factor
from derive.symbolic.priors.standardise import Standard, standardisations


class Derivation:
    def __init__(self, model: Model) -> None:
        self.model = model
        announce(f"the normal form of the density {model.density}")
        self.density = checked_density(model)
        self.marginals = cache(self._marginals)
        self._factor = cache(self._find_factor)
        self._marginal = cache(self._find_marginal)

    @cached_property
    def standard_forms(self) -> list[Standard]:
        announce(f"a standard form of the density {self.model.density}")
        return [] if self.model.discrete else standardisations(self.density)

    @cached_property
    def information(self) -> Information:
        forms = self.standard_forms
        announce(f"the Fisher information of log f = {self.density.log}")
        return find_information(self.density, forms)

    @property
    def fisher(self) -> sp.Matrix | None:
        """In the file's order. It is undefined where a parameter moves an edge of the support."""
        return None if self.information.jumps else self.information.matrix(self.model.names)

    def jeffreys(self, known: Iterable[str] = ()) -> sp.Expr | None:
        return self._priors.jeffreys(tuple(name for name in self.model.names if name not in set(known)))

    def prior(self, interest: str | None = None, known: Iterable[str] = ()) -> Prior:
        """The reference prior, with the file's own factors where it gives any."""
        given = frozenset(known)
        order = sorted(
            (name for name in self.model.names if name not in given), key=lambda name: name != interest
        )
        return Prior({name: self._factor(name, tuple(order[i + 1 :]), given) for i, name in enumerate(order)})

    @cached_property
    def survival(self) -> LogValue | None:
        """log P(X > x); None for a discrete model."""
        announce(f"the survival function of log f = {self.density.log}")
        return None if self.model.discrete else log_survival(self.density)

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
            tuple((n, prior.factors[n]) for n in self.model.names if n in set(names))
            for names in (separate, common)
        ]
        return self._marginal(data, *chosen)

    def prior_mass(self, name: str, factor: sp.Expr) -> LogValue:
        parameter, algebra = self.model.parameter(name), self.density.algebra
        integrator = Integrator(algebra, self.density.probes.few)
        start, limits = (
            LogValue(log_factor(self.density, name, factor)),
            (parameter.symbol, parameter.range.lower, parameter.range.upper),
        )
        return integrator.by_rule(start, *limits) or integrator.by_quadrature(start, *limits)

    @cached_property
    def _priors(self) -> PriorFinder:
        return PriorFinder(self.density, self.information)

    def _find_factor(self, name: str, later: tuple[str, ...], known: frozenset[str]) -> sp.Expr:
        if name not in self.model.prior:
            finder = self._priors
            announce(f"the prior for {name}")
            return finder.factor(name, later, known)
        factor = self.model.prior[name]
        probes = self.density.probes
        if not (probes.scattered(factor) > 0).all() or (probes.corners.floats(factor) < 0).any():
            raise DeriveError(
                f"the prior factor {factor} is not positive over the range of {name}. Correct either."
            )
        return factor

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
