# Written by `make lock`, from the group env-simulation of pyproject.toml.
channels:
  - conda-forge
dependencies:
  - python==3.11.17
  - libopenblas==0.3.34
  - llvmlite==0.50.0
  - numba==0.68.0
  - numpy==2.4.6
  - pyarrow==25.0.0
