"""`python -m reciprocity` is the command `reciprocity`."""

import sys

if __name__ == "__main__":
    if not sys.flags.safe_path:
        # -m puts the working folder first, where a user's signal.py would hide Python's own.
        del sys.path[0]

    from reciprocity.cli.main import main

    main()
