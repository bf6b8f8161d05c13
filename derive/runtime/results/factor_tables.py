"""Tables of Bayes factors and posterior probabilities."""

from itertools import combinations
from math import log

import numpy as np

from derive.runtime.base.formatting import decimals, from_log, probability, significant
from derive.runtime.base.text import shortened
from derive.runtime.base.views import Block, TextTable
from derive.runtime.results.conclusion import (
    deciding,
    grade,
    label,
    log_factors,
    log_posteriors,
    method_name,
    ranking,
    shown_digits,
    tag,
)
from derive.runtime.results.plain_data import numbers
from derive.runtime.results.record import Record

_ALL_SHOWN_UP_TO = 15
_MOST_PROBABLE = 10


def shown_hypotheses(result: Record) -> list[int]:
    """In their own order if there are two or the user gave it, and otherwise the most probable first."""
    count = len(result.hypotheses)
    if count == 2 or result.question.is_ordered:
        return list(range(count))
    order = ranking(result, deciding(result))
    return order if count <= _ALL_SHOWN_UP_TO or result.question.kind == "compare" else order[:_MOST_PROBABLE]


def factor_blocks(result: Record) -> list[Block]:
    shown = shown_hypotheses(result)
    if len(result.hypotheses) == 2:
        return [_hypotheses(result, shown), _of_two(result)]
    blocks: list[Block] = [_hypotheses(result, shown), _of_several(result, shown)]
    hidden = result.hypothesis_count - len(shown)
    if hidden:
        method = deciding(result)
        rest = 1 - float(sum(result.by_method[method].posterior[shown]))
        share = significant(rest, 3) if rest > 1e-6 else "below 1e-6"
        blocks.append(
            f"Not shown: {hidden:,} less probable groupings, with {method} posterior {share} in all."
        )
    first = "" if 0 in shown else f" ({label(result, result.hypotheses[0])})"
    return [*blocks, f"B is against H1{first}, and P is the posterior probability."]


def _hypotheses(result: Record, shown: list[int]) -> TextTable:
    rows = [
        [tag(h), f"{float(result.prior_probability[h]):.4g}", label(result, result.hypotheses[h])]
        for h in shown
    ]
    return TextTable(
        ["", "prior", "model" if result.question.kind == "compare" else "hypothesis"], rows, "lrl"
    )


def _log_factor(result: Record, method: str, index: int) -> str:
    text = decimals(log_factors(result, method)[index], float(result.by_method[method].log_error[index]))
    error = result.standard_error[method][index] if method in result.standard_error else 0
    return f"{text} (se {significant(float(error), 2)})" if error else text


def _of_two(result: Record) -> TextTable:
    rows, digits = [], shown_digits(result)
    for method in result.by_method:
        logged = log_factors(result, method)[1]
        factor = from_log(logged, digits)
        evidence = f"{grade(logged)} for {tag(int(logged > 0))}" if factor != from_log(0, digits) else "none"
        chances = [probability(each, digits) for each in log_posteriors(result, method)]
        rows.append([method_name(result, method), factor, _log_factor(result, method, 1), *chances, evidence])
    return TextTable(["method", "B21", "log B21", "P(H1|data)", "P(H2|data)", "evidence"], rows, "lrrrrl")


def _of_several(result: Record, shown: list[int]) -> TextTable:
    header, columns, digits = [""], [[tag(h) for h in shown]], shown_digits(result)
    for method in result.by_method:
        header += [f"{method} B", "P"]
        columns.append([from_log(each, digits) for each in log_factors(result, method)[shown]])
        columns.append([probability(each, digits) for each in log_posteriors(result, method)[shown]])
        if method in result.standard_error:
            header.append("se of log B")
            columns.append([significant(float(each), 2) for each in result.standard_error[method][shown]])
    return TextTable(header, list(zip(*columns, strict=True)), "l" + "r" * (len(header) - 1))


def every_digit(result: Record) -> list[Block]:
    rows, shown = [], shown_hypotheses(result)
    for method, found in result.by_method.items():
        logs, chances = (
            numbers(part[shown], result.digits) for part in (found.log_bayes_factor, found.posterior)
        )
        lines = [(f"log B({tag(h)}:H1)", text) for h, text in zip(shown, logs, strict=True) if h]
        lines += [(f"P({tag(h)}|data)", text) for h, text in zip(shown, chances, strict=True)]
        rows += [["" if at else method_name(result, method), *line] for at, line in enumerate(lines)]
    if result.pairwise_equal is not None:
        matrix, names = numbers(result.pairwise_equal, result.digits), [g.label for g in result.groups]
        rows += [
            ["" if at else "pairs", f"P({names[i]} = {names[j]})", matrix[i][j]]
            for at, (i, j) in enumerate(combinations(range(len(names)), 2))
        ]
    return [TextTable(["method", "quantity", "value"], rows, "lll")]


def share(value: float) -> str:
    """A probability in a column of three decimals."""
    return "<0.001" if value < 0.0005 else ">0.999" if value >= 0.9995 else f"{value:.3f}"


def pairwise_blocks(result: Record) -> list[Block]:
    if result.pairwise_equal is None:
        return []
    count = len(result.groups)
    own = result.per_group
    pairs = own.pairwise_equal if own and own.decides else result.pairwise_equal
    matrix = np.asarray(pairs, dtype=float).reshape(-1, count, count).mean(axis=0)
    names = [shortened(group.label, 24) for group in result.groups]
    heads = names
    if sum(max(len(name), 6) + 2 for name in names) > 80 and max(map(len, names)) > 6:
        heads = [f"[{place}]" for place in range(1, count + 1)]
        names = [f"{head} {name}" for head, name in zip(heads, names, strict=True)]
    rows = [
        [names[i], *(share(matrix[i, j]) if j < i else "" for j in range(count - 1))] for i in range(count)
    ]
    averaged = ", averaged over the batch" if result.batch_shape else ""
    method = method_name(result, deciding(result))
    return [
        TextTable(["group", *heads[:-1]], rows[1:], "l" + "r" * (count - 1)),
        f"Summed over all groupings under the {method} Bayes factor{averaged}.",
    ]


def batch_summary(result: Record) -> list[Block]:
    count, rows = len(result.hypotheses), []
    chances = {
        method: np.asarray(found.posterior, dtype=float).reshape(-1, count)
        for method, found in result.by_method.items()
    }
    means = next(iter(chances.values())).mean(axis=0)
    shown = sorted(np.argsort(-means, kind="stable")[:5].tolist())
    for method, posterior in chances.items():
        quartiles = np.percentile(log_factors(result, method).reshape(-1, count), [25, 50, 75], axis=0)
        wins = np.bincount(posterior.argmax(axis=1), minlength=count) / len(posterior)
        rows += [
            [
                method_name(result, method) if h == shown[0] else "",
                tag(h),
                f"{wins[h]:.1%}",
                probability(log(mean)) if (mean := posterior[:, h].mean()) else "<1e-300",
                *(decimals(each, places=3) if h else "" for each in quartiles[:, h]),
            ]
            for h in shown
        ]
    header = ["method", "", "most probable", "mean P", "log B: 25%", "50%", "75%"]
    hidden = [f"Not shown: {count - len(shown):,} less probable hypotheses."] if count > len(shown) else []
    return [_hypotheses(result, shown), TextTable(header, rows, "llrrrrr"), *hidden]
