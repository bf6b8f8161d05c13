"""From a checked density to its information and its priors."""
