"""What a result for one data set says, in words."""

from math import log

import numpy as np

from derive.runtime.base.formatting import digits_that_hold, from_log, probability
from derive.runtime.base.text import joined, shortened
from derive.runtime.base.types import Floats
from derive.runtime.hypotheses.question import Hypothesis
from derive.runtime.results.estimate import in_words
from derive.runtime.results.record import PER_GROUP, Record

# Kass and Raftery (1995): the Bayes factor at which each grade starts. They call the first "not worth more
# than a bare mention".
SCALE = ((1, "weak"), (3, "positive"), (20, "strong"), (150, "very strong"))
METHOD_NAMES = {
    "fractional": "fractional",
    "arithmetic": "arithmetic intrinsic",
    "median": "median intrinsic",
    "geometric": "geometric intrinsic",
    PER_GROUP: "per-group fractional",
}
_LONGEST_LABEL = 64
# A log Bayes factor below this prints as a factor of 1.
_EVEN = 5e-4


def grade(log_factor: float) -> str:
    """Of the evidence for whichever side the factor favours."""
    return [name for start, name in SCALE if abs(log_factor) >= log(start)][-1]


def log_factors(result: Record, method: str) -> Floats:
    return np.asarray(result.by_method[method].log_bayes_factor, dtype=float)


def log_posteriors(result: Record, method: str) -> Floats:
    """From the Bayes factors, because a small probability underflows."""
    priors = np.maximum(np.asarray(result.prior_probability, dtype=float), np.finfo(float).tiny)
    scores = log_factors(result, method) + np.log(priors)
    return np.asarray(scores - scores.max() + log(float(result.by_method[method].posterior[scores.argmax()])))


def shown_digits(result: Record) -> int:
    """Of a Bayes factor or a probability in a summary: four, unless fewer hold."""
    if result.digits:
        return min(result.digits, 4)
    return max(1, min(4, digits_that_hold(1.0, 10 * largest_error(result))))


def largest_error(result: Record) -> float:
    return max(float(np.max(found.log_error)) for found in result.by_method.values())


def deciding(result: Record) -> str:
    """The method from which the conclusion is drawn."""
    return next(iter(result.by_method))


def method_name(result: Record, method: str) -> str:
    by_group = method == "fractional" and isinstance(result.fraction, tuple)
    return METHOD_NAMES[PER_GROUP if by_group else method]


def ranking(result: Record, method: str) -> list[int]:
    """The hypotheses, the most probable first."""
    return [int(index) for index in np.argsort(-log_posteriors(result, method), kind="stable")]


def label(result: Record, hypothesis: Hypothesis) -> str:
    text, groups = hypothesis.label, len(result.groups)
    if result.question.is_ordered:
        return shortened(text, 3 * _LONGEST_LABEL)
    if len(text) > _LONGEST_LABEL and hypothesis.tested and len(hypothesis.blocks) in (1, groups):
        role = "equal" if len(hypothesis.blocks) == 1 else "separate"
        return f"{text.partition(':')[0]}: all {groups} groups {role}"
    if 1 < len(hypothesis.blocks) < groups:
        blocks = (", ".join(result.groups[g].label for g in block) for block in hypothesis.blocks)
        text = f"{hypothesis.tested}: {' '.join(f'{{{block}}}' for block in blocks)}"
    return shortened(text, 3 * _LONGEST_LABEL)


def tag(index: int) -> str:
    return f"H{index + 1}"


def conclusion(result: Record) -> str:
    """By the first method, with what the others add."""
    method = deciding(result)
    order = ranking(result, method)
    logs, posteriors = log_factors(result, method), log_posteriors(result, method)
    favoured, other = sorted(order[:2], key=lambda index: -logs[index])
    lead, digits = logs[favoured] - logs[other], shown_digits(result)
    chance = probability(posteriors[order[0]], digits).replace(">", "above ")
    several = len(logs) > 2

    def named(index: int) -> str:
        return f"{tag(index)} ({label(result, result.hypotheses[index])})"

    names = {index: tag(index) if several and index == order[0] else named(index) for index in order[:2]}
    sentences = []
    if several:
        things = {"compare": "models", "partitions": "groupings"}.get(result.question.kind, "hypotheses")
        sentences.append(
            f"The most probable of the {result.hypothesis_count:,} {things} is {named(order[0])}, with "
            f"posterior probability {chance}."
        )
        names[order[1]] = f"the runner-up, {names[order[1]]},"
    if lead < _EVEN:
        sentences.append(f"The data do not distinguish {names[favoured]} from {names[other].rstrip(',')}.")
    else:
        sentences.append(
            f"The data favour {names[favoured]} over {names[other]} by a factor of {from_log(lead, digits)} "
            f"({method_name(result, method)} Bayes factor), which is {grade(lead)} evidence."
        )
    if not several and result.prior_probability[0] != result.prior_probability[1]:
        sentences.append(f"At the prior odds given, {tag(order[0])} has posterior probability {chance}.")
    sentences += _agreement(result, favoured, other)
    if several and result.question.kind == "partitions" and 0 not in order[:2] and logs[order[0]] >= _EVEN:
        sentences.append(
            f"Against all groups being equal, {tag(order[0])} has a factor of "
            f"{from_log(logs[order[0]], digits)}, which is {grade(logs[order[0]])} evidence."
        )
    if result.estimates and len(result.groups) <= 2:
        sentences.append(in_words(*next(iter(result.estimates.items()))))
    return " ".join(sentences)


def _agreement(result: Record, favoured: int, other: int) -> list[str]:
    first, *rest = result.by_method
    # Near its pole the factor with one fraction has no say.
    rest = [method for method in rest if method != "fractional"]
    if not rest:
        return []
    leads = {m: log_factors(result, m)[favoured] - log_factors(result, m)[other] for m in (first, *rest)}
    if len(result.hypotheses) > 2:
        winners = {method: ranking(result, method)[0] for method in leads}
        dissent = [
            f"the {METHOD_NAMES[m]} one puts {tag(winners[m])} first"
            for m in rest
            if winners[m] != winners[first]
        ]
    else:
        dissent = [f"the {METHOD_NAMES[m]} one favours {tag(other)}" for m in rest if leads[m] <= -_EVEN]
    if dissent:
        return [f"The methods disagree: {joined(dissent)}."]
    by_grade: dict[str, list[str]] = {}
    for method in rest:
        if grade(leads[method]) != grade(leads[first]):
            by_grade.setdefault(grade(leads[method]), []).append(METHOD_NAMES[method])
    graded = [f"{name} by the {joined(by)} one{'s' * (len(by) > 1)}" for name, by in by_grade.items()]
    if graded:
        return [f"The methods agree on the direction but not the strength, which is {joined(graded)}."]
    return [f"The other {'methods agree' if len(rest) > 1 else 'method agrees'}."]
