"""Who is at work, for a manifest or a sign-off."""

import getpass


def user_name() -> str:
    """The name of the operating system's account."""
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        # A container may run under a number that has no name.
        return "unknown"
