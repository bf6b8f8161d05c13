"""Maximum-likelihood fits and the likelihood-ratio test, as records. They are computed in float64."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from derive.runtime.base.types import Floats
from derive.runtime.hypotheses.question import Hypothesis

Status: TypeAlias = Literal["converged", "boundary", "not converged"]


@dataclass(frozen=True)
class Maximiser:
    """One parameter. Arrays have an entry per group, which is NaN where no maximum was found."""

    value: Floats
    # An estimate of the numerical error.
    error: Floats
    # How far the value can move before the log-likelihood falls by about a half; 0 if fixed or on an edge.
    width: Floats


@dataclass(frozen=True)
class Maximum:
    model: str
    hypothesis: Hypothesis
    parameter_count: int
    estimates: Mapping[str, Maximiser]
    status: Status
    # None unless the fit converged.
    log_likelihood: float | None = None
    log_likelihood_error: float = 0.0
    # What went wrong, or what the reader should know about the maximum.
    remark: str | None = None


@dataclass(frozen=True)
class LikelihoodRatio:
    """Twice the log of the ratio of the maximised likelihoods, referred to a chi-squared distribution."""

    statistic: float
    degrees_of_freedom: int
    p_value: float
    # Finite where `p_value` underflows.
    log_p_value: float
    statistic_error: float
    log_p_value_error: float


@dataclass(frozen=True)
class Classical:
    """A fit per model compared, or else of the hypotheses with the fewest and the most parameters."""

    fits: tuple[Maximum, ...]
    likelihood_ratio: LikelihoodRatio | None = None
    why_no_test: str | None = None
