"""Read a hypothesis as the user states it, such as `rate[A] > rate[B] = rate[C]` or `0.8 < beta < 1.25`.

    statement = "unconstrained" | chain ("&" chain)*
    chain     = side (("<" | "=" | ">") side)+
    side      = terms | "(" terms ")"
    terms     = term ("," term)*
    term      = number | parameter | parameter "[" label "]"

A parameter with no label stands for its value in every group. A boundary has no probability, so <= is <.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np

from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.text import shortened
from derive.runtime.hypotheses.regions import Bounds, Region

UNCONSTRAINED = "unconstrained"

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>{_NUMBER}(?:\s*/\s*{_NUMBER})?)|(?P<name>[^\W\d]\w*)(?P<open>\s*\[)?"
    r"|(?P<sign>[<>=]=?|[≤≥&,()]))"
)
# A label is any text, so it ends at the first bracket that a sign or the end of the statement follows.
_LABEL_END = re.compile(r"\](?=\s*(?:[<>=≤≥&,)]|\Z))")
_SIGNS = {"<=": "<", "≤": "<", ">=": ">", "≥": ">", "==": "="}
_SIDE = r"(?:t(?:,t)*|\(t(?:,t)*\))"
_CHAIN = rf"{_SIDE}(?:[<>=]{_SIDE})+"
_MOST_LABELS_SHOWN = 12


@dataclass(frozen=True)
class Mention:
    """A parameter in one group or, with no label, in all."""

    name: str
    label: str | None


# A group's position, or a value.
Node: TypeAlias = int | tuple[Fraction]
# Two nodes, and "<" or "=".
Relation: TypeAlias = tuple[Node, str, Node]


@dataclass(frozen=True)
class Constraints:
    """What a statement says, in a form that is the same however it was put."""

    blocks: tuple[tuple[int, ...], ...]
    # The value of each block that is set equal to one.
    pinned: tuple[tuple[int, Fraction], ...]
    region: Region | None


def fault(text: str, problem: str) -> DeriveError:
    return DeriveError(f'The hypothesis "{shortened(text, 200)}" {problem}')


def mentions(text: str) -> list[Mention]:
    """The parameters in a statement, as far as can be told without the groups' labels."""
    found = []
    try:
        for token in _tokens(text, ()):
            found += [token] if isinstance(token, Mention) else []
    except DeriveError:
        # A label with a bracket and a sign in it can be read once the labels are known.
        if not found:
            raise
    return found


def _tokens(text: str, labels: Sequence[str]) -> Iterator[Mention | Fraction | str]:
    at = len(text) if text.strip().lower() == UNCONSTRAINED else 0
    while text[at:].strip():
        if not (found := _TOKEN.match(text, at)):
            raise fault(text, f"cannot be read from {text[at:].strip()[:20]!r} on. {_example()}")
        at = found.end()
        if found["number"]:
            yield exact(found["number"], "--hypothesis")
        elif found["sign"]:
            yield _SIGNS.get(found["sign"], found["sign"])
        elif not found["open"]:
            yield Mention(found["name"], None)
        else:
            ends = [end.start() for end in _LABEL_END.finditer(text, at)]
            if not ends and (close := text.find("]", at)) >= 0:
                # The label is closed, so the fault is in what follows it.
                ends = [close]
            if not ends:
                raise fault(text, f"has no ] to close a label. {_example()}")
            end = next((end for end in ends if text[at:end] in labels), ends[0])
            yield Mention(found["name"], text[at:end])
            at = end + 1


def _example(name: str = "P") -> str:
    return f'Write it like "{name} > 1", "0.8 < {name} < 1.25" or "{name}[A] > {name}[B] = {name}[C]".'


def relations(text: str, name: str, labels: Sequence[str]) -> list[Relation]:
    """What a statement about the parameter `name` says of groups with these labels."""
    tokens = list(_tokens(text, labels))
    shape = "".join(token if isinstance(token, str) else "t" for token in tokens)
    if tokens and not re.fullmatch(rf"{_CHAIN}(?:&{_CHAIN})*", shape):
        raise fault(text, f"is not a chain of comparisons. {_example(name)}")
    sides: list[list[Node]] = [[]]
    signs = []
    for token in tokens:
        if isinstance(token, Fraction):
            sides[-1].append((token,))
        elif isinstance(token, Mention):
            sides[-1] += _groups(text, token, name, labels)
        elif token in "<>=&":
            signs.append(token)
            sides.append([])
    found = [
        (right, "<", left) if sign == ">" else (left, sign, right)
        for sign, pair in zip(signs, pairwise(sides), strict=True)
        for left, right in product(*pair)
        if sign != "&"
    ]
    if any(isinstance(left, tuple) and isinstance(right, tuple) for left, _, right in found):
        raise fault(text, f"compares two numbers. {_example(name)}")
    return found


def _groups(text: str, mention: Mention, name: str, labels: Sequence[str]) -> list[Node]:
    if mention.name != name:
        raise fault(
            text,
            f"names {mention.name}, and the hypotheses of one run constrain one parameter, here {name}. Test "
            "them one at a time, or ask whether several are equal with --equal P,Q.",
        )
    if mention.label is None:
        return list(range(len(labels)))
    for spelling in (mention.label, mention.label.strip(), mention.label.strip().strip("\"'")):
        if spelling in labels:
            return [labels.index(spelling)]
    shown = ", ".join(map(repr, labels[:_MOST_LABELS_SHOWN])) + ", ..." * (len(labels) > _MOST_LABELS_SHOWN)
    raise fault(text, f"names the unknown group {mention.label!r}. The groups are {shown}.")


def constraints(
    text: str, stated: Sequence[Relation], name: str, labels: Sequence[str], limits: tuple[float, float]
) -> Constraints:
    """Draw every consequence of some relations. `limits` are the ends of the parameter's range."""
    values = sorted({node for left, _, right in stated for node in (left, right) if isinstance(node, tuple)})
    place = {node: at for at, node in enumerate((*range(len(labels)), *values))}
    ordered = [*stated, *((low, "<", high) for low, high in pairwise(values))]
    # Warshall's closure of "is at most". Two nodes are equal if each is at most the other.
    at_most = np.eye(len(place), dtype=bool)
    for left, sign, right in ordered:
        at_most[place[left], place[right]] = True
        at_most[place[right], place[left]] |= sign == "="
    for middle in range(len(place)):
        at_most |= at_most[:, middle, None] & at_most[middle]
    for left, sign, right in ordered:
        if sign == "<" and at_most[place[right], place[left]]:
            low, high = (
                plain(node[0])
                if isinstance(node, tuple)
                else f"{name}[{labels[node]}]"
                if labels[1:]
                else name
                for node in (left, right)
            )
            raise fault(text, f"is contradictory: {low} would be both below {high} and not below it.")
    equal = (at_most & at_most.T)[: len(labels), : len(labels)]
    blocks = tuple(dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in equal))
    pinned, bounds = {}, list[Bounds]()
    for number, (group, *_) in enumerate(blocks):
        lower = max((v[0] for v in values if at_most[place[v], group]), default=None)
        upper = min((v[0] for v in values if at_most[group, place[v]]), default=None)
        if lower is not None and lower == upper:
            pinned[number], lower, upper = lower, None, None
        bounds.append(_within(text, name, (lower, upper), limits))
    free = [number for number in range(len(blocks)) if number not in pinned]
    below = frozenset(
        (i, j)
        for i, j in product(free, free)
        if i != j and at_most[blocks[i][0], blocks[j][0]] and not _apart(bounds[i][1], bounds[j][0])
    )
    region = Region(below, tuple(bounds))
    return Constraints(blocks, tuple(pinned.items()), region if region.constrained else None)


def _apart(upper: Fraction | None, lower: Fraction | None) -> bool:
    return upper is not None and lower is not None and upper <= lower


def _within(text: str, name: str, bounds: Bounds, limits: tuple[float, float]) -> Bounds:
    """The bounds, less any that the parameter's range already sets."""
    (lower, upper), (least, most) = bounds, limits
    if (lower is not None and float(lower) >= most) or (upper is not None and float(upper) <= least):
        raise fault(text, f"is empty: {name} lies between {least:g} and {most:g}.")
    return (
        None if lower is None or float(lower) <= least else lower,
        None if upper is None or float(upper) >= most else upper,
    )
