"""Reading a mechanism from a Python file. This runs the file's code.

The file runs as a module, anew for each question, so that it sees whatever has changed. The modules
beside it are imported again only if one of the mechanism's files has changed.
"""

import ast
import hashlib
import importlib
import io
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from reciprocity.errors import InputError
from reciprocity.mechanisms.definition import Mechanism
from reciprocity.mechanisms.sources import data_files_read, describe_error, modules_beside
from reciprocity.syntax import parsed

# The file's `__name__`. It is not "__main__", so the file may also serve as a script.
_MODULE_NAME = "mechanism_file"


@dataclass(frozen=True)
class _Version:
    """What is known about a mechanism's files, for as long as their checksum stays the same."""

    sources: tuple[Path, ...]
    checksum: str
    draws_when_loaded: bool


_versions: dict[tuple[Path, Path], _Version] = {}  # by the working folder and the file
_folders_on_path: list[str] = []  # that were added here
_LOADING = threading.RLock()


def load_mechanism(file: str) -> Mechanism:
    """The one mechanism that a file defines."""
    path = Path(file).expanduser()
    _check_file(path, file)
    with _LOADING:
        beside = modules_beside(path)
        known = _versions.get((Path.cwd(), path))
        has_changed = known is not None and known.checksum != checksum_of(known.sources)
        _prepare_imports(path.parent, beside, afresh=has_changed)
        with data_files_read(path.parent) as data_files:
            mechanism = _only_mechanism_in(_run(path), file)

        if known and not has_changed:
            data_files.update(known.sources)  # some were read by modules that did not run again
            draws = known.draws_when_loaded
        else:
            draws = _draws_when_loaded(path, beside, mechanism)
        sources = (path, *sorted({*beside.values(), *data_files} - {path}))
        checksum = checksum_of(sources)
        _versions[Path.cwd(), path] = _Version(sources, checksum, draws)
    if draws:
        raise InputError(
            f"{file} draws random numbers when it is loaded, which the seed does not govern and "
            "all runs would share; draw them in a setup from its argument `random`, or read them "
            "from a file if one fixed draw is meant"
        )
    return replace(mechanism, file=file, sources=sources, checksum=checksum)


def checksum_of(sources: Iterable[Path]) -> str:
    """One checksum for the content of all these files."""
    checksum = hashlib.sha256()
    for source in sources:
        if source.is_file():
            with source.open("rb") as content:
                checksum.update(hashlib.file_digest(content, "sha256").digest())
    return checksum.hexdigest()


def _check_file(path: Path, file: str) -> None:
    try:
        source = path.read_bytes()
    except FileNotFoundError:
        place = "" if path.is_absolute() else f" in the working folder {Path.cwd()}"
        raise InputError(f"there is no file {file}{place}") from None
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    if path.suffix == ".ipynb":
        raise InputError(f"{file} is a notebook; copy the mechanism into a file that ends in .py")
    if b"\0" in source:
        raise InputError(f"{path} is not text in UTF-8; save it in that encoding")


def _only_mechanism_in(module: ModuleType, file: str) -> Mechanism:
    """A file may build on a mechanism that it imports, so its own come first."""
    mechanisms = {value for value in vars(module).values() if isinstance(value, Mechanism)}
    own = {mechanism for mechanism in mechanisms if mechanism.step.__module__ == _MODULE_NAME}
    mechanisms = own or mechanisms
    if not mechanisms:
        raise InputError(f"{file} defines no mechanism; put @mechanism on the line above the step")
    if len(mechanisms) > 1:
        names = ", ".join(sorted(mechanism.name for mechanism in mechanisms))
        raise InputError(f"{file} defines several mechanisms ({names}); give each its own file")
    return mechanisms.pop()


def _prepare_imports(folder: Path, beside: Mapping[str, Path], afresh: bool) -> None:
    """Let Python find the modules in this folder, and not their namesakes beside another file.

    The folder comes last on the path, so that a file such as `random.py` hides no library.
    """
    while _folders_on_path:
        earlier = _folders_on_path.pop()
        if earlier in sys.path:
            sys.path.remove(earlier)
    if (absolute := str(folder.resolve())) not in sys.path:
        sys.path.append(absolute)
        _folders_on_path.append(absolute)

    for name, path in beside.items():
        loaded_from = getattr(sys.modules.get(name), "__file__", None)
        if loaded_from and (afresh or Path(loaded_from).resolve() != path.resolve()):
            _forget(name)
    importlib.invalidate_caches()


def _forget(name: str) -> dict[str, ModuleType]:
    """Make Python import a module again, with the whole package that holds it."""
    package, _, _ = name.partition(".")
    names = [loaded for loaded in sys.modules if loaded.partition(".")[0] == package]
    return {loaded: sys.modules.pop(loaded) for loaded in names}


class _LoaderWithoutCache(SourceFileLoader):
    """Python's cache of bytecode misses an edit of the same size within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _run(path: Path) -> ModuleType:
    """Run a file as the module `mechanism_file`."""
    loader = _LoaderWithoutCache(_MODULE_NAME, str(path))
    spec = spec_from_file_location(_MODULE_NAME, loader=loader)
    assert spec is not None  # since it has a loader
    module = sys.modules[_MODULE_NAME] = module_from_spec(spec)
    module.__file__ = str(path)
    # For the loader's reason, the modules beside the file get no such cache either.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        loader.exec_module(module)
    except SyntaxError as error:
        file = error.filename or path
        place = f"{file}, line {error.lineno}" if error.lineno else file
        raise InputError(f"{place}: this is not valid Python: {error.msg}") from None
    except (Exception, SystemExit) as error:
        beside = [str(file.resolve()) for file in modules_beside(path).values()]
        raise InputError(describe_error(error, {str(path), *beside})) from error
    finally:
        sys.dont_write_bytecode = before
    return module


def _draws_when_loaded(path: Path, beside: Iterable[str], mechanism: Mechanism) -> bool:
    """Run the file a second time, to see whether its constants are random."""
    from reciprocity.mechanisms.state import (
        constants_of,
        is_generator,
        reads_data,
        shared_generators_watched,
    )

    with _modules_set_aside([_MODULE_NAME, *beside]), redirect_stdout(io.StringIO()):
        try:
            with shared_generators_watched() as were_used:
                module = _run(path)
                uses_shared_generator = were_used()
            again = _only_mechanism_in(module, str(path))
        except InputError:  # the file can run only once, which says nothing about chance
            return False
        has_generator = any(map(is_generator, vars(module).values()))
        # The first run may have used a module that the user has changed in this process.
        constants_differ = constants_of(again) != constants_of(mechanism)
        if constants_differ and beside:
            for name in beside:
                _forget(name)
            third = _only_mechanism_in(_run(path), str(path))
            constants_differ = constants_of(again) != constants_of(third)
    if constants_differ:
        return True
    # A draw with a fixed seed gives the same constants again. It may also serve something else.
    literals = [
        node.value for node in ast.walk(parsed(path.read_bytes())) if isinstance(node, ast.Constant)
    ]
    return (uses_shared_generator or has_generator) and reads_data(mechanism, beyond=literals)


@contextmanager
def _modules_set_aside(names: Iterable[str]) -> Iterator[None]:
    """Inside this block, these modules are imported anew. Afterwards the earlier ones return."""
    set_aside: dict[str, ModuleType] = {}
    for name in names:
        set_aside |= _forget(name)
    try:
        yield
    finally:
        for name in names:
            _forget(name)
        sys.modules.update(set_aside)
