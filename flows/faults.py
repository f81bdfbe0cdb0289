"""Faults of the machine: which may pass, and how each is put to the user."""

import errno

_PASSING = {errno.EAGAIN, errno.EBUSY, errno.EIO, errno.ESTALE}
_FULL = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
_WINDOWS_FILE_IN_USE = {32, 33}


def is_passing(error: object) -> bool:
    """Whether trying again may help: never with bad input, a full disk or a fault of ours.

    >>> is_passing(ConnectionResetError()), is_passing(OSError(errno.ENOSPC, "full"))
    (True, False)
    """
    if isinstance(error, ConnectionError | TimeoutError):
        return True
    return isinstance(error, OSError) and (
        error.errno in _PASSING or getattr(error, "winerror", None) in _WINDOWS_FILE_IN_USE
    )


def is_full_disk(error: BaseException | None) -> bool:
    """Libraries wrap the operating system's error in one of their own."""
    if error is None:
        return False
    if isinstance(error, OSError) and error.errno in _FULL:
        return True
    # Python's words when it cannot write to any of the folders that it tries.
    if isinstance(error, FileNotFoundError) and "No usable temporary directory" in str(error):
        return True
    return is_full_disk(error.__cause__ or error.__context__)


def machine_fault(error: BaseException) -> str:
    """What to tell the user, or "" if the machine is not at fault.

    >>> machine_fault(PermissionError(errno.EACCES, "Permission denied", "out"))
    'out: Permission denied.'
    """
    if is_full_disk(error):
        return "The disk is full. Earlier runs are intact: free some space and run again."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    if isinstance(error, MemoryError):
        return "Out of memory. Try fewer --workers or simulation.years."
    if is_passing(error):
        return (
            f"{str(error).rstrip('.') or type(error).__name__}. Run again: finished steps are kept."
        )
    return ""
