# Written by `make lock`, from the group env-models of pyproject.toml.
channels:
  - conda-forge
dependencies:
  - python==3.11.17
  - libopenblas==0.3.34
  - numpy==2.4.6
  - pyarrow==25.0.0
