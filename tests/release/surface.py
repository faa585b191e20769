"""Print what a program may rely on, a line each. `surface_1.0.txt` came from release 1.0.0."""

import inspect
import json
import re
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_overloads

import reciprocity
from reciprocity.cli.main import reciprocity as group


def parameters_of(function):
    """A function that also takes lists names its keywords in its overload for single values."""
    for form in (function, *get_overloads(function)):
        yield from inspect.signature(form).parameters.values()


def python_names():
    for name in reciprocity.__all__:
        thing = getattr(reciprocity, name)
        yield f"name {name}"
        if is_dataclass(thing):
            public = [field for field in fields(thing) if not field.name.startswith("_")]
            yield from (f"field {name} {i} {field.name}" for i, field in enumerate(public))
            yield from (
                f"method {name}.{m}"
                for m, x in inspect.getmembers(thing)
                if callable(x) and m[0] != "_"
            )
        elif inspect.isfunction(thing):
            yield from (f"argument {name}({parameter.name})" for parameter in parameters_of(thing))
            settings = re.findall(r"(?m)^(\w+) : .*, default ", thing.__doc__)
            yield from (f"argument {name}({key})" for key in settings)


def surface(root):
    yield from python_names()
    for name, command in group.commands.items():
        yield f"command {name}"
        yield from (f"option {name} {o}" for p in command.params for o in p.opts if o[0] == "-")
    schema = json.loads((root / "workflow/schemas/config.schema.json").read_text())
    for name, key in schema.get("else", schema)["properties"].items():
        yield f"key {name} = {key['default']}"
        if isinstance(key["default"], list) and len(key["default"]) == 1:  # which is that value
            yield f"key {name} = {key['default'][0]}"
    for path in (root / "workflow").rglob("*"):
        if path.suffix == ".smk" or path.name == "Snakefile":
            yield from re.findall(r"(?m)^ *(rule \w+):", path.read_text())
    targets = re.search(r"PHONY: (.*)", (root / "Makefile").read_text())[1]
    yield from (f"make {target}" for target in targets.split())


if __name__ == "__main__":
    print(*sorted(set(surface(Path(sys.argv[1])))), sep="\n")
