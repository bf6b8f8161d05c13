"""A question about a model's parameters, and the hypotheses that it sets against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Number

Kind: TypeAlias = Literal["equal", "fix", "partitions", "compare"]
Blocks: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Hypothesis:
    """The role of each parameter: fixed, common to all groups, or else separate.

    `tested` takes one value in each of `blocks`, which hold the positions of groups.
    """

    label: str
    blocks: Blocks
    tested: str | None = None
    common: tuple[str, ...] = ()
    fixed: Mapping[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    kind: Kind
    tested: str | None = None
    fix: Mapping[str, Fraction] = field(default_factory=dict)
    common: tuple[str, ...] = ()
    known: Mapping[str, Fraction] = field(default_factory=dict)

    def ends(self, labels: Sequence[str]) -> list[Hypothesis]:
        """The hypothesis with the fewest parameters, and the one with the most."""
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
        label = f"{self.tested}: {names}{' separate' if len(blocks) > 1 else ''}"
        return Hypothesis(label, blocks, self.tested, self.common, self.known)


def ask(
    parameters: Sequence[str],
    *,
    equal: str | None = None,
    fix: Mapping[str, Number] | None = None,
    partitions: str | None = None,
    common: Sequence[str] = (),
    known: Mapping[str, Number] | None = None,
) -> Question:
    """Check a question against the names of a model's parameters."""
    if sum(map(bool, (equal, fix, partitions))) != 1:
        raise DeriveError(
            "Ask exactly one question: --equal P, --fix P=V or --partitions P, "
            f"where P is one of {', '.join(parameters)}."
        )
    fixed, given = exact_values(fix, "--fix"), exact_values(known, "--known")
    shared = tuple(dict.fromkeys([common] if isinstance(common, str) else common))
    tested = [name for name in (equal, partitions, *fixed) if name]
    check_names([*tested, *shared, *given], parameters)
    for name in given:
        if name in tested or name in shared:
            raise DeriveError(f"{name} is given by --known, so it cannot also be tested or --common.")
    if not fixed and tested[0] in shared:
        raise DeriveError(f"{tested[0]} is the tested parameter, so it cannot also be --common.")
    kind: Kind = "equal" if equal else "fix" if fixed else "partitions"
    return Question(kind, tested[0], fixed, shared, given)


def check_names(names: Sequence[str], parameters: Sequence[str]) -> None:
    for name in names:
        if name not in parameters:
            raise DeriveError(f"The model has no parameter {name!r}. Use one of: {', '.join(parameters)}.")


def exact_values(values: Mapping[str, Number] | None, flag: str) -> dict[str, Fraction]:
    if values is not None and not isinstance(values, Mapping):
        raise DeriveError(f"{flag} takes a mapping from parameter names to values, not {values!r}.")
    return {name: exact(value, f"{flag} {name}") for name, value in (values or {}).items()}
