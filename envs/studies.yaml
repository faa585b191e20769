# Written by `make lock`, from the group env-studies of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - annotated-types==0.8.0
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pydantic-core==2.50.5
      - python-dateutil==4.0.0
      - scipy==1.17.1
      - typing-extensions==4.16.0
      - typing-inspection==0.4.5
      - tzdata==2026.6
