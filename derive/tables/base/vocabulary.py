"""Words that hint at what a cell, a row or a column is. All are matched in lower case."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile("|".join(words.split()))


def _within(words: str) -> re.Pattern[str]:
    """As a whole word of a heading such as `age_at_entry` or `Lower (h)`."""
    return re.compile(rf"(.*[\W_])?({_any_of(words).pattern})([\W_].*)?")


def _end(words: str) -> re.Pattern[str]:
    """With only words of time or bounds around it: `start_age (h)`, but not `start_weight`."""
    around = r"(t|time|age|at|interval|bound|limit|end|point|hours?|days?|weeks?|months?|years?|cycles)"
    return re.compile(rf"({around}[\W_]*)*({_any_of(words).pattern})([\W_]*{around})*(\s*[(\[].*)?")


MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing"}
    | {".", "?", "-", "--", "\N{EN DASH}", "\N{EM DASH}"}
)
# In a status column these may stand for the state that has no code.
PLACEHOLDERS = frozenset({"", "none", "-", "--", "\N{EN DASH}", "\N{EM DASH}"})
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
INDEX = _any_of(
    r"(.+[_\s.]|run|std)?order trials? pos(ition|\.)? seq(uence|\.)? rank pair block item part piece s/?n "
    r".+[_\s.](no\.?|nr\.?|num|number|index) .+\# experiment measurement reading repeat repetition"
)
INDEX_OR_GROUP = _any_of("test sample case")
DERIVED = _any_of(r"(.*[\s_%])?(diff|difference|delta|ratio|change|gain|improvement)([\s_.(%].*)? δ.*")
REMARK = _any_of("notes? comments? remarks? description memo")
COUNT = _any_of(
    r"counts? freq\.? frequency frequencies n qty quantity number units weights? "
    r"(n|no\.?|num|number)[_\s.](of|in|units|items|fail|susp|cens).*"
)
STATUS = _any_of(r"status events? (right.?)?cens(or(ed|ing|s)?)? suspen(ded|sions?) run.?outs?")
# These also occur in the names of measurements, so they count only over a column of a few codes.
STATUS_WORD = _any_of(
    r"\w*status\w* \w*stat events? \w*cens\w* cnsr fail\w* dead deaths? died alive surviv(ed|or) susp\w* "
    r"delta tag flag indicator observed outcome state result running relapsed? broken? removed withdrawn "
    # German, Dutch, French, Spanish, Portuguese, Italian, Polish, Russian, Chinese and Japanese.
    r"ausf[aä]ll\w* ausgefallen \w*zens[iu]\w* ereignis defekt verstorben uitval gefaald overleden "
    r"d[ée]faill\w* pannes? [ée]v[ée]nement d[ée]c[èe]s statut fall[aoó]s? falhas? evento muerte [óo]bito "
    r"guasto awaria отказ\w* статус цензур\w* событие \w*(故障|失效|状态|状態|删失|事件|打ち切り)\w*"
)
STATUS_LETTERS = frozenset("cde")
STATUS_CODE = _any_of(
    r"fail(ed|ure)? .*censored cens suspen(ded|sion) dead died death alive survived running run.?out event"
)
FAILED = _any_of("fail(ed|ure)? dead died death event")
# Searched for within a cell.
RUNNING = _any_of(
    r"\bcensored \bsuspen(ded|sion)\b \brunning\b \brun.?outs?\b "
    r"\bsurviv(ed|or|ing)\b \balive\b \b(not?|never|without|\w+n.t)\s(yet\s)?(fail|br[eo]a?k|fractur|event) "
    r"\bno\s(leak|burst|rupture)\b "
    r"\bun(failed|broken)\b \bstill\s(work|operat|going|ok|good|in\b) \bin.service\b \bintact\b \bdnf\b "
    r"\bremoved\b \bwithdr[ae]wn?\b \blost.to.follow \btest\s(was\s)?(stopped|ended|terminated|aborted) "
    r"^(stopped|terminated|aborted|discontinued|ongoing)\b \bend.of.(test|study)\b "
    r"zensiert\b \bcensur(é|ad|at) 删失 打ち切り"
)
FAILURE_MODE = _any_of(r"(.*[\s_.]|fail\w*)?(modes?|causes?|reasons?|defects?|faults?|mechanism)([\s_.].*)?")
DAMAGE = _any_of(r"\b(crack|fractur|ruptur|broke|leak|burst|fail) \b(wear|worn|fatigue)\b")
TICKS = frozenset("x*+>sc\N{CHECK MARK}\N{HEAVY CHECK MARK}\N{MULTIPLICATION SIGN}") | {"y", "yes", "true"}

# The codes of a --kind column: exact, right-, left- and interval-censored.
KINDS = (
    _any_of(r"exact(ly)?(.?fail(ed|ure))? fail(ed|ure)? event observed uncensored dead died death f e"),
    _any_of(r"right(.?cens\w*)? censored suspen(ded|sion) running survived alive run.?out r s c"),
    _any_of(r"left(.?cens\w*)? l"),
    _any_of(r"interval(.?cens\w*)? i"),
)
OTHER_CENSORING = _any_of(r"-1 left.* interval.*")
SIDE = _within(
    r"sides? eyes? ears? hand\w* foot legs? arms? knee hip limb wheel wing lateral\w* position direction "
    "hemisphere breast kidney lung location"
)
NOT_DETECTED = _any_of(
    r"[<≤]=?\s?([a-z.]{2,5})? n\.?d\.? b[dq]l blo?[dq] lod loq (non|not|un).?detect(s|ed)? "
    r"below.(the.)?(\w+.)?(limit|detection|lo[dq]|m?dl).*"
)
# Unlike "not detected", which is also said of a flaw that has not shown yet, these can only be below a limit.
BELOW_LIMIT = _any_of(
    r"[<≤]=?\s?([a-z.]{2,5})? b[dq]l blo?[dq] non.?detects? left.?cens\w* below.?(detection.*|l?lo[dq]|m?dl)"
)
ABOVE_RANGE = _any_of(
    r"[>≥]=?\s?([a-z.]{2,5})? tntc alo?q (off|over).?(scale|range)(.high)? "
    r"above.(the.)?(\w+.)?(limit|range|u?loq).*"
)
# Laboratories flag a value that was not detected with a U, in a column with such a name.
QUALIFIER = _within(r"\w*qual(ifiers?|s)? q \w*flags?")
UNDETECTED_FLAG = _any_of(r"u[j*]? ju")
DETECTION = _within(r"\w*detect\w* nd bdl blq l?lo[dq] m?dl rl reporting.limit left.?cens\w*")
# The names of the ends of an interval or of a time under watch. The plain ones have other uses too.
_AGE = "(age|time|hours|days|months|years|cycles|miles|mileage|km)"
ENTRY = _within(
    rf"\w*entry\w* enter(ed)? \w*trunc\w* enrol\w* t_?0 tl {_AGE}.?in$ (initial|prior|starting).?{_AGE} "
    rf"{_AGE}.?(at|when).?(install|purchas|acqui|first|baseline|recruit)\w*"
)
LOWER = _end(r"lower lwr last.?(ok|good|seen|negative|inspect\w*) ltime t?start(time|age)?")
UPPER = _end(r"upper upr first.?(fail\w*|bad|positive) rtime")
PLAIN_LOWER = _end(r"left l lo lb from begin since t(ime)?_?1 xl")
PLAIN_UPPER = _end(r"right r u hi ub to until t?(stop|end)(time|age)? exit t(ime)?_?2 xr")
# Values with one of these names are counts, and the others name what they may be counted over.
TALLY = _within(r"events counts? incidents failures cases defects faults claims deaths accidents errors")
EXPOSURE = _within(
    r"expos\w* offset (person|patient|unit|machine).?(years|months|days|hours|time) p.?ye?a?rs at.?risk"
)
EXTENT = _within(
    r"hours? hrs days weeks months years minutes time duration follow.?up service miles km distance cycles "
    r"area volume length population pop holders effort inspected"
)
ENDPOINT = _any_of(r"param(cd|n|eter)? end.?point e.?type analyte variable measure metric \w*testcd")
SUBJECT = _within(r"u?subj\w* patient\w* participant person animal")
IDENTIFIER = _within(r"id serial unit specimen")
UNIT_NAME = _within(r"units? uom avalu \w\w(or|st)resu")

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
# These two are matched without punctuation or what is in brackets. The short ones may also be names.
SUMMARY = _any_of(
    rf"{TOTAL.pattern} sums? (geo|geometric\s|arithmetic\s)?means? averages? avg median sd s\sd "
    r"st(d|andard)?\s?(dev(iation)?|err(or)?)(\s[sp])? std sem rsd variance minimum maximum count "
    r"coef\w*\s(of\s)?var\w* mt[bt]f iqr skew(ness)? kurtosis"
)
SHORT_SUMMARY = _any_of(
    r"n n\s\d+ cv c\sv cov se s\se var ave? range (min|max)(\s[a-z]+)? mode overall summary sample\ssize "
    r"(\d+\s)?ci (lower|upper)\s(\d+\s)?(ci|cl|limit|quartile) .*percentile (no|number)\sof\s.*"
)
FOOTNOTE = _any_of(r"(notes?|sources?)\s?:.* [*+]\s?=?\s?[a-z].* \(\d+\srows?.*\) end(\sof\s.*)?")
