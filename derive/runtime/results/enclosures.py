"""What `--prove` found, and how a page shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from derive.runtime.base.views import Block, TextTable

# Decimal numbers, rounded outwards.
Ends: TypeAlias = tuple[str, str]

BASIS = (
    "Each interval must hold log B, if the derived formulas, derive's bounds on their tails and Arb's ball "
    "arithmetic are right. The formulas' conditions were checked on these data, which were taken as exact."
)
# Of many groupings, a page shows as many as this.
_MOST_ROWS = 15


@dataclass(frozen=True)
class Proof:
    """For each method, either an interval for every hypothesis's log B, or None and the reason."""

    enclosure: Mapping[str, tuple[Ends, ...] | None]
    unproved: Mapping[str, str] = field(default_factory=dict)
    # Where an interval holds, but is wider than was asked.
    notes: tuple[str, ...] = ()

    def plain(self, method: str) -> list[list[str]] | None:
        """As JSON has it."""
        found = self.enclosure.get(method)
        return None if found is None else [list(ends) for ends in found]


def proof_blocks(proof: Proof, labels: Sequence[str]) -> list[Block]:
    """`labels` names the hypotheses. The first, against which the others stand, needs no row."""
    rows = [
        [method, label, *ends]
        for method, found in proof.enclosure.items()
        for label, ends in list(zip(labels, found or (), strict=False))[1 : _MOST_ROWS + 1]
    ]
    blocks: list[Block] = []
    if rows:
        more = f" The JSON has all {len(labels)} hypotheses." * (len(labels) > _MOST_ROWS + 1)
        blocks += [TextTable(["method", "hypothesis", "log B is at least", "and at most"], rows, "llrr")]
        blocks += [BASIS + more, *proof.notes]
    for reason in dict.fromkeys(proof.unproved.values()):
        methods = ", ".join(method for method, own in proof.unproved.items() if own == reason)
        blocks.append(f"Not proved ({methods}): {reason}")
    return blocks
