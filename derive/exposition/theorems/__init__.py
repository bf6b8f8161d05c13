"""The sections that state what `derive.theory` finds."""
