"""What a fit returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from derive.estimates.request import Request
from derive.runtime.base.numbers import plain
from derive.runtime.base.text import shortened
from derive.runtime.base.views import Block, Page, Section, TextTable, as_html, as_text
from derive.runtime.data.group import Group
from derive.runtime.results.estimate import Estimate, estimate_blocks
from derive.runtime.results.layout import DATA, ESTIMATES, METHOD, WARNINGS, data_blocks
from derive.runtime.results.record import GroupSummary


@dataclass(frozen=True, eq=False)
class FitSource:
    """What a fit was computed from, kept for plots."""

    request: Request
    groups: tuple[Group, ...]


@dataclass(frozen=True, repr=False)
class Fit:
    """Posterior medians and equal-tailed credible intervals."""

    model: str
    title: str
    groups: tuple[GroupSummary, ...]
    level: float
    # By the text as typed, followed by [label] where it differs among several groups.
    estimates: Mapping[str, Estimate]
    # Each parameter's factor, as text.
    prior: Mapping[str, str]
    prior_name: str
    common: tuple[str, ...]
    known: Mapping[str, Fraction]
    warnings: tuple[str, ...]
    # Missing values left out of the data, and how a file was read.
    dropped: int
    notes: tuple[str, ...]
    source: FitSource = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--format json` prints it."""
        return {
            "model": self.model,
            "common": list(self.common),
            "known": {name: float(value) for name, value in self.known.items()},
            "groups": [asdict(group) for group in self.groups],
            "dropped": self.dropped,
            "notes": list(self.notes),
            "prior": dict(self.prior),
            "prior_name": self.prior_name,
            "level": self.level,
            "estimates": {
                name: each.to_dict() | {"error": each.error} for name, each in self.estimates.items()
            },
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return as_text(lay_out(self))

    def _repr_html_(self) -> str:
        return as_html(lay_out(self))


def percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def lay_out(fit: Fit) -> Page:
    assumed = [f"{name} common to all groups" for name in fit.common]
    assumed += [f"{name} = {plain(value)}" for name, value in fit.known.items()]
    method = [
        [
            "prior",
            f"{fit.prior_name}: " + "; ".join(f"{factor} for {name}" for name, factor in fit.prior.items()),
        ],
        *[["", "times a joint factor: `derive show --interest` has the whole prior"]]
        * bool(fit.source.request.tied),
        *[["assumed", "; ".join(assumed)]] * bool(assumed),
        ["error", f"about {max(each.error for each in fit.estimates.values()):.0e} of each value, or less"],
    ]
    blocks: dict[str, list[Block]] = {
        WARNINGS: list(fit.warnings),
        DATA: data_blocks(fit.groups, fit.dropped, fit.notes),
        ESTIMATES: estimate_blocks(fit.estimates, fit.level, digits=6),
        METHOD: [TextTable([], method, "ll")],
    }
    # What was asked for comes last, and is what the reader came for.
    name, last = list(fit.estimates.items())[-1]
    median, lower, upper = last.texts()
    lead = f"Posterior medians, with {percent(fit.level)} credible intervals that have equal tails."
    if len(fit.source.request.texts) == 1 and name in fit.source.request.texts:
        lead += f" For {shortened(name, 128)}: {median}, from {lower} to {upper}."
    sections = [Section(title, parts) for title, parts in blocks.items() if parts]
    return Page(f"{fit.title or fit.model}: estimates", lead, sections)
