"""Questions, their hypotheses, and each hypothesis's marginal as a product of factors."""
