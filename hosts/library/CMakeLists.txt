add_library(tapegraph_library SHARED machine.cpp)
add_library(tapegraph::tapegraph ALIAS tapegraph_library)
set_target_properties(tapegraph_library PROPERTIES
  OUTPUT_NAME tapegraph EXPORT_NAME tapegraph VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(tapegraph_library PUBLIC cxx_std_20)
target_include_directories(tapegraph_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/sdk> $<INSTALL_INTERFACE:include>)
target_link_libraries(tapegraph_library PRIVATE tapegraph_nodes Threads::Threads)
if(MINGW) # otherwise it would export nothing, as the module's header marks some names
  target_link_options(tapegraph_library PRIVATE LINKER:--export-all-symbols)
endif()

# Headers only: a module links to nothing of tapegraph's.
add_library(tapegraph_module INTERFACE)
add_library(tapegraph::module ALIAS tapegraph_module)
set_target_properties(tapegraph_module PROPERTIES EXPORT_NAME module)
target_compile_features(tapegraph_module INTERFACE cxx_std_20)
target_include_directories(tapegraph_module INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/sdk>" $<INSTALL_INTERFACE:include>)
