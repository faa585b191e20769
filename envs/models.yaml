# Written by `make lock`, from the group env-models of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - numpy==2.4.6
      - pyarrow==26.0.1
