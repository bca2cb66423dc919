name: rice-dashboard
channels:
  - conda-forge
dependencies:
  - python=3.12  # the version that is tested most, and has wheels on every system
  - charset-normalizer>=3.3
  - h5py>=3.11
  - matplotlib>=3.10.7
  - nptdms>=1.10
  - numba>=0.62
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - psutil>=5.9.6
  - pyarrow>=17
  - scipy>=1.14
  - tqdm>=4.66
  - xlrd>=2.0.1
  - pip
  - pip:
      - .  # with Panel and its libraries, whose releases reach conda-forge late
