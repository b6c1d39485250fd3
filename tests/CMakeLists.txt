find_package(Catch2 2 REQUIRED)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
find_package(nlohmann_json REQUIRED)
include(Catch)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(tapegraph-tests ${sources})
target_link_libraries(tapegraph-tests PRIVATE tapegraph_analysis Catch2::Catch2 fmt::fmt
                                              nlohmann_json::nlohmann_json PkgConfig::sndfile)
target_compile_definitions(tapegraph-tests PRIVATE
  CATCH_CONFIG_FAST_COMPILE
  TAPEGRAPH_SOURCE="${PROJECT_SOURCE_DIR}"
  TAPEGRAPH_COMMAND="$<TARGET_FILE:tapegraph>")
# The tests' own code is not where the time goes, and optimising it doubles the build.
target_compile_options(tapegraph-tests PRIVATE -O0)
add_dependencies(tapegraph-tests tapegraph tapegraph-train-stn)
catch_discover_tests(tapegraph-tests PROPERTIES TIMEOUT 300)
