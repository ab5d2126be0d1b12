"""The error that the command line turns into a message and exit code 2."""


class InputError(Exception):
    """Something the user gave cannot be used. The message names the place, the cause and the likely fix."""
