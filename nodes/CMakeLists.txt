find_package(Boost REQUIRED)
pkg_check_modules(highway REQUIRED libhwy)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tapegraph_nodes STATIC ${sources})
target_link_libraries(tapegraph_nodes
  PUBLIC tapegraph_engine
  PRIVATE Boost::headers fmt::fmt PkgConfig::kissfft)

# Highway's library is slow to load (see dsp/dispatch.hpp), and only its assertions need it.
target_include_directories(tapegraph_nodes SYSTEM PRIVATE ${highway_INCLUDE_DIRS})
if(TAPEGRAPH_SANITIZE)
  target_link_libraries(tapegraph_nodes PRIVATE ${highway_LINK_LIBRARIES})
else()
  target_compile_definitions(tapegraph_nodes PRIVATE HWY_IS_DEBUG_BUILD=0)
endif()

# The kernels are built for SSE4, AVX2 and AVX-512, or for NEON, and in plain C++.
set(left_out "HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128")
if(TAPEGRAPH_SANITIZE)
  string(APPEND left_out "|HWY_SSE4") # for the build's time; it is the wide vectors that overrun
  target_compile_options(tapegraph_nodes PRIVATE -O1 -fno-sanitize-address-use-after-scope)
endif()
target_compile_definitions(tapegraph_nodes PRIVATE "HWY_DISABLED_TARGETS=(${left_out})")
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Highway marks its NEON code "+crypto", and g++ will not inline that into a std::array of vectors
  # that lacks the mark. No cryptographic instruction is used.
  target_compile_options(tapegraph_nodes PRIVATE -march=armv8-a+crypto)
endif()

# Highway compiles a file once for each instruction set, by including it in itself.
foreach(source ${sources})
  file(STRINGS ${source} vectors REGEX "hwy/foreach_target.h")
  if(vectors)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endforeach()
