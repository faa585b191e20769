"""How the kernel's functions are compiled and cached.

numba notices an edit only in the file of the function that it cached, not in the files of the
functions it calls. So the cache folder is keyed by every source file of `simulation/`. It is keyed
by the processor too, and each function has one signature: processes that start together on a cold
cache then write interchangeable files, each by an atomic rename.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache

# Without the runtime, passing an array costs no reference counting. Kernels cannot allocate.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path:
    """A folder below $NUMBA_CACHE_DIR, the user's cache or, failing both, a temporary one."""
    target = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    digest = hashlib.sha256(f"{numba.__version__} {target} {features}".encode())
    if features is None:
        digest.update(binding.get_host_cpu_features().flatten().encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    try:
        shared = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "reciprocity")
        folder = Path(numba.config.CACHE_DIR or shared.expanduser(), digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return Path(tempfile.mkdtemp(prefix="reciprocity-"))
    return folder


class _QuickCache(FunctionCache):
    """numba loads its whole compiler before it reads a cache. These kernels need none of it."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: Callable[..., Any], variant: str = "") -> Any:
    """Compile a function that Python calls. Each variant of a closure gets its own cache file."""
    function.__qualname__ += variant
    compiled = numba.njit(nogil=True, **OPTIONS)(function)
    folder, before = str(cache_folder()), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        compiled._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_DIR = before
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """Compile a function into each kernel that calls it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function)
