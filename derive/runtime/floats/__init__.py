"""float64 with error bounds: balls, sums, special functions, and the interface of an arithmetic."""
