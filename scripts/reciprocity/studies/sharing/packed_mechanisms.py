"""Whether the mechanisms in an archive are those that made its results.

`python -m` with this module, a mechanism's file and the author's files prints its fingerprint.
"""

import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from reciprocity.errors import FileError, ReciprocityError
from reciprocity.mechanisms.files import load_mechanism
from reciprocity.storage.files import write_bytes


def check_mechanisms(
    fingerprints: Mapping[str, str], files: Mapping[str, bytes], originals: Iterable[Path]
) -> None:
    """Load each mechanism from a copy of the archive's files, in a process of its own.

    `fingerprints` are by the mechanisms' places. A referee will have none of the `originals`.
    """
    if not fingerprints:
        return
    out_of_reach = [str(file.expanduser().resolve()) for file in originals]
    with TemporaryDirectory(prefix="reciprocity") as folder:
        for name, content in files.items():
            write_bytes(Path(folder, name), content)
        for place, expected in fingerprints.items():
            command = [sys.executable, "-P", "-m", __name__, place, *out_of_reach]
            loaded = subprocess.run(command, cwd=folder, capture_output=True, check=False)
            if loaded.returncode:
                problem = f"does not load: {loaded.stderr.decode(errors='replace').strip()}"
            elif not loaded.stdout.strip().endswith(expected.encode()):  # the file may print too
                problem = "has other values than the one that made the results."
            else:
                continue
            raise FileError(
                f"the archive's copy of the mechanism {place} {problem}\nList each file that it "
                "reads under `files:` in the config. Keep them in the working folder or beside the "
                "mechanism, and open them by a relative path or by way of `__file__`"
            )


def _print_fingerprint(place: str, *out_of_reach: str) -> None:
    def refuse_originals(event: str, arguments: tuple[object, ...]) -> None:
        file = arguments[0] if event == "open" else None
        if isinstance(file, str | os.PathLike) and os.path.realpath(file) in out_of_reach:
            raise FileError(f"it opens {file}, which is on this computer only")

    sys.addaudithook(refuse_originals)
    print(load_mechanism(place).fingerprint)


if __name__ == "__main__":
    try:
        _print_fingerprint(*sys.argv[1:])
    except ReciprocityError as error:
        sys.exit(str(error))
