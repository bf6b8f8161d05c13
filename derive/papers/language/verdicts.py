"""What checking a paper gives: one finding per claim. Nothing here needs SymPy."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

ONE_ROUTE = (
    "Only one route was used: direct integration did not settle, so this rests on the derivation alone."
)


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    ERRATUM = "erratum"
    NOT_REPRODUCED = "not reproduced"
    ILLEGIBLE = "illegible"


class RoutesDisagreeError(RuntimeError):
    """The symbolic derivation and direct integration gave different values: a bug in derive."""


@dataclass(frozen=True)
class Finding:
    """The verdict on one claim. Text that does not apply is empty; LaTeX has no dollar signs around it."""

    paper: str
    ref: str
    what: str
    verdict: Verdict
    # "symbolic identity", "numerically", "exactly" or "simulation"; empty for an illegible claim.
    how: str = ""
    # How many significant digits of the printed and the derived value agree.
    digits: int | None = None
    printed: str = ""
    printed_latex: str = ""
    derived: str = ""
    derived_latex: str = ""
    # Printed over derived, where that is simple.
    factor: str = ""
    factor_latex: str = ""
    note: str = ""
    # For a simulation cell: printed minus ours, in standard errors of that difference.
    z: float | None = None

    @property
    def has_one_route(self) -> bool:
        return ONE_ROUTE in self.note

    def to_dict(self) -> dict[str, Any]:
        return {key: None if value == "" else value for key, value in asdict(self).items()} | {
            "verdict": self.verdict.value
        }


@dataclass(frozen=True)
class PaperFindings:
    name: str
    title: str
    year: int | None
    model: str
    findings: tuple[Finding, ...]

    @property
    def counts(self) -> dict[Verdict, int]:
        found = Counter(finding.verdict for finding in self.findings)
        return {verdict: found[verdict] for verdict in Verdict}

    @property
    def rms_z(self) -> float | None:
        """Over the simulation cells; near 1 where the two studies differ by chance alone."""
        squares = [finding.z**2 for finding in self.findings if finding.z is not None]
        return float((sum(squares) / len(squares)) ** 0.5) if squares else None

    @property
    def summary(self) -> str:
        total = len(self.findings)
        counts = ", ".join(
            f"{count} {'errata' if verdict is Verdict.ERRATUM and count > 1 else verdict.value}"
            for verdict, count in self.counts.items()
            if count
        )
        spread = "" if self.rms_z is None else f"; root-mean-square z {self.rms_z:.2f}"
        single = sum(finding.has_one_route for finding in self.findings)
        routes = f"; {single} by one route only" if single else ""
        return f"{total:,} claim{'s' * (total != 1)}: {counts}{routes}{spread}"


@dataclass(frozen=True)
class Verification:
    """What `derive.verify` returns. Iterating gives every finding."""

    papers: tuple[PaperFindings, ...]

    def __iter__(self) -> Iterator[Finding]:
        return (finding for paper in self.papers for finding in paper.findings)

    def __len__(self) -> int:
        return sum(len(paper.findings) for paper in self.papers)

    @property
    def all_confirmed(self) -> bool:
        return all(finding.verdict is Verdict.CONFIRMED for finding in self)

    def to_list(self) -> list[dict[str, Any]]:
        return [finding.to_dict() for finding in self]
