"""`python -m errw`."""

from errw._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
