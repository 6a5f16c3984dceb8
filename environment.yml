# The environment for conda and Binder. docs/running.md has the commands.
# The exact versions are those of requirements.lock, since they decide the stored outputs.
name: coopamc
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11  # Binder cannot read a range.
  - defusedxml>=0.7
  - hatchling>=1.27
  - hypothesis>=6.100
  - ipykernel>=6.17
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - make
  - matplotlib-base==3.11.2  # The package named matplotlib would add Qt.
  - nbval>=0.11
  - numpy==2.4.6
  - openpyxl>=3.1.5
  - papermill>=2.6
  - pip
  - pytest>=8
  - pytest-xdist>=3.5
  - pyyaml>=6
  - scipy==1.17.1
  - sympy==1.14.0
  - tqdm>=4.66
  - pip:
      - pandas==3.1.2  # conda-forge lacked this version when it was pinned.
      - typst>=0.15
      - -e .
