# Finds GNU Radio, and the Python that imports it. Sets WITH_BLOCKS and IN_CONDA.

# Sets gnuradio_prefix, gnuradio_pybind_abi and gnuradio_pybind_compiler, if the given Python
# can import GNU Radio.
function(ask_python)
  execute_process(COMMAND ${ARGV} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/about_gnuradio.py
                  OUTPUT_VARIABLE said ERROR_QUIET)
  if(said MATCHES "gnuradio;([^;]*);([^;]*);([^;]*);end")
    set(gnuradio_prefix "${CMAKE_MATCH_1}" PARENT_SCOPE)
    set(gnuradio_pybind_abi "${CMAKE_MATCH_2}" PARENT_SCOPE)
    set(gnuradio_pybind_compiler "${CMAKE_MATCH_3}" PARENT_SCOPE)
  endif()
endfunction()

# This is a function because GNU Radio's package sets Python variables of its own.
function(find_gnuradio)
  set(ENABLE_PYTHON OFF)
  set(ENABLE_TESTING OFF CACHE BOOL "Have GNU Radio look for Boost.Test")
  find_package(Gnuradio 3.10 CONFIG QUIET COMPONENTS blocks fec fft)
  foreach(result FOUND VERSION CONSIDERED_VERSIONS NOT_FOUND_MESSAGE)
    set(Gnuradio_${result} "${Gnuradio_${result}}" PARENT_SCOPE)
  endforeach()
endfunction()

set(WITH_BLOCKS ${BMPGMDD_BLOCKS})
if(CMAKE_DISABLE_FIND_PACKAGE_Gnuradio)
  set(WITH_BLOCKS OFF)
endif()

if(WITH_BLOCKS AND BMPGMDD_PYTHON AND Python_EXECUTABLE)
  ask_python("${Python_EXECUTABLE}")
  if(SKBUILD AND NOT gnuradio_prefix)
    # The builders of wheels hide the system's packages, by variables or in an environment of their own.
    execute_process(COMMAND "${Python_EXECUTABLE}" -c "import sys; print(sys._base_executable)"
                    OUTPUT_VARIABLE base_python OUTPUT_STRIP_TRAILING_WHITESPACE)
    ask_python("${base_python}" -I)
  endif()
  if(SKBUILD AND NOT gnuradio_prefix AND WITH_BLOCKS STREQUAL "AUTO")
    # pip installs for this Python, so the GNU Radio of another Python is of no use.
    set(WITH_BLOCKS OFF)
  endif()
elseif(WITH_BLOCKS AND BMPGMDD_PYTHON)
  # The first Python on the PATH is often not GNU Radio's.
  file(TO_CMAKE_PATH "$ENV{PATH}" folders)
  foreach(folder IN LISTS folders ITEMS /usr/bin)
    foreach(python "${folder}/python3" "${folder}/python.exe")
      if(NOT gnuradio_prefix AND EXISTS "${python}")
        ask_python("${python}")
        if(gnuradio_prefix)
          set(Python_EXECUTABLE "${python}" CACHE FILEPATH "The Python to build for")
        endif()
      endif()
    endforeach()
  endforeach()
endif()

# If several GNU Radios are installed, the build uses the one that Python imports, and its
# libraries.
if(gnuradio_prefix)
  list(APPEND CMAKE_PREFIX_PATH "${gnuradio_prefix}")
  if(EXISTS "${gnuradio_prefix}/conda-meta" OR EXISTS "${gnuradio_prefix}/../conda-meta")
    set(IN_CONDA TRUE)
    # conda's compiler cannot use the system's headers. The build of a recipe sets its own root
    # path.
    if(NOT CMAKE_FIND_ROOT_PATH)
      list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
    endif()
  endif()
endif()

if(WITH_BLOCKS)
  find_gnuradio()
  if(Gnuradio_FOUND)
    set(WITH_BLOCKS ON)
  elseif(Gnuradio_NOT_FOUND_MESSAGE MATCHES "Boost")
    missing("GNU Radio was found, but not the Boost that it was built with." libboost-all-dev libboost-devel
            ${or_without_blocks})
  elseif(Gnuradio_NOT_FOUND_MESSAGE)
    missing("${Gnuradio_NOT_FOUND_MESSAGE}" gnuradio-dev "spdlog gmp volk" ${or_without_blocks})
  elseif(Gnuradio_CONSIDERED_VERSIONS)
    list(GET Gnuradio_CONSIDERED_VERSIONS 0 version)
    give_up("The blocks need GNU Radio 3.10, and ${version} was found.\n" ${or_without_blocks})
  elseif(gnuradio_prefix OR NOT WITH_BLOCKS STREQUAL "AUTO")
    missing("The blocks need GNU Radio's headers and CMake files, which were not found." gnuradio-dev
            gnuradio-core ${or_without_blocks})
  else()
    set(WITH_BLOCKS OFF)
  endif()
endif()

if(WITH_BLOCKS AND BMPGMDD_PYTHON AND NOT gnuradio_prefix)
  give_up("GNU Radio was found, but the build's Python cannot import it. "
          "Select a Python that can with -DPython_EXECUTABLE=...\n" ${or_without_blocks})
endif()
if(BMPGMDD_BLOCKS AND NOT WITH_BLOCKS)
  message(WARNING "GNU Radio was not found, so the blocks are left out")
endif()
