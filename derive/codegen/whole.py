"""Every piece that can be derived from a model, in one module to keep."""

from typing import Any

from derive.codegen.compiler import Compiler, Labelled, Roles, needs_call
from derive.codegen.declarations import Call, Name, call
from derive.codegen.module import Module
from derive.codegen.on_demand import Pieces, Setting, all_roles, labels, settings
from derive.models.files import ModelFile
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import FORMAT, Needs, Prior


def compile_model(file: ModelFile) -> str:
    return _Whole(file).source()


class _Whole:
    def __init__(self, file: ModelFile) -> None:
        self._pieces = Pieces(lambda key, setting: self._compiler.source_of(key, setting))
        self._compiler: Compiler = Compiler(file, self._pieces)
        self._module = Module(self._compiler.derivation, is_kept=True)
        self._outline = self._declare(None, "outline")
        self._kinds = self._outline.pop("kinds")
        self._constants: dict[str, object] = {}
        self._marginals: dict[tuple[Roles, Roles], Name] = {}
        # What ends the names that go with each prior factor: nothing for the first that a parameter has.
        self._tags: dict[Labelled, str] = {}

    def source(self) -> str:
        outline, names = self._outline, self._compiler.derivation.model.names
        terms = {kind: self._or_reason(None, "term", kind) for kind in outline.pop("terms")}
        axes = {name: self._or_reason(None, "axis", name) for name in outline.pop("nesting")}
        likelihood = self._marginal(None, (), ())
        priors = tuple(self._prior(setting, names) for setting in settings(names))
        declared = {
            "terms": terms,
            "statistics": {kind: self._statistics(kind) for kind in self._kinds},
            "likelihood": likelihood,
            "priors": priors,
            "axes": axes if all(isinstance(axis, Call) for axis in axes.values()) else {},
        }
        evaluator = Call("Evaluator", (), {"format": FORMAT, **outline, **declared})
        return self._module.source({**self._constants, "EVALUATOR": evaluator})

    def _declare(self, setting: Setting | None, *key: Any, **naming: str) -> Any:
        return self._compiler.declare(self._module, key, setting, **naming)

    def _or_reason(self, setting: Setting | None, *key: Any, **naming: str) -> Any:
        """A piece that runs out of time is left out, with the reason in its place."""
        try:
            return self._declare(setting, *key, **naming)
        except DeriveError as error:
            return str(error)

    def _statistics(self, kind: str) -> Name:
        """Where they cannot be derived, each formula that would use them has the reason in its place."""
        found = self._or_reason(None, "statistics", kind)
        return found if isinstance(found, Name) else Name("rt.Sample")

    def _prior(self, setting: Setting, names: tuple[str, ...]) -> Call:
        found = self._or_reason(None, "prior", setting)
        if isinstance(found, str) or "refusal" in found:
            return call("Prior", *setting, refusal=found if isinstance(found, str) else found["refusal"])
        factors = found["factors"]
        labelled = labels(factors, found["mentions"])
        for factor in labelled.values():
            is_first = factor[0] not in dict(list(self._tags))
            self._tags.setdefault(factor, "" if is_first else self._module.tag(*setting))
        marginals = {
            roles: self._marginal(setting, *(tuple(labelled[name] for name in part) for part in roles))
            for roles in all_roles([name for name in names if name in factors])
        }
        proper = [
            factor for factor in labelled.values() if self._pieces("is_proper", factor, setting=setting)
        ]
        masses = {f[0]: self._declare(setting, "mass", f, tag=self._tags[f]) for f in proper}
        measures = {f[0]: self._declare(setting, "measure", f, tag=self._tags[f]) for f in labelled.values()}
        return call(
            "Prior",
            *setting,
            factors=factors,
            marginals=marginals,
            masses=masses or None,
            measures=measures,
            mentions=found["mentions"] or None,
            name=None if found["name"] == Prior.name else found["name"],
        )

    def _marginal(self, setting: Setting | None, *roles: Roles) -> Name:
        separate, common = roles
        if (separate, common) not in self._marginals:
            tag = "".join(dict.fromkeys(self._tags[factor] for factor in separate + common))
            by_data = {
                kind: self._or_reason(setting, "formula", *roles, kind, tag=tag) for kind in self._kinds
            }
            name = self._module.stem(dict(separate), dict(common), tag).upper()
            while name in self._constants:
                name += "_OTHER"
            self._constants[name] = call("Marginal", by_data, **self._training(setting, roles, tag))
            self._marginals[separate, common] = Name(name)
        return self._marginals[separate, common]

    def _training(self, setting: Setting | None, roles: tuple[Roles, ...], tag: str) -> dict[str, Any]:
        try:
            needs = self._pieces("needs", *roles, setting=setting)
        except DeriveError as error:
            needs = str(error)
        if not isinstance(needs, Needs):
            return {"undecided": needs} if needs else {"escape": self._or_reason(setting, "escape", *roles)}
        return {
            "needs": needs_call(needs),
            **self._declare(setting, "minimal", *roles, tag=tag),
            **{name: self._declare(setting, name, *roles, tag=tag) for name in ("expansion", "log_prior")},
        }
