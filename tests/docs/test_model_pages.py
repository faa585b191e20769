"""The pages on the models name files and functions that exist.

These pages write a function as `name()`, and a file by its path below scripts/reciprocity.
"""

import ast
import re

import pytest

from projects import ROOT

LIBRARY = ROOT / "scripts/reciprocity"
MODEL_PAGES = ["method.md", "model-ar.md", "model-finite.md", "infinite.md", "mixtures.md"]


def functions_in(path):
    statements = ast.parse(path.read_text()).body
    return {statement.name for statement in statements if isinstance(statement, ast.FunctionDef)}


@pytest.mark.parametrize("page", MODEL_PAGES)
def test_each_named_function_is_in_a_file_that_the_page_names(page):
    text = (ROOT / "docs" / page).read_text()
    named_functions = set(re.findall(r"`(\w+)\(\)`", text))
    named_files = set(re.findall(r"`(?!tests/|scripts/)([\w/]+\.py)`", text))

    defined_functions = set()
    for file in named_files:
        defined_functions |= functions_in(LIBRARY / file)

    assert named_functions
    assert named_functions - defined_functions == set()
