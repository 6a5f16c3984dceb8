"""`python -m coopamc` is the `coopamc` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
