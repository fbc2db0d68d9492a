add_executable(core_check core_check.cc kernel_checks.cc search_checks.cc symbol_checks.cc
               decoder_checks.cc parser_checks.cc)
target_link_libraries(core_check PRIVATE bmpgmdd-core)

if(WITH_BLOCKS)
  # A radio that is a file, for the tests of --device.
  find_library(SOAPY_LIBRARY SoapySDR REQUIRED)
  add_library(file_radio MODULE file_radio.cc)
  target_link_libraries(file_radio PRIVATE ${SOAPY_LIBRARY} Threads::Threads)

  add_executable(release_1_0_0 ../releases/1.0.0/blocks.cc)
  target_link_libraries(release_1_0_0 PRIVATE gnuradio-bmpgmdd)
  set_target_properties(release_1_0_0 PROPERTIES INSTALL_RPATH "$ORIGIN/../../${CMAKE_INSTALL_LIBDIR}")
  install(TARGETS file_radio release_1_0_0 DESTINATION libexec/bmpgmdd-tests)
endif()
install(TARGETS core_check DESTINATION libexec/bmpgmdd-tests)
