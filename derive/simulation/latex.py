"""A simulation's table as a LaTeX document."""

import unicodedata
from typing import TYPE_CHECKING

from derive.runtime.text import printable
from derive.simulation.layout import lay_out

if TYPE_CHECKING:
    from derive.simulation.result import Simulation

_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # In braces, so that they cannot join a ligature or be read as an option of the line break before them.
    **{character: f"{{{character}}}" for character in "[]*-`'"},
    **{character: f"${character}$" for character in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': r"\texttt{\char34}",
    "±": r"$\pm$",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
for _name in _GREEK.split():
    _case = "SMALL" if _name.islower() else "CAPITAL"
    _SPECIAL[unicodedata.lookup(f"GREEK {_case} LETTER {_name.upper().replace('MBD', 'MD')}")] = (
        f"$\\{_name}$"
    )
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u0327": "c"}
_WIDEST_UPRIGHT = 105


def as_latex(study: "Simulation") -> str:
    """The longtable in it can be pasted into a paper that loads booktabs and longtable."""
    table = lay_out(study)
    rows = [table.header, *(row for block in table.blocks for row in block)]
    width = sum(max(map(len, column)) + 2 for column in zip(*rows, strict=True))
    lines = [
        r"\documentclass{article}",
        rf"\usepackage[margin=15mm{',landscape' * (width > _WIDEST_UPRIGHT)}]{{geometry}}",
        r"\usepackage{booktabs,longtable}",
        r"\setlength{\LTcapwidth}{\textwidth}",
        r"\begin{document}",
        rf"\begin{{longtable}}{{{'l' * len(table.header)}}}",
        rf"\caption{{{'. '.join(map(_escaped, (table.title, *table.legend)))}.}} \\",
        *(line for end in (r"\endfirsthead", r"\endhead") for line in _head(table.header, end)),
        r"\bottomrule",
        r"\endfoot",
        "\n\\addlinespace\n".join("\n".join(map(_row, block)) for block in table.blocks),
        r"\end{longtable}",
        *(rf"\noindent {_escaped(note)}\par" for note in table.notes),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _head(header: list[str], end: str) -> list[str]:
    return [r"\toprule", _row(header), r"\midrule", end]


def _row(cells: list[str]) -> str:
    return " & ".join(map(_escaped, cells)) + r" \\"


def _escaped(text: str) -> str:
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # pdfLaTeX stops at a character that its fonts lack.
    return f"{{[U+{ord(character):04X}]}}"
