"""Parse the expressions of `derive show` back, and compute them and plain integrals, with none of derive."""

import re
from functools import reduce

import numpy as np
import sympy as sp
from scipy import special

_FUNCTIONS = {
    "exp": np.exp,
    "log": np.log,
    "Abs": np.abs,
    "sign": np.sign,
    "sin": np.sin,
    "cos": np.cos,
    "atan": np.arctan,
    "gamma": special.gamma,
    "loggamma": special.gammaln,
    "erfc": special.erfc,
    "besseli": special.iv,
    "polygamma": lambda order, x: special.polygamma(int(order), x),
    "uppergamma": lambda a, x: special.gammaincc(a, x) * special.gamma(a),
    "Min": lambda *values: reduce(np.minimum, values),
    "Max": lambda *values: reduce(np.maximum, values),
    "Add": lambda *values: reduce(np.add, values),
    "Mul": lambda *values: reduce(np.multiply, values),
    "Pow": np.power,
}
_OVER = {"Sum": "Add", "Product": "Mul", "MinOver": "Min", "MaxOver": "Max"}
_STEP = 1 / 80
_T = np.arange(-400, 401) * _STEP


def parse(text):
    """Every name that is not called is a symbol, even `lambda`, `E` and `gamma`."""

    def name(found):
        word, after = found[1], found[2]
        if after == "(" or word in ("pi", "oo", "EulerGamma"):
            return found[0]
        return f"{'IndexedBase' if after == '[' else 'Symbol'}({word!r}){after}"

    names = {word: sp.Function(word) for word in (*_OVER, "Integral", "Min", "Max")}
    return sp.parse_expr(re.sub(r"([^\W\d]\w*)([(\[]?)", name, text), names)


def integrate(function, lower, upper, depth):
    """A double-exponential trapezoid rule. Nested integrals each take an axis, counted from the right."""
    t = _T.reshape(-1, *[1] * depth)
    u, du = np.sinh(t), np.cosh(t) * _STEP
    with np.errstate(all="ignore"):
        if np.all(np.isinf(lower)):
            points, weights = np.sinh(u), np.cosh(u) * du
        elif np.all(np.isinf(upper)):
            points, weights = lower + np.exp(u), np.exp(u) * du
        else:
            points = lower + (upper - lower) * special.expit(u)
            weights = (upper - lower) * special.expit(u) * special.expit(-u) * du
        # Far out, an overflow meets an underflow.
        return np.nan_to_num(function(points) * weights, nan=0.0, posinf=0.0, neginf=0.0).sum(axis=0)


class Reading:
    """The value of a derivation's expressions for some groups of data, by its own statistics."""

    def __init__(self, shown, groups=(), censored=(), letters=None, **values):
        x, letter = shown["variable"], {role: role for role in "nkcy"} | (letters or {})
        self.values = {letter["k"]: len(groups), **values}
        for size, name, samples in ((letter["n"], x, groups), (letter["c"], letter["y"], censored)):
            pooled = [value for sample in samples for value in sample]
            self.values |= {size: len(pooled)} | {(name, j): v for j, v in enumerate(pooled, 1)}
            for i, sample in enumerate(samples, 1):
                self.values[f"{size}_", i] = len(sample)
                self.values |= {(f"{name}_", i, j): v for j, v in enumerate(sample, 1)}
        self.definitions = {parse(name): parse(text) for name, text in shown["statistics"].items()}

    def __call__(self, text, more=None):
        known = self.values | {self._key(parse(name), {}): v for name, v in (more or {}).items()}
        with np.errstate(all="ignore"):
            return float(self._value(parse(text), known, 0))

    def _key(self, node, known):
        if isinstance(node, sp.Indexed):
            return (str(node.base), *(int(self._value(index, known, 0)) for index in node.indices))
        return node.name

    def _value(self, node, known, depth):
        kind = type(node).__name__
        if node.is_Atom and node.is_number:
            return float(node)
        if node.is_Symbol or isinstance(node, sp.Indexed):
            key = self._key(node, known)
            return np.float64(known[key]) if key in known else self._value(self.definitions[node], known, 0)
        if kind != "Integral" and kind not in _OVER:
            return _FUNCTIONS[kind](*(self._value(argument, known, depth) for argument in node.args))
        body, (variable, *limits) = node.args
        lower, upper = (self._value(limit, known, depth) for limit in limits)
        key = self._key(variable, known)
        if kind == "Integral":
            return integrate(lambda at: self._value(body, known | {key: at}, depth + 1), lower, upper, depth)
        steps = range(int(lower), int(min(upper, 150)) + 1)
        return _FUNCTIONS[_OVER[kind]](*(self._value(body, known | {key: at}, depth) for at in steps))


def plain_marginal(log_likelihood, prior, limits, groups, separate, common, fixed, b=1.0):
    """Integrate L^b times the prior, by its definition. `limits(name, values)` gives a parameter's range."""

    def over(names, values, given, depth, integrand):
        if not names:
            return integrand(given, depth)
        name, *later = names

        def weighted(at):
            return prior[name](at) * over(later, values, given | {name: at}, depth + 1, integrand)

        return integrate(weighted, *limits(name, values), depth)

    def of_group(group, given, depth):
        return over(separate, [group], given, depth, lambda at, _: np.exp(b * log_likelihood(group, **at)))

    def of_all(given, depth):
        return reduce(np.multiply, [of_group(group, given, depth) for group in groups])

    return float(over(common, groups, fixed, 0, of_all))
