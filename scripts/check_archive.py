"""Check an unpacked archive against its manifest. Needs Python 3.11 or later and nothing else."""

import argparse
import sys
from pathlib import Path

from reciprocity.errors import ReciprocityError
from reciprocity.studies.sharing.manifest import check_folder

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[1])
    try:
        print(f"All {check_folder(parser.parse_args().folder)} files are intact.")
    except ReciprocityError as error:
        sys.exit(f"error: {error}")
