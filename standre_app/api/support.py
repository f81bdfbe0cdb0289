"""The classes of the layers below that a caller of the API meets."""

from flows.runner.tracker import Watcher
from flows.server import ServerError
from tasks.pipeline.records import DamageError

__all__ = ["DamageError", "ServerError", "Watcher"]
