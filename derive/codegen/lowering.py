"""From an expression to straight-line functions: one per integrand, with common subexpressions shared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from derive.codegen import program
from derive.codegen.names import Namespace
from derive.codegen.on_demand import TABLE_PREFIX
from derive.codegen.range_ends import apart_from_inner, near_end, outside_tables
from derive.codegen.sharing import length, share_subexpressions
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.nodes import depends, in_order
from derive.symbolic.expressions.rewrites import gather, one_logarithm

_HOW = {
    nodes.GroupTotal: "sum",
    nodes.GroupMinimum: "least",
    nodes.GroupMaximum: "greatest",
    nodes.GroupList: "list",
}
_ROUTINES = (
    (nodes.DiscreteExpectation, "expect_sum"),
    (nodes.Expectation, "expect"),
    (nodes.LogTail, "integrate_each"),
    (nodes.LogIntegral, "integrate"),
)
_STEMS = {"sum": "summed", "least": "least", "greatest": "greatest", "list": "marks"}


_ARITHMETIC = ("xp", "rt.Arithmetic")


class Lowering:
    """Collects the functions of one module. `logarithmic` parameters may be passed to them as Points."""

    def __init__(self, logarithmic: frozenset[sp.Symbol] = frozenset(), is_kept: bool = True) -> None:
        self.functions: list[program.Function] = []
        self.is_kept = is_kept
        self._logarithmic = logarithmic
        self._names = Namespace()
        self._shared: dict[program.Function, str] = {}

    def function(
        self,
        name: str,
        arguments: Sequence[tuple[str, str]],
        results: Sequence[sp.Expr],
        paragraphs: Sequence[str],
        statistics: frozenset[sp.Symbol] = frozenset(),
        kind: str = "",
        columns: Mapping[sp.Symbol, sp.Expr] = {},
    ) -> program.Function:
        """A function of statistics `g` of some kind, of a list of them `groups`, or of plain values."""
        given = {name for name, _ in arguments}
        taken = given | {symbol.name for symbol in statistics.union(*(r.atoms(sp.Symbol) for r in results))}
        far = frozenset(symbol for symbol in self._logarithmic if symbol.name in given)
        shared = _Shared(self, Namespace(taken), statistics, far, kind, columns)
        scope = _Scope(shared)
        statements, finished = scope.finish([scope.lower(result) for result in results])
        signature, helpers = (_ARITHMETIC, *arguments), tuple(shared.helpers.values())
        return program.Function(
            name, signature, tuple(paragraphs), statements, finished, helpers, statistics, far
        )

    def of_point(
        self,
        variable: sp.Symbol,
        limits: Sequence[sp.Expr],
        body: sp.Expr,
        arguments: Sequence[sp.Symbol],
        in_logs: bool,
    ) -> program.Function:
        """An integrand on its own, taking exactly these arguments after its Point."""
        taken = {symbol.name for symbol in body.atoms(sp.Symbol) | set(arguments)}
        shared = _Shared(self, Namespace(taken), frozenset(), frozenset(), "", {})
        statements, results = _Scope(shared).integrand(variable, limits, limits, body, in_logs, hoist=False)
        signature = (_ARITHMETIC, ("at", "rt.Point"), *_values(arguments))
        return program.Function("", signature, (), statements, results, tuple(shared.helpers.values()))

    def add(self, function: program.Function) -> str:
        """Name a function, or give the name of an equal one."""
        anonymous = replace(function, name="", paragraphs=())
        if anonymous not in self._shared:
            self._shared[anonymous] = self._names.fresh(function.name)
            self.functions.append(replace(function, name=self._shared[anonymous]))
        return self._shared[anonymous]


@dataclass(frozen=True)
class _Shared:
    """What a function and its helpers have in common."""

    module: Lowering
    names: Namespace
    statistics: frozenset[sp.Symbol]
    logarithmic: frozenset[sp.Symbol]
    # The class of the statistics.
    kind: str
    # The columns of data among them, each as a function of the observations.
    columns: Mapping[sp.Symbol, sp.Expr]
    helpers: dict[str, program.Function] = field(default_factory=dict)

    def helper(
        self,
        stem: str,
        arguments: Sequence[tuple[str, str]],
        statements: tuple[program.Statement, ...],
        results: tuple[sp.Expr, ...],
    ) -> str:
        name, signature = self.names.fresh(stem), (_ARITHMETIC, *arguments)
        self.helpers[name] = program.Function(
            name, signature, (), statements, results, (), self.statistics, self.logarithmic
        )
        return name


def _values(symbols: Sequence[sp.Symbol]) -> list[tuple[str, str]]:
    return [(symbol.name, "rt.Value") for symbol in symbols]


class _Scope:
    """The body of one function. `variable` is that of the innermost integral that it lies in."""

    def __init__(self, shared: _Shared, variable: sp.Symbol | None = None) -> None:
        self._shared, self._variable = shared, variable
        self._names, self._statistics = shared.names, shared.statistics
        self._statements: list[program.Statement] = []
        self._lowered: dict[sp.Expr, sp.Symbol] = {}
        # By side, for each finite end of that integral: the end as it is named, and the log of the distance.
        self._gaps: dict[int, tuple[sp.Expr, sp.Symbol]] = {}

    def lower(self, node: sp.Expr) -> sp.Expr:
        """Replace what needs a statement of its own by that statement's name."""
        if node.is_Atom:
            return node
        if node not in self._lowered:
            if isinstance(node, nodes.Binder):
                self._lowered[node] = self._integral(node)
            elif isinstance(node, nodes.Tabulated):
                self._lowered[node] = self._table(node)
            elif isinstance(node, nodes.OverGroups):
                self._lowered[node] = self._over_groups(node)
            elif isinstance(node, nodes.Given):
                self._lowered[node] = self._guard(node)
            else:
                return node.func(*(self.lower(argument) for argument in node.args))
        return self._lowered[node]

    def _symbol(self, stem: str, numbered: bool = False) -> sp.Symbol:
        return nodes.Internal(self._names.fresh(stem, numbered), real=True)

    def _assign(self, stem: str, source: object) -> sp.Symbol:
        self._statements.append(program.Statement(self._symbol(stem), source))
        return self._statements[-1].target

    def _named(self, stem: str, expression: sp.Expr) -> sp.Expr:
        short = length(expression) < 30
        return expression if short else self._assign(stem, expression)

    def _guard(self, node: nodes.Given) -> sp.Symbol:
        value = self._named("value", self.lower(node.args[0]))
        conditions = [self._named("condition", self.lower(condition)) for condition in node.args[1:]]
        counts = tuple(
            c
            for c, raw in zip(conditions, node.args[1:], strict=True)
            if all(map(nodes.is_count, raw.free_symbols))
        )
        return self._assign(
            "guarded", program.Guard(value, tuple(c for c in conditions if c not in counts), counts)
        )

    def _over_groups(self, node: nodes.OverGroups) -> sp.Symbol:
        how, term = _HOW[type(node)], node.args[0]
        own = tuple(in_order(term.free_symbols & self._statistics))
        simple = not term.has(nodes.Binder, nodes.Given, nodes.Tabulated, nodes.OverGroups)
        if simple and length(term) < 60:
            stem = f"{_STEMS[how]}_{own[0].name}" if len(own) == 1 and how != "list" else _STEMS[how]
            return self._assign(stem, program.Comprehension(how, term, own))
        inner = _Scope(self._shared, self._variable)
        statements, results = inner.finish(
            [inner.lower(gather(term, frozenset(term.free_symbols) - set(own)))]
        )
        read = program.inputs(statements, results)
        own, others = (tuple(in_order(part)) for part in (read & self._statistics, read - self._statistics))
        stem = "group_constant" if self._variable is None else f"group_given_{self._variable.name}"
        name = self._shared.helper(stem, [("g", self._shared.kind), *_values(others)], statements, results)
        return self._assign(_STEMS[how], program.Combination(how, name, own, others))

    def _integral(self, node: nodes.Binder) -> sp.Symbol:
        marks = find_landmarks(node.bodies[0], node.variable)
        over_groups = any(depends(part, node.variable) for part in node.bodies[0].atoms(nodes.OverGroups))
        near, breaks = (
            tuple(self._mark(mark, over_groups) for mark in found) for found in (marks.near, marks.breaks)
        )
        limits = tuple(self._end(end) for end in node.limits)
        in_logs = isinstance(node, nodes.LogIntegral)
        drafts = [self.integrand(node.variable, node.limits, limits, body, in_logs) for body in node.bodies]
        read = set().union(*(program.inputs(*draft) for draft in drafts))
        arguments, own = (
            tuple(in_order(part)) for part in (read - self._statistics, read & self._statistics)
        )
        of_groups = program.read_of_groups([statement for draft in drafts for statement in draft[0]])
        kind = self._shared.kind
        signature = [("at", "rt.Point")] + [("groups", f"Sequence[{kind}]")] * (of_groups is not None)
        signature += [("g", kind)] * bool(own) + _values(arguments)
        stems = ("integrand",) if in_logs else ("log_weight", "factor")
        names = tuple(
            self._shared.helper(f"{stem}_in_{node.variable.name}", signature, *draft)
            for stem, draft in zip(stems, drafts, strict=True)
        )
        routine = next(name for binder, name in _ROUTINES if isinstance(node, binder))
        hints = ((), (), False) if routine == "expect_sum" else (near, breaks, marks.kinked)
        grouped = None if of_groups is None else tuple(in_order(of_groups))
        call = program.Integration(routine, names, limits, arguments, *hints, own, grouped)
        return self._assign(f"over_{node.variable.name}" if in_logs else "expectation", call)

    def _end(self, end: sp.Expr) -> sp.Expr:
        """One that is chosen among several has a name, from which distances can be measured."""
        lowered = self.lower(end)
        return self._assign("end", lowered) if lowered.has(nodes.Real) else self._named("end", lowered)

    def _mark(self, mark: sp.Expr, over_groups: bool) -> sp.Expr:
        own = mark.xreplace(dict.fromkeys(mark.atoms(nodes.OverGroups), sp.Dummy()))
        listed = nodes.GroupList(mark) if over_groups and depends(own, *self._statistics) else mark
        return self._named("mark", self.lower(listed))

    def _table(self, node: nodes.Tabulated) -> sp.Symbol:
        variable, lower, upper, body = node.args
        arguments = tuple(in_order(body.free_symbols - {variable}))
        function = self._shared.module.of_point(variable, (lower, upper), body, arguments, in_logs=False)
        summary = f"The log of a prior factor of {variable.name}, which is read from a table of this."
        name = self._shared.module.add(
            replace(function, name=f"{TABLE_PREFIX}{variable.name}", paragraphs=(summary,))
        )
        ends = {1: lower, -1: upper}
        is_cut = any(named != ends[side] for side, (named, _) in self._gaps.items())
        point = (variable, *(self._log_distance(*end) for end in ends.items())) if is_cut else ()
        table = program.Lookup(name, int(body.has(nodes.Expectation)), (lower, upper), arguments, point)
        return self._assign("log_prior", table)

    def _log_distance(self, side: int, end: sp.Expr) -> sp.Expr:
        """To an end of the variable's whole range, by way of the integral's own end."""
        if end.is_infinite:
            return end
        named, log_gap = self._gaps[side]
        return log_gap if named == end else sp.log(sp.exp(log_gap) + nodes.Margin(*(named, end)[::side]))

    def integrand(
        self,
        variable: sp.Symbol,
        limits: Sequence[sp.Expr],
        lowered: Sequence[sp.Expr],
        body: sp.Expr,
        in_logs: bool,
        hoist: bool = True,
    ) -> tuple[tuple[program.Statement, ...], tuple[sp.Expr, ...]]:
        """The statements and the result of a function of the Point `at`."""
        fields = {variable: "value"}
        body = self._hoist(body, {variable}) if hoist else body
        body, inner = apart_from_inner(variable, body), _Scope(self._shared, variable)
        for side, gap, end, named in zip((1, -1), ("log_above", "log_below"), limits, lowered, strict=True):
            if end.is_finite is not False:
                name = f"log_{variable.name}" if end == 0 and side > 0 else f"{gap}_{variable.name}"
                symbol = nodes.Internal(name, real=True)
                fields[symbol], inner._gaps[side] = gap, (named, symbol)
                # One end after the other, since 1 - v^2 vanishes at both.
                exact = near_end(body, variable, side, end, named, symbol, self._shared.columns)
                body = outside_tables(body, exact)
        value, *conditions = body.args if isinstance(body, nodes.Given) else (body,)
        value += sp.Add(*(symbol for symbol in fields if symbol != variable and in_logs))
        body = nodes.Given(gather(one_logarithm(value), frozenset(fields)), *conditions)
        statements, results = inner.finish([inner.lower(body)])
        used = program.inputs(statements, results)
        start = [program.Statement(s, program.Field("at", gap)) for s, gap in fields.items() if s in used]
        return (*start, *statements), results

    def _hoist(self, node: sp.Expr, moving: set[sp.Symbol]) -> sp.Expr:
        """Compute here, once, the sums over groups and the integrals that do not move with the variable."""
        if node.is_Atom:
            return node
        if isinstance(node, nodes.OverGroups | nodes.Expectation):
            return node if depends(node, *moving) else self.lower(node)
        inside = moving | {node.variable} if isinstance(node, nodes.Binder) else moving
        return node.func(*(self._hoist(argument, inside) for argument in node.args))

    def finish(self, results: Sequence[sp.Expr]) -> tuple[tuple[program.Statement, ...], tuple[sp.Expr, ...]]:
        return share_subexpressions(self._statements, results, self._names, self._shared.module.is_kept)
