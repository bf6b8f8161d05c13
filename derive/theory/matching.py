"""First-order probability matching, for the function of interest t.

With v = I^-1 grad t and eta = v/sqrt(grad t . v), a prior matches if div(prior eta) = 0. Two solutions have
a ratio that is constant along v, and the functions that are constant along v are those of the parameters
orthogonal to t. So all the matching priors are one of them times a function of those parameters.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
import sympy as sp

from derive.runtime.base.types import Floats
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.nodes import Binder, Internal, depends, split
from derive.theory.interest import Interest
from derive.theory.tools.calculus import antiderivative, derivative, factored, integral, ordinary
from derive.theory.tools.floats import Numbers

# Relative to the terms that should cancel: for the formula, and for the central differences.
_VANISHES, _VANISHES_ROUGHLY = 1e-8, 1e-5


@dataclass(frozen=True)
class Verdict:
    matches: bool
    # div(prior eta)/prior. It is exactly 0 if a match was shown symbolically, and not only at points.
    defect: sp.Expr


@dataclass(frozen=True)
class Family:
    """The matching priors are `base` times any positive function of the `orthogonal` parameters."""

    base: sp.Expr
    orthogonal: tuple[sp.Expr, ...]


class Matching:
    """For a regular model."""

    def __init__(self, interest: Interest) -> None:
        announce(f"the matching priors for {interest.text}")
        self._interest, self._space = interest, interest.space
        self._slopes = self._space.gradient(interest.core)
        matrix = self._space.information
        self.direction = (matrix.adjugate(method="berkowitz") * self._slopes).applyfunc(factored)
        self.direction = (self.direction / factored(matrix.det(method="berkowitz"))).applyfunc(factored)
        self.variance = factored(self._slopes.dot(self.direction))

    def verdict(self, prior: sp.Expr) -> Verdict | None:
        """None if the formula and the differences disagree, or either is past computing."""
        space, prior = self._space, ordinary(prior)
        terms = []
        for symbol, v in zip(space.symbols, self.direction, strict=True):
            weights = (
                derivative(prior, symbol) / prior,
                -derivative(self.variance, symbol) / (2 * self.variance),
            )
            terms += [derivative(v, symbol), *(v * weight for weight in weights)]
        values = np.array([space.points(term, 1e-9) for term in terms])
        second = self._by_differences(prior)
        if not np.isfinite(values).all() or second is None:
            return None
        matches = bool((np.abs(values.sum(axis=0)) <= _VANISHES * np.abs(values).sum(axis=0) + 1e-13).all())
        total = sp.Add(*terms)
        total = total if total.has(Binder) else factored(total)
        if matches and total != 0:
            far = np.array([space.wide(term, 1e-9) for term in terms])
            # A constant of the model's own, such as 5000 in exp(-5000/s), shows only far out.
            if (np.abs(far.sum(axis=0)) > 1e-3 * np.abs(far).sum(axis=0) + 1e-9).mean() > 0.1:
                return Verdict(False, total / sp.sqrt(self.variance))
        return Verdict(matches, total / sp.sqrt(self.variance)) if matches == second else None

    def _by_differences(self, prior: sp.Expr) -> bool | None:
        """The second route: eta from the numerical matrix, and the divergence by central differences."""
        space, points = self._space, self._space.points

        def flux(at: Numbers) -> Floats:
            slopes = np.stack([at(slope, 1e-9) for slope in self._slopes], axis=-1)
            v = np.linalg.solve(space.information_at(at), slopes[..., None])[..., 0]
            return np.asarray(at(prior, 1e-9) * v.T / np.sqrt((v * slopes).sum(axis=-1)))

        with np.errstate(all="ignore"):
            parts = np.array([space.difference(flux, points, s)[i] for i, s in enumerate(space.symbols)])
            size = np.abs(parts) + np.abs(flux(points)) / [space.scale(points, s) for s in space.symbols]
        if not np.isfinite(size).all():
            return None
        return bool((np.abs(parts.sum(axis=0)) <= _VANISHES_ROUGHLY * size.sum(axis=0)).all())

    @cached_property
    def family(self) -> Family | None:
        """None where no orthogonal parameters were found."""
        space, found = self._space, list[sp.Expr]()
        for candidate in self._first_integrals():
            if len(found) < len(space.symbols) - 1 and self._is_new(candidate, found):
                found.append(candidate)
        if len(found) < len(space.symbols) - 1:
            return None
        for base in self._bases(found):
            verdict = None if base is None else self.verdict(base)
            if verdict and verdict.matches:
                return Family(base, tuple(found))
        return None

    def _bases(self, orthogonal: list[sp.Expr]) -> Iterator[sp.Expr | None]:
        """The last is the root of t's information in the orthogonal coordinates, times their Jacobian."""
        yield from (self._interest.reference, self._interest.jeffreys)
        rows = sp.Matrix.hstack(self._slopes, *map(self._space.gradient, orthogonal))
        yield self._space.root(rows.det(method="berkowitz") ** 2 / self.variance)

    def _is_new(self, candidate: sp.Expr, found: list[sp.Expr]) -> bool:
        """Whether it is constant along v, and no function of those already found."""
        points = self._space.points
        rows = np.array([[points(slope) for slope in self._space.gradient(f)] for f in (*found, candidate)])
        if not (np.isfinite(rows).all() and np.isfinite(points(candidate)).all()):
            return False
        along = rows[-1] * [points(v) for v in self.direction]
        constant = (np.abs(along.sum(axis=0)) <= 1e-7 * np.abs(along).sum(axis=0)).all()
        return bool(constant and np.linalg.matrix_rank(rows[..., 0], rtol=1e-7) == len(rows))

    def _first_integrals(self) -> Iterator[sp.Expr]:
        """From each pair of coordinates in which the flow along v separates: the parameters, then with t."""
        space, new = self._space, self._interest.coordinates
        speeds = dict(zip(space.symbols, self.direction, strict=True))
        yield from (
            symbol for symbol, speed in speeds.items() if not np.any(np.abs(space.points(speed)) > 1e-12)
        )
        pairs = [
            (a, b, speeds[a] / speeds[b]) for a, b in permutations(speeds, 2) if speeds[a] != 0 != speeds[b]
        ]
        if new is not None:
            slopes = {s: (v / self.variance).xreplace({new.replaced: new.inverse}) for s, v in speeds.items()}
            pairs += [(s, new.t, slope) for s, slope in slopes.items() if s != new.replaced and slope != 0]
        found = [each for pair in pairs if (each := self._separated(*pair)) is not None]
        back = {} if new is None else {new.t: self._interest.core}
        yield from sorted((f.xreplace(back) for f in found), key=lambda f: (f.has(Binder), sp.count_ops(f)))

    def _separated(self, a: sp.Symbol, b: sp.Symbol, slope: sp.Expr) -> sp.Expr | None:
        """If da/db = A(a) B(b), the integral of da/A less that of B db is constant."""
        if any(node.free_symbols for node in slope.atoms(Binder)):
            return None
        of_b, of_a = split(factored(slope), a)
        if of_a.free_symbols - {a} or of_b.free_symbols - {b}:
            return None
        parts = []
        for symbol, body in ((a, 1 / of_a), (b, -of_b)):
            dummy, start = Internal("u", **symbol.assumptions0), self._start(symbol)
            closed = antiderivative(body, symbol)
            parts.append(
                integral(body.xreplace({symbol: dummy}), dummy, start, symbol) if closed is None else closed
            )
        return _tidied(sp.Add(*parts), a, b)

    def _start(self, symbol: sp.Symbol) -> sp.Expr:
        return (
            self._space.usual(symbol)
            if symbol in self._space.members
            else sp.Integer(bool(symbol.is_positive))
        )


def _tidied(constant: sp.Expr, *symbols: sp.Symbol) -> sp.Expr:
    """A monotone function of it serves as well: with no constant factor, and as a product if it is one."""
    if constant.has(Binder):
        return constant
    moving = split(sp.factor_terms(constant), *symbols)[1]
    moving = -moving if moving.could_extract_minus_sign() else moving
    terms = sp.Add.make_args(sp.expand_mul(moving))
    if all(isinstance(term.as_coeff_Mul()[1], sp.log) for term in terms if depends(term, *symbols)):
        return sp.exp(sp.Add(*terms))
    return moving
