"""The things that derive works out, and that a claim can be about."""

from dataclasses import dataclass
from enum import StrEnum

import sympy as sp

from derive.runtime.hypotheses.question import Hypothesis


class Kind(StrEnum):
    """Each value is the name in a claims file."""

    DENSITY = "density"
    INFORMATION = "information"
    LIKELIHOOD = "likelihood"
    PRIOR = "prior"
    JEFFREYS = "jeffreys"
    JOINT_REFERENCE = "joint_reference"
    MARGINAL = "marginal"
    BAYES_FACTOR = "bayes_factor"
    POSTERIOR = "posterior"
    TRAINING_SIZE = "training_size"
    TRAINING_COUNT = "training_count"
    DEFAULT_FRACTION = "default_fraction"
    HYPOTHESES = "hypotheses"
    ESTIMATE = "estimate"
    LIKELIHOOD_RATIO = "likelihood_ratio"
    POSTERIOR_QUANTILE = "posterior_quantile"
    INTEREST_PRIOR = "interest_prior"
    MATCHES = "matches"
    PROPRIETY = "propriety"
    INTRINSIC_PRIOR = "intrinsic_prior"


PRIORS = {Kind.PRIOR, Kind.JEFFREYS, Kind.JOINT_REFERENCE, Kind.INTEREST_PRIOR}
THEOREMS = {Kind.INTEREST_PRIOR, Kind.MATCHES, Kind.PROPRIETY, Kind.INTRINSIC_PRIOR}
OF_PARAMETERS = {Kind.DENSITY, Kind.INFORMATION, Kind.LIKELIHOOD, Kind.INTRINSIC_PRIOR, *PRIORS}
COUNTS = {
    Kind.TRAINING_SIZE,
    Kind.TRAINING_COUNT,
    Kind.DEFAULT_FRACTION,
    Kind.HYPOTHESES,
    Kind.MATCHES,
    Kind.PROPRIETY,
}
# Those that take a hypothesis are then about one observation.
NEED_NO_QUESTION = {Kind.DENSITY, Kind.INFORMATION, Kind.JEFFREYS, Kind.INTEREST_PRIOR, Kind.MATCHES}
METHODS = ("fractional", "arithmetic", "median", "geometric")

# What each takes, and its usual spelling. An argument in capitals may be left out.
SIGNATURES: dict[Kind, tuple[tuple[str, ...], str]] = {
    Kind.INFORMATION: (("name", "name"), "information(sigma, sigma)"),
    Kind.LIKELIHOOD: (("hypothesis",), "likelihood(1)"),
    Kind.PRIOR: (("hypothesis",), "prior(1)"),
    Kind.JEFFREYS: (("HYPOTHESIS",), "jeffreys or jeffreys(2)"),
    Kind.JOINT_REFERENCE: (("hypothesis",), "joint_reference(2)"),
    Kind.MARGINAL: (("hypothesis", "POWER"), "marginal(1) or marginal(1, b)"),
    Kind.BAYES_FACTOR: (("method", "HYPOTHESIS", "HYPOTHESIS"), "bayes_factor(fractional, 2, 1)"),
    Kind.POSTERIOR: (("method", "hypothesis"), "posterior(fractional, 1)"),
    Kind.POSTERIOR_QUANTILE: (("function", "chance", "GROUP"), "posterior_quantile(sigma[1], 0.5)"),
    Kind.INTEREST_PRIOR: (("function",), "interest_prior(mu/sigma)"),
    Kind.MATCHES: (("function", "prior"), "matches(mu/sigma, 1/sigma) or matches(mu/sigma, jeffreys)"),
    Kind.PROPRIETY: (("hypothesis",), "propriety(2)"),
    Kind.ESTIMATE: (("parameter", "HYPOTHESIS"), "estimate(sigma[1]) or estimate(sigma[1], 1)"),
}


@dataclass(frozen=True)
class Quantity:
    kind: Kind
    # Positions in the case's hypotheses.
    hypotheses: tuple[int, ...] = ()
    method: str = ""
    # Of parameters.
    names: tuple[str, ...] = ()
    group: int = 0
    # Of the likelihood in a marginal.
    power: sp.Expr = sp.S.One
    # A function of the parameters, as `derive fit --of` takes it; and its chance or its prior.
    text: str = ""
    argument: sp.Expr | str = ""

    @property
    def has_fraction(self) -> bool:
        return self.method == "fractional" or not self.power.is_number

    def __str__(self) -> str:
        words = [
            self.method,
            *([self.text] if self.text else self.names),
            str(self.argument),
            *(str(at + 1) for at in self.hypotheses),
        ]
        words += [str(self.power)] * (self.power != 1)
        inside = ", ".join(filter(None, words))
        return f"{self.kind}({inside})" if inside else str(self.kind)


def all_common(names: tuple[str, ...]) -> Hypothesis:
    """The setting of a formula about one observation."""
    return Hypothesis("", (), None, names)
