if(CMAKE_CROSSCOMPILING)
  include(systems/program.cmake)
  return()
endif()

find_package(Catch2 REQUIRED) # 2.13 or 3
pkg_check_modules(jack REQUIRED IMPORTED_TARGET jack)
pkg_check_modules(lilv REQUIRED IMPORTED_TARGET lilv-0)
include(Catch)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/stress/|/systems/|/fuzz/(main|studio)|/plugins/(.*host|benchmark)\\.cpp|/released/.*(module|program)\\.cpp")
file(GLOB hosts CONFIGURE_DEPENDS plugins/*host.cpp)
add_library(tapegraph-test-hosts STATIC ${hosts})
target_link_libraries(tapegraph-test-hosts
  PUBLIC tapegraph_engine PRIVATE tapegraph_plugin_headers fmt::fmt PkgConfig::lilv ${CMAKE_DL_LIBS})
target_compile_options(tapegraph-test-hosts PRIVATE -O1 -fno-sanitize=all)
add_executable(tapegraph-tests ${sources})
target_link_libraries(tapegraph-tests PRIVATE
  tapegraph_contract tapegraph_import tapegraph_tune tapegraph_library tapegraph_plugin tapegraph_realtime
  tapegraph-test-hosts
  $<IF:$<VERSION_LESS:${Catch2_VERSION},3>,Catch2::Catch2,Catch2::Catch2WithMain>
  fmt::fmt nlohmann_json::nlohmann_json PkgConfig::jack PkgConfig::sndfile)
target_compile_definitions(tapegraph-tests PRIVATE
  CATCH_CONFIG_FAST_COMPILE
  TAPEGRAPH_CATCH=${Catch2_VERSION_MAJOR}
  TAPEGRAPH_SOURCE="${PROJECT_SOURCE_DIR}"
  TAPEGRAPH_BUILD="${PROJECT_BINARY_DIR}"
  TAPEGRAPH_COMMAND="$<TARGET_FILE:tapegraph>")
# The tests' own code is not where the time goes, and optimising it doubles the build.
target_compile_options(tapegraph-tests PRIVATE -O0 -fno-sanitize=all -g0)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_dependencies(tapegraph-tests tapegraph)

if(TAPEGRAPH_FUZZ)
  add_executable(tapegraph-fuzz fuzz/main.cpp fuzz/readers.cpp fuzz/studio.cpp)
  target_link_options(tapegraph-fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(tapegraph-fuzz PRIVATE tapegraph_import tapegraph_plugin tapegraph_studio)
endif()

set(hung 1800) # seconds; long enough that a slow or busy machine is not taken for a hang
# CMake cuts a name at a semicolon, and Catch2 2 passes when it finds no case of that name.
set(each_case TIMEOUT ${hung} FAIL_REGULAR_EXPRESSION "No.test.cases.matched")
if(TAPEGRAPH_SANITIZE)
  # Tests tagged [plain] load the product into other programs, measure its memory or its timing, or
  # only take long over code that others run too. So do the suites, but for their golden cases.
  catch_discover_tests(tapegraph-tests TEST_SPEC "~[plain]" PROPERTIES ${each_case})
else()
  catch_discover_tests(tapegraph-tests PROPERTIES ${each_case})

  # The live stress test is built twice: with traps for allocations and locks, and with
  # ThreadSanitizer on all the code that two threads share.
  add_executable(tapegraph-stress stress/main.cpp stress/traps.cpp)
  set_target_properties(tapegraph-stress PROPERTIES CXX_VISIBILITY_PRESET default)
  target_link_libraries(tapegraph-stress PRIVATE tapegraph_nodes tapegraph_realtime fmt::fmt ${CMAKE_DL_LIBS})
  file(GLOB shared_code CONFIGURE_DEPENDS ../engine/run/*.cpp ../hosts/realtime/*.cpp ../hosts/offline/*.cpp ../engine/platform/wakeup_posix.cpp)
  add_library(tapegraph-tsan OBJECT ${shared_code} ../hosts/library/machine.cpp ../hosts/plugin/effect.cpp)
  set_source_files_properties(../hosts/library/machine.cpp ../hosts/plugin/effect.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_options(tapegraph-tsan PUBLIC -fsanitize=thread -O1 -g1)
  target_link_options(tapegraph-tsan PUBLIC -fsanitize=thread)
  target_link_libraries(tapegraph-tsan PUBLIC tapegraph_plugin tapegraph_nodes tapegraph_files fmt::fmt tapegraph_audio_libraries tapegraph_arrays PkgConfig::ebur128)
  add_executable(tapegraph-stress-tsan stress/main.cpp)
  add_executable(tapegraph-swaps-tsan stress/swaps.cpp)
  target_link_libraries(tapegraph-stress-tsan PRIVATE tapegraph-tsan)
  target_link_libraries(tapegraph-swaps-tsan PRIVATE tapegraph-tsan)

  add_dependencies(tapegraph-tests tapegraph_library shipped-plugins
                   tapegraph-stress tapegraph-stress-tsan tapegraph-swaps-tsan
                   tapegraph-train-stn tapegraph-figures)

  add_executable(tapegraph-plugin-bench plugins/benchmark.cpp)
  target_link_libraries(tapegraph-plugin-bench PRIVATE tapegraph-test-hosts tapegraph_library tapegraph_signal fmt::fmt)
  target_compile_definitions(tapegraph-plugin-bench PRIVATE TAPEGRAPH_BUILD="${PROJECT_BINARY_DIR}")

  if(TAPEGRAPH_PYTHON)
    target_compile_definitions(tapegraph-tests PRIVATE TAPEGRAPH_PYTHON="${Python_EXECUTABLE}")
    add_dependencies(tapegraph-tests _core)
    add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    add_test(NAME pedalboard COMMAND ${Python_EXECUTABLE} -B -m pytest -q tests/plugins WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(python pedalboard PROPERTIES TIMEOUT ${hung} COST 60
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;TAPEGRAPH_BUILD=${PROJECT_BINARY_DIR};TAPEGRAPH_VST3=${PROJECT_BINARY_DIR}/lib/vst3")
  endif()

  file(GLOB suites CONFIGURE_DEPENDS suites/*.yaml)
  foreach(suite ${suites})
    get_filename_component(machine ${suite} NAME_WE)
    add_test(NAME "suite: ${machine}" COMMAND tapegraph test ${suite} -o ${PROJECT_BINARY_DIR}/residuals)
  endforeach()
endif()

# The studio's page and the reports are tested in a browser. With the sanitisers, only the studio's server is.
if(TARGET studio-page)
  file(GLOB studio_tests CONFIGURE_DEPENDS studio/*.test.mjs)
  if(TAPEGRAPH_SANITIZE)
    list(FILTER studio_tests INCLUDE REGEX /server)
  endif()
  foreach(file ${studio_tests})
    get_filename_component(topic ${file} NAME_WE)
    add_test(NAME "studio: ${topic}" COMMAND node ${file})
    set_tests_properties("studio: ${topic}" PROPERTIES TIMEOUT ${hung} COST 40 ENVIRONMENT TAPEGRAPH_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
endif()

# The tests build the example against an installation. This target only shows such code to the linter.
add_library(tapegraph-lint-only OBJECT EXCLUDE_FROM_ALL ../docs/examples/compander/compander.cpp ../tools/faust/module.cpp fuzz/main.cpp fuzz/studio.cpp systems/missing_hosts.cpp systems/windows_test.cpp)
set_target_properties(tapegraph-lint-only PROPERTIES UNITY_BUILD OFF)
target_compile_definitions(tapegraph-lint-only PRIVATE $<TARGET_PROPERTY:tapegraph-tests,COMPILE_DEFINITIONS>)
target_include_directories(tapegraph-lint-only PRIVATE ../tools/faust)
target_link_libraries(tapegraph-lint-only PRIVATE tapegraph::module tapegraph_engine)
