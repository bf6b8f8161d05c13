"""Compute each formula as it is printed, and compare it with what it stands for."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from derive.notation import operators as op
from derive.notation.samples import Glossary
from derive.runtime.base.types import Floats
from derive.runtime.hypotheses.factors import Candidate
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import nodes
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.marginals.statistics import Units
from derive.theory.cases import log_marginals
from derive.theory.tools.floats import Numbers, Signed, signed_sum

FRACTION = Fraction(4, 5)
# Of a logarithm, or relative. Printed forms may cancel, where the evaluator's do not.
TOLERANCE = 1e-6
_POSITIONS = [[83, 47, 161, 229, 122], [61, 305, 143, 38], [194, 97, 267, 53, 131, 211]]


class Reader(Numbers):
    """Printed formulas, for some groups' values. A statistic is computed from its printed definition."""

    # Sums over the data are taken term by term.
    most_nodes = 4e5

    def __init__(
        self,
        glossary: Glossary,
        x: sp.Symbol,
        values: Mapping[sp.Expr, Any],
        groups: Sequence[Floats] = (),
        censored: Sequence[Floats] = (),
    ) -> None:
        letters = self._letters = glossary.letters
        super().__init__({**values, letters.b: float(FRACTION), letters.k: len(groups)})
        self._x, self._definitions, self._columns = x, glossary.definitions, dict[sp.Expr, Floats]()
        self._groups = list(zip(groups, censored or [np.empty(0)] * len(groups), strict=True))
        if groups:
            self._take((), *map(np.concatenate, zip(*self._groups, strict=True)))
        # The index i stands for the last group, until an operator over the groups gives it another.
        for index, columns in [
            *zip("12", self._groups, strict=False),
            *(("i", g) for g in self._groups[-1:]),
        ]:
            self._take((index,), *columns)

    def _take(self, index: tuple[str, ...], failures: Floats, censored: Floats) -> None:
        letters, x = self._letters, self._x
        self.values[letters.plain("n", index, positive=True)] = np.asarray(float(len(failures)))
        self.values[letters.plain("c", index, nonnegative=True)] = np.asarray(float(len(censored)))
        self._columns = self._columns | {
            letters.indexed(x, (*index, "j")): failures,
            letters.plain("y", (*index, "j"), **x.assumptions0): censored,
        }

    def _scopes(self, node: op.Over) -> Iterator["Reader"]:
        if node.args[1] == self._letters.i:
            for columns in self._groups:
                scope = self.extended({})
                scope._take(("i",), *columns)
                yield scope
        else:
            for j in range(int(self.value(node.args[3]))):
                yield self.extended({s: column[j] for s, column in self._columns.items() if j < len(column)})

    def depth(self, node: sp.Basic) -> int:
        if isinstance(node, op.IntegralOver | op.Series):
            return 1 + self.depth(node.args[0])
        return super().depth(node)

    def compute(self, node: sp.Expr) -> Any:
        if node in self._definitions:
            return self.value(self._definitions[node])
        if isinstance(node, op.LeastOver | op.GreatestOver):
            pick = np.minimum if isinstance(node, op.LeastOver) else np.maximum
            return reduce(pick, (scope.value(node.args[0]) for scope in self._scopes(node)))
        if isinstance(node, op.Over | op.NormalCdf):
            sign, log = self.signed(node)
            return sign * np.exp(log)
        if isinstance(node, op.Choice):
            test, below, above = map(self.value, node.args)
            return np.where(test < 0, below, above)
        return super().compute(node)

    def signed(self, node: sp.Expr) -> Signed:
        if isinstance(node, op.NormalCdf):
            return 1.0, special.log_ndtr(self.value(node.args[0]))
        if isinstance(node, op.Series):
            return self.integral(lambda inner: inner.signed(node.args[0]), *node.args[1:], discrete=True)
        if isinstance(node, op.IntegralOver):
            return self.in_pieces(lambda inner: inner.signed(node.args[0]), *node.args)
        if isinstance(node, op.SumOver):
            return signed_sum([(0.0, -np.inf), *(scope.signed(node.args[0]) for scope in self._scopes(node))])
        if isinstance(node, op.ProductOver):
            signs, logs = zip(
                (1.0, 0.0), *(scope.signed(node.args[0]) for scope in self._scopes(node)), strict=True
            )
            return reduce(np.multiply, signs), reduce(np.add, logs)
        if node.is_Add and node.has(op.Over):
            return signed_sum(map(self.signed, node.args))
        return super().signed(node)

    def log(self, printed: sp.Expr) -> Floats:
        """NaN if it cannot be computed, and -inf, which is no right answer, if it is negative or unreal."""
        found = self(sp.log(printed, evaluate=False), TOLERANCE / 10)
        if not np.isnan(found).any() or self.depth(printed):
            return found
        return np.where((self(printed) < 0) | (self(printed**2) < 0), -np.inf, found)


def agreement(found: Any, expected: Any, floor: float = 1.0) -> bool | None:
    """None where no pair could be computed. With a `floor` of 1 it suits logarithms, and with 0, values."""
    found, expected = np.broadcast_arrays(found, expected)
    both = ~np.isnan(found) & np.isfinite(expected)
    if not both.any():
        return None
    return bool(np.allclose(found[both], expected[both], TOLERANCE, TOLERANCE * floor + 1e-12))


class Checks:
    def __init__(self, derivation: Derivation, glossary: Glossary) -> None:
        self._derivation, self._model, self._glossary = derivation, derivation.model, glossary
        # The worst verdict on each kind of formula, and remarks on the theorems' second routes.
        self.verdicts: dict[str, bool | None] = {}
        self.remarks: list[str] = []

    def record(self, what: str, verdict: bool | None) -> bool:
        """Whether the formula may be printed."""
        self.verdicts[what] = min(self.verdicts.get(what, True), verdict, key=[False, None, True].index)
        return verdict is not False

    def reader(self, values: Mapping[sp.Expr, Any], *columns: Sequence[Floats]) -> Reader:
        return Reader(self._glossary, self._model.x, values, *columns)

    def pointwise(self, printed: sp.Expr, source: sp.Expr) -> bool | None:
        """Of two functions of the parameters and of one observation."""
        points = {s: row[0].astype(float) for s, row in self._derivation.density.probes.few.symbols.items()}
        return agreement(self.reader(points)(printed), Numbers(points)(source), 0)

    def in_statistics(self, printed: sp.Expr, log_source: sp.Expr, data: Data, pooled: bool) -> bool | None:
        """Against the derivation's own form, which the compiler has checked, and at the compiler's probes."""
        probes = self._derivation.marginals(data).check_at
        return agreement(self.at_probes(data, pooled).log(printed), probes.floats(log_source).item())

    def at_probes(self, data: Data, pooled: bool) -> Reader:
        probes, letters = self._derivation.marginals(data).check_at, self._glossary.letters
        groups = probes.groups[-1:] if pooled else probes.groups
        columns = (
            [group[units.column(self._model.x)].astype(float).ravel() for group in groups]
            for units in (Units.FAILED, Units.CENSORED)
        )
        usual = self._derivation.density.probes.usual
        return self.reader(
            {letters.indexed(s, i): float(v) for s, v in usual.items() for i in ((), ("i",))}, *columns
        )

    def samples(self, fixed: Mapping[str, Fraction], sizes: Sequence[int | None]) -> list[Floats]:
        """Values in increasing order, which the fixed parameters allow."""
        probes = self._derivation.density.probes
        point = probes.usual | {self._model.parameter(n).symbol: sp.Rational(v) for n, v in fixed.items()}
        return [
            np.sort([float(probes.observation(sp.Rational(at, 100), point)) for at in positions[:size]])
            for positions, size in zip(_POSITIONS, sizes, strict=False)
        ]

    def marginal(
        self, printed: sp.Expr, candidates: Sequence[Candidate], data: Data, weights: Sequence[int] = (1,)
    ) -> bool | None:
        """Against the product of the compiled marginals, each to the power of its weight."""
        if not candidates:
            return None
        groups = self.samples(candidates[0].hypothesis.fixed, [None] * candidates[0].groups)
        censored = [] if data is Data.COMPLETE else [group[1::2] for group in groups]
        expected = log_marginals(candidates, groups, FRACTION, censored)[0] @ weights
        return agreement(self.reader({}, groups, censored).log(printed), expected)

    def of_training(
        self, printed: sp.Expr, candidate: Candidate, names: Sequence[Sequence[sp.Symbol]]
    ) -> bool | None:
        groups = self.samples(candidate.hypothesis.fixed, [len(each) for each in names])
        values = {s: v for pair in zip(names, groups, strict=True) for s, v in zip(*pair, strict=True)}
        return agreement(self.reader(values).log(printed), log_marginals([candidate], groups).item())

    def written(
        self, printed: sp.Expr, source: sp.Expr, letters: Mapping[sp.Expr, sp.Expr], at: Numbers
    ) -> bool | None:
        """Of a theorem's formula, in which `letters` stand for its symbols and for its quantiles."""
        if at.depth(source) > 2:
            return None
        first = Numbers({symbol: values[:2] for symbol, values in at.values.items()})
        values = {new: first(old) for old, new in letters.items() if old.free_symbols <= set(first.values)}
        reader = self.reader(first.values | values)
        if not at.depth(source) or source.has(*(old for old in letters if isinstance(old, nodes.Binder))):
            return agreement(reader(printed), first(source), 0)
        # The same rule on the same integrand has the same error, so it need not have settled.
        return agreement(reader.rough(printed), first.rough(source), 0)
