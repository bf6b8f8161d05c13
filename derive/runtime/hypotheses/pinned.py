"""Hypotheses that give the tested parameter a value in some groups and leave it free in others."""

from dataclasses import replace
from functools import cached_property

from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Candidate, Factor


class PinnedCandidate(Candidate):
    """Its blocks are independent, and the tested parameter is fixed in those that are pinned."""

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        hypothesis, tested = self.hypothesis, str(self.hypothesis.tested)
        if hypothesis.common:
            raise DeriveError(
                f'The hypothesis "{hypothesis.label}" does not give {tested} one value in all groups, which '
                "it must to go with --common. Give a narrow band in place of the value, or drop --common."
            )
        separate, factors = set(self.evaluator.names) - {tested, *hypothesis.fixed}, list[Factor]()
        for number, block in enumerate(hypothesis.blocks):
            given = {tested: hypothesis.pinned[number]} if number in hypothesis.pinned else {}
            own = replace(self, hypothesis=replace(hypothesis, fixed={**hypothesis.fixed, **given}))
            factors += own.over(separate, {tested} - set(given), tuple((group,) for group in block))
        return tuple(factors)
