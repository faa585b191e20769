"""How a file is named in all that a study saves, which others may get to see."""

import os
from pathlib import Path


def portable(file: str | Path, folder: Path = Path()) -> str:
    """The way to a file from the working folder, or from `~` if that way names the home folder."""
    folder, home = folder.resolve(), Path.home().resolve()
    path = folder / Path(file).expanduser()
    if ".." in path.parts or not path.is_relative_to(folder):
        path = path.parent.resolve() / path.name  # the file itself may be a link, with its own name
    enters_home = path.is_relative_to(home) and not folder.is_relative_to(home)
    if enters_home and not path.is_relative_to(folder):
        return f"~/{path.relative_to(home)}"
    return os.path.relpath(path, folder)
