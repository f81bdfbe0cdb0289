"""`python -m standre_app.cli`, for where the `standre` command is not on the path."""

from standre_app.cli import main

if __name__ == "__main__":
    main()
