"""The papers whose claims come with derive. Nothing here needs SymPy."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

_CLAIMS = Path(__file__).with_name("claims")


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    year: int
    model: str
    path: Path


def papers() -> list[Paper]:
    """Oldest first."""
    found = []
    for path in _CLAIMS.glob("*.toml"):
        # The heading ends at the first table, and the rest is slow to read.
        heading = tomllib.loads(path.read_text("utf-8").partition("\n[")[0])
        found.append(Paper(path.stem, heading["title"], heading["year"], heading["model"], path))
    return sorted(found, key=lambda paper: (paper.year, paper.name))
