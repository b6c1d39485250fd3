add_compile_options($<$<CONFIG:Release>:-O1>) # this code only passes buffers on
add_library(tapegraph_plugin STATIC bundle.cpp effect.cpp host_parameter.cpp state.cpp travel.cpp lv2/ports.cpp)
target_link_libraries(tapegraph_plugin PUBLIC tapegraph_engine Threads::Threads PRIVATE fmt::fmt)
set_source_files_properties(effect.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # a test replaces it
add_library(tapegraph_export STATIC export.cpp survey.cpp lv2/turtle.cpp)
target_link_libraries(tapegraph_export PUBLIC tapegraph_plugin PRIVATE tapegraph_files fmt::fmt)

# tapegraph_add_format(FORMAT ENTRIES SOURCE...) makes the binary FORMAT-plugin, which exports only ENTRIES.
set(formats)
macro(tapegraph_add_format format entries)
  list(APPEND formats ${format})
  add_library(${format}-plugin MODULE ${ARGN})
  set_target_properties(${format}-plugin PROPERTIES
    PREFIX "" SUFFIX .so LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/tapegraph)
  target_link_libraries(${format}-plugin PRIVATE tapegraph_plugin tapegraph_nodes tapegraph_plugin_headers fmt::fmt)
  target_compile_definitions(${format}-plugin PRIVATE TAPEGRAPH_VERSION="${PROJECT_VERSION}")
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${format}.map)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: ${entries}; local: *; };\n")
    # `export` puts the libraries that it needs beside it. The old kind of path serves theirs too.
    set(beside $ORIGIN $ORIGIN/tapegraph-libraries)
    target_link_options(${format}-plugin PRIVATE LINKER:--version-script=${script},--disable-new-dtags)
    set_target_properties(${format}-plugin PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "${beside}")
  endif()
  install(TARGETS ${format}-plugin DESTINATION lib/tapegraph)
  add_dependencies(plugin-formats ${format}-plugin)
endmacro()
add_custom_target(plugin-formats)

# Debian 12 has both sets of headers only among DPF's sources. They are linked into a folder of their
# own, so that nothing else of DPF's is found.
set(headers ${CMAKE_CURRENT_BINARY_DIR}/headers)
file(MAKE_DIRECTORY ${headers})
add_library(tapegraph_plugin_headers INTERFACE)
target_include_directories(tapegraph_plugin_headers SYSTEM INTERFACE ${headers})
target_link_libraries(tapegraph_plugin_headers INTERFACE PkgConfig::lv2)
find_path(TAPEGRAPH_CLAP_HEADERS clap/entry.h PATHS /usr/share/dpf/distrho/src)
find_path(TAPEGRAPH_VST3_HEADERS travesty/base.h PATHS /usr/share/dpf/distrho/src)

tapegraph_add_format(lv2 lv2_descriptor lv2/plugin.cpp)
if(TAPEGRAPH_CLAP_HEADERS)
  file(CREATE_LINK ${TAPEGRAPH_CLAP_HEADERS}/clap ${headers}/clap SYMBOLIC)
  tapegraph_add_format(clap clap_entry clap/plugin.cpp clap/instance.cpp)
endif()
if(TAPEGRAPH_VST3_HEADERS)
  file(CREATE_LINK ${TAPEGRAPH_VST3_HEADERS}/travesty ${headers}/travesty SYMBOLIC)
  tapegraph_add_format(vst3 "GetPluginFactory; ModuleEntry; ModuleExit" vst3/plugin.cpp vst3/instance.cpp vst3/parameters.cpp)
endif()
if(NOT TAPEGRAPH_CLAP_HEADERS OR NOT TAPEGRAPH_VST3_HEADERS)
  message(WARNING "Only these plug-in formats are built: ${formats}. Debian's dpf-source has the headers of the others.")
endif()

# These are made by running the command. A wheel leaves them to its user, as they are large.
if(NOT CMAKE_CROSSCOMPILING AND NOT SKBUILD)
  file(GLOB_RECURSE graphs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/graphs/*.yaml)
  list(TRANSFORM formats APPEND -plugin OUTPUT_VARIABLE binaries)
  set(stamps)
  foreach(machine tc260 chow tape_echo studer revox akai tascam cassette worn_cassette space_echo adt
                  sound_on_sound microcassette multitrack)
    set(commands)
    foreach(format ${formats})
      # An export over an old one would keep that one's ports.
      set(plugin ${PROJECT_BINARY_DIR}/lib/${format}/${machine}.${format})
      list(APPEND commands COMMAND ${CMAKE_COMMAND} -E rm -rf ${plugin} COMMAND tapegraph export ${machine} -o ${plugin})
    endforeach()
    add_custom_command(OUTPUT ${machine}.stamp ${commands} COMMAND ${CMAKE_COMMAND} -E touch ${machine}.stamp
                       DEPENDS tapegraph ${binaries} ${graphs} VERBATIM)
    list(APPEND stamps ${machine}.stamp)
  endforeach()
  add_custom_target(shipped-plugins ALL DEPENDS ${stamps})
  foreach(format ${formats})
    install(DIRECTORY ${PROJECT_BINARY_DIR}/lib/${format} DESTINATION lib USE_SOURCE_PERMISSIONS)
  endforeach()
endif()
