"""Words that hint at what a cell, a row or a column is. All are matched in lower case."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile("|".join(words.split()))


MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing"}
    | {".", "?", "-", "--", "\N{EN DASH}", "\N{EM DASH}"}
)
# Fewer than for numbers: "none" and "-" are fair names for a treatment.
MISSING_LABELS = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "null"})

YES = frozenset({"1", "true", "yes", "t", "y"})
NO = frozenset({"0", "false", "no", "f", "n"})

VALUE_NAMES = frozenset({"value", "values"})
GROUP_NAMES = frozenset({"group", "groups"})

ROW_NAME = _any_of(
    r"row.?names? rows? unnamed:.0 index idx id .+[_\s.]id \# no\.? nr\.? obs\.? observation "
    r"unit serial subject patient specimen rep replicate run"
)
REMARK = _any_of("notes? comments? remarks? description memo")
COUNT = _any_of(
    r"counts? freq\.? frequency frequencies n qty quantity number units weights? "
    r"(n|no\.?|num|number)[_\s.](of|in|units|items).*"
)
STATUS = _any_of(r"status events? (right.?)?cens(or(ed|ing|s)?)? suspen(ded|sions?)")
# These also occur in the names of measurements, so they count only over a column of a few codes.
STATUS_WORD = _any_of(
    r"\w*status\w* \w*stat events? \w*cens\w* cnsr fail\w* dead deaths? died alive surviv(ed|or) susp\w* "
    r"delta tag flag indicator observed outcome state result running relapsed? broken?"
)
STATUS_LETTERS = frozenset("cde")
STATUS_CODE = _any_of(
    r"fail(ed|ure)? .*censored cens suspen(ded|sion) dead died death alive survived running run.?out event"
)
OTHER_CENSORING = _any_of(r"-1 left.* interval.*")

# A table with one of these as a heading has a variable in each column, not a group.
VARIABLE = _any_of(
    r"times? t hours? days? weeks? months? years? minutes seconds cycles miles km life(time)?s? duration "
    r"age sex weight height length temp(erature)? stress load volt(age|s)? dose pressure date response "
    r"score lot batch treat(ment)? trt arm start stop end lower upper left right entry exit"
)
UNIT = _any_of(
    r"[(\[].*[)\]] - % units? text [mµμun]?s secs? seconds? mins? minutes? h hrs? hours? d days? weeks? "
    r"months? y yrs? years? [kcmµμn]?m mi miles [km]?g [km]?v [kmg]?pa k?n psi °[cf] k?cycles"
)
TOTAL = _any_of(r"(grand\s|sub.?)?totals? summe? gesamt")
SUMMARY = _any_of(
    rf"{TOTAL.pattern} mean average avg median sd st(d|\.)?\s?dev(iation)? std standard\sdeviation "
    r"variance min(imum)? max(imum)? count"
)
FOOTNOTE = _any_of(r"(notes?|sources?)\s?:.* [*+]\s?=?\s?[a-z].* \(\d+\srows?.*\) end(\sof\s.*)?")
