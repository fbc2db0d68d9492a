# Installs all but the compiled targets, and sets up `uninstall` and CPack.

if(BMPGMDD_PYTHON)
  install(DIRECTORY python/bmpgmdd DESTINATION ${PYTHON_DIR} PATTERN __pycache__ EXCLUDE)
  if(WITH_BLOCKS)
    install(DIRECTORY python/gnuradio/bmpgmdd DESTINATION ${PYTHON_DIR}/gnuradio PATTERN __pycache__ EXCLUDE)
    install(DIRECTORY examples/ DESTINATION ${DATA_DIR}/gr-bmpgmdd/examples PATTERN __pycache__ EXCLUDE)
    install(DIRECTORY grc/ DESTINATION ${DATA_DIR}/gnuradio/grc/blocks)
  endif()
endif()

if(SKBUILD)
  return()
endif()

if(BMPGMDD_PYTHON)
  path_between(${CMAKE_INSTALL_BINDIR} ${PYTHON_DIR} to_packages)
  configure_file(cmake/bmpgmdd.in bmpgmdd @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/bmpgmdd TYPE BIN)
  set(python_folder "${PYTHON_DIR}")
  if(NOT IS_ABSOLUTE "${PYTHON_DIR}")
    set(python_folder "\${CMAKE_INSTALL_PREFIX}/${PYTHON_DIR}")
  endif()
  # A user cannot write byte code into the system's folders, so Python would otherwise compile
  # the packages at each start.
  install(CODE "if(NOT DEFINED ENV{DESTDIR})
    execute_process(COMMAND \"${Python_EXECUTABLE}\" -m compileall -q bmpgmdd gnuradio/bmpgmdd
                    WORKING_DIRECTORY \"${python_folder}\" OUTPUT_QUIET)
    execute_process(COMMAND \"${Python_EXECUTABLE}\" \"${PROJECT_SOURCE_DIR}/cmake/advise.py\"
                            \"\${CMAKE_INSTALL_PREFIX}\" \"${PYTHON_DIR}\")
  endif()")
endif()

if(WITH_BLOCKS)
  include(CMakePackageConfigHelpers)
  set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-bmpgmdd)
  write_basic_package_version_file(gnuradio-bmpgmddConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(EXPORT gnuradio-bmpgmdd-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
  install(FILES cmake/gnuradio-bmpgmddConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-bmpgmddConfigVersion.cmake
          DESTINATION ${config_dir})
endif()

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-bmpgmdd developers")
set(CPACK_PACKAGE_DESCRIPTION "Encoders, decoders, a radio link and error-rate simulations.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(BMPGMDD_PYTHON)
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor}), \
python3-numpy, python3-scipy, python3-rich (>= 12.3), python3-matplotlib")
  if(WITH_BLOCKS)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", gnuradio (>= ${Gnuradio_VERSION})")
  endif()
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed, soapysdr-module-all")
include(CPack)
