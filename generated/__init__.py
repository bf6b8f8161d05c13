"""One evaluator per catalogue model, written by `derive generate`."""
