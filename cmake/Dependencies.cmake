# Finds the build's dependencies, or fails and says what to install.

get_cmake_property(cached_at_the_start CACHE_VARIABLES)

# Fails with a message. The cached search results may be wrong, so they are cleared first and the
# next run searches again.
function(give_up)
  get_cmake_property(cached CACHE_VARIABLES)
  list(REMOVE_ITEM cached ${cached_at_the_start})
  foreach(name IN LISTS cached)
    unset(${name} CACHE)
  endforeach()
  message(FATAL_ERROR ${ARGV})
endfunction()

function(missing what debian_package conda_package)
  if(IN_CONDA)
    give_up("${what}\nInstall it, and try again: conda install -c conda-forge ${conda_package}\n" ${ARGN})
  endif()
  give_up("${what}\nInstall it, and try again. On Debian and Ubuntu: apt install ${debian_package}\n" ${ARGN})
endfunction()

set(or_without_blocks "To build without the blocks, give CMake -DBMPGMDD_BLOCKS=OFF, "
                      "or pip the variable CMAKE_ARGS=-DBMPGMDD_BLOCKS=OFF")

include(${CMAKE_CURRENT_LIST_DIR}/GnuRadio.cmake)

find_package(Threads REQUIRED)
find_package(hwy 1.0.3 CONFIG QUIET)
if(NOT hwy_FOUND)
  missing("Highway 1.0.3 or later was not found." libhwy-dev libhwy)
endif()

if(WITH_BLOCKS)
  find_library(FFTW_LIBRARY fftw3f)
  find_path(FFTW_INCLUDE_DIR fftw3.h)
  if(NOT FFTW_LIBRARY OR NOT FFTW_INCLUDE_DIR)
    missing("The blocks need FFTW 3 with its header." libfftw3-dev fftw ${or_without_blocks})
  endif()
endif()

if(BMPGMDD_PYTHON)
  find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
  if(NOT Python_FOUND)
    missing("Python 3.10 or later, with its headers, was not found." python3-dev python)
  endif()
  include(${CMAKE_CURRENT_LIST_DIR}/Pybind.cmake)
endif()
