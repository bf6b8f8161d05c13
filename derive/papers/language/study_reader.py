"""Read a printed simulation table."""

import re
from collections.abc import Mapping
from itertools import product

from derive.papers.language.entries import (
    LIST,
    NUMBER,
    TEXT,
    WHOLE,
    checked,
    chosen,
    items,
    printed_number,
    within,
)
from derive.papers.language.records import Row, Setting, Study
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact
from derive.runtime.results.result import METHODS

_KEYS = {
    "ref": TEXT,
    "question": TEXT,
    "replications": WHOLE,
    "censoring": NUMBER,
    "true": LIST,
    "methods": LIST,
    "hypotheses": LIST,
    "rows": TEXT,
}
_CELL = re.compile(r"([^\s()]+)(?:\s*\(([^()]*)\))?|[()]")


def read_study(place: str, entry: object, settings: Mapping[str, Setting]) -> Study:
    with within(place):
        table = checked(entry, _KEYS, "ref", "replications", "true", "methods", "hypotheses", "rows")
        names = items(table, "true", str, "names of parameters, in quotes")
        methods = items(table, "methods", str, "names of methods, in quotes")
        hypotheses = items(table, "hypotheses", int, "the numbers of hypotheses")
        if set(methods) - set(METHODS):
            raise DeriveError(f"methods must be from: {', '.join(METHODS)}.")
        if table["replications"] < 2 or min(hypotheses) < 1:
            raise DeriveError("replications must be at least 2, and hypotheses are numbered from 1.")
        columns = tuple(product(methods, hypotheses))
        rows = []
        for at, line in enumerate(filter(str.strip, table["rows"].splitlines())):
            with within(f"row {at + 1}"):
                rows.append(_row(line, names, len(columns)))
        if not rows:
            raise DeriveError("rows is empty. Give a line for each row of the table.")
        setting = chosen(table.get("question"), settings, "question")
        if setting.has_own_prior or len(setting.families) > 1:
            raise DeriveError(
                "a table can be rerun only for a test of one model, under that model's own prior."
            )
        return Study(
            place,
            table["ref"],
            setting,
            table["replications"],
            exact(table["censoring"], "censoring") if "censoring" in table else None,
            columns,
            tuple(rows),
        )


def _row(line: str, names: tuple[str, ...], columns: int) -> Row:
    parts = line.split("|")
    if len(parts) != len(names) + 2:
        raise DeriveError(f"write it as {' | '.join(names)} | sizes | cells.")
    *true, sizes = (
        tuple(exact(word.strip(), "a setting") for word in part.split(",")) for part in parts[:-1]
    )
    if any(size.denominator != 1 for size in sizes):
        raise DeriveError("the sizes must be whole numbers.")
    cells = tuple(
        (printed_number(cell[1] or cell[0]), printed_number(cell[2]) if cell[2] else None)
        for cell in _CELL.finditer(parts[-1])
    )
    if len(cells) != columns:
        raise DeriveError(f"it has {len(cells)} cells, and the methods and hypotheses make {columns}.")
    return Row(dict(zip(names, true, strict=True)), tuple(map(int, sizes)), cells)
