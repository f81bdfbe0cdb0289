"""A schedule meets the same bad input every morning. People hear of it once a week."""

from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.records import DamageError, Sealed
from tasks.pipeline.store import Store

# The name of a failed state that no automation tells of.
STILL_REFUSED = "StillRefused"
_QUIET_FOR = timedelta(days=7)
# Where the record cannot be kept, every refusal is news.
_NO_RECORD = (OSError, InputError, DamageError)


class Refusal(Sealed):
    """The last refusal of a flow that people were told of: the digest of its reasons, and when."""

    reasons: str
    day: date


def is_news(error: InputError, out: Path, flow: str, day: date) -> bool:
    """Whether to tell of this refusal. If so, it is recorded as told on that day."""
    refusal = Refusal(reasons=digests.of_bytes(str(error).encode(errors="replace")), day=day)
    with suppress(*_NO_RECORD):
        store = Store(out)
        last = store.recall(Refusal, _record(flow))
        if last and last.reasons == refusal.reasons and last.day <= day < last.day + _QUIET_FOR:
            return False
        with store.locked():
            store.write(_record(flow), refusal.sealed())
    return True


def forget_refusal(out: Path, flow: str) -> None:
    """The input has passed, so a fault that comes back is news again."""
    with suppress(*_NO_RECORD):
        (Store(out).folder / _record(flow)).unlink(missing_ok=True)


def _record(flow: str) -> str:
    return f"failures/last-refusal-of-{flow}.json"
