"""Everything about a run that follows from the question and the sample sizes, before any value is used."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.text import counted
from derive.runtime.bayes.options import Settings
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.observed import Observed, check_support
from derive.runtime.floats.ball import Ball
from derive.runtime.hypotheses.factors import DOUBTFUL_DESIGN, Candidate, Design, minimal_design
from derive.runtime.hypotheses.groupings import MOST_LISTED_GROUPS, MOST_PARTITIONED_GROUPS, all_groupings
from derive.runtime.hypotheses.pinned import PinnedCandidate
from derive.runtime.hypotheses.question import Question
from derive.runtime.marginals.intrinsic import Study
from derive.runtime.marginals.planning import study_for
from derive.runtime.regions.training import affordable, with_training_regions
from derive.runtime.results.record import METHODS

MOST_GROUPS = 500


@dataclass(frozen=True)
class Work:
    """What running a plan leaves behind, for the plans made from it and for the result."""

    # Marginals found ahead of need, by the first of some data sets, their number, and the fractions.
    ready: dict[tuple[int | None, int, tuple[Fraction, ...]], Ball] = field(default_factory=dict)
    strategies: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Plan:
    question: Question
    # Only the two ends where there are too many groupings to list.
    candidates: Sequence[Candidate]
    # How many of them the result has. One more may follow, through which they are compared.
    shown: int
    listed: bool
    design: Design
    methods: tuple[str, ...]
    fractions: tuple[Fraction, ...]
    # None where no intrinsic method is wanted, or the prior is proper and needs no training.
    study: Study | None
    warnings: tuple[str, ...]
    # Fractions that will be asked for next. In the same pass they share the whole likelihood's integrals.
    ahead: tuple[Fraction, ...] | None = None
    work: Work = field(default_factory=Work, compare=False)


def candidates_for(
    evaluators: Sequence[Evaluator], question: Question, labels: Sequence[str]
) -> list[Candidate]:
    """The hypotheses with the fewest and the most parameters, or one for each model compared."""
    if question.kind != "compare":
        evaluator = evaluators[0]
        prior = evaluator.prior(question.tested, question.known)
        return [Candidate(evaluator, prior, hypothesis, len(labels)) for hypothesis in question.ends(labels)]
    (shared,) = question.ends(labels)
    candidates = []
    for evaluator in evaluators:
        known = {name: value for name, value in question.known.items() if name in evaluator.names}
        hypothesis = replace(shared, label=evaluator.name, fixed=known)
        candidates.append(Candidate(evaluator, evaluator.prior(None, known), hypothesis, len(labels)))
    return candidates


def make_plan(
    candidates: Sequence[Candidate], question: Question, groups: Sequence[Observed], settings: Settings
) -> Plan:
    count, labels = len(groups), [group.label for group in groups]
    _check_group_count(question, count)
    design = minimal_design(candidates[-1:] if question.is_ordered else candidates)
    listed = question.kind != "partitions" or count <= MOST_LISTED_GROUPS
    if listed and question.kind == "partitions":
        candidates = [
            replace(candidates[0], hypothesis=question.grouping(b, labels)) for b in all_groupings(count)
        ]
    shown, largest = len(candidates), None
    if question.is_ordered:
        candidates, largest = ordered_candidates(question, candidates[-1], groups)
        shown = len(question.stated) or len(candidates) - 1
    methods, study, warnings = settings.methods or METHODS, None, [DOUBTFUL_DESIGN] * design.doubtful
    intrinsic = [method for method in methods if method != "fractional"]
    if intrinsic and (reason := _why_untrainable(design, groups)):
        if settings.methods:
            raise DeriveError(f"{reason} Use --methods fractional.")
        methods = ("fractional",)
        warnings.append(f"{reason} Only the fractional Bayes factor is given.")
    elif intrinsic and (design.size or not listed):
        if listed:
            study = _study(candidates, largest, question.adjusted, design, groups, intrinsic, settings)
        if study is None:
            things = "groupings" if question.kind == "partitions" else "training samples"
            reason = f"There are too many {things} of {count} groups for intrinsic Bayes factors."
            if settings.methods:
                raise DeriveError(f"{reason} Use --methods fractional, or fewer --groups.")
            methods = ("fractional",)
            warnings.append(f"{reason} Only the fractional one is given.")
    return Plan(
        question,
        candidates if study else candidates[:shown],
        shown,
        listed,
        design,
        methods,
        _fractions(design, groups, settings, methods),
        study,
        tuple(warnings),
    )


def _check_group_count(question: Question, count: int) -> None:
    if count < 2 and question.kind in ("equal", "partitions"):
        raise DeriveError(
            f"--{question.kind} compares groups, and the data have only one. Name the column that holds the "
            f"groups with --group, or test a value with --fix {question.tested}=V."
        )
    limit = MOST_GROUPS
    if question.kind == "partitions":
        limit = MOST_LISTED_GROUPS if question.common else MOST_PARTITIONED_GROUPS
    if count > limit:
        case = (
            " for --partitions" + " with --common" * bool(question.common)
            if question.kind == "partitions"
            else ""
        )
        raise DeriveError(
            f"There are {count} groups, and the limit{case} is {limit}. Choose some with --groups."
        )


def _why_untrainable(design: Design, groups: Sequence[Observed]) -> str | None:
    """Training samples are of exact values."""
    for group in groups:
        if (have := group.failures.units) < design.each:
            return (
                f"Group {group.label!r} has {counted(have, 'exact value')}, and a training sample takes "
                f"{design.each} from each group."
            )
    if (total := sum(group.failures.units for group in groups)) < design.size:
        return f"There are {counted(total, 'exact value')}, and a training sample takes {design.size}."
    return None


def own_fractions(design: Design, groups: Sequence[Observed]) -> tuple[Fraction, ...]:
    """b_i = m_i/n_i, where each group has an equal part m_i of the training size; 1 if n_i is 0."""
    return tuple(
        Fraction(design.size, len(groups) * group.located) if group.located else Fraction(design.size > 0)
        for group in groups
    )


def _fractions(
    design: Design, groups: Sequence[Observed], settings: Settings, methods: Sequence[str]
) -> tuple[Fraction, ...]:
    total = sum(group.located for group in groups)
    is_plain = all(group.kinds <= {"failed"} for group in groups)
    if design.size and total <= design.size and (is_plain or not isinstance(settings.fraction, Fraction)):
        raise DeriveError(
            f"Too few observations: the minimal training sample takes {design.size}, and the exact values "
            f"and intervals with two ends number {total}, so the fraction b would be at least 1 and nothing "
            f"is left for the test. Add observations{'' if is_plain else ', or choose b with --fraction'}, "
            "or give a proper --prior."
        )
    if settings.fraction != "per-group":
        return (settings.fraction or Fraction(design.size, total or 1),) * len(groups)
    fractions = own_fractions(design, groups)
    for group, fraction in zip(groups, fractions, strict=True):
        if fraction >= 1 and "fractional" in methods:
            raise DeriveError(
                f"Too few observations for --fraction per-group: group {group.label!r} would have b = "
                f"{fraction}, which must be below 1. Add observations, or give one --fraction for all groups."
            )
    return fractions


def ordered_candidates(
    question: Question, largest: Candidate, groups: Sequence[Observed]
) -> tuple[list[Candidate], int]:
    """The candidates of an ordered question, and the place of the unconstrained one, last if not listed."""
    evaluator, labels = largest.evaluator, [group.label for group in groups]
    parameter = evaluator.parameters[evaluator.names.index(str(question.tested))]
    hypotheses = question.listed(labels, (parameter.lower, parameter.upper))
    for hypothesis in hypotheses:
        if question.adjusted and hypothesis.region and hypothesis.region.share() is None:
            raise DeriveError(
                f'--adjusted weighs a region by its share of the orderings, and "{hypothesis.label}" has no '
                "share, as a band between two values has none. Drop one or the other."
            )
        for number, block in enumerate(hypothesis.blocks):
            pinned = {parameter.name: hypothesis.pinned[number]} if number in hypothesis.pinned else {}
            check_support(evaluator, {**hypothesis.fixed, **pinned}, [groups[g] for g in block])
    free = question.unconstrained(labels)
    place = next((at for at, h in enumerate(hypotheses) if replace(h, label=free.label) == free), None)
    return [
        (PinnedCandidate if hypothesis.pinned else Candidate)(
            evaluator, largest.prior, hypothesis, len(groups)
        )
        for hypothesis in (*hypotheses, *[free] * (place is None))
    ], len(hypotheses) if place is None else place


def _study(
    candidates: Sequence[Candidate],
    largest: int | None,
    adjusted: bool,
    design: Design,
    groups: Sequence[Observed],
    methods: Sequence[str],
    settings: Settings,
) -> Study | None:
    """With `adjusted`, a region's share stands in for its probability given each training sample."""
    regions = not adjusted and any(candidate.hypothesis.region for candidate in candidates)
    study = study_for(
        candidates,
        design,
        groups,
        methods,
        settings.max_training_samples,
        settings.seed,
        precise=bool(settings.digits),
        largest=largest,
        most=affordable(candidates, design, groups) if regions else None,
    )
    return with_training_regions(study) if study and regions else study
