"""What checking a paper gives: one finding per claim. Nothing here needs SymPy."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from derive.runtime.base.text import counted

# How a note begins that says so.
ONE_ROUTE = "Only one route was used"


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
    # For a confirmed formula: the part of its domain in which it was tried.
    tried: str = ""
    # For an erratum: the smallest point found at which it fails.
    counterexample: Mapping[str, Any] | None = None
    # What was changed in the text, or how it was read, before it was checked.
    mended: str = ""
    # The paper's own constant, where the verdict holds only up to it.
    up_to: str = ""
    # For an erratum: the ref of the one that it repeats; and whether it cancels in every Bayes factor.
    follows: str = ""
    harmless: bool = False
    # With a proof: "right" or "wrong", and the ends of an interval that must hold the true value.
    proved: str = ""
    enclosure: tuple[str, ...] | None = None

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
    def slips(self) -> int:
        """The errata that do not repeat an earlier one."""
        return sum(f.verdict is Verdict.ERRATUM and not f.follows for f in self.findings)

    @property
    def mended(self) -> int:
        """The claims that are confirmed only as mended."""
        return sum(f.verdict is Verdict.CONFIRMED and bool(f.mended) for f in self.findings)

    @property
    def summary(self) -> str:
        total, errata = len(self.findings), self.counts[Verdict.ERRATUM]
        up_to = sum(f.verdict is Verdict.CONFIRMED and bool(f.up_to) for f in self.findings)
        remarks = {
            Verdict.CONFIRMED: [f"{self.mended} as mended"] * bool(self.mended)
            + [f"{up_to} up to a declared constant"] * bool(up_to),
            Verdict.ERRATUM: [f"from {counted(self.slips, 'slip')}"] * (self.slips < errata),
        }
        counts = ", ".join(
            f"{count} {'errata' if verdict is Verdict.ERRATUM and count > 1 else verdict.value}"
            + (f" ({', '.join(remarks[verdict])})" if remarks.get(verdict) else "")
            for verdict, count in self.counts.items()
            if count
        )
        spread = "" if self.rms_z is None else f"; root-mean-square z {self.rms_z:.2f}"
        single = sum(finding.has_one_route for finding in self.findings)
        routes = f"; {single} by one route only" if single else ""
        proofs = Counter(finding.proved for finding in self.findings if finding.proved)
        routes += "".join(f"; {proofs[word]} proved {word}" for word in ("right", "wrong") if proofs[word])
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
