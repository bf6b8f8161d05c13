"""The compiler's driver: each public method derives one piece of an evaluator, and declares it to a module.

    model file -> Model -> Derivation -> Module (stable functions) -> source

Pieces that need numbers, such as the size of a training sample, get them by running other pieces.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeAlias, TypeVar

import sympy as sp

from derive.codegen.calibration import Trial
from derive.codegen.declarations import Call, Name, call
from derive.codegen.escapes import Escape, lighter_factors
from derive.codegen.module import Factors, Module
from derive.codegen.on_demand import Key, Pieces, Setting
from derive.models.files import ModelFile, find_model
from derive.models.reader import read_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Marginal, Needs
from derive.symbolic import training
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import standard
from derive.symbolic.expressions.deadline import TimeLimitError, announce, deadline
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.integrals.integration import LogValue
from derive.symbolic.marginals.axes import nesting
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.marginals.regions import probe_samples
from derive.symbolic.priors.invariance import find_pivots, invariant_factors
from derive.symbolic.priors.reference import Prior

# A parameter's name, and the text of its prior factor.
Labelled: TypeAlias = tuple[str, str]
Roles: TypeAlias = tuple[Labelled, ...]
Piece = TypeVar("Piece")


class Compiler:
    def __init__(self, file: ModelFile, pieces: Pieces) -> None:
        self._file, self._pieces = file, pieces
        self._minimal, self._expansion = cache(self._find_minimal), cache(self._find_expansion)

    @cached_property
    def derivation(self) -> Derivation:
        with deadline(self._file.origin, apart=True):
            return Derivation(read_model(self._file))

    def source_of(self, key: Key, setting: Setting | None) -> str:
        """One piece on its own, under a time limit of its own."""
        module = Module(self.derivation, is_kept=False)
        return module.source({"PIECE": self.declare(module, key, setting)})

    def declare(self, module: Module, key: Key, setting: Setting | None, **naming: str) -> Any:
        name, *arguments = key
        with deadline(self._file.origin, apart=True):
            return getattr(self, name)(module, setting, *arguments, **naming)

    def outline(self, module: Module, _: None) -> dict[str, object]:
        derivation = self.derivation
        if derivation.model.survival is not None:
            # A formula that the user gave is checked whether or not a question needs it.
            _checked = derivation.survival
        return module.outline() | {
            "kinds": tuple(data.value for data in derivation.data_kinds),
            "terms": ("failed",) if derivation.model.discrete else ("failed", "right", "left"),
            "nesting": nesting(derivation.density),
        }

    def term(self, module: Module, _: None, kind: str) -> Call | str:
        derivation = self.derivation
        if kind == "failed":
            return module.term(kind, LogValue(derivation.density.log))
        return _or_reason(
            lambda: module.term(kind, getattr(derivation, "survival" if kind == "right" else "cdf"))
        )

    def statistics(self, module: Module, _: None, kind: str) -> Name:
        return module.statistics(Data(kind))

    def axis(self, module: Module, _: None, name: str) -> Call:
        return module.axis(name)

    def prior(self, _module: Module, _: None, setting: Setting) -> dict[str, object]:
        found = _or_reason(lambda: self.derivation.prior(*setting))
        if isinstance(found, str):
            return {"refusal": found}
        factors = {name: str(standard(factor)) for name, factor in found.factors.items()}
        return {"factors": factors, "mentions": found.mentions, "name": found.name}

    def measure(self, module: Module, setting: Setting, factor: Labelled, tag: str = "") -> Call:
        return module.measure(self._prior(setting), factor[0], tag)

    def mass(self, module: Module, setting: Setting, factor: Labelled, tag: str = "") -> Call:
        return module.mass(self._prior(setting), factor[0], tag)

    def is_proper(self, _: Module, setting: Setting, factor: Labelled) -> bool | None:
        announce(f"whether the prior for {factor[0]} is proper")
        if not self.derivation.has_own_mass(self._prior(setting), factor[0]):
            return False
        return self._trial((factor,), ()).is_finite_mass(self._pieces("mass", factor, setting=setting))

    def formula(
        self,
        module: Module,
        setting: Setting | None,
        separate: Roles,
        common: Roles,
        kind: str,
        tag: str = "",
    ) -> Call | str:
        own, shared, data = self._factors(setting, separate), self._factors(setting, common), Data(kind)
        return _or_reason(
            lambda: module.marginal(own, shared, data, self._value(setting, separate, common, data), tag)
        )

    def needs(self, _: Module, setting: Setting | None, separate: Roles, common: Roles) -> Call | str | None:
        if setting is None or not separate:
            return needs_call(Needs(0))
        trial, marginal = self._trial(separate, common), self._draft(setting, separate, common)
        if isinstance(reason := marginal.by_data["complete"], str):
            return reason
        announce(f"the minimal training sample for {', '.join(dict(separate + common))}")
        pivots = find_pivots(self.derivation.density, self._factors(setting, separate))
        pivots = [] if self._prior(setting).mentions else pivots
        if common:
            pooled = tuple(sorted(separate + common, key=lambda f: self.derivation.model.names.index(f[0])))
            ends = self._draft(setting, separate), self._draft(setting, pooled)
            is_pivotal = len(pivots) == len(separate)
            found = trial.of_groups(marginal, *ends, int(marginal.formula().shared), is_pivotal)
        else:
            proper = {
                f[0]: f[0] not in pivots and self._pieces("is_proper", f, setting=setting) for f in separate
            }
            found = trial.of_one_group(marginal, proper, pivots)
        return needs_call(found) if isinstance(found, Needs) else found

    def escape(self, _: Module, setting: Setting, separate: Roles, common: Roles) -> str:
        """Why no sample makes this marginal finite, and a way out that has been tried."""
        evaluator, roles = self._pieces.evaluator, (tuple(dict(separate)), tuple(dict(common)))
        density, free = self.derivation.density, [name for name in evaluator.names if name in sum(roles, ())]
        # Shapes come first: a prior for one does not depend on the data's units.
        order = sorted(free, key=lambda name: bool(invariant_factors(density, name)))
        announce("the direction in which the posterior escapes")
        data = probe_samples(density, free)
        escapes = [Escape(evaluator, evaluator.prior(*setting), order, case) for case in data.T]
        direction = next(filter(None, (escape.direction() for escape in escapes)), None)
        prior, integral = self._prior(setting).name, f"the integral over {' and '.join(free)}"
        # Without a direction, a larger sample than any that was tried may yet do.
        reason = (
            f"the posterior is improper under {prior}: {integral} diverges for every small sample, "
            f"{direction}."
            if direction
            else f"under {prior}, {integral} diverges for every small sample, so there is no training sample."
        )
        for name in order:
            for factor in lighter_factors(evaluator.parameters[evaluator.names.index(name)]):
                if self._is_cured_by(setting, {name: factor}):
                    return (
                        f'{reason} With --prior "{name}={factor}" it is proper. The answer depends on that '
                        f"choice, so fit it to what you know of {name}; or fix a parameter with --known."
                    )
        return f"{reason} Give a --prior with lighter tails, or fix a parameter with --known."

    def _is_cured_by(self, setting: Setting, factors: dict[str, str]) -> bool:
        """Whether one group has a training sample, with every parameter that is not known free."""
        pieces = Pieces(lambda key, own: other.source_of(key, own))
        other: Compiler = Compiler(find_model(self._file, factors), pieces)
        free = tuple(name for name in self.derivation.model.names if name not in setting.known)
        try:
            return pieces.evaluator.prior(*setting).marginals[free, ()].needs is not None
        except DeriveError:
            return False

    def minimal(
        self, module: Module, setting: Setting | None, separate: Roles, common: Roles, tag: str = ""
    ) -> dict[str, object]:
        formula = None if common or not separate else self._minimal(setting, separate)
        if formula is None:
            return {}
        smallest = self.derivation.marginals(Data.COMPLETE).likelihood.minimum
        invariant = {"scale_invariant": True} if len(separate) == 1 and formula == -sp.log(smallest) else {}
        return {"minimal": module.minimal(self._factors(setting, separate), formula, tag), **invariant}

    def expansion(
        self, module: Module, setting: Setting | None, separate: Roles, common: Roles, tag: str = ""
    ) -> Call | None:
        found = self._expansion(setting, separate, common) if len(common) == 1 else None
        own, shared = self._factors(setting, separate), self._factors(setting, common)
        return None if found is None else module.expansion(own, shared, found, tag)

    def log_prior(
        self, module: Module, setting: Setting, separate: Roles, common: Roles, tag: str = ""
    ) -> Call | None:
        """With this, the runtime can integrate every pooling of the groups on one grid."""
        if len(separate) != 1 or common or not self._is_numerical(setting, separate):
            return None
        model = self.derivation.model
        parameter, value = model.parameter(separate[0][0]), self._value(setting, separate)
        whole_line = parameter.range.lower.is_infinite and parameter.range.upper.is_infinite
        has_breaks = find_landmarks(value.steps[-1].integrand, parameter.symbol).breaks
        unfit = whole_line or has_breaks or model.moves_edge(parameter.symbol)
        return None if unfit else self.measure(module, setting, separate[0], tag)

    def _find_minimal(self, setting: Setting, separate: Roles) -> sp.Expr | None:
        factors, marginal = self._factors(setting, separate), self._draft(setting, separate)
        if (
            not self._is_numerical(setting, separate)
            or not marginal.needs
            or marginal.needs.each != len(factors)
        ):
            return None
        remainder = training.pivotal_remainder(self.derivation, self._prior(setting), tuple(factors))
        if remainder is None:
            return None
        formula = remainder - sp.log(len(factors))
        closed = self._run(lambda module: module.minimal(factors, formula))
        return formula if self._trial(separate, ()).confirms_minimal(marginal, closed) else None

    def _find_expansion(self, setting: Setting, separate: Roles, common: Roles) -> training.Expansion | None:
        marginal = self._draft(setting, separate, common)
        if not self._is_numerical(setting, separate, common) or not marginal.needs:
            return None
        own, shared = self._factors(setting, separate), self._factors(setting, common)
        found = training.expansion(self.derivation, self._prior(setting), tuple(own), common[0][0])
        if found is None:
            return None
        parts = self._run(lambda module: module.expansion(own, shared, found))
        return found if self._trial(separate, common).confirms_expansion(marginal, parts) else None

    def _run(self, declare: Callable[[Module], Call]) -> Any:
        module = Module(self.derivation, is_kept=False)
        return self._pieces.run(module.source({"PIECE": declare(module)}))

    def _prior(self, setting: Setting | None) -> Prior:
        return self.derivation.prior(*setting) if setting else Prior({})

    def _factors(self, setting: Setting | None, roles: Roles) -> Factors:
        return {name: self._prior(setting).factors[name] for name, _ in roles}

    def _value(
        self, setting: Setting | None, separate: Roles, common: Roles = (), data: Data = Data.COMPLETE
    ) -> LogValue:
        return self.derivation.marginal(self._prior(setting), dict(separate), dict(common), data)

    def _draft(self, setting: Setting, separate: Roles, common: Roles = ()) -> Marginal:
        return self._pieces.evaluator.prior(*setting).marginals[tuple(dict(separate)), tuple(dict(common))]

    def _is_numerical(self, setting: Setting, separate: Roles, common: Roles = ()) -> bool:
        formula = self._draft(setting, separate, common).by_data["complete"]
        return not isinstance(formula, str) and formula.integrals > 0

    def _trial(self, separate: Roles, common: Roles) -> Trial:
        return Trial(
            self.derivation.density, self._pieces.evaluator, tuple(dict(separate)), tuple(dict(common))
        )


def needs_call(needs: Needs) -> Call:
    return call("Needs", each=needs.each, extra=needs.extra or None, doubtful=needs.doubtful)


def _or_reason(derive: Callable[[], Piece]) -> Piece | str:
    """A refusal is a piece too, and leaves the model's other questions open. One for time is not kept."""
    try:
        return derive()
    except TimeLimitError:
        raise
    except DeriveError as error:
        return str(error)
