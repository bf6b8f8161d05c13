"""A theorem's formulas in the reader's letters, each checked as it is written."""

from collections.abc import Mapping

import sympy as sp

from derive.exposition.sections.setting import Setting
from derive.notation.operators import IntegralOver
from derive.symbolic.expressions.nodes import Binder, in_order
from derive.theory.tools.calculus import Quantile
from derive.theory.tools.floats import Numbers
from derive.theory.tools.space import Space


class Spelling:
    def __init__(self, s: Setting, *spaces: Space) -> None:
        self._s = s
        self.letters: dict[sp.Expr, sp.Expr] = {}
        self.points = Numbers({})
        for space in spaces:
            for symbol, (parameter, group) in space.members.items():
                numbers = [part for part in (space.mark, group) if part]
                self.letters[symbol] = s.letters.numbered(parameter.symbol, *numbers) if numbers else symbol
            # Reversed, so that two spaces do not give their parameters the same values.
            step = -1 if space.mark else 1
            rows = space.points.values.items() if space.symbols else ()
            self.points = self.points.extended({symbol: values[::step][:2] for symbol, values in rows})
        # What each quantile's letter solves, and those that are still to be defined on the page.
        self.quantiles: dict[str, str] = {}
        self._waiting: list[Quantile] = []

    def add(self, letters: Mapping[sp.Expr, sp.Expr]) -> None:
        self.letters |= letters

    def __call__(self, expression: sp.Expr) -> sp.Expr:
        for node in in_order(expression.atoms(Quantile) - set(self.letters)):
            count = sum(isinstance(old, Quantile) for old in self.letters)
            self.letters[node] = self._s.letters.plain("q", (str(count + 1),) * bool(count), real=True)
            self._waiting.append(node)
        quantiles = {old: new for old, new in self.letters.items() if isinstance(old, Binder)}
        write, named = self._s.write.given(self.letters), expression.xreplace(quantiles)
        return write.product(sp.log(named, evaluate=False)) if _has_exponentials(named) else write(named)

    def show(self, what: str, left: sp.Expr, relation: str, expression: sp.Expr) -> str | None:
        printed = self(expression)
        verdict = self._s.checks.written(printed, expression, self.letters, self.points)
        code = self._s.show(what, verdict, left, relation, printed)
        while self._waiting:
            self._define(self._waiting.pop(0))
        return code

    def _define(self, node: Quantile) -> None:
        page, letter, write = self._s.page, self.letters[node], self._s.write.given(self.letters)
        below = IntegralOver(
            write.product(node.bodies[0]), write(node.variable), write(node.limits[0]), letter
        )
        page.say("where {q} solves", q=letter)
        page.show(below, "=", node.bodies[1])
        self.quantiles[page.code(letter)] = f"Eq({page.code(below)}, {node.bodies[1]})"


def _has_exponentials(expression: sp.Expr) -> bool:
    """Whether it is a positive product with exponentials or powers that would read better gathered."""
    factors = sp.Mul.make_args(expression)
    several = sum(isinstance(f, sp.exp) or (f.is_Pow and not f.exp.is_number) for f in factors) > 1
    return several and not expression.could_extract_minus_sign()
