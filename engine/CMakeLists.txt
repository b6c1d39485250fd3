file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB run_sources CONFIGURE_DEPENDS run/*.cpp)
list(FILTER sources EXCLUDE REGEX "/engine/(run|platform)/")

# A file for one system says so at the end of its name.
file(GLOB platform_sources CONFIGURE_DEPENDS platform/*.cpp)
if(WIN32)
  list(FILTER platform_sources EXCLUDE REGEX "_(posix|linux|macos).cpp$")
elseif(APPLE)
  list(FILTER platform_sources EXCLUDE REGEX "_(windows|linux).cpp$")
else()
  list(FILTER platform_sources EXCLUDE REGEX "_(windows|macos).cpp$")
endif()
add_library(tapegraph_platform OBJECT ${platform_sources})
set_source_files_properties(platform/wakeup_posix.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # ThreadSanitizer has its own copy
target_include_directories(tapegraph_platform PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_compile_options(tapegraph_platform PRIVATE $<$<CONFIG:Release>:-O1>)

# What lies in platform/programs/ changes the whole process, so only a program may link it.
add_library(tapegraph_heap STATIC EXCLUDE_FROM_ALL platform/programs/heap.cpp)
target_include_directories(tapegraph_heap PUBLIC ${PROJECT_SOURCE_DIR})

# Audio passes only through run/. Optimising the rest further only lengthens the build.
add_library(tapegraph_run OBJECT ${run_sources})
target_include_directories(tapegraph_run PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_run PRIVATE fmt::fmt)
add_library(tapegraph_engine STATIC ${sources} $<TARGET_OBJECTS:tapegraph_run> $<TARGET_OBJECTS:tapegraph_platform>)
target_compile_options(tapegraph_engine PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(tapegraph_engine PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/sdk)
target_link_libraries(tapegraph_engine
  PRIVATE Boost::headers FastFloat::fast_float fmt::fmt PkgConfig::muparser PkgConfig::yaml_cpp ${CMAKE_DL_LIBS})
