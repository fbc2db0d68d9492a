set(CMAKE_UNITY_BUILD OFF)

add_executable(core_check core_check.cc kernel_checks.cc packed_checks.cc symbol_checks.cc
               decoder_checks.cc parser_checks.cc)
target_link_libraries(core_check PRIVATE bmpgmdd-core)

add_executable(allocation_check allocation_check.cc)
target_link_libraries(allocation_check PRIVATE bmpgmdd-core)

find_path(SIMDE_INCLUDE_DIR simde/x86/gfni.h REQUIRED)
add_executable(avx512_check avx512_check.cc)
target_include_directories(avx512_check PRIVATE ${PROJECT_SOURCE_DIR}/gr-bmpgmdd/lib)
target_include_directories(avx512_check SYSTEM PRIVATE ${SIMDE_INCLUDE_DIR})
target_compile_definitions(avx512_check PRIVATE HWY_BROKEN_EMU128=0)
target_compile_options(avx512_check PRIVATE ${KERNEL_FLAGS} -Wno-psabi)
target_link_libraries(avx512_check PRIVATE hwy::hwy)

if(BMPGMDD_PYTHON)
  pybind11_add_module(receiver_stages NO_EXTRAS receiver_stages.cc)
  target_link_libraries(receiver_stages PRIVATE bmpgmdd-core)
  install(TARGETS receiver_stages DESTINATION libexec/bmpgmdd-tests)
endif()

if(WITH_BLOCKS)
  # A radio that is a file, for the tests of --device.
  find_library(SOAPY_LIBRARY SoapySDR REQUIRED)
  add_library(file_radio MODULE file_radio.cc)
  target_link_libraries(file_radio PRIVATE ${SOAPY_LIBRARY} Threads::Threads)

  install(TARGETS file_radio DESTINATION libexec/bmpgmdd-tests)

  add_executable(config_check config_check.cc)
  target_link_libraries(config_check PRIVATE gnuradio-bmpgmdd)
  find_library_from(config_check libexec/bmpgmdd-tests)
  install(TARGETS config_check DESTINATION libexec/bmpgmdd-tests)

  foreach(release 1.0.0 1.1.0 1.2.0)
    add_executable(release-${release} ../releases/${release}/blocks.cc)
    target_link_libraries(release-${release} PRIVATE gnuradio-bmpgmdd)
    find_library_from(release-${release} libexec/bmpgmdd-tests)
    install(TARGETS release-${release} DESTINATION libexec/bmpgmdd-tests)
  endforeach()
endif()
install(TARGETS core_check allocation_check avx512_check DESTINATION libexec/bmpgmdd-tests)
