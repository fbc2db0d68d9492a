file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS lib/simd/*.cc lib/codes/*.cc lib/channel/*.cc
     lib/decoders/*.cc lib/link/*.cc lib/modem/*.cc)
add_library(bmpgmdd-core STATIC ${core_sources})
target_include_directories(bmpgmdd-core PUBLIC lib include)
target_link_libraries(bmpgmdd-core PRIVATE hwy::hwy PUBLIC Threads::Threads)
# Speed is the product, whatever a packager's flags are. Fused arithmetic would make the quantiser
# differ between targets.
target_compile_options(bmpgmdd-core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -ffp-contract=off)
# Without these, the modem's sums and roots cannot use vectors, and every complex product checks for
# infinities.
file(GLOB_RECURSE modem_sources lib/modem/*.cc)
set_source_files_properties(${modem_sources} PROPERTIES COMPILE_OPTIONS
  "-fno-math-errno;-fassociative-math;-fno-signed-zeros;-fno-trapping-math;$<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>")

# The kernels keep vectors in arrays, which rules out the targets whose vectors have no fixed size,
# and need 16 lanes of bytes, which the emulated target has and the scalar one lacks. GCC 12's
# vectoriser miscompiles the emulated one.
set_source_files_properties(lib/simd/kernels.cc PROPERTIES
  COMPILE_OPTIONS -fno-tree-vectorize
  COMPILE_DEFINITIONS "HWY_BROKEN_EMU128=0;HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_SSSE3|HWY_NEON|HWY_EMU128)")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64")
  # Highway marks its NEON functions with this extension, and GCC does not inline them into
  # implicit constructors without it. No kernel uses its instructions.
  set_property(SOURCE lib/simd/kernels.cc APPEND PROPERTY COMPILE_OPTIONS -march=armv8-a+crypto)
endif()
if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  # With this one check, the unrolled kernels take many minutes to compile.
  set_property(SOURCE lib/simd/kernels.cc APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-address-use-after-scope)
endif()

if(BMPGMDD_PYTHON)
  pybind11_add_module(_core NO_EXTRAS bindings/core.cc bindings/probes.cc)
  target_link_libraries(_core PRIVATE bmpgmdd-core)
  target_compile_definitions(_core PRIVATE BMPGMDD_VERSION="${PROJECT_VERSION}")
  install(TARGETS _core DESTINATION ${PYTHON_DIR}/bmpgmdd)
endif()

if(NOT WITH_BLOCKS)
  return()
endif()

# GNU Radio's own FFT library.
find_library(FFTW_LIBRARY fftw3f)
find_path(FFTW_INCLUDE_DIR fftw3.h)
if(NOT FFTW_LIBRARY OR NOT FFTW_INCLUDE_DIR)
  message(FATAL_ERROR "The blocks need FFTW 3 with its header. On Debian and Ubuntu: apt install libfftw3-dev")
endif()

# A wheel cannot install a shared library, so there the Python module holds the blocks.
file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS lib/blocks/*.cc)
if(SKBUILD)
  add_library(gnuradio-bmpgmdd STATIC ${block_sources})
else()
  add_library(gnuradio-bmpgmdd SHARED ${block_sources})
  # A minor release keeps the API but may change the ABI, so the soname has both numbers.
  set_target_properties(gnuradio-bmpgmdd PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS gnuradio-bmpgmdd EXPORT gnuradio-bmpgmdd-targets)
  install(DIRECTORY include/ TYPE INCLUDE)
endif()
target_include_directories(gnuradio-bmpgmdd PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(gnuradio-bmpgmdd SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
target_compile_features(gnuradio-bmpgmdd PUBLIC cxx_std_17)
target_link_libraries(gnuradio-bmpgmdd PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
                      PRIVATE $<BUILD_INTERFACE:bmpgmdd-core> $<BUILD_INTERFACE:gnuradio::gnuradio-fft>
                              $<BUILD_INTERFACE:${FFTW_LIBRARY}>)
target_precompile_headers(gnuradio-bmpgmdd PRIVATE <gnuradio/block.h>)

if(BMPGMDD_PYTHON)
  pybind11_add_module(_blocks NO_EXTRAS bindings/blocks.cc)
  target_include_directories(_blocks PRIVATE lib)
  target_link_libraries(_blocks PRIVATE gnuradio-bmpgmdd)
  target_compile_options(_blocks PRIVATE -O1)
  path_between(${PYTHON_DIR}/gnuradio/bmpgmdd ${CMAKE_INSTALL_LIBDIR} to_library)
  set_target_properties(_blocks PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS _blocks DESTINATION ${PYTHON_DIR}/gnuradio/bmpgmdd)
endif()
