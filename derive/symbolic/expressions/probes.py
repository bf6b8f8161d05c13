"""Fixed points inside a model's ranges, at which signs are read and results are checked."""

from collections.abc import Sequence
from itertools import chain, combinations, permutations, product
from random import Random

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from derive.models.definition import Model
from derive.models.parser import Range
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.base.errors import DeriveError
from derive.symbolic.expressions.evaluation import DIGITS, Values

# A position is a positive number that stands for a point of any range; 1 is the middle.
_USUAL = [sp.Rational(n, 100) for n in (137, 173, 119)]
_VARIED = [sp.Rational(n, 100) for n in (31, 67, 290, 530)]
_DATA = [sp.Rational(n, 100) for n in (83, 47, 161, 229, 122, 61, 305, 143, 38, 194, 97, 267)]
_SCATTERED = 24
_CORNERS = [sp.Rational(1, 211), sp.Rational(97, 100), sp.Integer(199)]
# What a constant up to this size does shows at the usual positions.
_ORDINARY, _PAST = 8, sp.Rational(23, 10)


def place(position: sp.Expr, bounds: Range) -> sp.Expr:
    if bounds.lower.is_infinite and bounds.upper.is_infinite:
        return (position - 1 / position) / 2
    if bounds.upper.is_infinite:
        return bounds.lower + position
    if bounds.lower.is_infinite:
        return bounds.upper - 1 / position
    return bounds.lower + (bounds.upper - bounds.lower) * position / (1 + position)


def far_positions(model: Model) -> list[sp.Expr]:
    """exp(-100/s) is nothing at s = 1, so a model's large or small constants bring positions of their own."""
    ranges = [model.support, *(parameter.range for parameter in model.parameters)]
    parts = [model.density, *(end for r in ranges for end in (r.lower, r.upper)), *model.prior.values()]
    numbers = {node for part in parts for node in sp.preorder_traversal(part) if node.is_number}
    sizes = [abs(number.evalf(15)) for number in numbers if number.is_finite and number != 0]
    largest = max((max(size, 1 / size) for size in sizes), default=1)
    # At a corner in a parameter, even a small constant changes the density all at once.
    corners = model.density.atoms(sp.Abs, sp.Min, sp.Max, Relational)
    if largest <= _ORDINARY and not any(model.x not in corner.free_symbols for corner in corners):
        return []
    return [(_PAST * sp.ceiling(largest) ** power) ** side for power in (1, 2) for side in (1, -1)]


def _beyond_constants(model: Model) -> list[sp.Expr]:
    """Positions nearer to each end than any constant is, such as 0.999 to 1, if the corners are not."""
    numbers = model.density.atoms(sp.Rational)
    finest = max((max(abs(number.p), number.q) for number in numbers), default=1)
    return [(_PAST * finest) ** side for side in (1, -1)] if _PAST * finest > _CORNERS[-1] else []


class Probes:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.mp = Precise(DIGITS)
        count = len(model.parameters)
        self.far = far_positions(model)
        # Where the edges leave room for the support only at some values, those are looked for.
        choices = chain(permutations(_USUAL), product(_USUAL[:1] + _VARIED + self.far, repeat=count))
        self._usual = next((list(p) for p in choices if self._valid(p)), [])
        if not self._usual:
            raise DeriveError("the support is empty at ordinary values of the parameters. Check its ends.")
        self.usual = self.point(self._usual)
        # One parameter moved at a time, then two at a time: enough to see whether a function factorises.
        self.moves: list[dict[int, sp.Expr]] = [{}]
        self.moves += [{i: position} for i in range(count) for position in _VARIED]
        self.moves += [
            {i: _VARIED[k], j: _VARIED[-1 - k]} for i, j in combinations(range(count), 2) for k in (0, 2)
        ]
        self.moves = [move for move in self.moves if self._valid(self._moved(move))]
        self.few = self.values([self.usual, self.point(self._moved(self.moves[-1]))], _DATA[::2])
        # The moves from this one on are far out, where a value may be past computing.
        self.first_far = len(self.moves)
        further = [{i: position} for i in range(count) for position in self.far]
        further += [{i: far, j: _VARIED[0]} for i, j in permutations(range(count), 2) for far in self.far[:2]]
        self.moves += [move for move in further if self._valid(self._moved(move))]
        self.grid = self.values([self.point(self._moved(move)) for move in self.moves])
        draw = Random(0)
        positions = [[self._draw(draw) for _ in range(count + 1)] for _ in range(4 * _SCATTERED)]
        positions = [row for row in positions if self._valid(row)][:_SCATTERED]
        positions += self._combinations(self.far[:2] + _CORNERS[1:2] if self.far else [])
        self.scattered = self._at(positions)
        corners = self._combinations(_CORNERS + self.far[:2]) or positions
        self.corners = self._at(corners)
        # Each end and the middle of every range, in all combinations: where signs are read.
        self.everywhere = self._at(positions + corners + self._combinations(_beyond_constants(model)))
        # The parameters' values at the corners, exactly.
        self.extremes = [self.point(row) for row in dict.fromkeys(tuple(row[:count]) for row in corners)]

    def _combinations(self, positions: Sequence[sp.Expr]) -> list[list[sp.Expr]]:
        rows = product(positions, repeat=len(self.model.parameters) + 1)
        return [list(row) for row in rows if self._valid(row)]

    def _at(self, rows: Sequence[Sequence[sp.Expr]]) -> Values:
        """A row has a position for each parameter, and then one for the observation."""
        return self.values([self.point(row) for row in rows], [row[-1] for row in rows])

    @staticmethod
    def _draw(draw: Random) -> sp.Expr:
        return sp.Rational(100 + int(900 * draw.random()), 300) * sp.Integer(4) ** (
            int(5 * draw.random()) - 2
        )

    def _moved(self, move: dict[int, sp.Expr]) -> list[sp.Expr]:
        return [move.get(i, position) for i, position in enumerate(self._usual)]

    def is_whole(self, name: str) -> bool:
        """Whether the support is there at both ends of a parameter's range, with the others as usual."""
        index = self.model.names.index(name)
        return all(self._valid(self._moved({index: end})) for end in _CORNERS[::2])

    def _valid(self, positions: Sequence[sp.Expr]) -> bool:
        point, support = self.point(positions), self.model.support
        return bool((support.upper - support.lower).xreplace(point).is_extended_positive)

    def point(self, positions: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        return {p.symbol: place(at, p.range) for p, at in zip(self.model.parameters, positions, strict=False)}

    def observation(self, position: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        support = self.model.support
        if not self.model.discrete:
            return place(position, support).xreplace(point)
        if support.lower.is_infinite:
            return sp.floor(4 * place(position, Range(upper=support.upper / 4)))
        if position <= _CORNERS[0] or (position >= _CORNERS[-1] and support.upper.is_finite):
            return support.lower if position < 1 else support.upper
        steps = sp.ceiling(4 * position)
        return support.lower + (
            steps % (support.upper - support.lower + 1) if support.upper.is_finite else steps
        )

    def data(self, count: int) -> list[sp.Expr]:
        """Observations in general position, inside the support at the usual parameters."""
        return [self.observation(position, self.usual) for position in _DATA[:count]]

    def values(self, points: Sequence[dict[sp.Symbol, sp.Expr]], data: Sequence[sp.Expr] = ()) -> Values:
        rows = [dict(point) for point in points]
        for row, position in zip(rows, data, strict=False):
            row[self.model.x] = self.observation(position, row)
        blank = Values(self.mp, {})
        return blank.extended({name: np.hstack([blank(row[name]) for row in rows]) for name in rows[0]})
