"""What a test or a comparison returns."""

from typing import Any

from derive.runtime.base.views import as_html, as_text
from derive.runtime.results.layout import lay_out
from derive.runtime.results.plain_data import as_plain_data
from derive.runtime.results.record import METHODS, Record, Source

__all__ = ["METHODS", "Result", "Source"]


class Result(Record):
    """Bayes factors against the first hypothesis, in natural logs, and posterior probabilities.

    Each mapping goes from a method to an array whose last axis is the hypotheses. With `digits`, the
    arrays hold mpmath numbers.
    """

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--format json` prints it."""
        return as_plain_data(self)

    def __repr__(self) -> str:
        return as_text(lay_out(self))

    def _repr_html_(self) -> str:
        return as_html(lay_out(self))
