"""A family's fractional Bayes factor by plain sums on grids, with none of derive's code.

The prior is 1/s times the root of the shape's information given the scale. That is summed on a grid too,
from differences of the density in Arb's long numbers, since it cancels where a family nears a simpler one.
Each answer is found on grids of different reach and spacing, and the spread among them is its error.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import flint
import numpy as np
import sympy as sp
from flint import arb
from scipy import special, stats
from scipy.interpolate import make_interp_spline
from sympy.codegen.cfunctions import expm1

Z, C = sp.symbols("z c", real=True)
NAMES = {
    "z": Z,
    "c": C,
    "Phi": lambda x: sp.erfc(-x / sp.sqrt(2)) / 2,
    "beta": lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    "binomial": lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    "factorial": lambda n: sp.gamma(n + 1),
    "harmonic": lambda n, s: sum(sp.Integer(k) ** -s for k in range(1, n + 1)),
    "piecewise": lambda *pieces: sp.Piecewise(*pieces[:-1], (pieces[-1], True)),
    "min": sp.Min,
    "sech": lambda x: 1 / sp.cosh(x),
    **{name: sp.Function(name) for name in ("hyp1f1", "hyp2f1", "zeta")},
}
NUMERIC = {
    "loggamma": special.gammaln,
    "log_erfc": lambda x: np.log(2) + special.log_ndtr(-np.sqrt(2) * x),
    "log_besseli": lambda order, x: np.log(special.ive(order, x)) + x,
    "log_besselk": lambda order, x: np.log(special.kve(order, x)) - x,
    "log_cosh": lambda x: np.logaddexp(x, -x) - np.log(2),
    "log_sum": np.logaddexp,
    "asinh_exp": lambda w: np.where(w > 30, w + np.log(2), np.arcsinh(np.exp(w))),
    "hyp1f1": lambda a, b, x: special.hyp1f1(a, b, np.where(np.abs(x) < 600, x, np.nan)),
    "hyp2f1": special.hyp2f1,
    "zeta": special.zeta,
}
flint.ctx.prec = BITS = 320
LONG = {
    "pi": arb.pi().mid(),
    **{
        name: lambda x, name=name: getattr(arb(x), name)()
        for name in ("exp", "log", "sqrt", "cos", "cosh", "tanh", "asinh", "erf", "erfc", "gamma", "zeta")
    },
    "besseli": lambda order, x: arb(x).bessel_i(order),
    "besselk": lambda order, x: arb(x).bessel_k(order),
    "lowergamma": lambda a, x: arb(x).gamma_lower(a),
    "hyp1f1": lambda a, b, x: arb(x).hypgeom_1f1(a, b),
    "hyp2f1": lambda a, b, c, x: arb(x).hypgeom_2f1(a, b, c),
}
LEFT_OUT = {
    "no closed form": "kstwobign landau levy_stable nchypergeom_wallenius studentized_range tukeylambda",
    "no continuous parameter": "hypergeom nhypergeom randint",
    "another's density": "reciprocal vonmises",
}
SIZE = 12
# So many terms of a series are added, and the rest is an integral.
HEAD = 200


def logarithm(e):
    """Term by term, so that nothing overflows on the way."""
    if e.is_Mul:
        return sp.Add(*map(logarithm, e.args))
    if e.is_Pow or isinstance(e, sp.exp):
        return e.as_base_exp()[1] * logarithm(e.as_base_exp()[0])
    if isinstance(e, sp.Piecewise):
        return sp.Piecewise(*((logarithm(piece), where) for piece, where in e.args))
    if isinstance(e, sp.Min):
        return sp.Min(*map(logarithm, e.args), evaluate=False)
    if isinstance(e, sp.gamma):
        return sp.loggamma(*e.args)
    if f"log_{type(e).__name__}" in NUMERIC:
        return sp.Function(f"log_{type(e).__name__}")(*e.args)
    if e.is_Add and len(e.args) == 2 and all(term.is_positive for term in e.args):
        return sp.Function("log_sum")(*map(logarithm, e.args))
    return sp.log(abs(e)) if e.is_number else sp.log(sp.Abs(e, evaluate=False))


def ends(text, variable):
    """The two ends of a range, as functions of c."""
    parts = [part.strip() for part in re.split("[<>]=?", text)][:: -1 if ">" in text else 1]
    parts = ["-oo", *parts, "oo"] if variable in parts else ["-oo", variable, "oo"]
    at = parts.index(variable)
    return [sp.lambdify(C, sp.sympify(parts[i], NAMES)) for i in (at - 1, at + 1)]


def spread(u, low, high):
    """A map of the line onto a range, and the log of its derivative."""
    if np.isfinite(low).all() and np.isfinite(high).all():
        return low + (high - low) * special.expit(u), np.log(high - low) - np.abs(u) - 2 * np.log1p(
            np.exp(-np.abs(u))
        )
    if np.isfinite(low).all() or np.isfinite(high).all():
        return (low + np.exp(u) if np.isfinite(low).all() else high - np.exp(u)), u
    return np.sinh(u), np.logaddexp(u, -u) - np.log(2)


def long_spread(u, low, high):
    """The same map for one number, which keeps its distance from the ends."""
    has_low, has_high, u = np.isfinite(float(low)), np.isfinite(float(high)), arb(u)
    if has_low and has_high:
        return low + (arb(high) - low) / (1 + (-u).exp())
    return low + u.exp() if has_low else high - u.exp() if has_high else u.sinh()


def short(x):
    return float(x) if x.rad() < 1e-8 * (1e-4 + abs(x.mid())) else np.nan


def nodes(log, columns, count, reach=700.0):
    """Per column: nodes that close in on the mass of exp(log(u)), their log terms and their spacing."""
    low, high = np.full(columns, -reach), np.full(columns, reach)
    centre, width = np.zeros(columns), np.ones(columns)
    for points in (61, 21, 21, 21, 21, 21, count):
        t = np.linspace(np.arcsinh((low - centre) / width), np.arcsinh((high - centre) / width), points)
        u = centre + width * np.sinh(t)
        heights = np.nan_to_num(log(u), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
        spacing = width * np.cosh(t) * (t[1] - t[0])

        def span(depth, u=u, heights=heights, points=points):
            inside = heights >= heights.max(axis=0) - depth
            first, last = inside.argmax(axis=0) - 1, points - inside[::-1].argmax(axis=0)
            return (u[index.clip(0, points - 1), np.arange(columns)] for index in (first, last))

        (low, high), (left, right) = span(40), span(1)
        centre = u[heights.argmax(axis=0), np.arange(columns)]
        width = np.clip(np.minimum(centre - left, right - centre), 1e-13, 1)
    return u, heights + np.log(spacing), spacing


def with_tails(u, terms, step, spared):
    """The log of a sum over u = 2 sinh(t), and its slope at each end that matters.

    Each side ends where float64 has lost it, less `spared` nodes, and goes on as exp(-k|u|) |u|^p.
    """
    heights, middle = terms - np.log(np.hypot(2, u)), np.argmax(np.where(np.abs(u) < 3, terms, -np.inf))
    found, slopes = [terms[middle : middle + 1]], np.full(2, -np.inf)
    for side, outwards in enumerate((np.arange(middle - 1, -1, -1), np.arange(middle + 1, len(u)))):
        rises = (np.diff(heights[outwards], prepend=np.inf) > 1) & (np.abs(u[outwards]) > 12)
        kept = outwards[: np.argmax([*(rises | ~np.isfinite(terms[outwards])), True])]
        if len(kept) > 16 and terms[kept[-1]] > terms[middle] - 25 and abs(u[kept[-16]]) > 1:
            kept = kept[: len(kept) - spared]
            size, last = np.abs(u[kept[-11::5]]), heights[kept[-11::5]]
            slope, power, _ = np.linalg.solve(np.stack([size, np.log(size), size**0], axis=1), last)
            slopes[side] = slope + power / size[-1]
            if slope * size[-1] > -0.3:
                slope, power = 0, np.diff(last)[-1] / np.diff(np.log(size))[-1]
            far = 2 * np.sinh(np.arcsinh(size[-1] / 2) + step * np.arange(1, 2000))
            found.append(
                last[-1]
                + slope * (far - size[-1])
                + power * np.log(far / size[-1])
                + np.log(np.hypot(2, far))
            )
        found.append(terms[kept])
    return special.logsumexp(np.concatenate(found)), slopes


@dataclass(frozen=True)
class Family:
    name: str
    shapes: str
    value: str
    range: str
    support: str
    density: str

    @property
    def discrete(self):
        return isinstance(getattr(stats, self.name), stats.rv_discrete)

    @property
    def tested(self):
        return "c" if self.value else "s"

    def law(self, scale=1.0):
        shapes = (
            np.array(shape.subs("c", self.value or 0)) for shape in sp.Tuple(*sp.sympify(f"[{self.shapes}]"))
        )
        numbers = [shape.astype(int if np.all(shape % 1 == 0) else float)[()] for shape in shapes]
        return getattr(stats, self.name)(*numbers, **{} if self.discrete else {"scale": scale})

    @cached_property
    def groups(self):
        random = np.random.default_rng(0)
        return [self.law(scale).rvs(SIZE, random_state=random).astype(float) for scale in (1.3, 2.1)]

    @cached_property
    def _log(self):
        log = logarithm(sp.sympify(self.density, NAMES, rational=True))
        return sp.lambdify((Z, C), log, [NUMERIC, "scipy", "numpy"])

    def log_density(self, z, c):
        return self._log(z, c) + np.zeros(np.broadcast_shapes(np.shape(z), np.shape(c)))

    @cached_property
    def _far(self):
        """In log|z|, for each sign of z: a small shape spreads the scale far past overflow."""
        density, w = sp.sympify(self.density, NAMES, rational=True), sp.Symbol("w", real=True)
        signs = [sign for sign, edge in zip((-1, 1), self.edges, strict=True) if sign * edge(0.3) > 0]
        c = sp.Symbol("c", positive=True) if self.value and self.bounds[0] >= 0 else C
        logs = {sign: logarithm(density.subs({Z: sign * sp.exp(w), C: c})) for sign in signs}
        stable = {1 - sp.exp(w): -expm1(w), sp.asinh(sp.exp(w)): sp.Function("asinh_exp")(w)}
        stable[sp.exp(w) - 1] = expm1(w)
        return {
            sign: sp.lambdify((w, c), log.xreplace(stable), [NUMERIC, "scipy", "numpy"])
            for sign, log in logs.items()
        }

    @cached_property
    def edges(self):
        return ends(self.support, "z")

    @cached_property
    def bounds(self):
        return [float(end(0)) for end in ends(self.range, "c")]

    @cached_property
    def _long(self):
        return sp.lambdify((Z, C), sp.sympify(self.density, NAMES, rational=True), [LONG, "math"], cse=True)

    @cached_property
    def _corners(self):
        tests = sp.sympify(self.density, NAMES, rational=True).rewrite(sp.Min, sp.Piecewise).atoms(sp.Rel)
        roots = [root for test in tests for root in sp.solve(test.lhs - test.rhs, Z)]
        # A power z^c turns into a cliff at 1 for a large c.
        cliffs = [-1, 1] if re.search(r"z\)?\^\(?-?c", self.density) else []
        return sp.lambdify(C, [0, *roots, *cliffs * self.has_fixed_edges])

    def weighted_points(self, c, count):
        """Values of z, and their weights in a sum or an integral over the support."""
        low, high = (float(edge(np.float64(c))) for edge in self.edges)
        if self.discrete:
            yield from ((arb(z), 1) for z in range(int(max(low, -HEAD)), int(min(high, HEAD)) + 1))
            pieces = [(low, -HEAD - 0.5), (HEAD + 0.5, high)]
        else:
            pieces = pairwise(sorted(np.clip([low, high, *self._corners(float(c))], low, high)))
        edges = {low: self.edges[0](c), high: self.edges[1](c)}
        for piece in (piece for piece in pieces if piece[0] < piece[1]):
            sign, logs = 1 if piece[1] > 0 else -1, sorted(np.log(np.abs(piece)))
            exact = [abs(arb(edges.get(end, end))).log() if 0 < abs(end) < np.inf else None for end in piece]
            exact = [log if own is None else own for log, own in zip(logs, exact[::sign], strict=True)]

            def height(v, sign=sign, exact=exact):
                w = long_spread(v, *exact)
                return short(w + self._long(sign * w.exp(), c).log())

            def log(v, logs=logs, height=height):
                # At a distance d from an edge that moves, the squared score grows as 1/d^2.
                jacobian = spread(v, *logs)[1]
                return np.vectorize(height)(v) + (np.abs(jacobian) if self.is_singular else jacobian)

            v, _, spacing = nodes(log, 1, count, 1.7 * count if self.is_singular else 40.0)
            for at, weight in zip(v[:, 0], (np.exp(spread(v, *logs)[1]) * spacing)[:, 0], strict=True):
                z = long_spread(at, *exact).exp()
                yield sign * z, z * weight

    def log_information(self, u, count):
        """Of the shape's position u, given the scale. NaN unless the mass is 1 and the mean score 0."""
        flint.ctx.prec = BITS * (4 if self.is_singular else 1)
        step = arb(2) ** -(flint.ctx.prec // 3)
        c, moved = (long_spread(u + move, *self.bounds) for move in (0, step))
        regular, rows = not self.discrete and self.scale_is_regular, []
        for z, weight in self.weighted_points(c, count):
            f = self._long(z, c)
            scale = (self._long(z * (1 + step), c) / f).log() / step + 1 if regular else arb(0)
            row = f * weight, (self._long(z, moved) / f).log() / step, scale
            rows += [[x.mid() for x in row]] * all(x.rad() < 1e-20 * (1 + abs(x.mid())) for x in row)
        if not abs(float(sum(row[0] for row in rows)) - 1) < 1e-4:
            return np.nan
        weights, own, scale = np.array(rows).T
        if not (weights * own).sum() ** 2 < 1e-7 * (weights * own * own).sum():
            return np.nan
        own = (
            own - scale * ((weights * own * scale).sum() / (weights * scale * scale).sum())
            if regular
            else own
        )
        return short((weights * own * own).sum().log())

    @property
    def has_fixed_edges(self):
        return all(edge(0.3) == 0 or np.isinf(edge(0.3)) for edge in self.edges)

    @property
    def is_singular(self):
        return not self.discrete and self.scale_is_regular and not self.has_fixed_edges

    @property
    def scale_is_regular(self):
        """The scale moves no edge, or the density leaves it faster than any straight line for every c."""
        return self.has_fixed_edges or self.name in (
            "genextreme",
            "genhalflogistic",
            "johnsonsb",
            "kappa4",
            "pearson3",
        )

    def log_prior(self, u, count, step):
        """Per unit of u. Beyond where it can be computed, it goes on as a power of the shape, or of u."""
        if self.edges[1](2.0) == 2 and self.edges[1](3.0) == 3:
            # At a jump the density times the edge's speed stands in for the root of the information.
            c, jacobian = spread(u, *self.bounds)
            return self._far[1](np.log(c), c) + jacobian
        found = {}
        for side in (-1, 1):
            for t in side * np.arange(step / 2, np.arcsinh((side * u).max() / 2) + step, step):
                if not (log := self.log_information(2 * np.sinh(t), count)) > -120:
                    break
                found[t] = log / 2
        if len(found) < 6:
            return np.full(len(u), np.nan)
        spline = make_interp_spline(sorted(found), [found[t] for t in sorted(found)], k=5)
        t = np.clip(np.arcsinh(u / 2), min(found), max(found))
        slope, beyond = spline(t, 1), np.arcsinh(u / 2) - t
        is_gentle = (np.abs(t) > 3) & (np.abs(slope) < 3)
        return spline(t) + slope * np.where(is_gentle, beyond, (u - 2 * np.sinh(t)) / (2 * np.cosh(t)))

    def over_scale(self, x, c, b, count):
        """For each c, the log of the integral of the likelihood to the power b, times 1/s."""
        low, high = (edge(c) + 0 * c for edge in self.edges)
        least = np.fmax(np.where(high > 0, x.max() / high, 0), np.where(low < 0, x.min() / low, 0)).clip(0)
        most = np.where(low > 0, x.min() / low, np.inf)

        def height(v):
            # From the edge, so that the extreme observation's distance from it is exact.
            start = np.log(np.where(least > 0, least, 1))
            step, jacobian = spread(v, np.log(least) - start, np.log(most) - start)
            terms = (self._far[int(np.sign(value))](np.log(abs(value)) - start - step, c) for value in x)
            return b * (sum(terms) - len(x) * (start + step)) + jacobian

        terms = nodes(height, len(c), count, 700.0 if self.is_singular else 40.0)[1]
        # Where the last term still counts, the mass lies past what float64 can reach.
        heavy, gone = (
            terms > terms.max(axis=0) - 16,
            np.pad(terms == -np.inf, ((1, 1), (0, 0)), constant_values=True),
        )
        is_lost = (heavy & (gone[2:] | gone[:-2])).any(axis=0) & self.is_singular
        return np.where((least < most) & ~is_lost, special.logsumexp(terms, axis=0), -np.inf)

    def outer(self, b, reach, step, count):
        """The shape's positions, the log of their spacing, and each group's part."""
        t = np.arange(-np.arcsinh(reach[0] / 2), np.arcsinh(reach[1] / 2), step)
        u = 2 * np.sinh(t)
        if self.discrete:
            shapes = [long_spread(at, *self.bounds) for at in u]
            logs = [[short(sum(self._long(arb(z), c).log() for z in x)) for c in shapes] for x in self.groups]
            parts = [np.array(logs), b * np.array(logs) if b else np.zeros((2, len(u)))]
        else:
            c = spread(u, *self.bounds)[0]
            parts = [[self.over_scale(x, c, power, count) for x in self.groups] for power in (1, b)]
        return u, np.log(2 * np.cosh(t) * step), np.nan_to_num(parts, nan=-np.inf)

    def log_bayes_factor(self, b, reach, step, count, spared=0):
        """And for each side, whether the terms at its end still matter and fall slowly."""
        if not self.value:
            one = np.ones(1)
            logs = [
                sum(self.over_scale(x, one, power, 8 * count) for x in self.groups)
                - self.over_scale(np.concatenate(self.groups), one, power, 8 * count)
                for power in (1, b)
            ]
            return float((logs[0] - logs[1])[0]), np.zeros(2, dtype=bool)
        u, spacing, parts = self.outer(b, reach, step, 2 * count)
        weight = np.nan_to_num(self.log_prior(u, count, 5 * step) + spacing, nan=-np.inf)
        terms = np.array([[*(p + weight), p.sum(axis=0) + weight] for p in parts])
        logs, slow = np.zeros(terms.shape[:2]), np.zeros(2, dtype=bool)
        for index in np.ndindex(logs.shape):
            logs[index], slopes = with_tails(u, terms[index], step, spared)
            slow |= slopes > -0.3
        return float((logs[0] - logs[1]) @ [1, 1, -1]), slow

    def answer(self, b, finer=1):
        """log B and its error. A slow tail is followed as far as float64 can tell the shape from its end."""
        with np.errstate(all="ignore"):
            rough, slow = self.log_bayes_factor(b, (16, 16), 0.04, 101 * finer, 4)
            far = np.where([end == 0 or np.isinf(end) for end in self.bounds], 340, 32) if slow.any() else 0
            far = 150 if self.discrete else far
            if slow.any():
                rough = self.log_bayes_factor(b, np.where(slow, far / 2, 16), 0.04, 301 * finer, 4)[0]
            fine = self.log_bayes_factor(
                b, np.where(slow, far, 22), 0.03, (451 if slow.any() else 151) * finer
            )[0]
        return fine, abs(fine - rough)

    def is_improper(self):
        """Whether the posterior of the shape, from one whole group, has stopped falling at some end."""
        with np.errstate(all="ignore"):
            u, _, parts = self.outer(1, (9, 9), 0.2, 150)
            logs = parts[0][0] + self.log_prior(u, 151, 0.2)
        return bool(
            np.nanmax([(logs[i] - logs[j]) / abs(u[i] - u[j]) for i, j in ((0, 1), (-1, -2))]) > -0.05
        )


def families():
    lines = (Path(__file__).parent / "scipy_families.txt").read_text("utf-8").splitlines()
    rows = [Family(*map(str.strip, line.split("|"))) for line in lines if not line.startswith("#")]
    known = {
        name for name, law in vars(stats).items() if isinstance(law, stats.rv_continuous | stats.rv_discrete)
    }
    assert known == {row.name for row in rows} | {
        name for names in LEFT_OUT.values() for name in names.split()
    }
    return {row.name: row for row in rows}
