# Written by `make lock`, from the group env-simulation of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - pyarrow==26.0.1
