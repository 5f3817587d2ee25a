"""The two kinds of failure that users see as a message and not as a traceback."""


class InputError(ValueError):
    """Bad usage or input. The commands exit with 2."""


class RunError(RuntimeError):
    """A run that could not start or finish. The commands exit with 1."""
