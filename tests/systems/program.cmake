# The test program for a system that an emulator runs here. Its shell lines run on this machine, with a
# `tapegraph` that starts the emulator, and with the other system's compilers. There is no JACK, ALSA or lilv to link.
set(TAPEGRAPH_TEST_FOLDERS "*" CACHE STRING "The folders of tests/ that go into the program")
set(sources support/harness.cpp support/main.cpp support/manual.cpp support/sandbox.cpp fuzz/readers.cpp
  systems/missing_hosts.cpp plugins/host.cpp plugins/clap_host.cpp plugins/vst3_host.cpp)
foreach(folder ${TAPEGRAPH_TEST_FOLDERS})
  file(GLOB found CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  list(APPEND sources ${found})
endforeach()
list(FILTER sources EXCLUDE REGEX "/(alsa|jack|manners|sanitisers)_test.cpp")
if(NOT WIN32)
  list(FILTER sources EXCLUDE REGEX /windows_test.cpp)
endif()

add_executable(tapegraph-tests ${sources})
target_link_libraries(tapegraph-tests PRIVATE tapegraph_contract tapegraph_import tapegraph_tune tapegraph_library tapegraph_plugin
  tapegraph_realtime tapegraph_plugin_headers fmt::fmt nlohmann_json::nlohmann_json PkgConfig::sndfile)
target_compile_definitions(tapegraph-tests PRIVATE CATCH_CONFIG_FAST_COMPILE TAPEGRAPH_CATCH=2 TAPEGRAPH_EMULATED
  TAPEGRAPH_SOURCE="${PROJECT_SOURCE_DIR}" TAPEGRAPH_BUILD="${PROJECT_BINARY_DIR}" TAPEGRAPH_COMMAND="${PROJECT_BINARY_DIR}/emulated/tapegraph")
target_compile_options(tapegraph-tests PRIVATE -O0 -g0)
set_source_files_properties(support/main.cpp support/sandbox.cpp plugins/host.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(tapegraph-tests tapegraph)

# What the shell lines find first on their path.
function(emulate name command)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/emulated/${name} CONTENT "#!/bin/sh\nexec ${command} \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endfunction()
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
emulate(emulator "${emulator}")
emulate(tapegraph "${emulator} \"\${INSTALLED:-${PROJECT_BINARY_DIR}}/bin/$<TARGET_FILE_NAME:tapegraph>\"")
emulate(cc "${CMAKE_C_COMPILER} ${CMAKE_MODULE_LINKER_FLAGS}")
emulate(c++ "${CMAKE_CXX_COMPILER} ${CMAKE_MODULE_LINKER_FLAGS}")

if(WIN32)
  foreach(program dot ffmpeg ffprobe)
    add_executable(${program} systems/relay.cpp)
    target_link_libraries(${program} PRIVATE tapegraph_engine)
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/emulated)
    add_dependencies(tapegraph-tests ${program})
  endforeach()
endif()
