"""The information of all groups at once, reduced to what each unknown has of its own."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeAlias

# A parameter's name, and the groups in which it has this value.
Unknown: TypeAlias = tuple[str, tuple[int, ...]]
# One group's expected product of these parameters' scores, over all its observations.
Entry: TypeAlias = Callable[[tuple[str, ...], int], Any]


def conditionals(unknowns: Sequence[Unknown], entry: Entry, at_edge: Collection[str]) -> list[Any]:
    """The information about each unknown when those after it are unknown too, as numbers or as formulas.

    They are the pivots of Gaussian elimination from the last row up, so their product is the determinant.
    For a parameter that moves an edge of the support, the square of its mean score stands in.
    """

    def total(one: Unknown, other: Unknown) -> Any:
        if one[0] in at_edge or other[0] in at_edge:
            return sum(entry(one[:1], group) for group in one[1]) ** 2 if one == other else 0
        return sum(entry(tuple(sorted((one[0], other[0]))), group) for group in one[1] if group in other[1])

    matrix = [[total(one, other) for other in unknowns[: at + 1]] for at, one in enumerate(unknowns)]
    for last in reversed(matrix):
        for row, shared in zip(matrix, last[:-1], strict=False):
            if shared != 0:
                row[:] = [own - shared * other / last[-1] for own, other in zip(row, last, strict=False)]
    return [row[-1] for row in matrix]
