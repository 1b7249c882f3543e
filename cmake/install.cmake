include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/crowdblend)

install(TARGETS crowdblend EXPORT crowdblend-targets)
install(EXPORT crowdblend-targets NAMESPACE crowdblend:: DESTINATION ${package_dir})
install(DIRECTORY include/crowdblend TYPE INCLUDE PATTERN io EXCLUDE)

# A separate export, so that users of the core need none of the file libraries.
if(TARGET crowdblend_io)
  install(TARGETS crowdblend_io EXPORT crowdblend-io-targets)
  install(EXPORT crowdblend-io-targets NAMESPACE crowdblend:: DESTINATION ${package_dir})
  install(DIRECTORY include/crowdblend/io DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/crowdblend)
endif()
if(TARGET crowdblend_cli)
  install(TARGETS crowdblend_cli)
endif()

configure_package_config_file(cmake/crowdblend-config.cmake.in crowdblend-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(crowdblend-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/crowdblend-config.cmake ${PROJECT_BINARY_DIR}/crowdblend-config-version.cmake
  DESTINATION ${package_dir})
