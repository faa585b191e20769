"""Find the hints in the library's error messages, by reading its source.

A message states its cause, and then gives its hint after a semicolon.
"""

import ast

from projects import ROOT

LIBRARY = ROOT / "scripts/reciprocity"
# These speak of the workflow and its files, and not of a command's arguments.
WORKFLOW_FOLDERS = ("pipeline", "storage", "studies")
# These modules return the messages, which others then raise.
REFUSING_MODULES = (
    "mechanisms/definition.py",
    "models/coverage.py",
    "models/ar/equations.py",
    "models/infinite/limits.py",
)


def hints_in_library():
    """Yield each hint's first words, up to any value that is filled in, and its module."""
    for path in sorted(LIBRARY.rglob("*.py")):
        module = path.relative_to(LIBRARY).as_posix()
        if module.startswith(WORKFLOW_FOLDERS):
            continue
        tree = ast.parse(path.read_text("utf-8"))
        messages = [tree] if module in REFUSING_MODULES else filter(_makes_an_error, ast.walk(tree))
        for message in messages:
            for text in _texts_in(message):
                _, _, hint = text.partition("; ")
                if hint:
                    yield hint, module


def _makes_an_error(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "").endswith("Error")


def _texts_in(tree):
    """The literal texts, without the docstrings."""
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and node not in docstrings:
            yield node.value
