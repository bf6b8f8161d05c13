"""Where a claim is tried: a few points by both routes, then its whole domain by the cheapest one.

The work is counted in steps, not timed, so every machine visits the same points.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import product

import sympy as sp

from derive.papers.judging.comparison import Comparison, Outcome
from derive.papers.judging.identity import General
from derive.papers.language import syntax
from derive.papers.language.entries import within
from derive.papers.language.quantities import OF_PARAMETERS, THEOREMS, Kind
from derive.papers.language.question_reader import MOST_GROUPS, fewest_groups
from derive.papers.language.records import Claim
from derive.papers.routes.quick import Quick
from derive.papers.writing.cases import FRACTION, Case, example_case
from derive.papers.writing.searches import across_branches, simpler, with_room
from derive.papers.writing.spots import Spot, as_training, case_at, tame_spots, wild_spots
from derive.papers.writing.totals import size_symbol
from derive.papers.writing.vocabulary import BeyondDataError
from derive.papers.writing.writer import MOST_STEPS
from derive.runtime.base.errors import DeriveError
from derive.runtime.hypotheses.factors import Design
from derive.symbolic.expressions.deadline import TimeLimitError

_BY_BOTH_ROUTES = 3
# Steps for a claim's sweep, and for one point on the side of a branch. A step takes about 20 microseconds.
_SWEEP_STEPS, _BRANCH_STEPS = 14_000, 100_000
_MOST_SHRINKING = 150

_case_at = lru_cache(maxsize=1024)(case_at)


class Domain:
    def __init__(self, claim: Claim, quick: Quick) -> None:
        self.claim, self._quick = claim, quick
        self._solved = cache(self._find_solved)
        # Whether b is m/n, because the quantity depends on b and the printed formula does not.
        self.is_tied = False
        # A posterior probability that is printed with no prior ones is for equal ones.
        names = syntax.names_in([claim.quantity, claim.printed, *claim.conditions], claim.definitions)
        self._has_equal_priors = Kind.POSTERIOR in claim.kinds and "prior_probability" not in names
        self.agreed: list[Comparison] = []
        self.indeterminate: list[Comparison] = []

    def _design(self, groups: int) -> Design:
        if self.claim.kinds <= OF_PARAMETERS | THEOREMS and not (self.claim.training or self.claim.example):
            # These exist for a sample of any size, even under a prior that has no training sample.
            return Design(groups, 2, 0)
        return self._quick.routes.compiled.design(self.claim.setting, groups)

    def _over_indices(self, case: Case | None, most_steps: int = MOST_STEPS) -> list[Comparison]:
        free = self.claim.free
        return [
            Comparison(
                self.claim,
                case,
                dict(zip(free, map(sp.Integer, indices), strict=True)),
                self._quick,
                most_steps,
            )
            for indices in (product(range(1, case.groups + 1), repeat=len(free)) if case else ())
            if case
        ]

    def _case(self, spot: Spot | None) -> Case | None:
        return _case_at(self.claim.setting, self._design(spot.groups), spot) if spot else None

    def _at(self, spot: Spot | None, most_steps: int = MOST_STEPS) -> list[Comparison]:
        return self._over_indices(self._case(spot), most_steps)

    def _plain(self, spot: Spot) -> Spot:
        spot = replace(spot, has_equal_priors=self._has_equal_priors)
        if self.claim.training:
            return as_training(spot, self._design(spot.groups))
        return spot if self.claim.setting.censored else replace(spot, censored=(0,) * spot.groups)

    def _find_solved(self, groups: int) -> dict[sp.Symbol, sp.Expr]:
        spot = self._plain(next(tame_spots([self._design(groups)])))
        return dict(General(self._at(spot)[0]).solved)

    def _fitted(self, spot: Spot) -> Spot | None:
        """The spot, with the kind of data and the equalities that the claim asks for."""
        spot = replace(self._plain(spot), fraction=None) if self.is_tied else self._plain(spot)
        if not (self.claim.conditions and (solved := self._solved(spot.groups))):
            return spot
        values = {size_symbol("r", g): sp.Integer(count) for g, count in enumerate(spot.failures)}
        values |= {size_symbol("n", g): values[size_symbol("r", g)] + c for g, c in enumerate(spot.censored)}
        values |= {symbol: value.xreplace(values) for symbol, value in solved.items()}
        b = values.pop(FRACTION, None)
        if not all(v.is_Integer and v > 0 for v in values.values()) or not (
            b is None or (b.is_Rational and 0 < b <= 1)
        ):
            return None
        sizes, failures = (
            [int(values[size_symbol(letter, g)]) for g in range(spot.groups)] for letter in "nr"
        )
        failures = list(map(min, sizes, failures)) if self.claim.setting.censored else sizes
        censored = tuple(n - r for n, r in zip(sizes, failures, strict=True))
        fraction = spot.fraction if b is None else Fraction(b.p, b.q)
        return replace(spot, failures=tuple(failures), censored=censored, fraction=fraction)

    def _on_example(self) -> list[Comparison]:
        example = self.claim.example
        assert example is not None
        case = example_case(self.claim.setting, example, self._design(len(example.failures)))
        found = [comparison for comparison in self._over_indices(case) if comparison.meets_conditions]
        if not found:
            raise DeriveError("when: the example does not meet the conditions.")
        return found

    @cached_property
    def _tame(self) -> list[Spot]:
        spots = list(tame_spots(list(map(self._design, self.claim.group_counts))))
        first = self._at(self._plain(spots[0]))[0]
        if any(quantity.method not in ("", "fractional") for quantity in first.writer.quantities.values()):
            # Direct integration goes through every training sample.
            spots[:_BY_BOTH_ROUTES] = [
                replace(s, failures=tuple(min(n, min(s.failures) + 1) for n in s.failures))
                for s in spots[:_BY_BOTH_ROUTES]
            ]
        if first.has_fraction and self.claim.printed is not None:
            with suppress(BeyondDataError):
                self.is_tied = first.printed is not None and not first.writer.has_fraction
        return spots

    @cached_property
    def core(self) -> dict[Spot, list[Comparison]]:
        """The points at which both routes are taken."""
        wanted = max(_BY_BOTH_ROUTES, len(self.claim.group_counts))
        found, allowed = dict[Spot, list[Comparison]](), dict[Spot, list[Comparison]]()

        def spots() -> Iterator[Spot]:
            yield from self._tame
            if self.claim.conditions and not found:
                yield from sorted([*self._wild(), *self._sides()], key=lambda spot: spot.size)

        for spot in filter(None, map(self._fitted, spots())):
            if some := [comparison for comparison in self._at(spot) if comparison.meets_conditions]:
                allowed[spot] = some
                if all(comparison.exists for comparison in some):
                    found[spot] = some
            if len(found) == wanted or (
                not found and not self.claim.conditions and len(allowed) > 2 * wanted
            ):
                break
        if not allowed:
            raise DeriveError(
                "when: no point was found that meets the conditions. Check that they can all hold."
            )
        # Where the quantity seems to exist nowhere, the two routes will say why.
        return found or dict(list(allowed.items())[:wanted])

    def cases(self) -> list[Case]:
        """Some of every size, whether or not the claim's quantity exists there."""
        spots = filter(None, map(self._fitted, (*self._tame, *self._wild())))
        return list(filter(None, map(self._case, spots)))

    def _counts(self) -> list[int]:
        least = fewest_groups(self.claim.setting.question)
        is_free = self.claim.any_groups and not self.claim.setting.has_named_groups
        return list(range(least, MOST_GROUPS + 1)) if is_free else list(self.claim.group_counts)

    def _wild(self) -> Iterator[Spot]:
        return wild_spots(list(map(self._design, self._counts())))

    def _branches(self, spot: Spot) -> frozenset[object] | None:
        try:
            found = self._at(self._fitted(spot), _BRANCH_STEPS)
            for comparison in found:
                _ = comparison.meets_conditions, comparison.claim.printed and comparison.printed
        except TimeLimitError:
            raise
        except DeriveError:
            return None
        return (
            frozenset(branch for comparison in found for branch in comparison.writer.branches)
            if found
            else None
        )

    def _sides(self) -> list[Spot]:
        """Points on each side of every min, max, abs and condition."""
        starts = {spot.groups: spot for spot in reversed(self._tame[: len(self.claim.group_counts)])}
        return across_branches(list(starts.values()), self._branches, self.claim.setting)

    def _screen(self, spot: Spot | None, most_steps: int) -> tuple[Comparison | None, int, bool]:
        """A comparison that fails there, the steps taken, and whether anything was decided."""
        steps, is_decided = 0, False
        try:
            for comparison in self._at(spot, most_steps):
                cost = comparison.cost(comparison.subject)
                if steps + cost > most_steps or (
                    max(comparison.case.fractions) > 1 and comparison.has_fraction
                ):
                    break
                steps += cost
                if not comparison.exists:
                    continue
                with suppress(BeyondDataError):
                    cost = comparison.cost(comparison.printed)
                    steps += comparison.writer.steps
                    if steps + cost > most_steps:
                        break
                    steps += cost
                outcome = comparison.screen()
                if outcome is Outcome.DIFFERS:
                    return comparison, steps, True
                is_decided |= outcome is Outcome.AGREES
                self.agreed += [comparison] * (outcome is Outcome.AGREES)
                self.indeterminate += [comparison] * (outcome is Outcome.INDETERMINATE)
        except TimeLimitError:
            raise
        except DeriveError:
            # Out here, a limit of ours is no fault of the file's.
            steps += most_steps // 8
        return None, steps, is_decided

    def suspects(self) -> Iterator[Spot]:
        """The points at which the cheapest route finds the formula wrong."""
        left, seen = _SWEEP_STEPS, set(self.core)

        def fresh(spots: Iterable[Spot]) -> Iterator[Spot]:
            for spot in filter(None, map(self._fitted, spots)):
                if spot not in seen:
                    seen.add(spot)
                    yield spot

        for spot in fresh(self._wild()):
            # No one point may take the place of all that follow it.
            wrong, steps, _ = self._screen(spot, min(left, 2 * _SWEEP_STEPS // 3))
            left -= steps
            yield from [spot] if wrong else []
        for side in self._sides():
            for spot in fresh(with_room(side, self._design(side.groups))):
                wrong, _, is_decided = self._screen(spot, _BRANCH_STEPS)
                yield from [spot] if wrong else []
                if is_decided:
                    break

    @cached_property
    def checked(self) -> list[Comparison]:
        """Those for which both routes are taken."""
        tried = self._on_example() if self.claim.example else [c for some in self.core.values() for c in some]
        with within("quantity"):
            if not all(c.routes.numerics.context.isfinite(c.values(c.subject)[0]) for c in tried):
                raise DeriveError("it has no finite real value. Look for a division by zero.")
        return tried

    def counterexample(self) -> Comparison | None:
        """The smallest point found at which the formula differs from both routes."""
        if self.checked and self.claim.example:
            self.agreed += self.checked
            return next((comparison for comparison in self.checked if comparison.digits is None), None)
        for spot, comparisons in self.core.items():
            if wrong := next((comparison for comparison in comparisons if comparison.digits is None), None):
                return self._confirmed(self._smallest(spot)) or wrong
            self.agreed += comparisons
        for spot in self.suspects():
            if wrong := self._confirmed(self._smallest(spot)):
                return wrong
        return None

    def _confirmed(self, spot: Spot) -> Comparison | None:
        wrong = self._screen(spot, MOST_STEPS)[0]
        return wrong if wrong and wrong.digits is None else None

    def _smallest(self, spot: Spot) -> Spot:
        def failure(other: Spot) -> bool | None:
            """Whether it fails with a value, or with none; None if it holds. Shrinking keeps the kind."""
            wrong = self._screen(other, _BRANCH_STEPS)[0]
            return wrong.has_value if wrong else None

        seen, has_moved, has_value = {spot}, True, failure(spot)
        while has_moved and len(seen) < _MOST_SHRINKING:
            has_moved = False
            for other in filter(None, map(self._fitted, simpler(spot, self._counts()))):
                if other not in seen and other.size <= spot.size:
                    seen.add(other)
                    if has_moved := failure(other) is bool(has_value):
                        spot = other
                        break
        return spot
