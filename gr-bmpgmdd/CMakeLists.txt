# Adds the sources of some folders. In a unity build each folder is compiled as one file, so the
# names in its anonymous namespaces must differ.
function(add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS lib/${folder}/*.cc)
    target_sources(${target} PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# The kernels come first, since they take as long as all the rest. They keep vectors in arrays, which
# rules out the targets whose vectors have no fixed size, and need 16 lanes of bytes, which the
# emulated target has and the scalar one lacks. Only the packed and the cell kernels gain by VBMI and
# GFNI, so only they are compiled for AVX3_DL.
set(with_gfni lib/simd/packed/kernels.cc lib/simd/cells/kernels.cc lib/simd/targets.cc)
set(without_gfni lib/simd/strips/kernels.cc lib/simd/channel/kernels.cc lib/simd/codes/kernels.cc
                 lib/simd/modem/kernels.cc)
add_library(bmpgmdd-kernels OBJECT ${with_gfni} ${without_gfni})
target_compile_options(bmpgmdd-kernels PRIVATE ${KERNEL_FLAGS})
target_compile_definitions(bmpgmdd-kernels PRIVATE HWY_BROKEN_EMU128=0 HWY_WANT_AVX3_DL
  "HWY_DISABLED_TARGETS=~(BMPGMDD_WITH_GFNI*HWY_AVX3_DL|HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_SSSE3|HWY_NEON|HWY_EMU128)")
set_source_files_properties(${with_gfni} PROPERTIES COMPILE_DEFINITIONS BMPGMDD_WITH_GFNI=1)
set_source_files_properties(${without_gfni} PROPERTIES COMPILE_DEFINITIONS BMPGMDD_WITH_GFNI=0)
set_target_properties(bmpgmdd-kernels PROPERTIES UNITY_BUILD OFF)

add_library(bmpgmdd-modem OBJECT)
add_folders(bmpgmdd-modem modem)
target_compile_options(bmpgmdd-modem PRIVATE ${MODEM_FLAGS})

add_library(bmpgmdd-core STATIC $<TARGET_OBJECTS:bmpgmdd-kernels> $<TARGET_OBJECTS:bmpgmdd-modem>)
add_folders(bmpgmdd-core codes channel decoders alignment link identification)

foreach(target bmpgmdd-kernels bmpgmdd-modem bmpgmdd-core)
  target_include_directories(${target} PUBLIC lib include)
  target_link_libraries(${target} PRIVATE hwy::hwy PUBLIC Threads::Threads)
  target_compile_options(${target} BEFORE PRIVATE ${CORE_FLAGS})
endforeach()

if(BMPGMDD_PYTHON)
  pybind11_add_module(_core NO_EXTRAS bindings/core.cc bindings/identification.cc bindings/probes.cc
                      bindings/simulation.cc bindings/words.cc)
  target_link_libraries(_core PRIVATE bmpgmdd-core)
  target_compile_definitions(_core PRIVATE BMPGMDD_VERSION="${PROJECT_VERSION}")
  install(TARGETS _core DESTINATION ${PYTHON_DIR}/bmpgmdd)
endif()

if(NOT WITH_BLOCKS)
  return()
endif()

# A wheel cannot install a shared library, so there the Python module holds the blocks.
if(SKBUILD)
  add_library(gnuradio-bmpgmdd STATIC)
else()
  add_library(gnuradio-bmpgmdd SHARED)
  # A minor release keeps the API but may change the ABI, so the soname has both numbers.
  set_target_properties(gnuradio-bmpgmdd PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS gnuradio-bmpgmdd EXPORT gnuradio-bmpgmdd-targets)
  install(DIRECTORY include/ TYPE INCLUDE)
endif()
add_folders(gnuradio-bmpgmdd blocks)
target_compile_definitions(gnuradio-bmpgmdd PRIVATE BMPGMDD_BUILDING)
target_include_directories(gnuradio-bmpgmdd PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(gnuradio-bmpgmdd SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
target_compile_features(gnuradio-bmpgmdd PUBLIC cxx_std_17)
target_link_libraries(gnuradio-bmpgmdd PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
                      PRIVATE $<BUILD_INTERFACE:bmpgmdd-core> $<BUILD_INTERFACE:gnuradio::gnuradio-fft>
                              $<BUILD_INTERFACE:${FFTW_LIBRARY}>)

if(BMPGMDD_PYTHON)
  pybind11_add_module(_blocks NO_EXTRAS bindings/blocks.cc)
  target_include_directories(_blocks PRIVATE lib)
  target_link_libraries(_blocks PRIVATE gnuradio-bmpgmdd)
  target_compile_options(_blocks PRIVATE ${BINDING_FLAGS})
  target_compile_definitions(_blocks PRIVATE ${GNURADIO_PYBIND_DEFINITIONS} $<$<BOOL:${SKBUILD}>:BMPGMDD_BUILDING>)
  find_library_from(_blocks ${PYTHON_DIR}/gnuradio/bmpgmdd)
  install(TARGETS _blocks DESTINATION ${PYTHON_DIR}/gnuradio/bmpgmdd)
endif()
