"""The command line's first address, `python -m flows.cli`, for the scripts that still use it."""

from importlib import import_module


def main() -> None:
    """Call what the command `standre` calls."""
    import_module("standre_app.cli").main()


if __name__ == "__main__":
    main()
