"""Which prior a question gets: the user's, the reference prior, one by invariance, or Jeffreys'."""

from collections.abc import Iterable
from functools import cache, cached_property
from itertools import combinations

import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.probes import place
from derive.symbolic.expressions.rewrites import stabilise
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.information import Information
from derive.symbolic.priors.invariance import invariant_factors
from derive.symbolic.priors.reference import Kind, Prior, PriorFinder
from derive.symbolic.priors.standardise import Standard, standardisations

# Out here a power of the parameter has a logarithm of some thousands, and a higher power dwarfs a lower one.
_FAR, _DWARFS = sp.Integer(10) ** 1000, 1e12


class Priors:
    """A location or a scale needs no information, so only the entries that a prior uses are derived."""

    def __init__(self, density: Density) -> None:
        self._density, self._model = density, density.model
        self.information = Information(density, lambda: self.standard_forms)
        self._finder = PriorFinder(density, self.information)
        self._product_factor = cache(self._find_product_factor)

    @cached_property
    def standard_forms(self) -> list[Standard]:
        announce(f"a standard form of the density {self._model.density}")
        return [] if self._model.discrete else standardisations(self._density)

    def jeffreys(self, known: Iterable[str] = ()) -> sp.Expr | None:
        given = set(known)
        return self._finder.jeffreys(tuple(name for name in self._model.names if name not in given))

    def prior(self, interest: str | None = None, known: Iterable[str] = ()) -> Prior:
        given = frozenset(known)
        order = sorted((name for name in self._model.names if name not in given), key=lambda n: n != interest)
        later = {name: tuple(order[i + 1 :]) for i, name in enumerate(order)}
        found = {name: self._product_factor(name, later[name], given) for name in order}
        chosen = {name: pair for name, pair in found.items() if pair is not None}
        if len(chosen) < len(order):
            derived = {name: rest for name, rest in later.items() if name not in self._model.prior}
            chosen |= self._by_joint_invariance(derived) or self._composed(derived, chosen)
        return Prior({name: chosen[name][0] for name in order}, {name: chosen[name][1] for name in order})

    def _find_product_factor(
        self, name: str, later: tuple[str, ...], known: frozenset[str]
    ) -> tuple[sp.Expr, Kind] | None:
        """The user's factor, or one that mentions no other unknown parameter, if there is one."""
        if name in self._model.prior:
            return self._checked(name, self._model.prior[name]), Kind.GIVEN
        announce(f"the prior for {name}")
        for factor, speed in self._invariant(name):
            fits = self._is_plain(speed, later) or name not in self.information.regular
            if fits and {symbol.name for symbol in factor.free_symbols} <= {name, *known}:
                return factor, Kind.REFERENCE if self._has_a_theorem(name) else Kind.INVARIANCE
        if self._invariant(name) and name not in self.information.regular:
            return None
        names = self._model.names
        apart = [
            n
            for n in names
            if any(
                self._is_plain(v, names) and h.free_symbols <= {self._model.parameter(n).symbol}
                for h, v in self._invariant(n)
            )
        ]
        reference = self._finder.product_factor(name, later, known, apart)
        return None if reference is None else (reference, Kind.REFERENCE)

    def _is_plain(self, speed: sp.Expr, others: tuple[str, ...]) -> bool:
        """A stretch about a centre changes the centre's own score, unless that is a location and no more."""
        centres = {symbol.name for symbol in speed.free_symbols} & set(others)
        return all((1, 1) in self._invariant(centre) for centre in centres)

    def _has_a_theorem(self, name: str) -> bool:
        """Whether the parameter has a Fisher information, or the density a jump at an edge that it moves."""
        return name in self.information.regular or any(self.information.rates[name] or ())

    def _invariant(self, *names: str) -> list[tuple[sp.Expr, sp.Expr]]:
        return invariant_factors(self._density, *names)

    def _by_joint_invariance(self, later: dict[str, tuple[str, ...]]) -> dict[str, tuple[sp.Expr, Kind]]:
        """For edges such as a < x < b: a, with b in tow, is a location, and b is then a scale about a."""
        found = {}
        for name, rest in later.items():
            in_tow = (some for size in range(len(rest), -1, -1) for some in combinations(rest, size))
            factors = [factor for some in in_tow for factor, _ in self._invariant(name, *some)]
            if not factors or name in self.information.regular:
                return {}
            found[name] = factors[0], Kind.INVARIANCE
        return found

    def _composed(
        self, later: dict[str, tuple[str, ...]], chosen: dict[str, tuple[sp.Expr, Kind]]
    ) -> dict[str, tuple[sp.Expr, Kind]]:
        """Jeffreys' prior, as the roots of the one-at-a-time terms, each a function of all the parameters."""
        found = {}
        for name, rest in later.items():
            if name not in self.information.regular and self._invariant(name):
                found[name] = self._invariant(name)[0][0], Kind.INVARIANCE
            elif name in self.information.regular or name not in chosen:
                found[name] = self._finder.whole_factor(name, rest), Kind.JEFFREYS
        return found

    def _checked(self, name: str, factor: sp.Expr) -> sp.Expr:
        probes = self._density.probes
        if not (probes.scattered(factor) > 0).all() or (probes.everywhere.floats(factor) < 0).any():
            raise DeriveError(
                f"the prior factor {factor} is not positive over the range of {name}. Correct either."
            )
        if end := self._outgrows_the_likelihood(name, factor):
            raise DeriveError(
                f"the posterior is improper: as {name} tends to {end}, the prior factor {factor} grows "
                "faster than any likelihood falls. Give a prior with lighter tails."
            )
        return factor

    def _outgrows_the_likelihood(self, name: str, factor: sp.Expr) -> str | None:
        """The end of the range, if any, at which the log of a factor dwarfs that of the density.

        Quadrature stops where a tail has become negligible, so it cannot see a rise beyond a deep valley.
        """
        parameter, density = self._model.parameter(name), self._density
        if self._model.moves_edge(parameter.symbol):
            return None
        probes, logs = density.probes, (density.algebra.log(factor), density.log)
        for position, end in ((1 / _FAR, parameter.range.lower), (_FAR, parameter.range.upper)):
            # A finite end other than 0 would be rounded onto.
            if end.is_infinite or end == 0:
                point = {**probes.usual, parameter.symbol: place(position, parameter.range)}
                gain, loss = (probes.values([point], [sp.Rational(83, 100)])(stabilise(log)) for log in logs)
                if gain.item() > _DWARFS * (1 + abs(loss.item())):
                    return str(end).replace("oo", "infinity")
        return None
