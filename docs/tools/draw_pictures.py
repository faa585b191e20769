"""Draw the pictures in docs/pictures/, by running the pages that show them.

A page that shows `pictures/NAME` must write a file NAME, in one of its blocks of Python or with
one of its `reciprocity` commands. Name some pages as arguments to draw only their pictures.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
LARGEST_SIZE = (900, 900)  # in pixels; a page of the manual is no wider

_PICTURE = re.compile(r"[(\"]pictures/([\w.-]+)")
_EXAMPLE = re.compile(
    r"^```python\n(?P<code>(?s:.*?))^```|^ *(?P<command>reciprocity .*)", re.MULTILINE
)
_SHOWN_FILE = re.compile(r"^```\w+\n(# (\w+\.(?:py|yaml))\n(?s:.*?))^```", re.MULTILINE)


def files_shown_in(page: Path) -> dict[str, str]:
    """The files that a page asks its reader to save. Their blocks begin with `# NAME.py`."""
    return {name: content for content, name in _SHOWN_FILE.findall(page.read_text("utf-8"))}


def run_examples(page: Path, *, with_commands: bool = True) -> None:
    """Run a page's Python and commands in the current folder, in the order of the page."""
    for name, content in files_shown_in(page).items():
        Path(name).write_text(content, "utf-8")
    variables: dict[str, Any] = {}
    with matplotlib.rc_context():  # one page's fonts must not reach the next page
        matplotlib.rcdefaults()
        for example in _EXAMPLE.finditer(page.read_text("utf-8")):
            if example["command"]:
                if with_commands:
                    words = shlex.split(example["command"], comments=True)
                    subprocess.run([sys.executable, "-m", *words], check=True)
            elif _SHOWN_FILE.match(example.group()):
                continue
            elif example["code"].startswith(">>>"):
                exec(doctest.script_from_examples(example["code"]), variables)
            else:
                exec(example["code"], variables)


def keep_small_copy(drawn: Path, kept: Path) -> None:
    """A PNG is scaled down and limited to 256 colours. Other files are copied as they are."""
    if drawn.suffix != ".png":
        shutil.copyfile(drawn, kept)
        return
    with Image.open(drawn) as original:
        picture = original.convert("RGB")
    picture.thumbnail(LARGEST_SIZE, Image.Resampling.BOX)
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(kept, optimize=True)


def draw_pictures_of(page: Path) -> None:
    names = _PICTURE.findall(page.read_text("utf-8"))
    if not names:
        return
    with TemporaryDirectory() as folder, chdir(folder):
        run_examples(page)
        for name in names:
            if not Path(name).exists():
                sys.exit(f"{page.name} shows pictures/{name}, but none of its examples writes it")
            kept = DOCS / "pictures" / name
            keep_small_copy(Path(name), kept)
            print(f"wrote docs/pictures/{name} ({kept.stat().st_size / 1000:.0f} kB)")


if __name__ == "__main__":
    (DOCS / "pictures").mkdir(exist_ok=True)
    named_pages = [Path(argument).resolve() for argument in sys.argv[1:]]
    for page in named_pages or sorted(DOCS.glob("how-to-*.md")):
        draw_pictures_of(page)
