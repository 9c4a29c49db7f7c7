# For conda and Binder. The versions stand in constraints.txt alone: pip brings these to them.
name: stochdev-lite
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder ignores a range
  - jupyter-book<2
  - numpy
  - scipy
  - matplotlib
  - pandas
  - nbval
  - pip
  - pip:
      - -c constraints.txt
      - -e .[book]
