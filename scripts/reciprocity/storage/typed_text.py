"""Text files that users type or export, in whichever encoding their programs chose."""

import codecs
import re
from pathlib import Path

from reciprocity.storage.files import read_bytes


def numbered_lines(path: Path) -> list[tuple[str, str]]:
    """Return each line of a file as (place, text), such as ("a.yaml, line 1", "mu: 0.01")."""
    lines = re.split(r"\r\n|\r|\n", read_typed_text(path))
    return [(f"{path}, line {number}", line) for number, line in enumerate(lines, start=1)]


def read_typed_text(path: Path) -> str:
    """Decode UTF-8, or what Windows saves: UTF-16 and code page 1252."""
    content = read_bytes(path)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    # Such a file begins with an ASCII character. In UTF-16 one of its two bytes is zero, and
    # without a byte order mark the place of that zero tells the order.
    if 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
        return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
