"""The hash of the code that a script really uses. Comments, docstrings and layout do not count."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from reciprocity.syntax import imported_names, parsed

SCRIPTS = Path(__file__).resolve().parents[2]
ROOT = SCRIPTS.parent
HASH_DIGITS = 16


def digest(parts: Iterable[bytes]) -> str:
    """A short hash of several pieces, which also depends on where each piece ends."""
    hashes = b"".join(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(hashes).hexdigest()[:HASH_DIGITS]


@cache
def _imported_files(source: Path) -> frozenset[Path]:
    """The library's files that this file imports directly, with their packages' `__init__`."""
    package = ".".join(source.parent.relative_to(SCRIPTS).parts)
    names = imported_names(parsed(source.read_bytes()), package)
    files = (_module_file(name) for name in names if name.partition(".")[0] == "reciprocity")
    return frozenset(filter(None, files))


@cache
def _module_file(module: str) -> Path | None:
    """None if the name is no module, but a function or a class in one."""
    path = module.replace(".", "/")
    for file in (SCRIPTS / path / "__init__.py", SCRIPTS / f"{path}.py"):
        if file.is_file():
            return file
    return None


def source_files(script: str) -> list[Path]:
    """A script and every file of the project that it imports, directly or not."""
    unread = [SCRIPTS / f"{script}.py"]
    sources = set(unread)
    while unread:
        new_sources = _imported_files(unread.pop()) - sources
        sources |= new_sources
        unread += new_sources
    return sorted(sources)


@cache
def packages_needed(script: str) -> frozenset[str]:
    """The packages beyond Python's own that the script's files import at their top."""
    imports = [
        statement
        for source in source_files(script)
        for statement in parsed(source.read_bytes()).body
        if isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    names = imported_names(ast.Module(list(imports), []), package="reciprocity")
    packages = frozenset(name for name in names if "." not in name)
    return packages - sys.stdlib_module_names - {"reciprocity"}


def current_code_hash(script: str) -> str:
    return digest(_meaning(source.read_bytes()) for source in source_files(script))


@cache
def code_hash(script: str) -> str:
    """The hash as it was when first asked for. Planning a run asks once for every job."""
    return current_code_hash(script)


@cache
def _meaning(code: bytes) -> bytes:
    """The code's syntax tree as text."""
    return "\n".join(_words_of(parsed(code))).encode()


def _words_of(node: ast.AST) -> Iterator[str]:
    """Like `ast.dump`, but alike in all versions of Python: Snakemake's may not be a job's."""
    yield type(node).__name__
    for field, value in ast.iter_fields(node):
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, ast.AST):
                if item is not None or isinstance(value, list):
                    yield f"{field} {item!a}"
            elif not _means_nothing(item, node):
                yield field
                yield from _words_of(item)
    yield "end"


def _means_nothing(node: ast.AST, parent: ast.AST) -> bool:
    """A docstring, or the empty text that some versions of Python put into an f-string."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)
    return isinstance(parent, ast.JoinedStr) and isinstance(node, ast.Constant) and not node.value
