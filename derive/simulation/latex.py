"""A simulation's table as a LaTeX document."""

from derive.escaping import latex_text
from derive.simulation.layout import Sheet

_WIDEST_UPRIGHT = 105
_MOST_ROWS_ON_A_PAGE = 26


def as_latex(table: Sheet) -> str:
    """The table in it can be pasted into a paper that loads booktabs, and longtable if it is long."""
    rows = [table.header, *(row for block in table.blocks for row in block)]
    wide = sum(max(map(len, column)) + 2 for column in zip(*rows, strict=True)) > _WIDEST_UPRIGHT
    caption = rf"\caption{{{'. '.join(map(latex_text, (table.title, *table.legend)))}.}}"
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
        *(rf"\noindent {latex_text(note)}\par" for note in table.notes),
        r"\end{document}",
    ]
    return "\n".join(document) + "\n"


def _row(cells: list[str]) -> str:
    return " & ".join(map(latex_text, cells)) + r" \\"
