"""The reference prior for a function t of the parameters, of one group or of several.

t takes the place of one parameter, and comes first. If each one-at-a-time term of the information is then
a function of its own coordinate times one of the others, the prior is the product of the roots of those
own parts (Berger and Bernardo, "On the development of reference priors", 1992), times the Jacobian.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Floats
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.nodes import Binder, Internal, Larger, Smaller, depends, split
from derive.theory.functionals import functional
from derive.theory.quantities import Quantity, read_quantity
from derive.theory.tools.calculus import derivative, factored, ordinary, outside_integrals, with_squares
from derive.theory.tools.floats import Numbers, is_constant
from derive.theory.tools.space import Space

_MONOTONE = (sp.exp, sp.log, sp.erf, sp.erfc, sp.atan, sp.asin, sp.asinh, fn.LogNormalCdf)
_CORNERS = (sp.Abs, sp.Min, sp.Max, sp.Piecewise, Smaller, Larger, fn.Either)
_NOT_REAL = "it is not a finite real number for every value of the parameters."


@dataclass(frozen=True)
class Coordinates:
    """`t` in place of the parameter `replaced`, which is `inverse` in terms of t and the others."""

    t: sp.Symbol
    replaced: sp.Symbol
    inverse: sp.Expr


@dataclass(frozen=True, eq=False)
class Interest:
    text: str
    space: Space
    function: sp.Expr
    # What is left of the function without its outer monotone maps, which change no prior.
    core: sp.Expr
    jeffreys: sp.Expr | None
    reference: sp.Expr | None
    # Why there is no reference prior.
    reason: str = ""
    # Where the core is not itself a parameter: the coordinates, and each one's part of the information.
    coordinates: Coordinates | None = None
    terms: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()

    @property
    def priors(self) -> dict[str, sp.Expr | None]:
        """With the user's if there is one, in which derived factors stand where it gives none."""
        space, found = self.space, {"jeffreys": self.jeffreys, "reference": self.reference}
        if set(space.model.prior) - set(space.known):
            found["user"] = space.compose(space.derivation.prior(self.parameter, space.known).factors)
        return found

    @property
    def parameter(self) -> str | None:
        """The name of the parameter that it is a monotone function of, in one group."""
        return self.core.name if self.core in self.space.model.symbols else None


def find_interest(
    derivation: Derivation, text: str, known: Mapping[str, Fraction], common: Sequence[str] = ()
) -> Interest:
    announce(f"the prior for {text}")
    try:
        space, function = _function(derivation, read_quantity(derivation.model, text), known, common)
        core = _core(space, function)
    except DeriveError as error:
        raise DeriveError(str(error) if str(error).startswith("In ") else f"In {text!r}, {error}") from None
    jeffreys = _jeffreys(space)
    if core in space.model.symbols and not (space.model.prior and core in space.regular):
        try:
            prior = derivation.prior(core.name, known)
        except DeriveError as error:
            return Interest(text, space, function, core, jeffreys, None, str(error))
        if not prior.is_reference:
            return Interest(
                text, space, function, core, jeffreys, None, f"no theorem gives one: {prior.name} is used."
            )
        return Interest(text, space, function, core, jeffreys, space.compose(prior.factors))
    tried = []
    for coordinates in _replacements(space, core):
        tried.append(coordinates.replaced.name)
        terms = _own_parts(space, core, coordinates)
        if terms is None:
            continue
        jacobian = derivative(core, coordinates.replaced)
        prior = space.root(sp.Mul(*terms.values()).xreplace({coordinates.t: core}) * jacobian**2)
        if _confirmed(space, core, coordinates, prior):
            return Interest(
                text, space, function, core, jeffreys, prior, "", coordinates, tuple(terms.items())
            )
    reason = (
        f"the information does not factorise when it replaces {' or '.join(dict.fromkeys(tried))}."
        if tried
        else "no parameter was found that it can replace, one to one and with a range of its own."
    )
    return Interest(text, space, function, core, jeffreys, None, reason)


def _function(
    derivation: Derivation, quantity: Quantity, known: Mapping[str, Fraction], common: Sequence[str]
) -> tuple[Space, sp.Expr]:
    one, labels = Space(derivation, known), quantity.labels
    numbers = group_numbers(labels)
    space = Space(derivation, known, sorted(numbers.values(), key=int), common) if numbers else one
    values = {}
    for symbol, term in quantity.terms.items():
        own = functional(one, term)
        if labels and term.label is None and any(s.name not in common for s in one.moving(own)):
            word = term.argument if term.kind == "parameter" else term.kind
            raise DeriveError(f"{word} differs among the groups. Say whose it is, or make it --common.")
        values[symbol] = space.in_group(own, numbers.get(term.label or labels[0]) if numbers else None)
    for node in sp.preorder_traversal(quantity.expression):
        if isinstance(node, _CORNERS) and node.free_symbols:
            raise DeriveError("it has a corner, so it cannot stand for a parameter. Take one side of it.")
        needs_sign = isinstance(node, sp.log) or (node.is_Pow and not node.exp.is_integer)
        if needs_sign and node.args[0].free_symbols and space.sign(node.args[0].xreplace(values)) <= 0:
            raise DeriveError(_NOT_REAL)
    return space, quantity.expression.xreplace(values)


def group_numbers(labels: Sequence[str]) -> dict[str, str]:
    """The subscript of each group: its label if all are numbers, and otherwise its place. One needs none."""
    if len(labels) < 2:
        return {}
    numbered = all(label.isascii() and label.isdigit() for label in labels)
    return {label: label if numbered else str(place) for place, label in enumerate(labels, 1)}


def _core(space: Space, function: sp.Expr) -> sp.Expr:
    core = function
    while True:
        core = outside_integrals(lambda e: sp.powsimp(e, combine="exp", deep=False), core)
        inner = [argument for argument in core.args if space.moving(argument)]
        if len(inner) != 1 or not _is_monotone(space, core, inner[0]):
            break
        core = inner[0]
    # A power such as (1000/scale)^shape is solved for, and computed, far better in logarithms.
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(core)]
    if all(b.is_positive for b, _ in powers) and any(b != sp.E and space.moving(e) for b, e in powers):
        core = sp.Add(*(power * sp.log(base) for base, power in powers))
    # An outer exponential may overflow, which is no fault of the function.
    if np.isnan(space.points(function)).any() or not np.isfinite(space.points(core)).all():
        raise DeriveError(_NOT_REAL)
    # The terms of a sum may cancel, and leave rounding error. Anything else is small only by its own scale.
    noise = 1e-12 * (1 if core.is_Add else np.minimum(1, np.abs(space.points(core))))
    moving = [s for s in space.moving(core) if not (np.abs(space.points(derivative(core, s))) <= noise).all()]
    if not moving:
        raise DeriveError("it does not depend on the unknown parameters.")
    # 1/mu falls wherever it has a slope, and is still not monotone.
    if len(moving) == 1 and (_turns(space, core, moving[0]) or space.has_pole(core)):
        raise DeriveError(f"it is not monotone in {moving[0]}, so it cannot stand for that parameter.")
    return moving[0] if len(moving) == 1 else core


def _turns(space: Space, function: sp.Expr, symbol: sp.Symbol) -> bool:
    """Whether its slope in one parameter changes sign while the others are held."""
    slope = derivative(function, symbol)
    if space.moving(function) == [symbol]:
        return not space.sign(slope)
    if function.has(Binder):
        return False
    far = space.past_constants(function)
    other = far.extended({symbol: np.roll(far.values[symbol], 1)})
    return bool((np.sign(far(slope)) * np.sign(other(slope)) < 0)[space.holds(other)].any())


def _is_monotone(space: Space, outer: sp.Expr, inner: sp.Expr) -> bool:
    if outer.is_Pow:
        return bool(inner == outer.exp or space.sign(inner))
    return bool(outer.is_Add or outer.is_Mul or isinstance(outer, _MONOTONE))


def _jeffreys(space: Space) -> sp.Expr | None:
    if len(space.regular) < len(space.symbols):
        return None
    if len(space.groups) == 1 or not space.common:
        each = space.derivation.jeffreys(space.known)
        return None if each is None else sp.Mul(*(space.in_group(each, group) for group in space.groups))
    return space.root(space.information.det(method="berkowitz"))


def _replacements(space: Space, core: sp.Expr) -> Iterator[Coordinates]:
    """Those after which t ranges over one interval, whatever the other parameters are."""
    t = Internal("t", **{"positive" if space.sign(core) > 0 else "real": True})
    values = space.points(core)
    mixed = [space.points.extended({t: np.roll(values, shift)}) for shift in range(4)]
    for symbol in space.moving(core):
        if symbol not in space.regular or any(depends(node, symbol) for node in core.atoms(Binder)):
            continue
        if _turns(space, core, symbol):
            continue
        for inverse in _solutions(core - t, symbol):
            moved = [points.extended({symbol: points(inverse)}) for points in mixed]
            inside = all(
                space.holds(points).all() and np.allclose(points(core), points(t)) for points in moved
            )
            if inside and np.allclose(moved[0](symbol), space.points(symbol)):
                yield Coordinates(t, symbol, inverse)


def _solutions(equation: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    def solve(plain: sp.Expr) -> sp.Expr:
        try:
            return sp.Tuple(*sp.solve(plain, symbol, check=False, simplify=False))
        except NotImplementedError:
            return sp.Tuple()

    return list(outside_integrals(solve, equation))


def one_at_a_time(information: sp.Matrix) -> list[sp.Expr]:
    """The information for each parameter when those before it are known, and those after it are not."""
    matrix, terms = information.applyfunc(factored), list[sp.Expr]()
    while matrix.rows:
        terms.insert(0, matrix[-1, -1])
        matrix = (matrix[:-1, :-1] - matrix[:-1, -1] * matrix[-1, :-1] / matrix[-1, -1]).applyfunc(factored)
    return terms


def _own_parts(space: Space, core: sp.Expr, new: Coordinates) -> dict[sp.Symbol, sp.Expr] | None:
    """Each coordinate's part of its one-at-a-time term, or None if some term does not factorise."""
    slopes, position = space.gradient(core), space.regular.index(new.replaced)
    change = sp.eye(len(slopes))
    change[position, :] = -slopes.T / slopes[position]
    change[position, position] = 1 / slopes[position]
    order = [position, *(i for i in range(len(slopes)) if i != position)]
    matrix = (change.T * space.information * change).extract(order, order)
    symbols = [new.t, *(space.regular[i] for i in order[1:])]
    terms = dict(zip(symbols, one_at_a_time(matrix), strict=True))
    for symbol, (parameter, group) in space.members.items():
        if symbol not in space.regular:
            # The other scores have mean zero, so a jump is the same in the new coordinates.
            terms[symbol] = space.in_group(space.derivation.information.jumps[parameter.name], group) ** 2
    parts = {}
    for symbol, term in terms.items():
        parts[symbol] = _own_part(space, core, new, symbol, term.xreplace({new.replaced: new.inverse}))
        if parts[symbol] is None:
            return None
    return parts


def _own_part(
    space: Space, core: sp.Expr, new: Coordinates, symbol: sp.Symbol, term: sp.Expr
) -> sp.Expr | None:
    """log h(a, b) - log h(a, b0) is the same for every a exactly when h factorises."""
    points = space.points.extended({new.t: space.points(core)})
    for at in (points, space.wide.extended({new.t: space.wide.rough(core)})):
        own = at.values[symbol]
        first = Numbers({s: values[:1] for s, values in points.values.items()})
        corners = [at, first.extended({symbol: own}), at.extended({symbol: first.values[symbol]}), first]
        with np.errstate(all="ignore"):
            logs = [np.log(corner(term, 1e-9)) for corner in corners]
            interaction = np.abs(logs[0] - logs[1] - logs[2] + logs[3])
        # Far out, float64 may lose many digits to cancellation, or all of them.
        if not (interaction < 1e-7).all() if at is points else (interaction > 1e-3).mean() > 0.1:
            return None
        if at is points:
            along = logs[1]
    if symbol.is_positive:
        x = np.log(points.values[symbol])
        power = sp.Rational(Fraction(float(np.polyfit(x, along, 1)[0])).limit_denominator(12))
        if is_constant(along - float(power) * x, 1e-8) and not space.derivation.density.probes.far:
            return symbol**power
    part = split(factored(term), symbol)[1]
    usual = {s: space.usual(s) for s in space.symbols}
    others = {s: value for s, value in (usual | {new.t: core.xreplace(usual)}).items() if s != symbol}
    factors = sp.Mul.make_args(split(factored(part.xreplace(others)), symbol)[1])
    return sp.Mul(*(with_squares(base) ** power for base, power in (f.as_base_exp() for f in factors)))


def _confirmed(space: Space, core: sp.Expr, new: Coordinates, prior: sp.Expr) -> bool:
    """The second route: the same construction on numbers, with differences in place of derivatives."""
    points, nuisance = space.points, [s for s in space.regular if s != new.replaced]
    here = points.extended({new.t: points(core, 1e-9)})

    def slopes(at: Numbers) -> Floats:
        return np.stack([space.difference(lambda p: p(core, 1e-9), at, s) for s in space.regular], axis=-1)

    def log_term(position: int, symbol: sp.Symbol) -> Floats:
        at = here.extended({s: np.full_like(v, v[0]) for s, v in here.values.items() if s != symbol})
        at = at.extended({new.replaced: at(new.inverse, 1e-9)})
        if symbol not in (new.t, *space.regular):
            parameter, group = space.members[symbol]
            return 2 * np.log(
                at(space.in_group(ordinary(space.derivation.information.jumps[parameter.name]), group))
            )
        rows = np.broadcast_to(
            np.eye(len(space.regular))[[space.regular.index(s) for s in nuisance]],
            (*at.shape, len(nuisance), len(space.regular)),
        )
        change = np.concatenate([slopes(at)[:, None], rows], axis=1)
        covariance = change @ np.linalg.inv(space.information_at(at)) @ change.transpose(0, 2, 1)
        minors = [np.linalg.slogdet(covariance[:, :size, :size])[1] for size in (position, position + 1)]
        return np.asarray(minors[0] - minors[1])

    order = [new.t, *nuisance, *(s for s in space.symbols if s not in space.regular)]
    with np.errstate(all="ignore"):
        log = sum(log_term(*item) for item in enumerate(order)) / 2
        log += np.log(np.abs(slopes(points)[:, space.regular.index(new.replaced)]))
        return is_constant(log - np.log(points(prior)), 1e-5)
