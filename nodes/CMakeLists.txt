file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tapegraph_nodes STATIC ${sources})
target_link_libraries(tapegraph_nodes
  PUBLIC tapegraph_engine
  PRIVATE Boost::headers fmt::fmt PkgConfig::highway kissfft_header)

# The kernels are built for SSE4, AVX2 and AVX-512, or for NEON, and in plain C++.
set(sets "HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR")
if(TAPEGRAPH_SANITIZE) # without SSE4, for the build's time; it is the wide vectors that overrun
  target_compile_options(tapegraph_nodes PRIVATE -O1 -fno-sanitize-address-use-after-scope)
else()
  string(APPEND sets "|HWY_SSE4")
endif()
target_compile_definitions(tapegraph_nodes PRIVATE "HWY_DISABLED_TARGETS=(~(${sets}))")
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
