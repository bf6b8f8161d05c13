"""From an expression to straight-line functions: one per integrand, with common subexpressions shared."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from derive.codegen import program
from derive.codegen.names import Namespace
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
_STEMS = {"sum": "summed", "least": "least", "greatest": "greatest", "list": "marks"}


class Lowering:
    """Collects the functions of one module."""

    def __init__(self) -> None:
        self.functions: list[program.Function] = []
        # The function being lowered, which its helpers name in their docstrings.
        self.caller = ""
        self._names = Namespace()
        self._shared: dict[program.Function, str] = {}

    def function(
        self,
        stem: str,
        arguments: Sequence[tuple[str, str]],
        results: Sequence[sp.Expr],
        paragraphs: Sequence[str],
        statistics: frozenset[sp.Symbol] = frozenset(),
    ) -> program.Function:
        """A function of statistics `g`, of a list of them `groups`, or of plain values."""
        taken = {name for name, _ in arguments} | {symbol.name for symbol in statistics}
        taken |= {symbol.name for result in results for symbol in result.atoms(sp.Symbol)}
        self.caller = stem
        scope = _Scope(self, Namespace(taken), statistics)
        statements, finished = scope.finish([scope.lower(result) for result in results])
        used = program.inputs(statements, finished)
        owner = arguments[0][0]
        sources = {s: program.Field(owner, s.name) for s in in_order(used & statistics)} | scope.bundles
        start = [program.Statement(symbol, source) for symbol, source in sources.items()]
        return program.Function(stem, tuple(arguments), tuple(paragraphs), (*start, *statements), finished)

    def prior(
        self, variable: sp.Symbol, limits: Sequence[sp.Expr], body: sp.Expr, arguments: Sequence[sp.Symbol]
    ) -> str:
        """The log of a prior factor as an integrand, taking exactly these arguments."""
        self.caller = f"log_prior_{variable.name}"
        scope = _Scope(
            self, Namespace({symbol.name for symbol in body.atoms(sp.Symbol) | set(arguments)}), frozenset()
        )
        (function,), _ = scope.integrands(variable, limits, limits, [body], in_logs=True)
        signature = (function.arguments[0], *((symbol.name, "rt.Value") for symbol in arguments))
        summary = f"The prior's part of an integrand over {variable.name}."
        return self.add(replace(function, name=self.caller, arguments=signature, paragraphs=(summary,)))

    def add(self, function: program.Function) -> str:
        """Name a function, or give the name of an equal one."""
        anonymous = replace(function, name="", paragraphs=())
        if anonymous not in self._shared:
            self._shared[anonymous] = self._names.fresh(function.name)
            self.functions.append(replace(function, name=self._shared[anonymous]))
        return self._shared[anonymous]


class _Scope:
    """The body of one function."""

    def __init__(
        self,
        module: Lowering,
        names: Namespace,
        statistics: frozenset[sp.Symbol],
        outer: "_Scope | None" = None,
    ) -> None:
        self._module, self._names, self._statistics, self._outer = module, names, statistics, outer
        self.bundles: dict[sp.Symbol, program.Bundle] = outer.bundles if outer else {}
        self._statements: list[program.Statement] = []
        self._lowered: dict[sp.Expr, sp.Symbol] = {}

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
        if self._outer is None and simple and length(term) + 2 * len(own) < 60:
            stem = f"{_STEMS[how]}_{own[0].name}" if len(own) == 1 and how != "list" else _STEMS[how]
            return self._assign(stem, program.Comprehension(how, term, own))
        inner = self._inner()
        statements, results = inner.finish(
            [inner.lower(gather(term, frozenset(term.free_symbols) - set(own)))]
        )
        shared = tuple(in_order(program.inputs(statements, results) - set(own)))
        arguments = tuple((symbol.name, "rt.Value") for symbol in shared + own)
        name = self._module.add(
            program.Function(
                "_of_one_group",
                arguments,
                (f"One group's term in `{self._module.caller}`.",),
                statements,
                results,
            )
        )
        bundle = self._symbol("each_group")
        self.bundles[bundle] = program.Bundle(own)
        return self._assign(_STEMS[how], program.Combination(how, name, bundle, shared))

    def _inner(self) -> "_Scope":
        return _Scope(self._module, self._names, self._statistics, self)

    def _integral(self, node: nodes.Binder) -> sp.Symbol:
        marks = find_landmarks(node.bodies[0], node.variable)
        over_groups = any(depends(part, node.variable) for part in node.bodies[0].atoms(nodes.OverGroups))
        near, breaks = (
            tuple(self._mark(mark, over_groups) for mark in found) for found in (marks.near, marks.breaks)
        )
        limits = tuple(self._named("end", self.lower(end)) for end in node.limits)
        functions, arguments = self.integrands(
            node.variable, node.limits, limits, node.bodies, isinstance(node, nodes.LogIntegral)
        )
        names = tuple(map(self._module.add, functions))
        if isinstance(node, nodes.DiscreteExpectation):
            return self._assign("expectation", program.Integration("expect_sum", names, limits, arguments))
        per_observation = isinstance(node, nodes.LogTail)
        routine = (
            "expect"
            if isinstance(node, nodes.Expectation)
            else "integrate_each"
            if per_observation
            else "integrate"
        )
        call = program.Integration(routine, names, limits, arguments, near, breaks, marks.kinked)
        return self._assign("expectation" if routine == "expect" else "integral", call)

    def _mark(self, mark: sp.Expr, over_groups: bool) -> sp.Expr:
        own = mark.xreplace(dict.fromkeys(mark.atoms(nodes.OverGroups), sp.Dummy()))
        listed = nodes.GroupList(mark) if over_groups and depends(own, *self._statistics) else mark
        return self._named("mark", self.lower(listed))

    def _table(self, node: nodes.Tabulated) -> sp.Symbol:
        variable, lower, upper, body = node.args
        functions, arguments = self.integrands(variable, (lower, upper), (lower, upper), (body,))
        return self._assign(
            "tabulated",
            program.Table(
                self._module.add(functions[0]), int(body.has(nodes.Expectation)), (lower, upper), arguments
            ),
        )

    def integrands(
        self,
        variable: sp.Symbol,
        limits: Sequence[sp.Expr],
        lowered: Sequence[sp.Expr],
        bodies: Sequence[sp.Expr],
        in_logs: bool = False,
    ) -> tuple[list[program.Function], tuple[sp.Symbol, ...]]:
        fields = {variable: "value"}
        exact: dict[sp.Expr, sp.Expr] = {}
        for side, field, end, named in zip((1, -1), ("log_above", "log_below"), limits, lowered, strict=True):
            if end.is_finite is not False:
                symbol = nodes.Internal(
                    f"log_{variable.name}" if end == 0 and side > 0 else f"{field}_{variable.name}", real=True
                )
                fields[symbol] = field
                exact |= near_end(variable, side, end, named, symbol)
        drafts = []
        for body in bodies:
            inner, moving = self._inner(), frozenset(fields)
            body = self._hoist(body, {variable})
            body = outside_tables(apart_from_inner(variable, body), exact)
            value, *conditions = body.args if isinstance(body, nodes.Given) else (body,)
            value += sp.Add(*(symbol for symbol in fields if symbol != variable and in_logs))
            body = nodes.Given(gather(one_logarithm(value), moving), *conditions)
            drafts.append(inner.finish([inner.lower(body)]))
        arguments = tuple(in_order(set().union(*(program.inputs(*draft) for draft in drafts)) - set(fields)))
        functions, summary = [], f"What `{self._module.caller}` integrates over {variable.name}."
        for statements, results in drafts:
            used = program.inputs(statements, results)
            start = [
                program.Statement(s, program.Field("at", field)) for s, field in fields.items() if s in used
            ]
            signature = (("at", "rt.Point"), *((symbol.name, "rt.Value") for symbol in arguments))
            functions.append(
                program.Function(
                    f"_over_{variable.name}", signature, (summary,), (*start, *statements), results
                )
            )
        return functions, arguments

    def _hoist(self, node: sp.Expr, moving: set[sp.Symbol]) -> sp.Expr:
        """Compute here, once, the sums over groups and the integrals that do not move with the variable."""
        if node.is_Atom:
            return node
        if isinstance(node, nodes.OverGroups | nodes.Expectation):
            return node if depends(node, *moving) else self.lower(node)
        inside = moving | {node.variable} if isinstance(node, nodes.Binder) else moving
        return node.func(*(self._hoist(argument, inside) for argument in node.args))

    def finish(self, results: Sequence[sp.Expr]) -> tuple[tuple[program.Statement, ...], tuple[sp.Expr, ...]]:
        return share_subexpressions(self._statements, results, self._names)
