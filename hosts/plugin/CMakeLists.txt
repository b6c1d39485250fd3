add_compile_options($<$<CONFIG:Release>:-O1>) # this code only passes buffers on
add_library(tapegraph_plugin STATIC bundle.cpp effect.cpp)
target_link_libraries(tapegraph_plugin PUBLIC tapegraph_engine Threads::Threads PRIVATE fmt::fmt)
set_source_files_properties(effect.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # a test replaces it
add_library(tapegraph_export STATIC export.cpp lv2/turtle.cpp)
target_link_libraries(tapegraph_export PUBLIC tapegraph_plugin PRIVATE tapegraph_files fmt::fmt)

add_library(lv2-plugin MODULE lv2/plugin.cpp)
set_target_properties(lv2-plugin PROPERTIES
  PREFIX "" SUFFIX .so LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/tapegraph)
target_link_libraries(lv2-plugin PRIVATE tapegraph_plugin tapegraph_nodes PkgConfig::lv2)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # `export` puts the libraries that it needs beside it. The old kind of path serves theirs too.
  target_link_options(lv2-plugin PRIVATE LINKER:--disable-new-dtags)
  set_target_properties(lv2-plugin PROPERTIES BUILD_RPATH $ORIGIN INSTALL_RPATH $ORIGIN)
endif()
install(TARGETS lv2-plugin DESTINATION lib/tapegraph)

# These are made by running the command. A wheel leaves them to its user, as they are large.
if(NOT CMAKE_CROSSCOMPILING AND NOT SKBUILD)
  file(GLOB_RECURSE graphs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/graphs/*.yaml)
  foreach(machine tc260 chow tape_echo studer revox akai tascam cassette worn_cassette space_echo adt
                  sound_on_sound microcassette)
    set(bundle ${PROJECT_BINARY_DIR}/lib/lv2/${machine}.lv2)
    add_custom_command(OUTPUT ${bundle}/plugin.ttl COMMAND tapegraph export ${machine} -o ${bundle}
                       DEPENDS tapegraph lv2-plugin ${graphs} VERBATIM)
    add_custom_target(${machine}-lv2 ALL DEPENDS ${bundle}/plugin.ttl)
    install(DIRECTORY ${bundle} DESTINATION lib/lv2)
  endforeach()
endif()
