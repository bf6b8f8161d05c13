"""A model's derivation, written for a reader."""

from derive.exposition.composition import show
from derive.exposition.notation.blocks import Formula, Math, Prose, Section
from derive.exposition.result import Exposition

__all__ = ["Exposition", "Formula", "Math", "Prose", "Section", "show"]
