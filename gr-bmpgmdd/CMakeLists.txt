file(GLOB core_sources CONFIGURE_DEPENDS lib/simd/*.cc lib/codes/*.cc lib/channel/*.cc
     lib/decoders/*.cc lib/radio/*.cc)
add_library(bmpgmdd-core STATIC ${core_sources})
target_include_directories(bmpgmdd-core PUBLIC lib include)
target_link_libraries(bmpgmdd-core PRIVATE hwy::hwy PUBLIC Threads::Threads)
# Speed is the product, whatever a packager's flags are. Fused arithmetic would make the quantiser
# differ between targets.
target_compile_options(bmpgmdd-core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -ffp-contract=off)

# The kernels keep vectors in arrays, which rules out the targets whose vectors have no fixed size,
# and need 16 lanes of bytes, which the emulated target has and the scalar one lacks. GCC 12's
# vectoriser miscompiles the emulated one.
set_source_files_properties(lib/simd/kernels.cc PROPERTIES
  COMPILE_OPTIONS "-fno-tree-vectorize;$<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=1024>"
  COMPILE_DEFINITIONS "HWY_BROKEN_EMU128=0;HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_SSSE3|HWY_NEON|HWY_EMU128)")

if(BMPGMDD_PYTHON)
  pybind11_add_module(_core NO_EXTRAS bindings/core.cc)
  target_link_libraries(_core PRIVATE bmpgmdd-core)
  target_compile_definitions(_core PRIVATE BMPGMDD_VERSION="${PROJECT_VERSION}")
  install(TARGETS _core DESTINATION ${PYTHON_DIR}/bmpgmdd)
endif()
