"""`notify`."""


def notify(target: str) -> list[str]:
    """Have your Prefect server tell someone how the deployed flows fare.

    It tells of a refused or missing case, of a run that fails, crashes or does not start, and of
    one that is ready to sign. Calling this again replaces the earlier target.

    Args:
        target: A webhook's address, or a notification block on that server as `TYPE/NAME`.

    Returns:
        The names of the automations that it has made.
    """
    from flows.notifications import install

    return install(target)
