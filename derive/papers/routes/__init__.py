"""Each quantity by the derivation and by direct integration."""
