"""From the text of a claims file to its records."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import cast

import numpy as np

from derive import tables
from derive.models.files import parse_toml, read_text
from derive.papers.language import quantities, syntax
from derive.papers.language.entries import (
    COUNTS,
    FLAG,
    FORMULA,
    LIST,
    NAME_OR_POSITION,
    NUMBER,
    TABLE,
    TEXT,
    TEXTS,
    WHOLE,
    Kind,
    Table,
    checked,
    chosen,
    items,
    printed_number,
    within,
)
from derive.papers.language.question_reader import (
    MOST_GROUPS,
    conditions,
    fewest_groups,
    formula,
    group_counts,
    read_family,
    read_setting,
)
from derive.papers.language.records import Claim, ClaimsFile, Example, Setting
from derive.papers.language.study_reader import read_study
from derive.papers.language.syntax import Definitions
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact
from derive.runtime.base.types import Array, Integers
from derive.runtime.bayes.entry import chosen_groups
from derive.runtime.bayes.options import Options
from derive.runtime.hypotheses.question import Question

FORMAT = 1
MOST_UNITS = 500
_FILE = {
    "format": WHOLE,
    "title": TEXT,
    "year": WHOLE,
    "model": TEXT,
    "questions": TABLE,
    "define": TABLE,
    "examples": TABLE,
    "claim": ((list,), "a series of tables, each headed [[claim]]"),
    "simulation": ((list,), "a series of tables, each headed [[simulation]]"),
}
_LAYOUT: dict[str, Kind] = {
    **dict.fromkeys(("value", "group", "count", "event", "censored", "sheet"), NAME_OR_POSITION),
    **dict.fromkeys(("uncensored", "wide", "header"), FLAG),
    **dict.fromkeys(("delimiter", "decimal", "encoding"), TEXT),
    "skip": WHOLE,
}
_EXAMPLE = {"file": TEXT, "values": LIST, "groups": LIST, "failures": LIST, "fraction": NUMBER, **_LAYOUT}
_CLAIM = {
    **dict.fromkeys(("ref", "what", "note", "question", "example", "illegible", "mended", "follows"), TEXT),
    **dict.fromkeys(("when", "readings"), TEXTS),
    "quantity": FORMULA,
    "printed": FORMULA,
    "value": ((str,), 'a number in quotes, such as "0.8610", so that its last zeros count'),
    "define": TABLE,
    "training": FLAG,
    "proportional": FLAG,
    "free": LIST,
    "groups": COUNTS,
}


def read_claims(path: Path) -> ClaimsFile:
    text = parse_toml(read_text(path), str(path))
    with within(str(path)):
        if "density" in text:
            raise DeriveError('this is a model file. A claims file names it, as model = "FILE".')
        if type(text.get("format")) is int and text["format"] != FORMAT:
            raise DeriveError(
                f"it is in format {text['format']!r}, and this version of derive reads {FORMAT}."
            )
        table = checked(text, _FILE, "model")
        with within("model"):
            family = read_family(table["model"], path.parent)
        settings, examples, definitions = {}, {}, _definitions(table)
        for name, entry in table.get("questions", {}).items():
            with within(f"question {name!r}"):
                settings[name] = read_setting(entry, family, path.parent, definitions)
        for name, entry in table.get("examples", {}).items():
            with within(f"example {name!r}"):
                examples[name] = _example(entry, path.parent)
        unasked = Setting((family,), Question("compare"), {})
        claims = tuple(
            _claim(_place("claim", at, entry), entry, settings, unasked, examples, definitions)
            for at, entry in enumerate(table.get("claim", []))
        )
        for at, claim in enumerate(claims):
            if claim.follows and claim.follows not in [earlier.ref for earlier in claims[:at]]:
                raise DeriveError(f"{claim.place}: follows must be the ref of an earlier claim.")
        studies = tuple(
            read_study(_place("simulation", at, entry), entry, settings)
            for at, entry in enumerate(table.get("simulation", []))
        )
        if not claims and not studies:
            raise DeriveError("it has no claims. Add a table headed [[claim]].")
    title = table.get("title", path.stem)
    return ClaimsFile(path.stem, title, table.get("year"), family.model, claims, studies)


def _place(kind: str, at: int, entry: object) -> str:
    ref = entry.get("ref") if isinstance(entry, dict) else None
    return f"{kind} {at + 1}" + (f" (ref {ref})" if ref else "")


def _example(entry: object, folder: Path) -> Example:
    table = checked(entry, _EXAMPLE)
    if ("file" in table) == ("values" in table):
        raise DeriveError(
            'give the data either as file = "data.csv" or as values = [[1.2, 3.4], [5.6, 7.8]].'
        )
    if "file" in table:
        data: object = _file_groups(table, folder)
    elif unused := [key for key in table if key in _LAYOUT]:
        raise DeriveError(f"{unused[0]} says how to read a file, and this example has none. Remove it.")
    else:
        data = table["values"] if all(isinstance(v, list) for v in table["values"]) else [table["values"]]
    groups, _ = chosen_groups(data, cast(Options, table))
    if len(groups) > MOST_GROUPS or sum(group.size for group in groups) > MOST_UNITS:
        raise DeriveError(f"an example may have at most {MOST_GROUPS} groups and {MOST_UNITS} observations.")
    if not all(group.is_right_censored_at_most for group in groups):
        raise DeriveError("an example may hold exact and right-censored values only, with no late entry.")
    if any(group.failures.ndim != 1 or not group.n_failures for group in groups):
        raise DeriveError("each group must be a plain list with at least one uncensored number.")
    fraction = exact(table["fraction"], "fraction") if "fraction" in table else None
    if fraction is not None and not 0 < fraction < 1:
        raise DeriveError("fraction must be between 0 and 1.")
    return Example(
        tuple(_units(group.failures, group.failure_counts) for group in groups),
        tuple(_units(group.censored, group.censored_counts) for group in groups),
        fraction,
    )


def _file_groups(table: Table, folder: Path) -> object:
    layout = tables.Layout(**{key: value for key, value in table.items() if key in _LAYOUT})
    try:
        return tables.read(folder / table["file"], layout, table.get("groups")).groups
    except DeriveError as error:
        keys = ' In an example each flag is a key: --count none is count = "none", and --wide is wide = true.'
        raise DeriveError(f"{error}{keys * (' --' in str(error))}") from None


def _units(values: Array, counts: Integers | None) -> tuple[Fraction, ...]:
    return tuple(Fraction(str(value)) for value in np.repeat(values, 1 if counts is None else counts))


def _definitions(table: Table) -> Definitions:
    found = {}
    for head, text in table.get("define", {}).items():
        with within(f"definition of {head}"):
            if type(text) not in (str, int):
                raise DeriveError("it must be a formula in quotes.")
            name, arguments = syntax.reference(syntax.parse(head))
            names = [syntax.as_text(argument) for argument in arguments]
            if not all(word.isidentifier() for word in (name, *names)):
                raise DeriveError('its left side must be like xbar, "s[i]" or "S1(b)".')
            found[name, len(names)] = (tuple(names), syntax.parse(str(text)))
    return found


def _claim(
    place: str,
    entry: object,
    settings: Mapping[str, Setting],
    unasked: Setting,
    examples: Mapping[str, Example],
    definitions: Definitions,
) -> Claim:
    with within(place):
        table = checked(entry, _CLAIM, "ref")
        if sum(key in table for key in ("printed", "value", "illegible")) != 1:
            raise DeriveError(
                "give exactly one of printed (a formula), value (a number) and illegible (what is damaged)."
            )
        what = table.get("what", str(table.get("quantity", "")))
        if "illegible" in table:
            return Claim(place, table["ref"], what, table["illegible"], unasked, {})
        if "quantity" not in table:
            raise DeriveError('quantity is missing. Say what is printed, as in quantity = "marginal(1, b)".')
        definitions = {**definitions, **_definitions(table)}
        quantity, printed = formula(table, "quantity"), formula(table, "printed")
        names = syntax.names_in([quantity, printed, *conditions(table)], definitions)
        names -= {name for name, indices in definitions if not indices}
        kinds = names & set(quantities.Kind)
        is_of_one = kinds and kinds <= quantities.NEED_NO_QUESTION
        needs_none = "question" not in table and (not settings or (len(settings) > 1 and is_of_one))
        setting = unasked if needs_none else chosen(table.get("question"), settings, "question")
        with within("readings"):
            readings = tuple(map(syntax.parse, items(table, "readings", str, "formulas, in quotes")))
            if readings and printed is None:
                raise DeriveError("they are other ways to read a printed formula, and there is none.")
        counts = group_counts(table, setting.question) or setting.group_counts
        any_groups = len(counts) != 1 and bool(names & {"K", "groups", "blocks"})
        # A formula in the number of groups can be right at one number by chance.
        least = fewest_groups(setting.question)
        uses_data = "example" in table or ("value" in table and bool(examples))
        if uses_data and table.get("training"):
            raise DeriveError("a claim is about either an example or a training sample. Remove one of them.")
        with within("value"):
            value = printed_number(table["value"]) if "value" in table else None
        return Claim(
            place,
            table["ref"],
            what,
            table.get("note", ""),
            setting,
            definitions,
            quantity,
            printed,
            value,
            chosen(table.get("example"), examples, "example") if uses_data else None,
            table.get("training", False),
            table.get("proportional", False),
            items(table, "free", str, "names of indices, in quotes"),
            counts or tuple(range(least, least + 1 + any_groups)),
            any_groups,
            setting.conditions + conditions(table),
            table.get("mended", ""),
            readings,
            table.get("follows", ""),
            setting.constant,
            frozenset(kinds),
        )
