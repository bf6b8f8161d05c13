"""What a generated module declares, and the observations that it is given."""
