"""From a kernel to the functions and tables of its module."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from derive.codegen import program
from derive.codegen.kernel import Kernel, Marginal, Roles
from derive.codegen.lowering import Lowering
from derive.codegen.names import Namespace, code_symbols
from derive.models.definition import Model
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Needs
from derive.symbolic.explicit import standard
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.deadline import announce
from derive.symbolic.expressions.evaluation import Values
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.notation import as_text, conditions_text, range_text
from derive.symbolic.expressions.rewrites import gather, one_logarithm, over_logarithm, stabilise
from derive.symbolic.integrals.integration import LogValue
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.marginals.statistics import Units
from derive.symbolic.priors.reference import Prior, log_factor

_SUMMARIES = {
    Data.COMPLETE: "One group's statistics, with no unit censored.",
    Data.CENSORED: "One group's statistics, with right-censored units.",
    Data.EARLY: "One group's statistics, with a unit censored before the first failure.",
}


@dataclass(frozen=True)
class MarginalEntry:
    name: str
    # Per kind of data: (function, nested integrals), or why there is none.
    by_data: Mapping[str, tuple[str, int] | str]
    needs: Needs | None
    minimal: str | None
    expansion: str | None
    log_prior: str | None
    scale_invariant: bool


@dataclass(frozen=True)
class PriorEntry:
    interest: str
    known: tuple[str, ...]
    refusal: str | None
    factors: Mapping[str, str]
    marginals: Mapping[tuple[tuple[str, ...], tuple[str, ...]], str]
    masses: Mapping[str, str]


@dataclass(frozen=True)
class Module:
    model: Model
    density: str
    support: str
    ranges: tuple[tuple[str, float, float, str], ...]
    usual: tuple[float, ...]
    regular: bool
    classes: Mapping[str, program.StatisticsClass]
    functions: tuple[program.Function, ...]
    marginals: tuple[MarginalEntry, ...]
    priors: tuple[PriorEntry, ...]


def lower_kernel(kernel: Kernel) -> Module:
    announce("stable code")
    return _Builder(kernel).build()


class _Builder:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self._derivation, self._model = kernel, kernel.derivation, kernel.derivation.model
        self._lowering, self._constants = Lowering(), Namespace()
        self._code = code_symbols(self._model)
        self._used: dict[Data, set[sp.Symbol]] = {data: set() for data in self._derivation.data_kinds}

    def build(self) -> Module:
        model, density = self._model, self._derivation.density
        self._distribution()
        marginals = {
            roles: self._marginal(roles, marginal) for roles, marginal in self._kernel.marginals.items()
        }
        masses = {factor: self._mass(*factor, mass) for factor, mass in self._kernel.masses.items()}
        priors = []
        for setting in self._kernel.settings:
            factors = setting.prior.factors if isinstance(setting.prior, Prior) else {}
            priors.append(
                PriorEntry(
                    setting.interest,
                    setting.known,
                    setting.prior if isinstance(setting.prior, str) else None,
                    {name: str(standard(factor)) for name, factor in factors.items()},
                    {roles.names: marginals[roles].name for roles in setting.roles},
                    {factor[0]: masses[factor] for factor in factors.items() if factor in masses},
                )
            )
        return Module(
            model=model,
            density=as_text(model.density.xreplace(self._code)),
            support=range_text(model.x, model.support),
            ranges=tuple(
                (p.name, float(p.range.lower), float(p.range.upper), range_text(p.symbol, p.range))
                for p in model.parameters
            ),
            usual=tuple(float(value) for value in density.probes.usual.values()),
            regular=not any(model.moves_edge(symbol) for symbol in model.symbols),
            classes={data.value: self._statistics(data) for data in self._used},
            functions=tuple(self._lowering.functions),
            marginals=tuple(marginals.values()),
            priors=tuple(priors),
        )

    def _stable(self, expression: sp.Expr, check_at: Values) -> sp.Expr:
        renamed = {code: check_at.symbols[own] for own, code in self._code.items() if own in check_at.symbols}
        check_at = replace(check_at, symbols={**check_at.symbols, **renamed}, pointwise=True)
        start = over_logarithm(expression.xreplace(self._code))
        stable = stabilise(start)
        if not check_at.agree(stable, start):
            raise DeriveError(
                f"{as_text(expression)} has no stable form that agrees with it. Simplify the density."
            )
        return gather(one_logarithm(stable), frozenset(stable.free_symbols))

    def _arguments(self, without: Sequence[str] = ()) -> list[tuple[str, str]]:
        return [
            (self._code[p.symbol].name, "rt.Value") for p in self._model.parameters if p.name not in without
        ]

    def _distribution(self) -> None:
        few, survival, support = (
            self._derivation.density.probes.few,
            self._derivation.survival,
            self._model.support,
        )
        formulas = {"log_density": (self._derivation.density.log, "log f(x), inside the support.")}
        formulas |= {"log_survival": (survival.log, "log P(X > x), inside the support.")} if survival else {}
        for name, (formula, summary) in formulas.items():
            arguments = [("x", "rt.Value"), *self._arguments()]
            function = self._lowering.function(name, arguments, [self._stable(formula, few)], [summary])
            self._lowering.add(replace(function, precise=False))
        ends = [end.xreplace(self._code) for end in (support.lower, support.upper)]
        function = self._lowering.function(
            "support", self._arguments(), ends, ["Its ends; None is infinite."]
        )
        self._lowering.add(replace(function, precise=False))

    def _mass(self, name: str, factor: sp.Expr, mass: LogValue) -> str:
        stem, few = f"log_prior_mass_{self._short(name)}", self._derivation.density.probes.few
        summary = f"The log of the integral of {self._text(factor)}."
        results = [self._stable(mass.guarded, few)]
        return self._lowering.add(self._lowering.function(stem, self._arguments(), results, [summary]))

    def _short(self, name: str) -> str:
        return str(self._code[self._model.parameter(name).symbol].name)

    def _text(self, expression: sp.Expr) -> str:
        return as_text(expression.xreplace(self._code))

    def _marginal(self, roles: Roles, marginal: Marginal) -> MarginalEntry:
        separate, common = ([self._short(name) for name in names] for names in roles.names)
        stem = (
            "_".join(["over", *separate, *(["common", *common] if common else [])])
            if separate
            else "likelihood"
        )
        by_data: dict[str, tuple[str, int] | str] = {}
        for data, value in marginal.by_data.items():
            if isinstance(value, str):
                by_data[data.value] = value
                continue
            name = f"log_{stem}" + ("" if data is Data.COMPLETE else f"_{data.value}")
            name = self._on_statistics(
                name, roles, data, [value.guarded], self._account(roles, value), bool(common)
            )
            by_data[data.value] = name, value.quadratures
        minimal = expansion = None
        if marginal.minimal is not None:
            summary = f"For {len(separate)} points, by pivots: log m = {self._text(marginal.minimal)}."
            minimal = self._on_statistics(
                f"log_{stem}_minimal", roles, Data.COMPLETE, [marginal.minimal], [summary]
            )
        if marginal.expansion is not None:
            summary = "One group's part of the alternating sum: (constant, shape, rate, gap, prior's shape)."
            parts = list(vars(marginal.expansion).values())
            expansion = self._on_statistics(f"expansion_{stem}", roles, Data.COMPLETE, parts, [summary])
        constant = self._constants.fresh(stem).upper()
        return MarginalEntry(
            constant,
            by_data,
            marginal.needs,
            minimal,
            expansion,
            self._log_prior(roles, marginal),
            marginal.scale_invariant,
        )

    def _log_prior(self, roles: Roles, marginal: Marginal) -> str | None:
        """With this, the runtime can integrate every pooling of the groups on one grid."""
        values = [value for value in marginal.by_data.values() if isinstance(value, LogValue)]
        if len(roles.separate) != 1 or roles.common or not all(value.quadratures for value in values):
            return None
        ((name, factor),) = roles.separate
        parameter, density = self._model.parameter(name), self._derivation.density
        bounds = (parameter.range.lower, parameter.range.upper)
        if self._model.moves_edge(parameter.symbol) or all(end.is_infinite for end in bounds):
            return None
        if any(find_landmarks(value.steps[-1].integrand, parameter.symbol).breaks for value in values):
            return None
        body = stabilise(log_factor(density, name, factor).xreplace(self._code))
        arguments = [
            symbol for own, symbol in self._code.items() if own not in (self._model.x, parameter.symbol)
        ]
        return self._lowering.prior(self._code[parameter.symbol], bounds, body, arguments)

    def _account(self, roles: Roles, value: LogValue) -> list[str]:
        if not roles.separate:
            return [f"log L^b = {self._text(value.log)}"]
        separate, common = (", ".join(self._short(name) for name in names) for names in roles.names)
        prior = self._text(sp.Mul(*(factor for _, factor in roles.separate + roles.common)))
        subject = (
            f"all groups, over {separate} in each and a common {common}"
            if common
            else f"one group, over {separate}"
        )
        rules = "; ".join(f"{self._text(step.variable)} by {step.rule}" for step in value.steps)
        conditions = conditions_text([condition.xreplace(self._code) for condition in value.conditions])
        finite = f" Finite where {conditions}." if conditions else ""
        return [
            f"log m^b of {subject}, with the prior {prior}.",
            f"log m^b = {self._text(value.log)}",
            f"Removes {rules}.{finite}",
        ]

    def _on_statistics(
        self,
        stem: str,
        roles: Roles,
        data: Data,
        results: Sequence[sp.Expr],
        paragraphs: Sequence[str],
        groups: bool = False,
    ) -> str:
        check_at, kind = self._derivation.marginals(data).check_at, data.value.title()
        arguments = [
            ("groups", f"Sequence[{kind}]") if groups else ("g", kind),
            *self._arguments(sum(roles.names, ())),
        ]
        stable = [self._stable(result, check_at) for result in results]
        self._used[data] |= set().union(*(result.free_symbols for result in stable))
        return self._lowering.add(
            self._lowering.function(stem, arguments, stable, paragraphs, self._fields(data))
        )

    def _fields(self, data: Data) -> frozenset[sp.Symbol]:
        statistics = self._derivation.marginals(data).likelihood.statistics
        columns = [symbol for units in Units for symbol in (units.weight, units.column(self._model.x))]
        return frozenset([*columns, *(statistic.symbol for statistic in statistics)])

    def _statistics(self, data: Data) -> program.StatisticsClass:
        used, properties = set(self._used[data]), []
        for statistic in reversed(self._derivation.marginals(data).likelihood.statistics):
            # The runtime has the counts, and has them exactly.
            if statistic.symbol in used and not nodes.is_count(statistic.symbol):
                used |= statistic.definition.free_symbols
                definition = stabilise(statistic.definition)
                fields = self._fields(data)
                own = definition.xreplace({s: sp.Symbol(f"self.{s.name}", **s.assumptions0) for s in fields})
                properties.append(self._lowering.function(statistic.symbol.name, [("self", "")], [own], []))
        return program.StatisticsClass(data.value.title(), _SUMMARIES[data], tuple(reversed(properties)))
