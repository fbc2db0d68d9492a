# rattler-build build --recipe conda/recipe.yaml --output-dir build/conda-packages
package:
  name: gnuradio-bmpgmdd
  version: 1.3.0

source:
  path: ..

build:
  number: 0
  script:
    - cmake -B build-conda -G Ninja $CMAKE_ARGS -DBMPGMDD_BLOCKS=ON -DPython_EXECUTABLE="$PYTHON"
    - cmake --build build-conda --parallel "$CPU_COUNT"
    - cmake --install build-conda

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - fftw
    - fmt
    - gnuradio-core >=3.10,<3.11
    - gnuradio-soapy
    - libboost-devel
    - libhwy
    # Version 3.0.2 has a fault in its casts.
    - pybind11 !=3.0.2
    - pybind11-abi
    - python
    - spdlog
    - volk
  run:
    - matplotlib-base
    - numpy
    - python
    - rich >=12.3
    - scipy

tests:
  - python:
      imports: [bmpgmdd, gnuradio.bmpgmdd]
      pip_check: false
  - script:
      - bmpgmdd link --frames 20

about:
  summary: Turbo product codes and fast soft-decision decoders for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
