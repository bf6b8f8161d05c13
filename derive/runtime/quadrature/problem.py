"""An integrand with its arguments and its range, evaluated in pieces that fit the cache."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from derive.runtime.base.types import Integers, Value
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.floats.ball import Ball, as_ball, centre, join, spread_over
from derive.runtime.quadrature import rows as layout
from derive.runtime.quadrature.intervals import Interval
from derive.runtime.quadrature.line import Line

# Takes a Point and the arguments, and returns the logarithm of the integrand.
Integrand: TypeAlias = Callable[..., Value]

# Numbers in one call of an integrand: its temporaries should stay in the processor's cache.
_CHUNK = 2**17
# What a node costs apart from its observations, in observations.
_COST_OF_A_NODE = 10


@dataclass(frozen=True)
class Problem:
    xp: Arithmetic
    integrand: Integrand
    arguments: Any
    interval: Interval
    sign: Integrand | None
    in_logs: bool
    keeps_nodes: bool = False

    def take(self, rows: Integers) -> "Problem":
        return replace(self, arguments=layout.take(self.arguments, rows), interval=self.interval.take(rows))

    def line(self) -> Line:
        plain = layout.each(centre, self.arguments)
        width = layout.observations(plain)

        def evaluate(function: Integrand, u: Value, rows: Integers, jacobian: bool) -> Value:
            self.xp.spend(u.shape[0] * len(rows) * (width + _COST_OF_A_NODE))
            source = layout.each(as_ball, self.arguments) if isinstance(u, Ball) else plain
            # The rows are NumPy's inner loop, which should be long.
            row_step = min(len(rows), max(1, _CHUNK // width))
            row_step = 1 if row_step < 16 <= len(rows) else row_step
            node_step = max(1, _CHUNK // (width * row_step))
            columns = []
            for first in range(0, len(rows), row_step):
                some = rows[first : first + row_step]
                arguments, interval = layout.take(source, some), self.interval.take(some)
                parts = []
                for node in range(0, u.shape[0], node_step):
                    at = u[node : node + node_step, first : first + row_step]
                    point, log_jacobian = interval.place(self.xp, at, self.in_logs)
                    value = function(point, *arguments)
                    value = value + log_jacobian if jacobian and not isinstance(log_jacobian, int) else value
                    parts.append(spread_over(value, at.shape))
                columns.append(join(parts))
            return join(columns, axis=1)

        def place(u: Value, rows: Integers) -> Value:
            return self.interval.take(rows).place(self.xp, u)[0].value

        sign = self.sign
        return Line(
            lambda u, rows: evaluate(self.integrand, u, rows, True),
            self.xp,
            sign and (lambda u, rows: centre(evaluate(sign, u, rows, False))),
            place if self.keeps_nodes else None,
        )
