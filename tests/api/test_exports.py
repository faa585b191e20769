"""The names that the package exports."""

import inspect
import re

import pytest

import reciprocity
from reciprocity import steps

LONGEST_ANNOTATION = 80  # characters


def test_every_public_name_loads_and_has_a_docstring():
    for name in reciprocity.__all__:
        # A dataclass without a docstring gets its signature as one.
        docstring = getattr(reciprocity, name).__doc__
        assert docstring, name
        assert not docstring.startswith(f"{name}("), name


def public_signatures():
    """The signature of each public function, class and method, as `help` and Jupyter find it."""
    for module in (reciprocity, steps):
        for name in module.__all__:
            exported = getattr(module, name)
            if not (inspect.isclass(exported) and issubclass(exported, Exception)):
                yield pytest.param(inspect.signature(exported), id=name)
            if inspect.isclass(exported):
                for method_name, method in inspect.getmembers(exported, inspect.isfunction):
                    if not method_name.startswith("_"):
                        yield pytest.param(inspect.signature(method), id=f"{name}.{method_name}")


@pytest.mark.parametrize("signature", list(public_signatures()))
def test_a_signature_shows_short_types_without_their_modules(signature):
    annotations = [parameter.annotation for parameter in signature.parameters.values()]
    for annotation in (*annotations, signature.return_annotation):
        assert len(inspect.formatannotation(annotation)) <= LONGEST_ANNOTATION
    assert not re.search(r"\b(collections|numpy|matplotlib|reciprocity)\.", str(signature))
