"""From a derivation to the source of an evaluator."""
