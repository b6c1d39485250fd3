# The folders are fixed, since the programs find the rest of the tree from where they lie.
include(CMakePackageConfigHelpers)

install(TARGETS tapegraph_library tapegraph_module EXPORT tapegraph LIBRARY DESTINATION lib)
install(DIRECTORY engine/sdk/ DESTINATION include)
install(DIRECTORY graphs DESTINATION share/tapegraph)
install(DIRECTORY DESTINATION lib/tapegraph/modules)

install(EXPORT tapegraph NAMESPACE tapegraph:: FILE tapegraph-targets.cmake DESTINATION lib/cmake/tapegraph)
write_basic_package_version_file(tapegraph-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/packaging/tapegraph-config.cmake tools/packaging/module.cmake ${PROJECT_BINARY_DIR}/tapegraph-config-version.cmake
        DESTINATION lib/cmake/tapegraph)
configure_file(tools/packaging/tapegraph.pc.in tapegraph.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/tapegraph.pc DESTINATION lib/pkgconfig)

if(TAPEGRAPH_TOOLS)
  install(TARGETS tapegraph DESTINATION bin)
  install(FILES tools/packaging/tapegraph.1 DESTINATION share/man/man1)
  install(FILES tools/packaging/tapegraph.bash DESTINATION share/bash-completion/completions RENAME tapegraph)
  install(DIRECTORY docs/ DESTINATION share/doc/tapegraph)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The tapegraph maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "Each stage of a recorder is a node, and a YAML file wires them into a machine.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION sound)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  if(TAPEGRAPH_PORTAUDIO)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS libportaudio2) # it is loaded at run time, so no tool sees it
  endif()
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS graphviz)
  include(CPack)
endif()
