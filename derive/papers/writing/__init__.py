"""The points at which a claim is tried, and its formulas written out there."""
