"""Lets the tests' copies of the project use the simulator that the checkout has compiled.

numba names a cache's subfolder after the path of the source, so each copy would compile everything
again. $NUMBA_CACHE_LOCATOR_CLASSES has it use the class below. An edited copy is still compiled
again, because the folder above depends on the content of the sources: see compiler.py.

This module has a folder to itself, so that the jobs can import it and nothing else of the tests.
"""

from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator

SIMULATION = Path(__file__).resolve().parents[2] / "scripts/reciprocity/simulation"


class AsInTheCheckout(UserProvidedCacheLocator):
    @classmethod
    def get_suitable_cache_subpath(cls, py_file):
        _, is_of_the_library, name = py_file.rpartition("/reciprocity/simulation/")
        if is_of_the_library:
            py_file = str(SIMULATION / name)
        return super().get_suitable_cache_subpath(py_file)
