"""A question's two outermost hypotheses, for any number of groups, and their compiled marginals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from derive.models.definition import Model
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.types import Floats
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import observe
from derive.runtime.hypotheses.factors import Candidate
from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.runtime.marginals.evidence import Evidence


@dataclass(frozen=True)
class Case:
    """A hypothesis, for any number of groups. With no question there is one, of one group, numbered 0."""

    number: int
    separate: tuple[str, ...]
    common: tuple[str, ...]
    fixed: Mapping[str, Fraction]
    # Whether there is only one group.
    alone: bool = False

    @property
    def is_one_sample(self) -> bool:
        """With nothing separate, the groups are pooled."""
        return self.alone or not self.separate

    @property
    def subscript(self) -> str:
        return str(self.number or "")


def find_cases(model: Model, question: Question, alone: bool = False) -> list[Case]:
    asked = question.kind != "compare"
    ends = question.ends(["1", "2"] if asked else ["1"])
    return [
        _case(model, number, hypothesis, alone or not asked)
        for number, hypothesis in enumerate(ends, int(asked))
    ]


def _case(model: Model, number: int, hypothesis: Hypothesis, alone: bool) -> Case:
    free = [name for name in model.names if name not in hypothesis.fixed]
    shared = {*hypothesis.common, hypothesis.tested if len(hypothesis.blocks) == 1 else None}
    return Case(
        number,
        tuple(name for name in free if name not in shared),
        tuple(name for name in free if name in shared),
        hypothesis.fixed,
        alone,
    )


def find_candidates(
    evaluator: Evaluator, question: Question, first: str | None, groups: int
) -> list[Candidate]:
    """The cases as the runtime takes them, under the prior in which `first` comes first."""
    prior = evaluator.prior(first, question.known)
    ends = question.ends([str(group + 1) for group in range(groups)])
    return [Candidate(evaluator, prior, hypothesis, groups) for hypothesis in ends]


def log_marginals(
    candidates: Sequence[Candidate],
    failures: Sequence[Floats],
    fraction: Fraction = Fraction(1),
    censored: Sequence[Floats] = (),
) -> Floats:
    """What `derive test` computes, in the shape (data sets, candidates). An array is one group's."""
    tails = censored or [np.empty(0)] * len(failures)
    groups, _ = observe([Group("", *columns) for columns in zip(failures, tails, strict=True)])
    with float64(1e-8) as xp:
        found = Evidence(xp, groups).of_candidates(candidates, [fraction] * len(groups))
        return np.where(np.isfinite(found.value) & ~(found.radius < 1e-4), np.nan, found.value)
