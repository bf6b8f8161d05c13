"""Jeffreys' prior, and the Berger-Bernardo one-at-a-time reference prior as one factor per parameter."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import cache

import numpy as np
import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.base.errors import DeriveError
from derive.runtime.floats.ball import Ball, radius, spread_over
from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.functions import Expm1
from derive.symbolic.expressions.landmarks import fixed_corners
from derive.symbolic.expressions.nodes import Expectation, Tabulated, depends, split
from derive.symbolic.expressions.probes import place
from derive.symbolic.expressions.rewrites import stabilise
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.information import Information, shortest

# Logs of the information: are equal; are known well enough to show a power law; are known at all.
_SAME, _CLEAR, _ROUGH = 1e-11, 1e-9, 1e-5
# At this position and its reciprocal, float64 should keep more than 10 digits.
_FAR, _CANCELS = sp.Integer(2**14), 1e-11
_OVERFLOW = 700


class Kind(Enum):
    """Where a factor of a prior comes from."""

    REFERENCE = "the reference prior"
    INVARIANCE = "a prior by invariance"
    JEFFREYS = "Jeffreys' prior"
    GIVEN = "the given prior"


@dataclass(frozen=True)
class Prior:
    # For the parameters that are not known: the tested one first, then the rest in the file's order.
    factors: Mapping[str, sp.Expr]
    kinds: Mapping[str, Kind] = field(default_factory=dict)

    @property
    def density(self) -> sp.Expr:
        return sp.Mul(*self.factors.values())

    @property
    def mentions(self) -> dict[str, tuple[str, ...]]:
        """The other unknown parameters in each factor that has any."""
        found = {
            name: tuple(
                other for other in self.factors if other != name and other in map(str, factor.free_symbols)
            )
            for name, factor in self.factors.items()
        }
        return {name: others for name, others in found.items() if others}

    @property
    def is_reference(self) -> bool:
        return all(kind is Kind.REFERENCE for kind in self.kinds.values())

    @property
    def name(self) -> str:
        names = {kind: [n for n, own in self.kinds.items() if own is kind] for kind in self.kinds.values()}
        if len(names) <= 1:
            return next(iter(names), Kind.REFERENCE).value
        return ", and ".join(f"{kind.value} for {' and '.join(some)}" for kind, some in names.items())


def log_factor(density: Density, name: str, factor: sp.Expr, known: Collection[str] = ()) -> sp.Expr:
    """The log of a prior factor, marked for a table if it is an integral, cancels or overflows.

    A table has one variable, so there is none for a factor that mentions a parameter that is not `known`.
    Nor is there for one with a corner or a spike, which its smooth series would pass over, or
    for a range on part of which the support is empty.
    """
    parameter, algebra = density.model.parameter(name), density.algebra
    tied = {s.name for s in factor.free_symbols} - {name, *known}
    # An expectation is as smooth in a parameter as the density is.
    outline = factor.xreplace({node: sp.Dummy(positive=True) for node in factor.atoms(Expectation)})
    parts = [stabilise(sp.log(outline)), *[density.log] * factor.has(Expectation)]
    rough = any(fixed_corners(part, parameter.symbol) for part in parts)
    if tied or rough or not density.probes.is_whole(name):
        powers = [part.as_base_exp() for part in sp.Mul.make_args(sp.factor_terms(factor**2))]
        if not factor.has(Expectation):
            return algebra.expand(algebra.log(factor))
        # The algebra cannot read the sign of a sum of integrals, and takes it to be positive.
        signs = [int(np.sign(density.probes.few.floats(base, _ROUGH)[0, 0])) for base, _ in powers]
        return sp.Add(
            *(power * sp.log(sign * base) / 2 for sign, (base, power) in zip(signs, powers, strict=True))
        )
    table = (parameter.symbol, parameter.range.lower, parameter.range.upper)
    if factor.has(Expectation):
        return Tabulated(*table, sp.log(factor**2) / 2)
    log = density.algebra.expand(density.algebra.log(factor))
    distance = _FAR * max(density.probes.far[:1], default=1)
    tails = [
        {**density.probes.usual, parameter.symbol: place(far, parameter.range)}
        for far in (1 / distance, distance)
    ]
    far, stable = density.probes.values(tails), stabilise(log)
    overflows = any((far.floats(node.args[0]) > _OVERFLOW).any() for node in stable.atoms(sp.exp, Expm1))
    rounded = far.in_float64(stable)
    cancels = not (radius(rounded) < _CANCELS * (1 + np.abs(rounded.value))).all()
    return Tabulated(*table, log) if cancels or overflows else log


class PriorFinder:
    def __init__(self, density: Density, information: Information) -> None:
        self._density, self._information = density, information
        self._grid: Values = density.probes.grid
        self._term, self._logs = cache(self._find_term), cache(self._find_logs)

    def jeffreys(self, names: tuple[str, ...]) -> sp.Expr | None:
        if any(name not in self._information.regular for name in names):
            return None
        whole = self._information.matrix(names).det(method="berkowitz")
        symbols = [self._density.model.parameter(name).symbol for name in names]
        constant, moving = split(shortest(whole), *symbols)
        return self._checked_root(moving * (self._density.algebra.sign(constant) or 1), whole / constant)

    def product_factor(
        self, name: str, later: tuple[str, ...], known: frozenset[str], apart: Collection[str]
    ) -> sp.Expr | None:
        """The reference factor of a parameter that `later` follow; None if its term does not factorise.

        The parameters `apart` are known to enter the term only as a factor.
        """
        parameter = self._density.model.parameter(name)
        square = self._term(name, later)
        entangled = self._entangled(name, square, apart)
        if entangled - known:
            return None
        # Past a corner, the information may follow another law than on the grid.
        smooth = not entangled and not fixed_corners(self._density.log, parameter.symbol)
        power_law = self._power_law(parameter, square) if smooth else None
        return power_law if power_law is not None else self._root(parameter, square, entangled)

    def whole_factor(self, name: str, later: tuple[str, ...]) -> sp.Expr:
        """The root of the one-at-a-time term, as a function of all the parameters."""
        square = self._term(name, later)
        names = (name, *(other for other in later if other in self._information.regular))
        if name in self._information.regular:
            # A quotient of determinants has one subtraction less to cancel.
            whole, rest = (
                self._information.matrix(n).det(method="berkowitz") if n else sp.S.One
                for n in (names, names[1:])
            )
            return self._checked_root(shortest(whole) / shortest(rest), square)
        return self._checked_root(square, square)

    def _checked_root(self, tidy: sp.Expr, square: sp.Expr) -> sp.Expr:
        """sqrt(tidy) with each of its factors positive, if that is confirmed to be sqrt|square|."""
        algebra = self._density.algebra
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(tidy)]
        signs = [algebra.sign(base) if power.is_Integer else 1 for base, power in powers]
        if all(signs):
            root = sp.Mul(
                *((s * base) ** (power / 2) for s, (base, power) in zip(signs, powers, strict=True))
            )
        else:
            root = sp.sqrt(tidy)
        if root.has(Expectation) or self._density.probes.few.agree(sp.log(root), sp.log(square**2) / 4):
            return root
        return sp.sqrt(sp.Abs(square))

    def _find_term(self, name: str, later: tuple[str, ...]) -> sp.Expr:
        """The one-at-a-time term."""
        square = self._conditional_information(name, later)
        if np.isfinite(self._logs(square).value[: self._density.probes.first_far]).all():
            return square
        if name in self._information.regular:
            cause = f"the information for {name} is zero, infinite or past computing, so it gives no prior"
        else:
            cause = (
                f"{name} has no Fisher information, is not a location or a scale, and moves no edge at which "
                "the density has a finite jump, so no prior follows for it"
            )
        example = _example(self._density.model.parameter(name))
        raise DeriveError(f'{cause}. Give one, such as --prior "{name}={example}", or a [prior] table.')

    def _find_logs(self, square: sp.Expr) -> Ball:
        """On the grid. An integral goes to mpmath only if float64 has lost it at an ordinary point."""
        probes, log = self._density.probes, sp.log(square)
        found = self._grid.in_float64(log) if log.has(Expectation) else Ball(self._grid.floats(log))
        found = spread_over(found, (1, len(probes.moves)))[0]
        errors = radius(found)
        if (errors[: probes.first_far] < _ROUGH).all():
            return Ball(found.value, errors)
        return Ball(np.broadcast_to(self._grid.floats(log)[0], errors.shape), np.zeros(errors.shape))

    def _conditional_information(self, name: str, later: tuple[str, ...]) -> sp.Expr:
        information = self._information
        if name not in information.regular:
            return self._at_edges(name) ** 2
        names = (name, *(other for other in later if other in information.regular))
        matrix = information.matrix(names)
        while matrix.rows > 1:
            matrix = matrix[:-1, :-1] - matrix[:-1, -1] * matrix[-1, :-1] / matrix[-1, -1]
        return matrix[0, 0]

    def _at_edges(self, name: str) -> sp.Expr:
        """What stands in for the root of the information where the density jumps at a moving edge.

        Near the truth the likelihood is exp((p - q) t) between two exponential distances, at the rates p and
        q of the two edges. The reference prior is the exponential of the mean log-posterior at t = 0. That
        is |p - q| if the edges move apart, and otherwise |p - q| exp(digamma(max(p, q)/|p - q|)): Berger,
        Bernardo and Sun, "The formal definition of reference priors", 2009, have it for the uniform.
        """
        rates, jump = self._information.rates[name], self._information.jumps[name]
        if rates is None or 0 in rates:
            return jump
        sign = self._density.algebra.sign
        directions = [sign(rate) for rate in rates]
        if not all(directions) or directions[0] != directions[1]:
            return jump if all(directions) else sp.nan
        p, q = (directions[0] * rate for rate in rates)
        if jump == 0:
            return p
        larger = {1: p, -1: q, 0: (p + q + jump) / 2}[sign(p - q)]
        return jump * sp.exp(sp.polygamma(0, polynomials.factor(larger / jump)))

    def _entangled(self, name: str, square: sp.Expr, apart: Collection[str]) -> set[str]:
        """The parameters whose value changes how the information varies with this one."""
        names, moves = self._density.model.names, self._density.probes.moves
        own, found = names.index(name), set[str]()
        # A factor that is free of this parameter changes nothing.
        moving = split(sp.factor_terms(square), self._density.model.parameter(name).symbol)[1]
        if {symbol.name for symbol in moving.free_symbols} <= {name, *apart}:
            return found
        logs = self._logs(square)
        for index, move in enumerate(moves):
            singles = [{i: position} for i, position in move.items()]
            if len(move) == 2 and own in move and all(single in moves for single in singles):
                interaction = logs[index] + logs[0] - sum(logs[moves.index(single)] for single in singles)
                if abs(interaction.value) > _SAME + interaction.radius:
                    found |= {names[i] for i in move if i != own}
        model = self._density.model
        if sum(map(model.moves_edge, model.symbols)) > 1 and not square.has(Expectation):
            # Two moving edges leave too few valid points for the test above.
            moving = split(polynomials.factor(square), model.parameter(name).symbol)[1]
            found |= {other.name for other in model.symbols if depends(moving, other)} - {name}
        return found

    def _power_law(self, parameter: Parameter, square: sp.Expr) -> sp.Expr | None:
        """Powers of the distances to the ends of the range, if they are all there is to the factor."""
        own, symbol, bounds = (
            self._density.model.names.index(parameter.name),
            parameter.symbol,
            parameter.range,
        )
        logs, errors = self._logs(square).value, self._logs(square).radius
        along = [i for i, move in enumerate(self._density.probes.moves) if set(move) <= {own}]
        bases = [gap for gap in (symbol - bounds.lower, bounds.upper - symbol) if gap.is_finite]
        if len(along) < len(bases) + 3 or not (np.isfinite(logs) & (errors < _CLEAR))[along].all():
            return None
        design = np.stack(
            [np.ones(len(along)), *(self._grid.floats(sp.log(base))[0, along] for base in bases)], 1
        )
        fitted = np.linalg.lstsq(design, logs[along], rcond=None)[0]
        powers = [Fraction(power).limit_denominator(12) for power in fitted[1:]]
        if (
            np.ptp(logs[along] - design[:, 1:] @ np.array(powers, dtype=float))
            > _SAME + 2 * errors[along].max()
        ):
            return None
        return sp.Mul(*(base ** (sp.Rational(power) / 2) for base, power in zip(bases, powers, strict=True)))

    def _root(self, parameter: Parameter, square: sp.Expr, kept: set[str]) -> sp.Expr:
        others = [p for p in self._density.model.parameters if p != parameter and p.name not in kept]
        square = square.xreplace({other.symbol: place(sp.S.One, other.range) for other in others})
        if square.has(Expectation):
            return sp.sqrt(square)
        algebra = self._density.algebra
        moving = split(polynomials.factor(square), parameter.symbol)[1]
        moving *= algebra.sign(moving) or 1
        tidy = min([sp.expand(moving), moving], key=sp.count_ops) if polynomials.is_small(moving) else moving
        return self._checked_root(tidy, moving)


def _example(parameter: Parameter) -> str:
    return f"1/{parameter.name}" if (parameter.range.lower, parameter.range.upper) == (0, sp.oo) else "1"
