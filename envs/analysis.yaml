# Written by `make lock`, from the group env-analysis of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - numpy==2.4.6
      - pandas==3.1.2
      - pyarrow==26.0.1
      - python-dateutil==4.0.0
      - scipy==1.17.1
      - tabulate==0.10.0
      - tzdata==2026.6
