# Written by `make lock`, from the group env-figures of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - bokeh==3.9.2
      - contourpy==1.3.3
      - cycler==0.12.1
      - fonttools==4.69.1
      - jinja2==3.1.6
      - kiwisolver==1.5.1
      - markupsafe==3.0.4
      - matplotlib==3.11.2
      - narwhals==2.31.0
      - numpy==2.4.6
      - packaging==25.0
      - pandas==3.1.2
      - pillow==13.0.0
      - pyarrow==26.0.1
      - pyparsing==3.3.4
      - python-dateutil==4.0.0
      - pyyaml==6.0.5
      - seaborn==0.13.2
      - tornado==6.6.2
      - tzdata==2026.6
      - xyzservices==2026.9.1
