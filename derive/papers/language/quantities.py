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
    MARGINAL = "marginal"
    BAYES_FACTOR = "bayes_factor"
    POSTERIOR = "posterior"
    TRAINING_SIZE = "training_size"
    TRAINING_COUNT = "training_count"
    DEFAULT_FRACTION = "default_fraction"
    HYPOTHESES = "hypotheses"
    ESTIMATE = "estimate"
    LIKELIHOOD_RATIO = "likelihood_ratio"


# What each takes, and its usual spelling. An argument in capitals may be left out.
SIGNATURES: dict[Kind, tuple[tuple[str, ...], str]] = {
    Kind.INFORMATION: (("name", "name"), "information(sigma, sigma)"),
    Kind.LIKELIHOOD: (("hypothesis",), "likelihood(1)"),
    Kind.PRIOR: (("hypothesis",), "prior(1)"),
    Kind.MARGINAL: (("hypothesis", "POWER"), "marginal(1) or marginal(1, b)"),
    Kind.BAYES_FACTOR: (("method", "HYPOTHESIS", "HYPOTHESIS"), "bayes_factor(fractional, 2, 1)"),
    Kind.POSTERIOR: (("method", "hypothesis"), "posterior(fractional, 1)"),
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

    def __str__(self) -> str:
        words = [self.method, *self.names, *(str(at + 1) for at in self.hypotheses)]
        words += [str(self.power)] * (self.power != 1)
        inside = ", ".join(filter(None, words))
        return f"{self.kind}({inside})" if inside else str(self.kind)


def all_common(names: tuple[str, ...]) -> Hypothesis:
    """The setting of a formula about one observation."""
    return Hypothesis("", (), None, names)
