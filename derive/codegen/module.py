"""From the parts of a derivation to a module's functions, each in a stable form that has been checked."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import reduce
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from derive.codegen import program
from derive.codegen.declarations import Call, Name, call
from derive.codegen.docstrings import Docstrings, Unread
from derive.codegen.lowering import Lowering
from derive.codegen.names import code_symbols
from derive.codegen.rendering import render
from derive.models.definition import Parameter
from derive.runtime.base.errors import DeriveError
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.notation import as_text, range_text
from derive.symbolic.expressions.rewrites import gather, one_logarithm, over_logarithm, stabilise
from derive.symbolic.integrals.integration import LogValue
from derive.symbolic.marginals import axes
from derive.symbolic.marginals.edges import Room
from derive.symbolic.marginals.likelihood import Data, Likelihood
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.marginals.stirling import without_cancelling_gammas
from derive.symbolic.priors.density import uncapped
from derive.symbolic.priors.reference import Prior
from derive.symbolic.training import Expansion

# The prior factors of some parameters, by name.
Factors: TypeAlias = Mapping[str, sp.Expr]

_SUMMARIES = {
    Data.COMPLETE: "One group's statistics, with no unit censored.",
    Data.CENSORED: "One group's statistics, with right-censored units.",
    Data.EARLY: "One group's statistics, with a unit censored before the first failure.",
}
_TERMS = {"failed": ("log_density", "f(x)"), "right": ("log_survival", "S(x)"), "left": ("log_cdf", "F(x)")}


class Module:
    """Each method adds functions, and returns what declares them to the runtime.

    `tag` ends the names of those whose prior is not the first that the module holds for their roles.
    """

    def __init__(self, derivation: Derivation, is_kept: bool) -> None:
        self._derivation, self._model, self._is_kept = derivation, derivation.model, is_kept
        self._density, self._code = derivation.density, code_symbols(derivation.model)
        self._lowering = Lowering(frozenset(map(self._code.get, axes.logarithmic(self._density))), is_kept)
        self._words = (Docstrings if is_kept else Unread)(self._model, self._code)
        self._classes: list[program.StatisticsClass] = []
        self._used: dict[Data, set[sp.Symbol]] = {data: set() for data in derivation.data_kinds}

    def source(self, constants: Mapping[str, object]) -> str:
        density = self._words.written(self._model.density) if self._is_kept else None
        return render(self._classes, self._lowering.functions, constants, density)

    def outline(self) -> dict[str, object]:
        model, support = self._model, self._model.support
        ends = self._tuple("support", self._arguments(), [support.lower, support.upper], "Its ends")
        parameters = tuple(
            call(
                "Parameter",
                p.name,
                float(p.range.lower),
                float(p.range.upper),
                range_text(p.symbol, p.range),
                usual=float(usual),
            )
            for p, usual in zip(model.parameters, self._density.probes.usual.values(), strict=True)
        )
        kinds = {
            "includes_lower": support.includes_lower,
            "includes_upper": support.includes_upper,
            "discrete": model.discrete,
        }
        return {
            "name": model.name,
            "title": model.title,
            "parameters": parameters,
            "support": Call("Support", (ends, range_text(model.x, support)), kinds),
            "regular": not any(model.moves_edge(symbol) for symbol in model.symbols),
        }

    def term(self, kind: str, value: LogValue) -> Call:
        (name, letter), arguments = _TERMS[kind], [("x", "rt.Value"), *self._arguments()]
        summary = f"Inside the support, {letter} = {self._words.as_product(uncapped(value.log))}"
        function = self._lowering.function(name, arguments, [self._stable(value.log)], [summary])
        return self._formula(function, value.quadratures)

    def axis(self, name: str) -> Call:
        parameter, short = self._model.parameter(name), self._short(name)
        bounds, marks = [parameter.range.lower, parameter.range.upper], axes.marks(self._density, parameter)
        ends = cut = breaks = None
        if not all(end.is_infinite or (end.is_Rational and sp.Rational(float(end)) == end) for end in bounds):
            ends = self._tuple(f"range_of_{short}", [], bounds, f"The ends of the range of {short}")
        given: dict[tuple[str, ...], Name] = {}
        if self._model.moves_edge(parameter.symbol):
            movers = [
                p for p in self._model.parameters if self._model.moves_edge(p.symbol) and p != parameter
            ]
            for held in (some for size in range(len(movers) + 1) for some in combinations(movers, size)):
                with suppress(DeriveError) if movers else nullcontext():
                    given[tuple(p.name for p in held)] = self._cut(parameter, held, movers)
            cut = given.pop((), None)
        if marks.breaks:
            summary = f"Where the likelihood may {'have a corner' if marks.kinked else 'peak'} in {short}"
            breaks = self._tuple(f"breaks_in_{short}", [("x", "rt.Value")], marks.breaks, summary)
        far = parameter.symbol in axes.logarithmic(self._density)
        return call(
            "Axis",
            ends=ends,
            cut=cut,
            breaks=breaks,
            kinked=marks.kinked,
            logarithmic=far,
            cut_given=given or None,
        )

    def _cut(self, parameter: Parameter, held: Sequence[Parameter], movers: Sequence[Parameter]) -> Name:
        extremes = [nodes.Internal(word, **self._model.x.assumptions0) for word in ("minimum", "maximum")]
        room = Room.of(self._density, *extremes).without([p for p in movers if p not in held])
        (below, above), short = room.bounds(parameter), self._short(parameter.name)
        shorts = [self._short(p.name) for p in held]
        return self._tuple(
            "_given_".join([f"bounds_on_{short}", *shorts]),
            [(name, "rt.Value") for name in (*map(str, extremes), *shorts)],
            [reduce(nodes.Larger, below or [-sp.oo]), reduce(nodes.Smaller, above or [sp.oo])],
            f"The ends of {short} for which the support holds these values",
        )

    def mass(self, prior: Prior, name: str, tag: str = "") -> Call:
        factor = prior.factors[name]
        mass = self._derivation.prior_mass(
            name, factor, tuple(n for n in self._model.names if n not in prior.factors)
        )
        summary = f"The integral of {self._words.written(factor)}."
        stem = f"log_prior_mass_{self._short(name)}{tag}"
        return self._formula(
            self._lowering.function(stem, self._arguments(), [self._stable(mass.guarded)], [summary])
        )

    def measure(self, prior: Prior, name: str, tag: str = "") -> Call:
        parameter, short = self._model.parameter(name), self._short(name)
        body = stabilise(self._derivation.log_factor(prior, name).xreplace(self._code))
        others = [self._code[symbol] for symbol in self._model.symbols if symbol != parameter.symbol]
        bounds = (parameter.range.lower, parameter.range.upper)
        function = self._lowering.of_point(self._code[parameter.symbol], bounds, body, others, in_logs=True)
        factor = self._words.written(prior.factors[name])
        summary = f"The prior's part of an integrand over {short}: {factor}."
        return self._formula(replace(function, name=f"log_prior_{short}{tag}", paragraphs=(summary,)))

    def tag(self, interest: str, known: Sequence[str]) -> str:
        return f"_known_{'_'.join(map(self._short, known))}" if known else f"_testing_{self._short(interest)}"

    def stem(self, separate: Factors, common: Factors, tag: str = "") -> str:
        words = [
            "marginal",
            *map(self._short, separate),
            *["common"] * bool(common),
            *map(self._short, common),
        ]
        return "_".join(words) + tag if separate else "likelihood"

    def marginal(
        self, separate: Factors, common: Factors, data: Data, value: LogValue, tag: str = ""
    ) -> Call:
        name = f"log_{self.stem(separate, common, tag)}" + ("" if data is Data.COMPLETE else f"_{data.value}")
        own, shared = (
            {self._model.parameter(n).symbol: f for n, f in part.items()} for part in (separate, common)
        )
        account = self._words.of_marginal(
            value, self._derivation.marginals(data).likelihood.statistics, own, shared
        )
        function = self._on_statistics(
            name, [*separate, *common], data, [value.guarded], account, bool(common)
        )
        return self._formula(function, value.quadratures, shared=value.log.has(nodes.SHARE))

    def minimal(self, separate: Factors, formula: sp.Expr, tag: str = "") -> Call:
        points = f"{len(separate)} point{'s' * (len(separate) > 1)}"
        statistics = self._derivation.marginals(Data.COMPLETE).likelihood.statistics
        summary = (
            f"For {points}, by pivots: m = {self._words.as_product(formula, statistics, fraction=False)}"
        )
        name = f"log_{self.stem(separate, {}, tag)}_minimal"
        return self._formula(self._on_statistics(name, list(separate), Data.COMPLETE, [formula], [summary]))

    def expansion(self, separate: Factors, common: Factors, found: Expansion, tag: str = "") -> Call:
        summary = "One group's part of the alternating sum: (constant, shape, rate, gap, prior's shape)."
        name, parts = f"expansion_of_{self.stem(separate, common, tag)}", list(vars(found).values())
        return self._formula(self._on_statistics(name, [*separate, *common], Data.COMPLETE, parts, [summary]))

    def statistics(self, data: Data) -> Name:
        """A kept module has only those that its functions so far have used."""
        used, fields, properties = set(self._used[data]), self._fields(data), []
        for statistic in reversed(self._derivation.marginals(data).likelihood.statistics):
            # The runtime has the counts, and has them exactly.
            if (statistic.symbol in used or not self._is_kept) and not nodes.is_count(statistic.symbol):
                used |= statistic.definition.free_symbols
                definition = stabilise(statistic.definition)
                properties.append(
                    self._lowering.function(statistic.symbol.name, [], [definition], [], fields)
                )
        self._classes.append(
            program.StatisticsClass(data.value.title(), _SUMMARIES[data], tuple(properties[::-1]))
        )
        return Name(data.value.title())

    def _formula(self, function: program.Function, integrals: int = 0, shared: bool = False) -> Call:
        return call("Formula", Name(self._lowering.add(function)), integrals=integrals or None, shared=shared)

    def _tuple(
        self, name: str, arguments: Sequence[tuple[str, str]], items: Sequence[sp.Expr], summary: str
    ) -> Name:
        remark = "; None is infinite." if any(item.is_infinite for item in items) else "."
        items = [item.xreplace(self._code) for item in items]
        function = self._lowering.function(name, arguments, items, [summary + remark])
        return Name(self._lowering.add(replace(function, is_tuple=True)))

    def _stable(
        self, expression: sp.Expr, check_at: Values | None = None, likelihood: Likelihood | None = None
    ) -> sp.Expr:
        check_at = check_at or self._density.probes.few
        renamed = {code: check_at.symbols[own] for own, code in self._code.items() if own in check_at.symbols}
        check_at = replace(check_at, symbols={**check_at.symbols, **renamed}, pointwise=True)
        start = over_logarithm(expression.xreplace(self._code))
        stable = stabilise(start if likelihood is None else without_cancelling_gammas(start, likelihood))
        if not check_at.agree(stable, start):
            raise DeriveError(
                f"{as_text(expression)} has no stable form that agrees with it. Simplify the density."
            )
        return gather(one_logarithm(stable), frozenset(stable.free_symbols))

    def _arguments(self, without: Sequence[str] = ()) -> list[tuple[str, str]]:
        return [(self._short(name), "rt.Value") for name in self._model.names if name not in without]

    def _short(self, name: str) -> str:
        return str(self._code[self._model.parameter(name).symbol].name)

    def _on_statistics(
        self,
        name: str,
        free: Sequence[str],
        data: Data,
        results: Sequence[sp.Expr],
        paragraphs: Sequence[str],
        groups: bool = False,
    ) -> program.Function:
        check_at, kind = self._derivation.marginals(data).check_at, data.value.title()
        arguments = [("groups", f"Sequence[{kind}]") if groups else ("g", kind), *self._arguments(free)]
        likelihood = self._derivation.marginals(data).likelihood
        stable = [self._stable(result, check_at, likelihood) for result in results]
        self._used[data] |= set().union(*(result.free_symbols for result in stable))
        return self._lowering.function(
            name, arguments, stable, paragraphs, self._fields(data), kind, self._columns(data)
        )

    def _columns(self, data: Data) -> dict[sp.Symbol, sp.Expr]:
        """The columns that an integrand may measure from a moving edge."""
        if not any(self._model.moves_edge(symbol) for symbol in self._model.symbols):
            return {}
        statistics = self._derivation.marginals(data).likelihood.statistics
        raw = {units.column(self._model.x): units.column(self._model.x) for units in Units}
        return raw | {
            s.symbol: s.definition
            for s in statistics
            if s.is_column and s.definition.free_symbols <= set(raw)
        }

    def _fields(self, data: Data) -> frozenset[sp.Symbol]:
        statistics = self._derivation.marginals(data).likelihood.statistics
        columns = [symbol for units in Units for symbol in (units.weight, units.column(self._model.x))]
        return frozenset([nodes.SHARE, *columns, *(statistic.symbol for statistic in statistics)])
