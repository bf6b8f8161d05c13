"""A family's fractional Bayes factor by plain sums on grids, with none of derive's code.

The prior is 1/s times the root of the shape's information given the scale, which is summed on a grid too.
Each answer is found on two grids of different reach and spacing, and their difference is its error.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import sympy as sp
from scipy import special, stats
from scipy.interpolate import CubicSpline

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
    "min": lambda *pieces: sp.Min(*pieces).rewrite(sp.Piecewise),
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
    "hyp1f1": lambda a, b, x: special.hyp1f1(a, b, np.where(np.abs(x) < 600, x, np.nan)),
    "hyp2f1": special.hyp2f1,
    "zeta": special.zeta,
}
SIZE = 12


def logarithm(e):
    """Term by term, so that nothing overflows on the way."""
    if e.is_Mul:
        return sp.Add(*map(logarithm, e.args))
    if e.is_Pow or isinstance(e, sp.exp):
        return e.as_base_exp()[1] * logarithm(e.as_base_exp()[0])
    if isinstance(e, sp.Piecewise):
        return sp.Piecewise(*((logarithm(piece), where) for piece, where in e.args))
    if isinstance(e, sp.gamma):
        return sp.loggamma(*e.args)
    if f"log_{type(e).__name__}" in NUMERIC:
        return sp.Function(f"log_{type(e).__name__}")(*e.args)
    if (
        e.is_Add
        and len(e.args) == 2
        and all(term.subs(C, sp.Dummy(positive=True)).is_positive for term in e.args)
    ):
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


def nodes(log, columns, count, reach=700.0):
    """For each column, nodes that close in on the mass of exp(log(u)), and the logs of their terms."""
    low, high = np.full(columns, -reach), np.full(columns, reach)
    centre, width = np.zeros(columns), np.ones(columns)
    for points in (121, 41, 41, 41, 41, count):
        t = np.linspace(np.arcsinh((low - centre) / width), np.arcsinh((high - centre) / width), points)
        u = centre + width * np.sinh(t)
        heights = np.nan_to_num(log(u), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
        terms = heights + np.log(width * np.cosh(t) * (t[1] - t[0]))

        def span(depth, u=u, heights=heights, points=points):
            inside = heights >= heights.max(axis=0) - depth
            first, last = inside.argmax(axis=0) - 1, points - inside[::-1].argmax(axis=0)
            return (u[index.clip(0, points - 1), np.arange(columns)] for index in (first, last))

        (low, high), (left, right) = span(40), span(1)
        centre = u[heights.argmax(axis=0), np.arange(columns)]
        width = np.clip(np.minimum(centre - left, right - centre), 1e-13, 1)
    return u, terms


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
        shapes = [sp.sympify(shape).subs("c", self.value or 0) for shape in self.shapes.split(",") if shape]
        numbers = [int(shape) if shape.is_Integer else float(shape) for shape in shapes]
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
        signs = [sign for sign, edge in zip((-1, 1), self.edges, strict=True) if edge(0.3)]
        logs = {sign: logarithm(density.subs(Z, sign * sp.exp(w))) for sign in signs}
        return {sign: sp.lambdify((w, C), log, [NUMERIC, "scipy", "numpy"]) for sign, log in logs.items()}

    @cached_property
    def edges(self):
        return ends(self.support, "z")

    def log_information(self, u, count):
        """Of the shape's position u, given the scale, by differences of the log-density."""
        bounds, (low, high), step = [end(0) for end in ends(self.range, "c")], self.edges, 2e-5
        c, up, down = (spread(u + move, *bounds)[0] for move in (0, step, -step))
        if self.discrete:
            z = np.arange(max(low(0), -20_000), min(high(0), 20_000) + 1)[:, None]
            parts = [(lambda z, c, _: self.log_density(z, c), z, self.log_density(z, c))]
        elif self.has_fixed_edges:
            parts = [
                (
                    lambda w, c, h, far=far: far(w + h, c),
                    *nodes(lambda w, far=far: far(w, c) + w, len(u), count, 1e7),
                )
                for far in self._far.values()
            ]
        else:

            def height(v):
                z, jacobian = spread(v, low(c), high(c))
                return self.log_density(z, c) + jacobian

            v, terms = nodes(height, len(u), count)
            parts = [
                (lambda z, c, h: self.log_density(z * np.exp(h), c), spread(v, low(c), high(c))[0], terms)
            ]
        terms = np.concatenate([terms for _, _, terms in parts])
        scores = [np.concatenate([(log(at, up, 0) - log(at, down, 0)) / (2 * step) for log, at, _ in parts])]
        if not self.discrete and self.scale_is_regular:
            scores += [
                np.concatenate([1 + (log(at, c, 1e-6) - log(at, c, -1e-6)) / 2e-6 for log, at, _ in parts])
            ]
        weights = np.where(np.isfinite(sum(scores)), np.exp(terms), 0)
        first, *rest = np.nan_to_num(scores, posinf=0, neginf=0)
        for other in rest:
            first = first - other * (weights * first * other).sum(axis=0) / (weights * other**2).sum(axis=0)
        sound = np.abs(weights.sum(axis=0) - 1) < 1e-3
        return np.where(sound, np.log((weights * first**2).sum(axis=0)), np.nan)

    @property
    def has_fixed_edges(self):
        return all(edge(0.3) == 0 or np.isinf(edge(0.3)) for edge in self.edges)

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

    def log_prior(self, u, count, trusted):
        """Per unit of u. Beyond where the differences can be trusted, it goes on as a power."""
        if self.edges[1](2.0) == 2 and self.edges[1](3.0) == 3:
            # At a jump the density times the edge's speed stands in for the root of the information.
            c, jacobian = spread(u, *(end(0) for end in ends(self.range, "c")))
            return self.log_density(c, c) + jacobian
        near = np.arange(-trusted, trusted + 0.01, 0.2)
        logs = self.log_information(near, count) / 2
        middle, bad = len(near) // 2, np.flatnonzero(~np.isfinite(logs))
        kept = slice(bad[bad < middle].max(initial=-1) + 1, bad[bad >= middle].min(initial=len(near)))
        if kept.stop - kept.start < 4:
            return np.full(len(u), np.nan)
        spline, held = CubicSpline(near[kept], logs[kept]), np.clip(u, near[kept][0], near[kept][-1])
        return spline(held) + spline(held, 1) * (u - held)

    def over_scale(self, x, c, b, count):
        """For each c, the log of the integral of the likelihood to the power b, times 1/s."""
        if self.discrete:
            return b * self.log_density(x[:, None], c).sum(axis=0)
        if self.has_fixed_edges:

            def in_logs(v):
                terms = (self._far[int(np.sign(value))](np.log(abs(value)) - v, c) - v for value in x)
                return b * sum(terms)

            return special.logsumexp(nodes(in_logs, len(c), count, 1e11)[1], axis=0)
        low, high = (edge(c) + 0 * c for edge in self.edges)
        least = np.fmax(np.where(high > 0, x.max() / high, 0), np.where(low < 0, x.min() / low, 0)).clip(0)
        most = np.where(low > 0, x.min() / low, np.inf)

        def height(v):
            s, jacobian = spread(v, least, most)
            return (
                b * self.log_density(x[:, None, None] / s, c).sum(axis=0)
                - (b * len(x) + 1) * np.log(s)
                + jacobian
            )

        return np.where(least < most, special.logsumexp(nodes(height, len(c), count)[1], axis=0), -np.inf)

    def outer(self, b, reach, step, count):
        """The shape's positions, the log of their spacing, and each group's part."""
        t = np.arange(-np.arcsinh(reach / 2), np.arcsinh(reach / 2), step)
        u = 2 * np.sinh(t)
        c = spread(u, *(end(0) for end in ends(self.range, "c")))[0]
        parts = [
            np.nan_to_num([self.over_scale(x, c, power, count) for x in self.groups], nan=-np.inf)
            for power in (1, b)
        ]
        return u, np.log(2 * np.cosh(t) * step), parts

    def log_bayes_factors(self, b, reach, step, count):
        """With the prior trusted to two distances."""
        if not self.value:
            one = np.ones(1)
            logs = [
                sum(self.over_scale(x, one, power, 8 * count) for x in self.groups)
                - self.over_scale(np.concatenate(self.groups), one, power, 8 * count)
                for power in (1, b)
            ]
            return [float((logs[0] - logs[1])[0])]
        u, spacing, parts = self.outer(b, reach, step, count)
        found = []
        for trusted in (4, 7):
            weight = np.nan_to_num(self.log_prior(u, count, trusted) + spacing, nan=-np.inf)
            logs = [
                special.logsumexp(p + weight, axis=1).sum() - special.logsumexp(p.sum(axis=0) + weight)
                for p in parts
            ]
            found.append(float(logs[0] - logs[1]))
        return found

    def answer(self, b):
        """log B and its error."""
        with np.errstate(all="ignore"):
            found = [*self.log_bayes_factors(b, 16, 0.06, 121), *self.log_bayes_factors(b, 24, 0.04, 201)]
        return found[-1], np.ptp(found)

    def is_improper(self):
        """Whether the posterior of the shape, from one whole group, has stopped falling at some end."""
        with np.errstate(all="ignore"):
            u, _, parts = self.outer(1, 9, 0.2, 150)
            logs = parts[0][0] + self.log_prior(u, 301, 4)
        return bool(
            np.nanmax([(logs[i] - logs[j]) / abs(u[i] - u[j]) for i, j in ((0, 1), (-1, -2))]) > -0.05
        )


def families():
    lines = (Path(__file__).parent / "scipy_families.txt").read_text("utf-8").splitlines()
    rows = [Family(*map(str.strip, line.split("|"))) for line in lines if not line.startswith("#")]
    return {row.name: row for row in rows}
