"""A question about a model's parameters, and the hypotheses that it sets against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf
from typing import Literal, TypeAlias

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Number
from derive.runtime.hypotheses import statements
from derive.runtime.hypotheses.regions import Region

Kind: TypeAlias = Literal["equal", "fix", "partitions", "hypothesis", "compare"]
Blocks: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Hypothesis:
    """The role of each parameter: fixed, common to all groups, or else separate.

    `tested` takes one value in each of `blocks`, which hold the positions of groups. `pinned` gives
    that value for some of the blocks, and `region` keeps those of others in order or within bounds.
    """

    label: str
    blocks: Blocks
    tested: str | None = None
    common: tuple[str, ...] = ()
    fixed: Mapping[str, Fraction] = field(default_factory=dict)
    pinned: Mapping[int, Fraction] = field(default_factory=dict)
    region: Region | None = None

    @property
    def is_plain(self) -> bool:
        """Whether the roles and the blocks are all that there is to it."""
        return self.region is None and not self.pinned

    def holds(self, values: Sequence[Fraction | float], name: str) -> bool:
        """Whether these values of the tested parameter `name`, one per group, satisfy it."""
        own = [values[block[0]] for block in self.blocks]
        pinned = dict.fromkeys(range(len(own)), self.fixed[name]) if name in self.fixed else self.pinned
        region = self.region or Region(frozenset(), ())
        return (
            all(values[group] == values[block[0]] for block in self.blocks for group in block)
            and all(float(own[block]) == float(value) for block, value in pinned.items())
            and all(own[i] < own[j] for i, j in region.below)
            and all(
                (low is None or float(low) < float(value)) and (high is None or float(value) < float(high))
                for value, (low, high) in zip(own, region.bounds, strict=False)
            )
        )


@dataclass(frozen=True)
class Question:
    kind: Kind
    tested: str | None = None
    fix: Mapping[str, Fraction] = field(default_factory=dict)
    common: tuple[str, ...] = ()
    known: Mapping[str, Fraction] = field(default_factory=dict)
    # Under `--equal P,Q`, the parameters after the first.
    also_equal: tuple[str, ...] = ()
    sided: bool = False
    # The texts of `--hypothesis`.
    stated: tuple[str, ...] = ()
    adjusted: bool = False

    @property
    def is_ordered(self) -> bool:
        """Whether its hypotheses are those of `listed`, which may have regions, and not those of `ends`."""
        return self.sided or bool(self.stated)

    @property
    def named_groups(self) -> list[str]:
        """The labels in the stated hypotheses, for a question that comes with no data."""
        found = (mention.label for text in self.stated for mention in statements.mentions(text))
        return list(dict.fromkeys(label.strip() for label in found if label is not None))

    def listed(self, labels: Sequence[str], limits: tuple[float, float] = (-inf, inf)) -> list[Hypothesis]:
        """The hypotheses of any question but `partitions`. `limits` is the tested parameter's range."""
        if not self.is_ordered:
            return self.ends(labels)
        name, found = str(self.tested), dict[statements.Constraints, str]()
        texts = self._sides(labels) or [
            (text, statements.relations(text, name, labels)) for text in self.stated
        ]
        for text, relations in texts:
            said = statements.constraints(text, relations, name, labels, limits)
            if said in found:
                raise statements.fault(text, f'is repeated: it says the same as "{found[said]}". Drop one.')
            found[said] = text
        return [self._constrained(text, said, labels) for said, text in found.items()]

    def _sides(self, labels: Sequence[str]) -> list[tuple[str, list[statements.Relation]]]:
        if not self.sided:
            return []
        pairs: list[tuple[statements.Node, statements.Node]] = [(0, 1)]
        if self.kind == "fix":
            (value,) = self.fix.values()
            left, right, pairs = self.tested, plain(value), [(g, (value,)) for g in range(len(labels))]
        elif len(labels) == 2:
            left, right = f"{self.tested}: {labels[0]}", labels[1]
        else:
            raise DeriveError(
                f"--sided with --equal compares two groups, and the data have {len(labels)}. Choose two with "
                "--groups, or state an order with --hypothesis."
            )
        return [
            (f"{left} {sign} {right}", [(b, "<", a) if sign == ">" else (a, sign, b) for a, b in pairs])
            for sign in "=<>"
        ]

    def _constrained(self, text: str, said: statements.Constraints, labels: Sequence[str]) -> Hypothesis:
        name, together = str(self.tested), (tuple(range(len(labels))),)
        rest = tuple(other for other in self.common if other != name)
        if said.pinned and len(said.blocks) == 1:
            return Hypothesis(text, together, None, rest, {**self.known, name: said.pinned[0][1]})
        if name in self.common:
            # No group is named, so all have the same bounds.
            region = said.region and Region(frozenset(), said.region.bounds[:1])
            return Hypothesis(text, together, name, rest, self.known, region=region)
        return Hypothesis(text, said.blocks, name, rest, self.known, dict(said.pinned), said.region)

    def unconstrained(self, labels: Sequence[str]) -> Hypothesis:
        """The hypothesis that holds all those of an ordered question."""
        nothing = statements.Constraints(tuple((group,) for group in range(len(labels))), (), None)
        return self._constrained(statements.UNCONSTRAINED, nothing, labels)

    def ends(self, labels: Sequence[str]) -> list[Hypothesis]:
        """The hypothesis with the fewest parameters, and the one with the most. Neither has a region.

        Of stated hypotheses, the first is the first that has only equalities. There may be no such one.
        """
        if self.stated:
            largest = self.unconstrained(labels)
            nested = [h for h in self.listed(labels) if h.is_plain and replace(largest, label=h.label) != h]
            return [*nested[:1], largest]
        singles = tuple((i,) for i in range(len(labels)))
        together = (tuple(range(len(labels))),)
        if self.kind == "compare":
            return [Hypothesis("", singles, None, self.common, self.known)]
        if self.kind != "fix":
            return [self.grouping(together, labels), self.grouping(singles, labels)]
        values = ", ".join(f"{name} = {plain(value)}" for name, value in self.fix.items())
        rest = tuple(name for name in self.common if name not in self.fix)
        shared = self.tested in self.common
        role = "" if len(labels) == 1 else ", common" if shared else ", separate"
        unknown = f"{', '.join(self.fix)} unknown{role}"
        return [
            Hypothesis(values, together, None, rest, {**self.known, **self.fix}),
            Hypothesis(unknown, together if shared else singles, None, self.common, self.known),
        ]

    def grouping(self, blocks: Blocks, labels: Sequence[str]) -> Hypothesis:
        """The hypothesis that the tested parameter is equal within each block."""
        names = ", ".join(" = ".join(labels[i] for i in block) for block in blocks)
        tested = ", ".join((str(self.tested), *self.also_equal))
        if len(blocks) > 1:
            return Hypothesis(f"{tested}: {names} separate", blocks, self.tested, self.common, self.known)
        return Hypothesis(
            f"{tested}: {names}", blocks, self.tested, self.common + self.also_equal, self.known
        )


def ask(
    parameters: Sequence[str],
    *,
    equal: str | Sequence[str] | None = None,
    fix: Mapping[str, Number] | None = None,
    partitions: str | None = None,
    hypothesis: str | Sequence[str] | None = None,
    sided: bool | None = False,
    adjusted: bool | None = False,
    common: Sequence[str] = (),
    known: Mapping[str, Number] | None = None,
) -> Question:
    """Check a question against the names of a model's parameters."""
    stated = _texts(hypothesis, "--hypothesis")
    if sum(map(bool, (equal, fix, partitions, stated))) != 1:
        raise DeriveError(
            "Ask exactly one question: --equal P, --fix P=V, --partitions P or --hypothesis TEXT, "
            f"where P is one of {', '.join(parameters)}."
        )
    fixed, given = exact_values(fix, "--fix"), exact_values(known, "--known")
    shared = tuple(dict.fromkeys([common] if isinstance(common, str) else common))
    equals = [name.strip() for text in _texts(equal or None, "--equal") for name in text.split(",")]
    tested = [partitions] if partitions else list(dict.fromkeys(equals or fixed or _constrained(stated)))
    check_names([*tested, *shared, *given], parameters)
    for name in given:
        if name in tested or name in shared:
            raise DeriveError(f"{name} is given by --known, so it cannot also be tested or --common.")
    by_group = equals or partitions or Question("hypothesis", stated=stated).named_groups
    for name in tested:
        if by_group and name in shared:
            raise DeriveError(f"{name} is the tested parameter, so it cannot also be --common.")
    if sided and (partitions or stated or len(tested) > 1):
        raise DeriveError("--sided goes with --equal P or --fix P=V, for one parameter.")
    if adjusted and not (sided or stated):
        raise DeriveError("--adjusted weighs regions, so it goes with --sided or --hypothesis.")
    kind: Kind = "equal" if equal else "fix" if fixed else "partitions" if partitions else "hypothesis"
    # One hypothesis has nothing to be set against but its absence.
    stated += (statements.UNCONSTRAINED,) * (len(stated) == 1)
    also = tuple(tested[1:] if equal else ())
    return Question(kind, tested[0], fixed, shared, given, also, bool(sided), stated, bool(adjusted))


def _texts(given: str | Sequence[str] | None, flag: str) -> tuple[str, ...]:
    texts = () if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise DeriveError(f"{flag} takes a text or a list of texts, not {given!r}.")
    return tuple(str(text).strip() for text in texts)


def _constrained(stated: Sequence[str]) -> list[str]:
    """The parameter that these hypotheses are about: the first that they name."""
    if "" in stated:
        raise DeriveError(
            f"Hypothesis {stated.index('') + 1} is empty. For no constraint, write unconstrained."
        )
    for text in stated:
        for mention in statements.mentions(text):
            return [mention.name]
    raise DeriveError('No hypothesis constrains a parameter. State one, like "P > 1" or "P[A] < P[B]".')


def check_names(names: Sequence[str], parameters: Sequence[str]) -> None:
    for name in names:
        if name not in parameters:
            raise DeriveError(f"The model has no parameter {name!r}. Use one of: {', '.join(parameters)}.")


def exact_values(values: Mapping[str, Number] | None, flag: str) -> dict[str, Fraction]:
    if values is not None and not isinstance(values, Mapping):
        raise DeriveError(f"{flag} takes a mapping from parameter names to values, not {values!r}.")
    return {name: exact(value, f"{flag} {name}") for name, value in (values or {}).items()}
