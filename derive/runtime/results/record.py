"""The numbers of a test or a comparison. The other modules here turn them into words, tables and JSON."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from derive.runtime.base.types import Array
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.hypotheses.question import Hypothesis, Question
from derive.runtime.results.enclosures import Proof
from derive.runtime.results.estimate import Estimate
from derive.runtime.results.fits import Classical

# The methods that are run unless others are named, and all that can be.
METHODS = ("fractional", "arithmetic", "median")
ALL_METHODS = (*METHODS, "geometric")
PER_GROUP = "per-group"


@dataclass(frozen=True)
class GroupSummary:
    label: str
    size: int
    failures: int
    censored: int
    left: int = 0
    interval: int = 0
    late: int = 0
    # The intervals that have two ends inside the support, and so count in the n of b = m/n.
    bounded: int = 0

    @classmethod
    def of(cls, group: Group, located: int | None = None) -> Self:
        counts = (group.n_failures, group.n_censored, group.n_left, group.n_interval, group.n_late)
        bounded = group.n_interval if located is None else located - group.n_failures
        return cls(group.label, group.size, *counts, bounded)


@dataclass(frozen=True)
class Training:
    """The minimal training samples behind the intrinsic Bayes factors."""

    size: int
    available: int = 0
    # Fewer than `available` where a seeded random subset was drawn.
    used: int = 0
    # Per data set: samples with an infinite or zero marginal, which are in neither the sum nor the count.
    improper: Array | None = None
    seed: int | None = None
    # For one data set: percentiles 0 to 100 of log(m_h / m_largest) over the samples, a row per hypothesis.
    log_ratio_percentiles: Array | None = None


@dataclass(frozen=True)
class Factors:
    """What one method found. The last axis of each array is the hypotheses."""

    log_bayes_factor: Array
    posterior: Array
    log_error: Array


@dataclass(frozen=True)
class PerGroup(Factors):
    """The fractional method with a fraction for each group, in inverse proportion to its failures."""

    fraction: tuple[Fraction, ...]
    pairwise_equal: Array | None = None
    # Whether the conclusion is drawn from it, because one fraction for all leaves a group near a pole.
    decides: bool = False


@dataclass(frozen=True, eq=False)
class Source:
    """What a result for one data set was computed from, kept for fits and plots."""

    # What `derive.show` takes: catalogue names, paths, or model files with the prior that was given.
    models: tuple[Any, ...]
    evaluators: tuple[Evaluator, ...]
    groups: tuple[Group, ...]
    fit: Callable[[], Classical]
    estimate: Callable[[], Mapping[str, Estimate]] = dict


@dataclass(frozen=True, repr=False)
class Record:
    """The fields of a `Result`."""

    # One name for a test; one per hypothesis for a comparison.
    models: tuple[str, ...]
    question: Question
    hypotheses: tuple[Hypothesis, ...]
    groups: tuple[GroupSummary, ...]
    # Per model: each parameter's prior factor, as text.
    priors: tuple[Mapping[str, str], ...]
    fraction: Fraction | tuple[Fraction, ...]
    training: Training
    log_bayes_factor: Mapping[str, Array]
    posterior: Mapping[str, Array]
    log_error: Mapping[str, Array]
    prior_probability: Array
    # Of log B, where training samples were drawn at random.
    standard_error: Mapping[str, Array] = field(default_factory=dict)
    pairwise_equal: Array | None = None
    per_group: PerGroup | None = None
    # More than len(hypotheses) where only the most probable groupings are listed.
    hypothesis_count: int = 0
    digits: int | None = None
    # How many data sets, and how many training samples, float64 could not settle and mpmath redid.
    redone_data_sets: int = 0
    redone_training_samples: int = 0
    # The strategies that gave the marginals of the "data" and of the "training" samples.
    strategies: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    # Missing values left out of the data; how a file was read, and which default gave way.
    dropped: int = 0
    notes: tuple[str, ...] = ()
    # What each model's prior is called.
    prior_names: tuple[str, ...] = ()
    # The models' titles, where they are known.
    titles: tuple[str, ...] = ()
    source: Source | None = field(default=None, compare=False)
    proof: Proof | None = None

    @property
    def enclosure(self) -> Any:
        """With `prove`: per method, the ends of an interval that holds each hypothesis's log B."""
        return self.proof.enclosure if self.proof else None

    @property
    def batch_shape(self) -> tuple[int, ...]:
        """Empty for one data set."""
        return tuple(next(iter(self.log_bayes_factor.values())).shape[:-1])

    @cached_property
    def by_method(self) -> dict[str, Factors]:
        """Each method, and the per-group factor if it is not the fractional one. The first one decides."""
        found = {
            method: Factors(logs, self.posterior[method], self.log_error[method])
            for method, logs in self.log_bayes_factor.items()
        }
        if self.per_group is None or self.per_group.fraction == self.fraction:
            return found
        first = [PER_GROUP] if self.per_group.decides else ["fractional", PER_GROUP]
        found[PER_GROUP] = self.per_group
        return {method: found[method] for method in (*first, *found)}

    @cached_property
    def classical(self) -> Classical | None:
        """Maximum-likelihood fits and the likelihood-ratio test, found on first use.

        None for a batch, and for a result of a generated module.
        """
        return self.source.fit() if self.source else None

    @cached_property
    def estimates(self) -> Mapping[str, Estimate]:
        """95% credible intervals for the tested parameter, found on first use, and where `classical` is.

        Between two groups, the first is for its ratio or its difference.
        """
        return self.source.estimate() if self.source else {}

    def __getstate__(self) -> dict[str, Any]:
        """A compiled model cannot be pickled, so its fits go in its place."""
        return vars(self) | {"classical": self.classical, "estimates": self.estimates, "source": None}
