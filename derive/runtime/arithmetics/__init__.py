"""The arithmetics that generated formulas run in: float64, and mpmath at any precision."""
