# Finds pybind11. The blocks derive from GNU Radio's classes, so they need a pybind11 with the
# same ABI as GNU Radio's.

if(WITH_BLOCKS)
  find_program(GNURADIO_CONFIG_INFO gnuradio-config-info HINTS "${gnuradio_prefix}/bin")
  execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind OUTPUT_VARIABLE wanted ERROR_QUIET)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+\\.[0-9]+" wanted "${wanted}")
  if(NOT pybind11_DIR AND wanted)
    find_package(pybind11 ${wanted} EXACT CONFIG QUIET)
  endif()
  if(NOT pybind11_DIR)
    # The pybind11 in GNU Radio's prefix is preferred to the newest release, which pip has
    # installed.
    find_package(pybind11 2.9 CONFIG QUIET PATHS "${gnuradio_prefix}" NO_DEFAULT_PATH)
  endif()
endif()
if(NOT pybind11_FOUND)
  find_package(pybind11 2.9 CONFIG QUIET)
endif()
if(wanted)
  set(conda_package pybind11=${wanted})
else()
  set(conda_package pybind11)
endif()
if(NOT pybind11_FOUND)
  missing("pybind11 2.9 or later was not found." pybind11-dev ${conda_package})
endif()

if(NOT WITH_BLOCKS OR NOT gnuradio_pybind_abi)
  return()
endif()

# These definitions reproduce the key that about_gnuradio.py has read. Any compiler that can link to
# GNU Radio may safely use the compiler name in that key.
set(GNURADIO_PYBIND_DEFINITIONS
    PYBIND11_COMPILER_TYPE="${gnuradio_pybind_compiler}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")

if(NOT pybind11_VERSION VERSION_EQUAL "${wanted}")
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${pybind11_INCLUDE_DIR} ${Python_INCLUDE_DIRS})
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(has_the_abi PYBIND11_${pybind11_VERSION}_HAS_ABI_${gnuradio_pybind_abi})
  string(MAKE_C_IDENTIFIER ${has_the_abi} has_the_abi)
  check_cxx_source_compiles("#include <pybind11/pybind11.h>
    static_assert(PYBIND11_INTERNALS_VERSION == ${gnuradio_pybind_abi});" ${has_the_abi})
  if(NOT ${has_the_abi})
    unset(pybind11_DIR CACHE)
    missing("The blocks need the pybind11 ${wanted} that GNU Radio was built with: ${pybind11_VERSION} has another ABI."
            pybind11-dev ${conda_package} ${or_without_blocks})
  endif()
endif()
