"""How many training samples a question can afford, by what the strategies say that each will cost."""

from collections.abc import Sequence
from math import comb

from derive.runtime.base.errors import DeriveError
from derive.runtime.data.observed import Observed
from derive.runtime.hypotheses.factors import Candidate, Design, Factor
from derive.runtime.marginals.general import GENERAL
from derive.runtime.marginals.intrinsic import Study
from derive.runtime.marginals.selection import Selection
from derive.runtime.marginals.strategies import Job, choose

# By how many quadratures are nested in each sample's marginal: up to how many samples are enumerated,
# and how many are drawn past that.
TRAINING_LIMITS = ((10_000_000, 1_000_000), (300_000, 100_000), (5_000, 1_000))
# At 12 bytes each, with their errors.
_MOST_STORED_RATIOS = 20_000_000
# Fewer would leave a standard error of a tenth or more in log B.
_FEWEST_DRAWN = 200
# A factor of one group is computed once per combination of its values. Up to the pairs of 49, that is free.
_FEW_COMBINATIONS = comb(49, 2)


def study_for(
    candidates: Sequence[Candidate],
    design: Design,
    groups: Sequence[Observed],
    methods: Sequence[str],
    max_training_samples: int | None,
    seed: int,
    *,
    precise: bool = False,
    largest: int | None = None,
    most: tuple[int, int] | None = None,
) -> Study | None:
    """None where too few samples can be afforded.

    The others are compared through the candidate `largest`: by default the last with the most parameters.
    `most` is a further limit on the samples enumerated and drawn, and `max_training_samples` overrides all.
    """
    factors = dict.fromkeys(factor for candidate in candidates for factor in candidate.factors)
    depths = [_depth(factor, design, groups, precise) for factor in factors]
    limit, subset = TRAINING_LIMITS[min(max(depths), len(TRAINING_LIMITS) - 1)]
    # The work of a sample grows with the number of its costliest factors, and with the number of groups.
    work = max(depths.count(max(depths)) // 4 if max(depths) else 0, len(groups) // 8, 1)
    stored = _MOST_STORED_RATIOS // max(len(candidates) - 1, 2) // (1 if len(candidates) <= 5 else 4)
    limit, subset = min(limit // work, stored), min(subset // work, stored)
    if most is not None:
        limit, subset = min(limit, most[0]), min(subset, most[1])
    if max_training_samples:
        limit = subset = max_training_samples
        if len(candidates) > 2 and limit > 5 * stored:
            raise DeriveError(
                f"With {len(candidates):,} hypotheses, --max-training-samples can be at most {5 * stored:,}."
            )
    selection = Selection(design, [group.failures for group in groups], limit, subset, seed)
    if selection.is_random and subset < _FEWEST_DRAWN and not max_training_samples:
        return None
    if largest is None:
        counts = [candidate.parameter_count for candidate in candidates]
        largest = len(counts) - 1 - counts[::-1].index(max(counts))
    return Study(candidates, largest, selection, methods, max(depths))


def _depth(factor: Factor, design: Design, groups: Sequence[Observed], precise: bool) -> int:
    """How many quadratures are nested in this factor of each sample, when there are many samples."""
    first, *others = factor.groups
    alone = not others and not design.extra and len(groups) > 1
    if alone and comb(groups[first].failures.units, design.each) <= _FEW_COMBINATIONS:
        return 0
    # The sample's extra observations may all fall in this factor.
    sizes = [design.each * len(cell) for cell in factor.cells]
    sizes[0] += design.extra
    kind = GENERAL if any(groups[g].failure_entries for g in factor.groups) else "complete"
    job = Job([factor], TRAINING_LIMITS[0][0], sum(sizes), tuple(sizes), kind, careful=precise)
    return choose(job).cost(job).depth
