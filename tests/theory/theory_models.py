"""One derivation for each model, which keeps what it has found from one test to the next."""

from functools import cache

from derive.loading import load_evaluator
from derive.models.reader import load_model
from derive.symbolic.derivation import Derivation
from derive.theory.theorems import Theorems


@cache
def theorems(model):
    return Theorems(Derivation(load_model(model)), load_evaluator(model))
