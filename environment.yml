name: rice-dashboard
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9.2,<4
  - holoviews>=1.23.2,<2
  - matplotlib>=3.10
  - numba>=0.62
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - panel>=1.9.6,<2
  - panel-material-ui>=0.16.7,<0.17
  - param>=2.5,<3
  - scipy>=1.14
  - tqdm>=4.66
  - xlrd>=2.0.1
  - pip
  - pip:
      - .
