"""The kinds of failure that users see as a message and not as a traceback."""


class InputError(ValueError):
    """Bad usage or input."""

    exit_code = 2


class RunError(RuntimeError):
    """A run that could not start or finish."""

    exit_code = 1


class Superseded(RunError):
    """Another world is in charge of this swarm, which goes on without this one."""

    exit_code = 3
