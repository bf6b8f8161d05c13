"""The one error that callers are meant to catch."""


class DeriveError(ValueError):
    """Input that cannot be used. The message names the cause and the way out."""
