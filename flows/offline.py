"""Prefect and Great Expectations report their use over the internet unless told not to."""

import os

SILENCE = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "GX_ANALYTICS_ENABLED": "false",
}


def stay_offline() -> None:
    """Call this before importing either. What the user has set stands."""
    for name, value in SILENCE.items():
        os.environ.setdefault(name, value)
