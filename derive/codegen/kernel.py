"""Which marginals a model's evaluator holds: every role of every parameter, under every prior it can have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Needs
from derive.symbolic import training
from derive.symbolic.derivation import Derivation
from derive.symbolic.integrals.integration import LogValue
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior


@dataclass(frozen=True)
class Roles:
    """The prior factors of the separate and the common parameters. The other parameters are fixed."""

    separate: tuple[tuple[str, sp.Expr], ...]
    common: tuple[tuple[str, sp.Expr], ...]

    @property
    def names(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return tuple(name for name, _ in self.separate), tuple(name for name, _ in self.common)


@dataclass(frozen=True)
class Marginal:
    # A text in place of a value says why there is none.
    by_data: Mapping[Data, LogValue | str]
    # For a sample with as many points as free parameters; off by a constant until it is calibrated.
    minimal: sp.Expr | None = None
    expansion: training.Expansion | None = None
    needs: Needs | None = None
    scale_invariant: bool = False


@dataclass(frozen=True)
class Setting:
    """A tested parameter and a set of known ones, which together decide the prior."""

    interest: str
    known: tuple[str, ...]
    prior: Prior | str
    roles: tuple[Roles, ...] = ()


@dataclass(frozen=True)
class Kernel:
    derivation: Derivation
    settings: tuple[Setting, ...]
    marginals: Mapping[Roles, Marginal]
    # The log of the integral of each prior factor.
    masses: Mapping[tuple[str, sp.Expr], LogValue]


def find_kernel(derivation: Derivation) -> Kernel:
    settings = tuple(_settings(derivation))
    marginals: dict[Roles, Marginal] = {}
    masses: dict[tuple[str, sp.Expr], LogValue] = {}
    for setting in settings:
        for roles in setting.roles:
            if roles not in marginals and isinstance(setting.prior, Prior):
                marginals[roles] = _marginal(derivation, setting.prior, *roles.names)
                masses |= {
                    factor: derivation.prior_mass(*factor)
                    for factor in roles.separate
                    if factor not in masses
                }
    return Kernel(derivation, settings, marginals, masses)


def _settings(derivation: Derivation) -> Iterator[Setting]:
    names = derivation.model.names
    for known in (subset for size in range(len(names)) for subset in combinations(names, size)):
        free = [name for name in names if name not in known]
        for interest in free:
            try:
                prior = derivation.prior(interest, known)
            except DeriveError as error:
                yield Setting(interest, known, str(error))
                continue
            roles = []
            for choice in product(("fixed", "separate", "common"), repeat=len(free)):
                separate, common = (
                    tuple(
                        (name, prior.factors[name])
                        for name, role in zip(free, choice, strict=True)
                        if role == wanted
                    )
                    for wanted in ("separate", "common")
                )
                # With nothing separate the groups are pooled, and the one-group marginal serves.
                roles += [Roles(separate, common)] if separate or not common else []
            yield Setting(interest, known, prior, tuple(roles))


def _marginal(
    derivation: Derivation, prior: Prior, separate: tuple[str, ...], common: tuple[str, ...]
) -> Marginal:
    by_data: dict[Data, LogValue | str] = {}
    for data in derivation.data_kinds:
        derivation.marginals(data)
        try:
            by_data[data] = derivation.marginal(prior, separate, common, data)
        except DeriveError as error:
            by_data[data] = str(error)
    complete = by_data[Data.COMPLETE]
    if isinstance(complete, str) or not complete.quadratures:
        return Marginal(by_data)
    if not common:
        return Marginal(by_data, minimal=training.pivotal_remainder(derivation, prior, separate))
    return Marginal(
        by_data,
        expansion=training.expansion(derivation, prior, separate, common[0]) if len(common) == 1 else None,
    )
