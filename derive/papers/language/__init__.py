"""What a claims file says, and the verdicts that it can get."""
