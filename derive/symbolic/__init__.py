"""Information, priors, likelihoods and marginals, derived in SymPy."""
