file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tapegraph_engine STATIC ${sources})
target_include_directories(tapegraph_engine PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_engine
  PRIVATE Boost::headers FastFloat::fast_float Iconv::Iconv fmt::fmt PkgConfig::muparser PkgConfig::yaml_cpp ${CMAKE_DL_LIBS})
# The ThreadSanitizer test links its own build of these in their place.
file(GLOB run_time CONFIGURE_DEPENDS run/*.cpp)
set_source_files_properties(${run_time} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
