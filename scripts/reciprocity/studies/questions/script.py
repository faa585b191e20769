"""The program that runs a user's script, and lets it read only the files that the study knows.

Its arguments are the script and the script's two arguments. The known files come from the input.
"""

import json
import runpy
import sys
from pathlib import Path

from reciprocity.mechanisms.reading import reads_limited_to

if __name__ == "__main__":
    del sys.argv[0]
    script = Path(sys.argv[0])
    sys.path.insert(0, str(script.resolve().parent))
    with reads_limited_to(list(map(Path, json.load(sys.stdin))), script.parent):
        runpy.run_path(str(script), run_name="__main__")
