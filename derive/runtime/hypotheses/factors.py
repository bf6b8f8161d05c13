"""A hypothesis's marginal as a product of generated marginals, and the training sample that it needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.types import Value
from derive.runtime.contract.evaluator import Evaluator, Formula, Marginal, Needs, Prior
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.hypotheses.question import Blocks, Hypothesis

DOUBTFUL_DESIGN = (
    "The training sample may not be minimal: for a smaller one, a marginal was seen neither to converge nor "
    "to diverge, and was taken to diverge."
)


class _Shared(Marginal):
    """A marginal whose formulas know the cells' shares. It has no closed forms for training samples."""

    def __init__(self, whole: Marginal, shares: tuple[Fraction, ...]) -> None:
        vars(self).update(by_data=whole.by_data, needs=whole.needs, undecided=whole.undecided, _shares=shares)

    _shares: tuple[Fraction, ...]

    def formula(self, data: str = "complete") -> Formula:
        return replace(super().formula(data), shares=self._shares)


@dataclass(frozen=True)
class Roles:
    evaluator: Evaluator
    prior: Prior
    separate: tuple[str, ...]
    common: tuple[str, ...]
    # In the file's order.
    fixed: tuple[tuple[str, Fraction], ...]
    # Each cell's share of the groups, where they differ and a common parameter's factor is shared out.
    shares: tuple[Fraction, ...] = ()

    @property
    def marginal(self) -> Marginal:
        found = self.prior.marginals[self.separate, self.common]
        return _Shared(found, self.shares) if self.shares else found

    def arguments(self, xp: Arithmetic) -> list[Value]:
        return [xp.constant(value) for _, value in self.fixed]

    def log_mass(self, xp: Arithmetic, names: Sequence[str]) -> Value:
        """What these parameters add to a marginal when there are no data about them."""
        values = {p.name: Fraction(p.usual) for p in self.evaluator.parameters} | dict(self.fixed)
        arguments = [xp.constant(value) for value in values.values()]
        return sum((self.prior.masses[name](xp, *arguments) for name in names), xp.constant(0))


@dataclass(frozen=True)
class Factor:
    """One call of a marginal. A cell's groups are pooled. Several cells share a common parameter."""

    roles: Roles
    cells: Blocks

    @property
    def groups(self) -> list[int]:
        return [group for cell in self.cells for group in cell]


@dataclass(frozen=True)
class Candidate:
    """A hypothesis about a model."""

    evaluator: Evaluator
    prior: Prior
    hypothesis: Hypothesis
    groups: int

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        hypothesis, singles = self.hypothesis, tuple((group,) for group in range(self.groups))
        free = {name for name in self.evaluator.names if name not in hypothesis.fixed}
        common, tested = free & set(hypothesis.common), free & {hypothesis.tested}
        separate = free - common - tested
        if not tested or len(hypothesis.blocks) == self.groups:
            return tuple(self.over(free - common, common, singles))
        if len(hypothesis.blocks) == 1:
            return tuple(self.over(separate, common | tested, singles))
        if not common:
            blocks = (tuple((group,) for group in block) for block in hypothesis.blocks)
            return tuple(factor for cells in blocks for factor in self.over(separate, tested, cells))
        if separate:
            raise DeriveError(
                f"With {', '.join(sorted(common))} common and {', '.join(sorted(separate))} separate, a "
                "grouping needs three nested levels of integration. Make the "
                "other parameters all common or all separate."
            )
        return tuple(self.over(tested, common, hypothesis.blocks))

    def over(self, separate: set[str], common: set[str], cells: Blocks) -> Iterator[Factor]:
        if common and (not separate or len(cells) == 1):
            separate, common, cells = separate | common, set(), (tuple(g for cell in cells for g in cell),)
        names, fixed = self.evaluator.names, self.hypothesis.fixed
        tied = any(separate.intersection(self.prior.mentions.get(name, ())) for name in common)
        sizes = [len(cell) for cell in cells] if tied else []
        roles = Roles(
            self.evaluator,
            self.prior,
            tuple(name for name in names if name in separate),
            tuple(name for name in names if name in common),
            tuple((name, fixed[name]) for name in names if name in fixed),
            tuple(Fraction(size, sum(sizes)) for size in sizes) if len(set(sizes)) > 1 else (),
        )
        yield from [Factor(roles, cells)] if common else (Factor(roles, (cell,)) for cell in cells)

    @property
    def parameter_count(self) -> int:
        return sum(len(f.roles.common) + len(f.roles.separate) * len(f.cells) for f in self.factors)


@dataclass(frozen=True)
class Design:
    """The minimal training sample: `each` failures from every group, and `extra` more from any."""

    groups: int
    each: int
    extra: int
    # Whether a smaller sample might do.
    doubtful: bool = field(default=False, compare=False)

    @property
    def size(self) -> int:
        return self.groups * self.each + self.extra

    def shares(self) -> Iterator[tuple[int, ...]]:
        for lucky in combinations_with_replacement(range(self.groups), self.extra):
            yield tuple(self.each + lucky.count(group) for group in range(self.groups))


def minimal_design(candidates: Sequence[Candidate]) -> Design:
    """The smallest sample that makes every candidate's marginal finite."""
    groups = candidates[0].groups
    wants = [(factor, _needs(factor.roles)) for candidate in candidates for factor in candidate.factors]

    def design(wants: Sequence[tuple[Factor, Needs]]) -> Design:
        size = max((needs.each * len(factor.cells) + needs.extra for factor, needs in wants), default=0)
        each = max(
            (needs.each for factor, needs in wants if len(factor.groups) == len(factor.cells)), default=0
        )
        return Design(groups, each, max(size - groups * each, 0))

    found = design(wants)
    return replace(found, doubtful=found != design([want for want in wants if not want[1].doubtful]))


def _needs(roles: Roles) -> Needs:
    if reason := roles.marginal.undecided:
        raise DeriveError(reason[0].upper() + reason[1:])
    roles.marginal.formula()
    if roles.marginal.needs is None:
        if reason := roles.prior.marginals[roles.separate, roles.common].escape:
            raise DeriveError(f"{roles.evaluator.name}: {reason}")
        factors: Mapping[str, str] = {
            name: roles.prior.factors[name] for name in roles.separate + roles.common
        }
        raise DeriveError(
            f"{roles.evaluator.name}: the integral over {', '.join(factors)} of the likelihood times the "
            f"prior {' * '.join(factors.values())} diverges for every small sample, so there is no "
            "training sample. Give a --prior with lighter tails, or fix a parameter with --known."
        )
    return roles.marginal.needs
