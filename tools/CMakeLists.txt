find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(ebur128 REQUIRED IMPORTED_TARGET libebur128)
pkg_check_modules(md REQUIRED IMPORTED_TARGET libmd)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)

file(GLOB sources CONFIGURE_DEPENDS analysis/*.cpp contract/*.cpp import/*.cpp jobs/*.cpp report/*.cpp)
add_library(tapegraph_analysis STATIC ${sources})
# The reports' style sheet and script become string literals.
foreach(asset report.css player.js)
  file(READ report/${asset} text)
  file(CONFIGURE OUTPUT assets/${asset}.inc CONTENT "R\"asset(@text@)asset\"" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/${asset})
endforeach()
target_compile_definitions(tapegraph_analysis PUBLIC TAPEGRAPH_VERSION="${PROJECT_VERSION}")
target_include_directories(tapegraph_analysis PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tapegraph_analysis
  PUBLIC tapegraph_nodes tapegraph_offline
  PRIVATE Boost::headers fmt::fmt PkgConfig::ebur128 PkgConfig::kissfft PkgConfig::md pugixml::pugixml)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(play|export)\\.cpp$")
add_executable(tapegraph ${sources})
target_link_libraries(tapegraph PRIVATE tapegraph_analysis CLI11::CLI11 fmt::fmt
                                        nlohmann_json::nlohmann_json)

tapegraph_precompile(tapegraph_analysis)
tapegraph_precompile(tapegraph <nlohmann/json.hpp>)
# No audio passes through this code.
target_compile_options(tapegraph PRIVATE $<$<CONFIG:Release>:-O$<IF:$<BOOL:${TAPEGRAPH_SANITIZE}>,0,1>>)

if(TAPEGRAPH_PORTAUDIO)
  target_sources(tapegraph PRIVATE cli/play.cpp)
  target_compile_definitions(tapegraph PRIVATE TAPEGRAPH_PORTAUDIO)
  target_link_libraries(tapegraph PRIVATE tapegraph_realtime)
endif()
if(TAPEGRAPH_LV2)
  target_sources(tapegraph PRIVATE cli/export.cpp)
  target_compile_definitions(tapegraph PRIVATE TAPEGRAPH_LV2)
  target_link_libraries(tapegraph PRIVATE tapegraph_lv2)
  add_dependencies(tapegraph lv2-plugin)
endif()

add_library(tapegraph_own_graphs INTERFACE)
target_compile_definitions(tapegraph_own_graphs INTERFACE TAPEGRAPH_GRAPHS="${PROJECT_SOURCE_DIR}/graphs")
target_link_libraries(tapegraph_own_graphs INTERFACE tapegraph_analysis fmt::fmt)

add_executable(tapegraph-figures figures/main.cpp figures/spatial.cpp)
target_link_libraries(tapegraph-figures PRIVATE tapegraph_own_graphs)

add_executable(tapegraph-clip clip/main.cpp)
target_link_libraries(tapegraph-clip PRIVATE tapegraph_analysis)

if(TAPEGRAPH_TESTS AND TAPEGRAPH_PORTAUDIO)
  add_executable(tapegraph-train-stn train_stn/main.cpp)
  target_link_libraries(tapegraph-train-stn PRIVATE tapegraph_nodes fmt::fmt)

  add_executable(tapegraph-soak soak/main.cpp)
  target_link_libraries(tapegraph-soak PRIVATE tapegraph_own_graphs)

  find_package(benchmark REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
  add_executable(tapegraph-bench ${sources})
  target_link_libraries(tapegraph-bench PRIVATE tapegraph_own_graphs tapegraph_realtime benchmark::benchmark)
endif()
