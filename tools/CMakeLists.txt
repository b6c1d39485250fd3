find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(ebur128 REQUIRED IMPORTED_TARGET libebur128)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)

file(GLOB sources CONFIGURE_DEPENDS analysis/*.cpp contract/*.cpp import/*.cpp)
add_library(tapegraph_analysis STATIC ${sources})
target_link_libraries(tapegraph_analysis
  PUBLIC tapegraph_nodes tapegraph_offline
  PRIVATE fmt::fmt PkgConfig::ebur128 PkgConfig::kissfft pugixml::pugixml)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tapegraph ${sources})
target_compile_definitions(tapegraph PRIVATE TAPEGRAPH_VERSION="${PROJECT_VERSION}")
target_link_libraries(tapegraph PRIVATE tapegraph_analysis tapegraph_realtime Boost::headers CLI11::CLI11 fmt::fmt
                                        nlohmann_json::nlohmann_json)

add_executable(tapegraph-clip clip/main.cpp)
target_link_libraries(tapegraph-clip PRIVATE tapegraph_analysis)

if(TAPEGRAPH_TESTS)
  add_executable(tapegraph-train-stn train_stn/main.cpp)
  target_link_libraries(tapegraph-train-stn PRIVATE tapegraph_nodes fmt::fmt)

  find_package(benchmark REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
  add_executable(tapegraph-bench ${sources})
  target_compile_definitions(tapegraph-bench PRIVATE TAPEGRAPH_GRAPHS="${PROJECT_SOURCE_DIR}/graphs")
  target_link_libraries(tapegraph-bench PRIVATE tapegraph_analysis tapegraph_realtime benchmark::benchmark fmt::fmt)
endif()
