"""Read a question of a claims file: its hypotheses, its priors, and the data that its formulas are for."""

from pathlib import Path
from typing import cast

from derive.models.files import catalogue
from derive.models.reader import load_model
from derive.papers.language import syntax
from derive.papers.language.entries import (
    COUNTS,
    FLAG,
    FORMULA,
    LIST,
    TABLE,
    TEXT,
    TEXTS,
    Kind,
    Table,
    checked,
    items,
    within,
)
from derive.papers.language.records import NAMED_PRIORS, REFERENCE, Family, Setting, StatedPrior
from derive.papers.language.syntax import Definitions
from derive.runtime.base.errors import DeriveError
from derive.runtime.bayes.options import QuestionOptions
from derive.runtime.hypotheses.question import Question, ask, check_names, exact_values

MOST_GROUPS = 6
_QUESTION = {
    **dict.fromkeys(("equal", "hypothesis"), TEXTS),
    **dict.fromkeys(("fix", "known"), TABLE),
    **dict.fromkeys(("sided", "adjusted"), FLAG),
    "partitions": TEXT,
    "common": LIST,
}
_SETTING: dict[str, Kind] = {
    **_QUESTION,
    "compare": LIST,
    "groups": COUNTS,
    "censored": FLAG,
    "constant": FORMULA,
    "fraction": TEXT,
    "prior": ((str, dict, list), "a name or a formula in quotes, a table of factors, or a list of these"),
    "order": LIST,
    "when": TEXTS,
}


def read_family(name: str, folder: Path) -> Family:
    if name not in catalogue() and (Path(name).suffix or (folder / name).is_file()):
        name = str(folder / name)
    return Family(name, load_model(name))


def read_setting(entry: object, family: Family, folder: Path, definitions: Definitions) -> Setting:
    table = checked(entry, _SETTING)
    items(table, "common", str, "names of parameters, in quotes")
    options = {key: value for key, value in table.items() if key in _QUESTION}
    with within("compare"):
        families = tuple(
            read_family(name, folder) for name in items(table, "compare", str, "models, in quotes")
        )
    names = list(dict.fromkeys(name for one in families or (family,) for name in one.model.names))
    order = items(table, "order", str, "names of parameters, in quotes")
    try:
        question = _comparison(families, options, names) if "compare" in table else ask(names, **options)
        check_names(order, names)
    except DeriveError as error:
        raise DeriveError(str(error).replace("--", "")) from None
    families = families or (family,)
    if len(set(order)) < len(order):
        raise DeriveError("order names a parameter twice.")
    if table.get("censored") and families[0].model.discrete:
        raise DeriveError("censoring is supported for continuous models only.")
    if table.get("fraction", "per-group") != "per-group":
        raise DeriveError('fraction can only be "per-group" here. Tie b to the sizes with when = "b = 3/n".')
    with within("prior"):
        priors = _priors(table.get("prior", REFERENCE), question, families)
    return Setting(
        families,
        question,
        cast(QuestionOptions, options),
        group_counts(table, question),
        table.get("censored", False),
        formula(table, "constant"),
        "fraction" in table,
        priors,
        definitions,
        order,
        conditions(table),
    )


def _comparison(families: tuple[Family, ...], options: Table, names: list[str]) -> Question:
    if len(families) < 2 or options.keys() - {"common", "known"}:
        raise DeriveError(
            "compare lists two or more models, and takes the place of equal, fix and partitions."
        )
    if len({family.model.discrete for family in families}) > 1:
        raise DeriveError("a mass function and a density cannot be compared.")
    common, known = tuple(options.get("common", ())), exact_values(options.get("known"), "known")
    check_names([*common, *known], names)
    return Question("compare", common=common, known=known)


def _priors(given: object, question: Question, families: tuple[Family, ...]) -> tuple[StatedPrior, ...]:
    listed = given if isinstance(given, list) else [given]
    if isinstance(given, list) and (question.kind == "partitions" or question.is_ordered):
        raise DeriveError("groupings and regions share one prior. Give that, and no list.")
    if isinstance(given, list) and len(listed) != (count := max(len(families), 2)):
        raise DeriveError(f"a list must have one for each of the {count} hypotheses.")
    found = list[StatedPrior]()
    for at, prior in enumerate(listed):
        if isinstance(prior, dict):
            for family in families[at : at + 1] if len(listed) == len(families) else families:
                load_model(family.name, prior)
            found.append(tuple((name, str(factor)) for name, factor in prior.items()))
        elif isinstance(prior, str):
            found.append(prior if prior in NAMED_PRIORS else syntax.parse(prior))
        else:
            raise DeriveError(
                f"each must be a formula, a table of factors, or one of: {', '.join(NAMED_PRIORS)}."
            )
    return tuple(found)


def formula(table: Table, key: str) -> syntax.Formula | None:
    with within(key):
        return syntax.parse(str(table[key])) if key in table else None


def conditions(table: Table) -> tuple[syntax.Formula, ...]:
    with within("when"):
        return tuple(map(syntax.parse_condition, items(table, "when", str, "conditions, in quotes")))


def fewest_groups(question: Question) -> int:
    """Stated hypotheses name groups by their numbers."""
    numbers = [int(label) if label.isdecimal() else 0 for label in question.named_groups]
    if not all(1 <= number <= MOST_GROUPS for number in numbers):
        raise DeriveError(
            f'a hypothesis names groups by their numbers, from 1 to {MOST_GROUPS}: "P[1] < P[2]".'
        )
    return max([2 if question.kind in ("equal", "partitions") else 1, *numbers])


def group_counts(table: Table, question: Question) -> tuple[int, ...]:
    counts = items(table, "groups", int, "whole numbers")
    least = fewest_groups(question)
    if any(not least <= count <= MOST_GROUPS for count in counts):
        raise DeriveError(f"groups must be from {least} to {MOST_GROUPS} for this question.")
    return counts
