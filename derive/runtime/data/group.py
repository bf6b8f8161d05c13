"""One group's observations."""

from dataclasses import dataclass, field

import numpy as np

from derive.runtime.base.types import Array, Integers


@dataclass(frozen=True)
class Group:
    """The failures and the right-censored units of one group.

    Values lie along the last axis, and any axes before it make a batch of data sets. They are float64, or
    objects (`Decimal`, `Fraction`, `int`) where they are known exactly. A count says how many units the
    value at its position stands for; `None` means one each.
    """

    label: str
    failures: Array
    censored: Array = field(default_factory=lambda: np.empty(0))
    failure_counts: Integers | None = None
    censored_counts: Integers | None = None

    @property
    def n_failures(self) -> int:
        return _units(self.failures, self.failure_counts)

    @property
    def n_censored(self) -> int:
        return _units(self.censored, self.censored_counts)

    @property
    def size(self) -> int:
        return self.n_failures + self.n_censored


def _units(values: Array, counts: Integers | None) -> int:
    return int(values.shape[-1] if counts is None else counts.sum())
