"""`python -m flows.cli`, for where the `standre` command is not on the path."""

from flows.cli import main

if __name__ == "__main__":
    main()
