file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB run_sources CONFIGURE_DEPENDS run/*.cpp)
# What lies in platform/programs/ changes the whole process, so only a program may link it.
list(FILTER sources EXCLUDE REGEX "/engine/(run|platform/programs)/")
add_library(tapegraph_heap STATIC EXCLUDE_FROM_ALL platform/programs/heap_posix.cpp)
target_include_directories(tapegraph_heap PUBLIC ${PROJECT_SOURCE_DIR})

# Audio passes only through run/. Optimising the rest further only lengthens the build.
add_library(tapegraph_run OBJECT ${run_sources})
target_include_directories(tapegraph_run PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_run PRIVATE fmt::fmt)
add_library(tapegraph_engine STATIC ${sources} $<TARGET_OBJECTS:tapegraph_run>)
target_compile_options(tapegraph_engine PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(tapegraph_engine PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_engine
  PRIVATE Boost::headers FastFloat::fast_float Iconv::Iconv fmt::fmt PkgConfig::muparser PkgConfig::yaml_cpp ${CMAKE_DL_LIBS})
