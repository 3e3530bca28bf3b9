"""The error that users are meant to read."""


class CitenetError(ValueError):
    """A problem that the user can fix. The message gives the cause and what to do."""
