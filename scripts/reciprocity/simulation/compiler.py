"""How the kernel's functions are compiled and cached.

numba notices an edit only in the file of the function that it cached, not in the files of the
functions it calls. So the cache folder is keyed by every source file that compiled code comes from.
It is keyed by the processor too, and each function has one signature: processes that start together
on a cold cache then write interchangeable files, each by an atomic rename.
"""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache

from reciprocity.errors import ReciprocityError

# Without the runtime, passing an array costs no reference counting. Kernels cannot allocate.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_CHANGING_CACHE_DIR = threading.Lock()  # numba has one setting for all threads


def compiled_sources() -> list[Path]:
    """The files that hold compiled functions, or constants that those functions read."""
    folder = Path(__file__).parent
    others = [folder / name for name in ("compiler.py", "layout.py", "paper_protocol.py")]
    return [*sorted(folder.glob("kernel/*.py")), *others]


@cache
def cache_folder() -> Path | None:
    """A folder below $NUMBA_CACHE_DIR or the user's cache, if it can be written."""
    target = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    digest = hashlib.sha256(f"{numba.__version__} {target} {features}".encode())
    if features is None:
        digest.update(binding.get_host_cpu_features().flatten().encode())
    for source in compiled_sources():
        digest.update(source.read_bytes())
    try:
        shared = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "reciprocity")
        folder = Path(numba.config.CACHE_DIR or shared.expanduser(), digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


class _QuickCache(FunctionCache):
    """numba loads its whole compiler before it reads a cache. These kernels need none of it.

    A cache that cannot be read or written only costs the time to compile.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().save_overload(signature, data)


def kernel(function: Callable[..., Any], variant: str = "") -> Any:
    """Compile a function that Python calls. Each variant of a closure gets its own cache file."""
    function.__qualname__ += variant
    compiled = numba.njit(nogil=True, **OPTIONS)(function)
    with _CHANGING_CACHE_DIR:
        folder, before = cache_folder(), numba.config.CACHE_DIR
        if folder is None or numba.config.DISABLE_JIT:
            return compiled
        numba.config.CACHE_DIR = str(folder)
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = before
    return compiled


def require_compiler() -> None:
    if numba.config.DISABLE_JIT:
        raise ReciprocityError(
            "NUMBA_DISABLE_JIT is set, and the simulator's vector instructions exist only in "
            "compiled code; unset it"
        )


def inline(function: Callable[..., Any]) -> Any:
    """Compile a function into each kernel that calls it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function)
