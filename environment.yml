# The environment for conda and Binder. docs/running.md has the commands.
name: coopamc
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder cannot read a range.
  - defusedxml>=0.7
  - hatchling>=1.27
  - hypothesis>=6.100
  - ipykernel>=6.17
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pytest>=8
  - pytest-xdist>=3.5
  - pyyaml>=6
  - scipy>=1.16
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - typst>=0.15
      - -e .
