"""An evaluator whose parts are compiled when a question first touches them. Nothing here needs SymPy.

A piece is the source of a small module that defines `PIECE`. Its key names a method of `Compiler` and
that method's arguments. A marginal is keyed by the text of its prior, so settings that agree share it.
"""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, product
from threading import RLock
from typing import Any, NamedTuple, TypeAlias, TypeVar

from derive.runtime.contract.evaluator import FORMAT, Evaluator, Formula, Marginal, Needs, Prior

# Generated functions with this prefix are tabulated at some cost, so equal ones are made one object.
TABLE_PREFIX = "_log_prior_factor_"

Key: TypeAlias = tuple[Any, ...]
Names: TypeAlias = tuple[str, ...]
K = TypeVar("K")
V = TypeVar("V")


class Setting(NamedTuple):
    """A tested parameter and a set of known ones, which together decide the prior."""

    interest: str
    known: Names


def settings(names: Names) -> list[Setting]:
    subsets = (subset for size in range(len(names)) for subset in combinations(names, size))
    return [Setting(name, known) for known in subsets for name in names if name not in known]


def all_roles(free: Sequence[str]) -> list[tuple[Names, Names]]:
    """(separate, common). With nothing separate the groups are pooled, and the one-group marginal serves."""
    found = []
    for choice in product(("fixed", "separate", "common"), repeat=len(free)):
        separate, common = (
            tuple(name for name, role in zip(free, choice, strict=True) if role == wanted)
            for wanted in ("separate", "common")
        )
        found += [(separate, common)] if separate or not common else []
    return found


def labels(factors: Mapping[str, str], mentions: Mapping[str, Names]) -> dict[str, tuple[str, str]]:
    """Each factor in a key. A formula is not the same where a parameter that it mentions is unknown."""
    return {name: (name, text + f" with {mentions}" * (name in mentions)) for name, text in factors.items()}


class Pieces:
    """`source_of` takes a key, and the setting of any prior that the key mentions."""

    def __init__(self, source_of: Callable[[Key, Setting | None], str]) -> None:
        self._source_of, self._lock = source_of, RLock()
        self._made: dict[Key, Any] = {}
        self._tables: dict[str, Any] = {}

    def __call__(self, *key: Any, setting: Setting | None = None) -> Any:
        if key not in self._made:
            with self._lock:
                if key not in self._made:
                    self._made[key] = self.run(self._source_of(key, setting))
        return self._made[key]

    def run(self, source: str) -> Any:
        """Only source that the generator has just written comes here, or that the cache has vouched for."""
        tree, names = ast.parse(source), dict[str, Any](__name__="derive.piece")
        exec(compile(tree, "<generated>", "exec"), names)
        for node in tree.body:
            if isinstance(node, ast.FunctionDef) and node.name.startswith(TABLE_PREFIX):
                names[node.name] = self._tables.setdefault(ast.dump(node), names[node.name])
        return names["PIECE"]

    @cached_property
    def evaluator(self) -> Evaluator:
        outline = dict(self("outline"))
        names, kinds = tuple(parameter.name for parameter in outline["parameters"]), outline.pop("kinds")
        return Evaluator(
            format=FORMAT,
            terms=_Lazy(outline.pop("terms"), lambda kind: self("term", kind)),
            statistics=_Lazy(kinds, lambda kind: self("statistics", kind)),
            likelihood=_Marginal(self, None, ((), ()), kinds),
            priors=tuple(_Prior(self, setting, names, kinds) for setting in settings(names)),
            axes=_Lazy(outline.pop("nesting"), lambda name: self("axis", name)),
            **outline,
        )


class _Lazy(Mapping[K, V]):
    def __init__(self, keys: Iterable[K], make: Callable[[K], V]) -> None:
        self._keys, self._make = tuple(keys), make

    def __getitem__(self, key: K) -> V:
        if key not in self._keys:
            raise KeyError(key)
        return self._make(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[K]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class _Marginal(Marginal):
    """`roles` holds (name, text of its prior factor) for the separate parameters, then the common ones."""

    def __init__(self, pieces: Pieces, setting: Setting | None, roles: Key, kinds: Names) -> None:
        def piece(name: str, *more: str) -> Any:
            return pieces(name, *roles, *more, setting=setting)

        vars(self).update(_piece=piece, by_data=_Lazy(kinds, lambda kind: piece("formula", kind)))

    _piece: Callable[..., Any]

    @property
    def needs(self) -> Needs | None:
        return found if isinstance(found := self._piece("needs"), Needs) else None

    @property
    def undecided(self) -> str | None:
        return found if isinstance(found := self._piece("needs"), str) else None

    @property
    def escape(self) -> str | None:
        return None if self._piece("needs") else str(self._piece("escape"))

    @property
    def minimal(self) -> Formula | None:
        return self._piece("minimal").get("minimal")  # type: ignore[no-any-return]

    @property
    def scale_invariant(self) -> bool:
        return "scale_invariant" in self._piece("minimal")

    @property
    def expansion(self) -> Formula | None:
        return self._piece("expansion")  # type: ignore[no-any-return]

    @property
    def log_prior(self) -> Formula | None:
        return self._piece("log_prior")  # type: ignore[no-any-return]


class _Prior(Prior):
    def __init__(self, pieces: Pieces, setting: Setting, names: Names, kinds: Names) -> None:
        vars(self).update(setting._asdict(), _pieces=pieces, _setting=setting, _kinds=kinds)
        vars(self).update(_free=tuple(name for name in names if name not in setting.known))

    _pieces: Pieces
    _setting: Setting
    _free: Names
    _kinds: Names

    @property
    def refusal(self) -> str | None:
        return self._pieces("prior", self._setting).get("refusal")  # type: ignore[no-any-return]

    @property
    def factors(self) -> Mapping[str, str]:
        return self._pieces("prior", self._setting).get("factors", {})  # type: ignore[no-any-return]

    @property
    def mentions(self) -> Mapping[str, Names]:
        return self._pieces("prior", self._setting).get("mentions", {})  # type: ignore[no-any-return]

    @property
    def name(self) -> str:
        return str(self._pieces("prior", self._setting).get("name", ""))

    @cached_property
    def marginals(self) -> Mapping[tuple[Names, Names], Marginal]:
        def marginal(roles: tuple[Names, Names]) -> Marginal:
            texts = tuple(tuple(self._label(name) for name in names) for names in roles)
            return _Marginal(self._pieces, self._setting, texts, self._kinds)

        return {} if self.refusal else {roles: marginal(roles) for roles in all_roles(self._free)}

    @cached_property
    def masses(self) -> Mapping[str, Formula]:
        proper = [name for name in self.factors if self._of_factor("is_proper", name)]
        return _Lazy(proper, lambda name: self._of_factor("mass", name))

    @cached_property
    def measures(self) -> Mapping[str, Formula]:
        return _Lazy(self.factors, lambda name: self._of_factor("measure", name))

    def _of_factor(self, piece: str, name: str) -> Any:
        return self._pieces(piece, self._label(name), setting=self._setting)

    def _label(self, name: str) -> tuple[str, str]:
        return labels(self.factors, self.mentions)[name]
