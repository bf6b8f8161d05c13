"""From a claim and the two routes to a verdict."""
