"""Jeffreys' prior, and the Berger-Bernardo one-at-a-time reference prior as one factor per parameter."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp

from derive.models.definition import Parameter
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.symbolic.expressions import polynomials
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.functions import Expm1, plain
from derive.symbolic.expressions.nodes import Expectation, Tabulated, depends, in_order, split
from derive.symbolic.expressions.probes import place
from derive.symbolic.expressions.rewrites import stabilise
from derive.symbolic.priors.density import Density
from derive.symbolic.priors.information import Information, shortest

_SAME = 1e-11
# At this position and its reciprocal, 16 digits should keep more than 10.
_FAR, _CANCELS = sp.Integer(2**14), 1e-11
_OVERFLOW = 700
_LONGEST_SHOWN = 200


@dataclass(frozen=True)
class Prior:
    # For the parameters that are not known: the tested one first, then the rest in the file's order.
    factors: Mapping[str, sp.Expr]

    @property
    def density(self) -> sp.Expr:
        return sp.Mul(*self.factors.values())


def log_factor(density: Density, name: str, factor: sp.Expr) -> sp.Expr:
    """The log of a prior factor, marked for a table if it is an integral, cancels or overflows."""
    parameter = density.model.parameter(name)
    table = (parameter.symbol, parameter.range.lower, parameter.range.upper)
    if factor.has(Expectation):
        return Tabulated(*table, sp.log(factor**2) / 2)
    log = density.algebra.expand(density.algebra.log(factor))
    distance = _FAR * max(density.probes.far[:1], default=1)
    tails = [
        {**density.probes.usual, parameter.symbol: place(far, parameter.range)}
        for far in (1 / distance, distance)
    ]
    runs, stable = [], stabilise(log)
    for digits in (8, 60):
        blank = Values(Precise(digits), {})
        points = {symbol: np.hstack([blank(tail[symbol]) for tail in tails]) for symbol in tails[0]}
        far = blank.extended(points)
        runs.append(far.floats(stable))
    overflows = any((far.floats(node.args[0]) > _OVERFLOW).any() for node in stable.atoms(sp.exp, Expm1))
    cancels = not (np.abs(runs[0] - runs[1]) < _CANCELS * (1 + np.abs(runs[1]))).all()
    return Tabulated(*table, log) if cancels or overflows else log


class PriorFinder:
    def __init__(self, density: Density, information: Information) -> None:
        self._density, self._information = density, information
        grid = density.probes.grid
        integrals = set().union(*(entry.atoms(Expectation) for entry in information.entries.values()))
        self._grid: Values = grid.extended({integral: grid(integral) for integral in in_order(integrals)})

    def jeffreys(self, names: tuple[str, ...]) -> sp.Expr | None:
        if any(name in self._information.jumps for name in names):
            return None
        determinant = shortest(self._information.matrix(names).det(method="berkowitz"))
        symbols = [self._density.model.parameter(name).symbol for name in names]
        return sp.sqrt(split(determinant, *symbols)[1])

    def factor(self, name: str, later: tuple[str, ...], known: frozenset[str]) -> sp.Expr:
        """The factor of a parameter that the parameters `later` follow in the ordering."""
        parameter = self._density.model.parameter(name)
        square = self._conditional_information(name, later)
        logs = np.broadcast_to(self._grid.floats(sp.log(square)), (1, len(self._density.probes.moves)))[0]
        advice = f'Give a [prior] table with a factor for {name}, such as {name} = "{_example(parameter)}".'
        if not np.isfinite(logs[: self._density.probes.first_far]).all():
            if name in self._information.jumps:
                raise DeriveError(
                    f"{name} moves an edge of the support at which the density has no finite jump, so no "
                    f"reference prior follows from E[d log f / d {name}]. {advice}"
                )
            raise DeriveError(
                f"the information for {name} is zero, infinite or past computing, so it gives no prior. "
                + advice
            )
        entangled = self._entangled(name, logs)
        if entangled - known:
            shown = "which is an integral" if square.has(Expectation) else f"{plain(shortest(square))}"
            shown = shown if len(shown) <= _LONGEST_SHOWN else "which is a long formula"
            raise DeriveError(
                f"the information for {name}, {shown}, does not factorise into a function of {name} and "
                f"one of {', '.join(sorted(entangled - known))}, so the "
                f"reference prior is not a product. {advice}"
            )
        power_law = None if entangled else self._power_law(parameter, logs)
        return power_law if power_law is not None else self._root(parameter, square, entangled)

    def _conditional_information(self, name: str, later: tuple[str, ...]) -> sp.Expr:
        information = self._information
        if name in information.jumps:
            return information.jumps[name] ** 2
        names = (name, *(other for other in later if other not in information.jumps))
        matrix = information.matrix(names)
        while matrix.rows > 1:
            matrix = matrix[:-1, :-1] - matrix[:-1, -1] * matrix[-1, :-1] / matrix[-1, -1]
        return matrix[0, 0]

    def _entangled(self, name: str, logs: Floats) -> set[str]:
        """The parameters whose value changes how the information varies with this one."""
        names, moves = self._density.model.names, self._density.probes.moves
        own, found = names.index(name), set()
        for index, move in enumerate(moves):
            singles = [{i: position} for i, position in move.items()]
            if len(move) == 2 and own in move and all(single in moves for single in singles):
                interaction = logs[index] + logs[0] - sum(logs[moves.index(single)] for single in singles)
                found |= {names[i] for i in move if i != own and abs(interaction) > _SAME}
        model = self._density.model
        if len(self._information.jumps) > 1 and name in self._information.jumps:
            # Two moving edges leave too few valid points for the test above.
            moving = split(self._information.jumps[name], model.parameter(name).symbol)[1]
            found |= {other.name for other in model.symbols if depends(moving, other)} - {name}
        return found

    def _power_law(self, parameter: Parameter, logs: Floats) -> sp.Expr | None:
        """Powers of the distances to the ends of the range, if they are all there is to the factor."""
        own, symbol, bounds = (
            self._density.model.names.index(parameter.name),
            parameter.symbol,
            parameter.range,
        )
        along = [i for i, move in enumerate(self._density.probes.moves) if set(move) <= {own}]
        bases = [gap for gap in (symbol - bounds.lower, bounds.upper - symbol) if gap.is_finite]
        if len(along) < len(bases) + 3 or not np.isfinite(logs[along]).all():
            return None
        design = np.stack(
            [np.ones(len(along)), *(self._grid.floats(sp.log(base))[0, along] for base in bases)], 1
        )
        fitted = np.linalg.lstsq(design, logs[along], rcond=None)[0]
        powers = [Fraction(power).limit_denominator(12) for power in fitted[1:]]
        if np.ptp(logs[along] - design[:, 1:] @ np.array(powers, dtype=float)) > _SAME:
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
        return sp.sqrt(min([sp.expand(moving), moving], key=sp.count_ops))


def _example(parameter: Parameter) -> str:
    return f"1/{parameter.name}" if (parameter.range.lower, parameter.range.upper) == (0, sp.oo) else "1"
