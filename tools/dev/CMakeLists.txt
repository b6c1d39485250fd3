add_library(tapegraph_own_graphs INTERFACE)
target_compile_definitions(tapegraph_own_graphs INTERFACE TAPEGRAPH_GRAPHS="${PROJECT_SOURCE_DIR}/graphs")
target_link_libraries(tapegraph_own_graphs INTERFACE tapegraph_compare fmt::fmt)

add_executable(tapegraph-figures figures/main.cpp figures/real_tape.cpp figures/spatial.cpp)
target_link_libraries(tapegraph-figures PRIVATE tapegraph_own_graphs)

add_executable(tapegraph-listen listen/main.cpp)
target_link_libraries(tapegraph-listen PRIVATE tapegraph_own_graphs)

if(TAPEGRAPH_TESTS AND TAPEGRAPH_PORTAUDIO)
  add_executable(tapegraph-train-stn train_stn/main.cpp)
  target_link_libraries(tapegraph-train-stn PRIVATE tapegraph_nodes fmt::fmt)

  add_executable(tapegraph-soak soak/main.cpp)
  target_link_libraries(tapegraph-soak PRIVATE tapegraph_own_graphs)

  find_package(benchmark 1.7 REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
  add_executable(tapegraph-bench ${sources})
  target_link_libraries(tapegraph-bench PRIVATE tapegraph_own_graphs tapegraph_realtime benchmark::benchmark)
endif()
