# A conda-forge environment in which ./run, pip and CMake build the module:
#   conda env create -f environment.yml && conda activate gr-bmpgmdd
name: gr-bmpgmdd
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gnuradio >=3.10,<3.11
  - python >=3.10
  - pip
  - matplotlib-base
  - numpy
  - rich
  - scipy
  # Later builds are for Qt 6, and make GNU Radio's Qt 5 widgets abort.
  - qwt =6.3.0=*_0
  # To build. GNU Radio's own pybind11-abi picks the version of pybind11.
  - cmake
  - cxx-compiler
  - fftw
  - libboost-devel
  - libhwy
  - ninja
  - pkg-config
  - pybind11 !=3.0.2
  # To test.
  - simde
