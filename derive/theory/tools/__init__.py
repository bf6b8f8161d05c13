"""What the theorems share: calculus on a derivation's nodes, float64 values, and parameter spaces."""
