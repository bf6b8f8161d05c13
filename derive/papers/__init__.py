"""The papers' claims, their data, and the checker."""

from typing import TYPE_CHECKING, Any

from derive.papers.language.verdicts import Finding, PaperFindings, RoutesDisagreeError, Verdict, Verification

if TYPE_CHECKING:
    from derive.papers.verification import verify

__all__ = ["Finding", "PaperFindings", "RoutesDisagreeError", "Verdict", "Verification", "verify"]


def __getattr__(name: str) -> Any:
    """The checker is imported on first use, so that listing the papers needs no SymPy."""
    if name != "verify":
        raise AttributeError(f"module 'derive.papers' has no attribute {name!r}")
    from derive.papers.verification import verify

    return verify
