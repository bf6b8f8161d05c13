"""A verification as text for a terminal, and as the Markdown page of errata."""

from collections.abc import Iterator

from derive.escaping import markdown_text
from derive.papers.language.verdicts import Finding, PaperFindings, Verdict, Verification
from derive.runtime.base import views
from derive.runtime.base.text import joined, printable

_PROVED = (
    "These were enclosed in ball arithmetic, and no others. [Proofs](proofs.md) says what that rests on."
)


def as_text(verification: Verification) -> str:
    return "\n\n".join(views.as_text(_page(paper)) for paper in verification.papers)


def _cited(paper: PaperFindings) -> str:
    return paper.title + (f" ({paper.year})" if paper.year else "")


def _page(paper: PaperFindings) -> views.Page:
    """Simulation cells that agree are counted, not listed."""
    shown = [f for f in paper.findings if f.z is None or f.verdict is not Verdict.CONFIRMED]
    rows = [(f.ref, f.what, f.verdict.value, _how(f)) for f in shown]
    table = [views.TextTable(("ref", "claim", "verdict", "how"), rows, "llll")] * bool(rows)
    sections = [views.Section("Verdicts", [*table, *_simulations(paper)])]
    sections += [
        views.Section(printable(f"{f.ref}: {f.what}"), [views.TextTable((), details, "ll")])
        for f in shown
        if (details := _details(f))
    ]
    ranges = [(f.ref, f.tried) for f in shown if f.tried and f.how != "symbolic identity"]
    sections += [
        views.Section(
            "Where the formulas that are not identities were tried", [views.TextTable((), ranges, "ll")]
        )
    ] * bool(ranges)
    return views.Page(f"{paper.name}: {_cited(paper)}", paper.summary, sections)


def _how(finding: Finding) -> str:
    if finding.verdict is Verdict.NOT_REPRODUCED:
        return f"printed {finding.printed}, derived {finding.derived}" + ", proved wrong" * (
            finding.proved == "wrong"
        )
    if finding.verdict is not Verdict.CONFIRMED:
        return f"follows {finding.follows}" if finding.follows else "harmless" * finding.harmless
    digits = finding.digits if finding.how != "symbolic identity" else None
    remarks = [f"{digits} digit{'s' * (digits != 1)}"] * (digits is not None)
    remarks += ["as mended"] * bool(finding.mended) + ["up to a constant"] * bool(finding.up_to)
    return ", ".join([finding.how, *remarks, *[f"proved {finding.proved}"] * bool(finding.proved)])


def _details(finding: Finding) -> list[tuple[str, str]]:
    details = [
        ("mended", finding.mended),
        ("up to", finding.up_to),
        ("note", finding.note * (finding.z is None)),
    ]
    if finding.verdict is Verdict.ERRATUM:
        details[:0] = [("printed", finding.printed), ("derived", finding.derived), ("off by", finding.factor)]
    return [(label, text) for label, text in details if text]


def _simulations(paper: PaperFindings) -> Iterator[str]:
    cells = [finding for finding in paper.findings if finding.z is not None]
    for ref in dict.fromkeys(cell.ref for cell in cells):
        own = [cell for cell in cells if cell.ref == ref]
        agree = sum(cell.verdict is Verdict.CONFIRMED for cell in own)
        largest = max(abs(cell.z or 0) for cell in own)
        yield f"{ref}: {agree} of {len(own)} simulated cells agree; the largest |z| is {largest:.2f}"


def as_markdown(verification: Verification) -> str:
    lines = [
        "# Errata",
        "",
        "What `derive verify` does not confirm, as written by `derive verify --prove --format markdown`.",
        "The claims were transcribed by a language model from text copies of the papers, so look at the page",
        "before citing an erratum. [Claims files](claims.md) explains the verdicts and the notation.",
        "",
        "| paper | claims | confirmed | as mended | errata | from slips | not reproduced | illegible |",
        "|---" * 8 + "|",
    ]
    for paper in verification.papers:
        confirmed, errata, *others = paper.counts.values()
        counts = (len(paper.findings), confirmed, paper.mended, errata, paper.slips, *others)
        lines.append(_row(paper.name, *map(str, counts)))
    for paper in verification.papers:
        lines += ["", f"## {markdown_text(_cited(paper))}", *_section(paper)]
    if proved := [finding for finding in verification if finding.proved]:
        lines += ["", "## Numbers that are proved", "", _PROVED, ""]
        lines += ["| paper | ref | number | printed | proved | the true value is between |", "|---" * 6 + "|"]
        lines += [
            _row(f.paper, f.ref, f.what, f.printed, f.proved, " and ".join(f.enclosure or ())) for f in proved
        ]
    return "\n".join(lines) + "\n"


def _section(paper: PaperFindings) -> Iterator[str]:
    def having(verdict: Verdict) -> list[Finding]:
        return [finding for finding in paper.findings if finding.verdict is verdict]

    if len(having(Verdict.CONFIRMED)) == len(paper.findings):
        yield from ("", "Every claim is confirmed.")
    if single := [markdown_text(f.ref) for f in having(Verdict.CONFIRMED) if f.has_one_route]:
        yield from ("", f"Confirmed by the derivation alone, with no second route: {', '.join(single)}.")
    if carried := dict.fromkeys(markdown_text(f.ref) for f in having(Verdict.CONFIRMED) if f.up_to):
        yield from ("", f"Confirmed only up to the paper's own constant: {', '.join(carried)}.")
    for slip in (finding for finding in having(Verdict.ERRATUM) if not finding.follows):
        repeats = [finding for finding in having(Verdict.ERRATUM) if finding.follows == slip.ref]
        yield from (
            "",
            f"### {markdown_text(slip.ref)}: {markdown_text(slip.what)}{' (harmless)' * slip.harmless}",
        )
        yield from _erratum(slip)
        if repeats:
            yield from (
                "",
                f"The same slip is carried into {markdown_text(joined([f.ref for f in repeats]))}.",
            )
        for finding in repeats:
            yield from (
                "",
                f"#### {markdown_text(finding.ref)}: {markdown_text(finding.what)}",
                *_erratum(finding),
            )
    if numbers := having(Verdict.NOT_REPRODUCED):
        yield from (
            "",
            "### Numbers not reproduced",
            "",
            "| ref | number | printed | derived | note |",
            "|---" * 5 + "|",
        )
        yield from (_row(f.ref, f.what, f.printed, f.derived, f.note) for f in numbers)
    if mended := [finding for finding in having(Verdict.CONFIRMED) if finding.mended]:
        yield from (
            "",
            "### Confirmed only as mended",
            "",
            "| ref | claim | what was changed |",
            "|---" * 3 + "|",
        )
        yield from (_row(f.ref, f.what, f.mended) for f in mended)
    if damaged := having(Verdict.ILLEGIBLE):
        yield from ("", "### Illegible in our copy", "", "| ref | claim | damage |", "|---" * 3 + "|")
        yield from (_row(f.ref, f.what, f.note) for f in damaged)


def _erratum(finding: Finding) -> Iterator[str]:
    yield ""
    formulas = [(label, text) for label, text in _details(finding) if label not in ("mended", "note")]
    yield from (f"    {label:9}{printable(text)}" for label, text in formulas)
    yield from ("", markdown_text(f"{finding.note} {finding.mended}".strip()))


def _row(*cells: str) -> str:
    return f"| {' | '.join(map(markdown_text, cells))} |"
