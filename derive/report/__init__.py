"""Self-contained HTML reports."""

from pathlib import Path


def write_report(path: Path, subject: object, command: str) -> None:
    """Write the page for a result of `bayes_factor`, `compare`, `verify`, `simulate` or `show`."""
    raise NotImplementedError
