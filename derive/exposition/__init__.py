"""A model's derivation, written for a reader."""

from derive.exposition.composition import show
from derive.exposition.result import Exposition
from derive.notation.blocks import Formula, Math, Prose, Section

__all__ = ["Exposition", "Formula", "Math", "Prose", "Section", "show"]
