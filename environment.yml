# The conda route, tried only with micromamba on Linux: conda env create -f environment.yml
name: reserving-workbook
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - scipy>=1.13
  - statsmodels>=0.14.4
  - pip
  - pip:
      - formualizer>=0.13;platform_machine!='ARM64'
      - -e .
