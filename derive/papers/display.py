"""A verification as text for a terminal, and as the Markdown page of errata."""

import textwrap
from collections.abc import Iterator

from derive.papers.language.verdicts import Finding, PaperFindings, Verdict, Verification
from derive.runtime.base.text import printable

_NARROWEST = 60
_WHAT_WIDTH = 58


def as_text(verification: Verification, width: int = 120) -> str:
    """A table per paper. Simulation cells that agree are counted, not listed."""
    return "\n\n".join("\n".join(_table(paper, max(width, _NARROWEST))) for paper in verification.papers)


def _cited(paper: PaperFindings) -> str:
    return paper.title + (f" ({paper.year})" if paper.year else "")


def _table(paper: PaperFindings, width: int) -> Iterator[str]:
    yield from textwrap.wrap(printable(f"{paper.name}: {_cited(paper)}"), width)
    shown = [f for f in paper.findings if f.z is None or f.verdict is not Verdict.CONFIRMED]
    rows = [("ref", "claim", "verdict", "how")]
    rows += [(printable(f.ref), printable(f.what), f.verdict.value, _how(f)) for f in shown]
    refs = max(len(row[0]) for row in rows)
    room = max(width - refs - 52, 24)
    whats = min(max(len(row[1]) for row in rows), _WHAT_WIDTH, room)
    for finding, (ref, what, verdict, how) in zip([None, *shown], rows, strict=True) if shown else ():
        first, *more = textwrap.wrap(what, whats) or [""]
        yield f"  {ref:{refs}}  {first:{whats}}  {verdict:14}  {how}".rstrip()
        yield from (f"  {'':{refs}}  {line}" for line in more)
        for label, text in _details(finding) if finding else ():
            start = f"  {'':{refs}}    {label:9}"
            yield from textwrap.wrap(
                printable(text),
                width,
                initial_indent=start,
                subsequent_indent=" " * len(start),
                break_on_hyphens=False,
            )
    yield from (f"  {printable(line)}" for line in _simulations(paper))
    yield f"  {paper.summary}"


def _how(finding: Finding) -> str:
    if finding.verdict is Verdict.NOT_REPRODUCED:
        return f"printed {finding.printed}, derived {finding.derived}"
    if finding.verdict is not Verdict.CONFIRMED:
        return ""
    digits = finding.digits
    return finding.how + ("" if digits is None else f", {digits} digit{'s' * (digits != 1)}")


def _details(finding: Finding) -> list[tuple[str, str]]:
    has_news = finding.verdict is not Verdict.CONFIRMED or finding.has_one_route
    details = [("note", finding.note)] if has_news else []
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
        "What `derive verify` does not confirm, as written by `derive verify --format markdown`.",
        "The claims were transcribed by a language model from text copies of the papers, so look at the page",
        "before citing an erratum. [Claims files](claims.md) explains the verdicts and the notation.",
        "",
        f"| paper | claims | {' | '.join(Verdict)} |",
        "|---" * (len(Verdict) + 2) + "|",
    ]
    for paper in verification.papers:
        counts = " | ".join(map(str, paper.counts.values()))
        lines.append(f"| {_escaped(paper.name)} | {len(paper.findings)} | {counts} |")
    for paper in verification.papers:
        lines += ["", f"## {_escaped(_cited(paper))}", *_section(paper)]
    return "\n".join(lines) + "\n"


def _section(paper: PaperFindings) -> Iterator[str]:
    def having(verdict: Verdict) -> list[Finding]:
        return [finding for finding in paper.findings if finding.verdict is verdict]

    if len(having(Verdict.CONFIRMED)) == len(paper.findings):
        yield from ("", "Every claim is confirmed.")
    if single := [_escaped(f.ref) for f in having(Verdict.CONFIRMED) if f.has_one_route]:
        yield from ("", f"Confirmed by the derivation alone, with no second route: {', '.join(single)}.")
    for finding in having(Verdict.ERRATUM):
        yield from ("", f"### {_escaped(finding.ref)}: {_escaped(finding.what)}", "")
        yield from (f"    {label:9}{printable(text)}" for label, text in _details(finding) if label != "note")
        yield from ("", _escaped(finding.note))
    if numbers := having(Verdict.NOT_REPRODUCED):
        yield from (
            "",
            "### Numbers not reproduced",
            "",
            "| ref | number | printed | derived | note |",
            "|---" * 5 + "|",
        )
        yield from (_row(f.ref, f.what, f.printed, f.derived, f.note) for f in numbers)
    if damaged := having(Verdict.ILLEGIBLE):
        yield from ("", "### Illegible in our copy", "", "| ref | claim | damage |", "|---" * 3 + "|")
        yield from (_row(f.ref, f.what, f.note) for f in damaged)


def _row(*cells: str) -> str:
    return f"| {' | '.join(map(_escaped, cells))} |"


def _escaped(text: str) -> str:
    return "".join(f"\\{c}" if c in "\\`*_[]<>|&$" else c for c in printable(text))
