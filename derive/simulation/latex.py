"""A simulation's table as a LaTeX document."""

import unicodedata
from typing import TYPE_CHECKING

from derive.runtime.base.text import printable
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
_MOST_ROWS_ON_A_PAGE = 26


def as_latex(study: "Simulation") -> str:
    """The table in it can be pasted into a paper that loads booktabs, and longtable if it is long."""
    table = lay_out(study)
    rows = [table.header, *(row for block in table.blocks for row in block)]
    wide = sum(max(map(len, column)) + 2 for column in zip(*rows, strict=True)) > _WIDEST_UPRIGHT
    caption = rf"\caption{{{'. '.join(map(_escaped, (table.title, *table.legend)))}.}}"
    columns, head = f"{{{'l' * len(table.header)}}}", [r"\toprule", _row(table.header), r"\midrule"]
    body = "\n\\addlinespace\n".join("\n".join(map(_row, block)) for block in table.blocks)
    if len(rows) <= _MOST_ROWS_ON_A_PAGE:
        lines = [r"\begin{table}[!ht]", r"\centering", caption, rf"\smallskip\begin{{tabular}}{columns}"]
        lines += [*head, body, r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    else:
        lines = ["% Run LaTeX twice to line up the columns.", r"\setlength{\LTcapwidth}{\textwidth}"]
        lines += [rf"\begin{{longtable}}{columns}", rf"{caption} \\", *head, r"\endfirsthead"]
        lines += [*head, r"\endhead", r"\bottomrule", r"\endfoot", body, r"\end{longtable}"]
    document = [
        r"\documentclass{article}",
        rf"\usepackage[margin=15mm{',landscape' * wide}]{{geometry}}",
        r"\usepackage{booktabs,longtable}",
        r"\begin{document}",
        *lines,
        *(rf"\noindent {_escaped(note)}\par" for note in table.notes),
        r"\end{document}",
    ]
    return "\n".join(document) + "\n"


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
