"""Integration by named rules, each use checked."""
