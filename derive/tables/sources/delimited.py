"""From text to rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, islice

from derive.runtime.base.errors import DeriveError
from derive.tables.base.cells import is_number, is_reading, is_text
from derive.tables.base.layout import COLUMN_FLAGS, Layout
from derive.tables.base.records import SAMPLE, Grid, Row
from derive.tables.base.vocabulary import VALUE_NAMES
from derive.tables.base.wording import folded, quoted
from derive.tables.sources.comments import without_comments
from derive.tables.sources.spaced import split_spaced, words

# In order of preference: the earlier ones are the less likely to occur inside a cell.
_DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,; \t]*(?=\n)', re.IGNORECASE)


def text_grid(text: str, layout: Layout, notes: list[str]) -> Grid:
    if re.match(r'\s*(\{\s*"|\[\s*[\[{]|<\?xml|<!doctype|<html)', text, re.IGNORECASE):
        raise DeriveError("This is JSON, XML or HTML, not a table. Save the table as CSV or xlsx.")
    delimiter = None if layout.delimiter is None else _named(layout.delimiter)
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], delimiter or _named(hint[1])
    if layout.skip:
        # Emptied rather than removed, so that rows keep their numbers.
        *above, rest = text.split("\n", min(layout.skip, len(text)))
        text = "\n" * len(above) + rest if len(above) == layout.skip else ""
    text = without_comments(text, notes)
    lines = io.StringIO(text)
    sample = list(islice(filter(str.strip, lines), SAMPLE))
    lines.seek(0)
    delimiter = delimiter or _detect(sample, layout)
    if delimiter == " ":
        return Grid(enumerate(split_spaced(lines, sample), 1), delimiter)
    if delimiter == "\t" and "\t\t" in text and _tabs_align(sample) and _tabs_align(text.split("\n")):
        notes.append(
            "Took each run of tabs as one, since the rows then all have as many cells as the header."
        )
        lines = io.StringIO(re.sub(r"(?m)^\t+|(?<=\t)\t+", "", text))
    return Grid(_records(lines, delimiter), delimiter)


def _tabs_align(lines: list[str]) -> bool:
    """Whether tabs were typed to line up the columns: full rows then put their cells in different places."""
    split = (line.rstrip("\n").split("\t") for line in lines if line.strip())
    rows = list(dropwhile(lambda cells: sum(map(bool, cells)) < 2, split))
    places = {tuple(k for k, cell in enumerate(cells) if cell.strip()) for cells in rows}
    is_ragged = len(set(map(len, rows))) > 1 and not any(map(is_number, rows[0]))
    return is_ragged and len(places) > 1 and len(set(map(len, places))) == 1


def _named(name: str) -> str:
    delimiter = "\t" if name == r"\t" else _DELIMITERS.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n.+-' or delimiter.isalnum():
        raise DeriveError(f"--delimiter takes {', '.join(_DELIMITERS)} or one symbol, not {quoted(name)}.")
    return delimiter


def _records(lines: io.StringIO, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, delimiter):
                raise DeriveError(f'Row {number} opens a quotation mark (") that it does not close.')
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise DeriveError(
            f'Row {number} has a cell that is too long. Look for a quotation mark (") that is not closed.'
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    later_lines = [line for cell in cells for line in cell.split("\n")[1:]]
    return any(is_number(part) for line in later_lines for part in line.split(delimiter))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return words(line)
    # Cut short, since the csv module refuses very long cells.
    return next(csv.reader([line[:100_000].rstrip("\n")], delimiter=delimiter, skipinitialspace=True))


def _score(sample: list[str], delimiter: str) -> float:
    """How many lines the delimiter splits into equally many cells, with a number among them."""
    widths: Counter[int] = Counter()
    padded = 0
    for line in sample:
        cells = [cell.strip() for cell in _split(line, delimiter)]
        if len(cells) > 1 and any(map(is_reading, cells)) and not cells[0].endswith((",", ";")):
            if sum(map(bool, cells)) > 1:
                widths[len(cells)] += 1
            else:
                padded += 1
    return max(widths.values(), default=0) + padded / 3


def _detect(sample: list[str], layout: Layout) -> str:
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS.values()}
    best = max(scores.values())
    if not best:
        return next((mark for mark in "\t;," if sample and all(mark in line for line in sample)), "\t")
    delimiter = next(mark for mark, score in scores.items() if 2 * score > best)
    return " " if delimiter == "," and _commas_are_in_numbers(sample, layout) else delimiter


def _commas_are_in_numbers(sample: list[str], layout: Layout) -> bool:
    """`1,5` may be one cell or two. Only the header or a flag can say."""
    data = [line for line in sample if re.search(r"\d,\d", line)]
    top = sample.index(data[0]) if data else 0
    with_commas = [word for line in sample[top:] for word in words(line) if "," in word]
    if not data or not all(map(is_reading, with_commas)):
        return False
    above = [line.strip() for line in sample[:top] if any(map(is_text, words(line)))]
    if any(re.search(r",\S", line) for line in above[-2:]):
        return False
    if layout.decimal == "comma":
        return True
    flags = set(layout.given(*COLUMN_FLAGS)) - {"--value"}
    several_columns = layout.wide or flags or str(layout.value) in ("2", "3")
    if several_columns and len(words(data[0])) == 1:
        return False
    if above and _heads(above[-1], data, layout):
        return True
    raise DeriveError(
        f"In {quoted(data[0].strip())}, a comma may part two cells or be inside a number. Give --delimiter "
        "comma if it parts cells, --decimal comma if it is a decimal mark, or --delimiter space --decimal "
        "point if it marks thousands."
    )


def _heads(line: str, data: list[str], layout: Layout) -> bool:
    """Whether the line is a header for data split at spaces, rather than a title."""
    if "," in line or len(words(line)) != len(words(data[0])):
        return False
    if len(words(line)) > 1 or folded(line) in VALUE_NAMES | {folded(str(layout.value))}:
        return True
    # With few different entries on one side, the comma may set off a group or a status.
    sides = zip(*(row.strip().split(",", 1) for row in data), strict=True)
    return all(2 * len(set(side)) > len(side) + 1 or len(set(side)) > 9 for side in sides)
