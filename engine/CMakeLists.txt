file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tapegraph_engine STATIC ${sources})
target_include_directories(tapegraph_engine PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_engine
  PRIVATE Boost::headers FastFloat::fast_float Iconv::Iconv fmt::fmt PkgConfig::muparser PkgConfig::yaml_cpp ${CMAKE_DL_LIBS})
# A batch for each folder, since the ThreadSanitizer tests link their own build of run/ in its place.
set_target_properties(tapegraph_engine PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
