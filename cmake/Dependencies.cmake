# Finds Highway, GNU Radio, and the Python and pybind11 that go with it.

find_package(Threads REQUIRED)
find_package(hwy 1.0.3 CONFIG QUIET)
if(NOT hwy_FOUND)
  message(FATAL_ERROR "Highway 1.0.3 or later was not found. On Debian and Ubuntu: apt install libhwy-dev")
endif()

function(python_imports_gnuradio interpreter result)
  # The builders of wheels hide the system's packages, by variables or in an environment of their own.
  execute_process(COMMAND ${interpreter} -c "import sys; print(sys._base_executable)"
    OUTPUT_VARIABLE base OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND "${base}" -I -c "import gnuradio.gr"
    RESULT_VARIABLE isolated OUTPUT_QUIET ERROR_QUIET)
  execute_process(COMMAND ${interpreter} -c "import gnuradio.gr"
    RESULT_VARIABLE plain OUTPUT_QUIET ERROR_QUIET)
  if(plain EQUAL 0 OR (SKBUILD AND isolated EQUAL 0))
    set(${result} TRUE PARENT_SCOPE)
  else()
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

# A function, because GNU Radio's package sets Python variables of its own.
function(find_gnuradio)
  set(ENABLE_PYTHON OFF)
  set(ENABLE_TESTING OFF CACHE BOOL "Have GNU Radio look for Boost.Test")
  find_package(Gnuradio 3.10 CONFIG ${ARGN} COMPONENTS blocks fec fft)
  set(Gnuradio_FOUND ${Gnuradio_FOUND} PARENT_SCOPE)
  set(Gnuradio_DIR ${Gnuradio_DIR} PARENT_SCOPE)
  set(Gnuradio_VERSION ${Gnuradio_VERSION} PARENT_SCOPE)
endfunction()

if(BMPGMDD_BLOCKS STREQUAL "AUTO")
  find_gnuradio(QUIET)
elseif(BMPGMDD_BLOCKS)
  find_gnuradio(REQUIRED)
endif()
set(WITH_BLOCKS ${Gnuradio_FOUND})

if(BMPGMDD_PYTHON)
  if(WITH_BLOCKS AND NOT Python_EXECUTABLE)
    # The first python3 on the PATH is often not GNU Radio's.
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
    foreach(folder IN LISTS folders)
      if(EXISTS "${folder}/python3")
        python_imports_gnuradio("${folder}/python3" usable)
        if(usable)
          set(Python_EXECUTABLE "${folder}/python3" CACHE FILEPATH "The Python to build for")
          break()
        endif()
      endif()
    endforeach()
  endif()
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

  if(WITH_BLOCKS)
    python_imports_gnuradio("${Python_EXECUTABLE}" usable)
    if(NOT usable AND BMPGMDD_BLOCKS STREQUAL "AUTO" AND SKBUILD)
      set(WITH_BLOCKS FALSE)
    elseif(NOT usable)
      message(FATAL_ERROR "${Python_EXECUTABLE} cannot import GNU Radio. Name the Python that can with "
                          "-DPython_EXECUTABLE=..., or build without the blocks: -DBMPGMDD_BLOCKS=OFF")
    endif()
  endif()

  if(WITH_BLOCKS)
    # The blocks derive from GNU Radio's classes, which only its own pybind11 can see.
    find_program(GNURADIO_CONFIG_INFO gnuradio-config-info)
    execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind
                    OUTPUT_VARIABLE wanted OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    string(REGEX MATCH "^[0-9]+\\.[0-9]+\\.[0-9]+" wanted "${wanted}")
    if(wanted)
      find_package(pybind11 ${wanted} EXACT CONFIG QUIET)
    endif()
  endif()
  if(NOT pybind11_FOUND)
    find_package(pybind11 2.9 CONFIG REQUIRED)
    if(wanted)
      message(WARNING "GNU Radio was built with pybind11 ${wanted}, but only ${pybind11_VERSION} was found, so the "
                      "blocks may not import. Install pybind11-dev, or set -Dpybind11_DIR=...")
    endif()
  endif()
endif()

if(NOT WITH_BLOCKS)
  message(STATUS "Building without the GNU Radio blocks")
endif()
