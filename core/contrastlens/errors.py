"""The errors that Contrastlens raises on purpose."""


class InputError(ValueError):
    """A file, setting or argument cannot be used. The message is one sentence for the user."""


class Stopped(Exception):
    """Work that has no partial result was cancelled or ran out of time."""
