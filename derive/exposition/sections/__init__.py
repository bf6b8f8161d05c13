"""What each section of a derivation says."""
