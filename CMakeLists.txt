cmake_minimum_required(VERSION 3.18)
project(gr-bmpgmdd VERSION 1.3.0 LANGUAGES CXX C
        DESCRIPTION "Turbo product codes and fast soft-decision decoders for GNU Radio")

set(BMPGMDD_BLOCKS AUTO CACHE STRING "Build the GNU Radio blocks: ON, OFF, or AUTO if it is found")
option(BMPGMDD_PYTHON "Build the Python packages" ON)
option(BMPGMDD_TESTS "Build the programs that the tests run" OFF)
option(CMAKE_UNITY_BUILD "Compile the files of each folder together, which is faster" ON)
option(BMPGMDD_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Locations.cmake)

add_subdirectory(gr-bmpgmdd)
if(BMPGMDD_TESTS)
  add_subdirectory(tests/cpp)
endif()
include(cmake/Install.cmake)
