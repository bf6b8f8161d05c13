"""From a density to a likelihood in statistics, and from that to marginals."""
