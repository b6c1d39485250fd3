file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tapegraph_nodes STATIC ${sources})
target_link_libraries(tapegraph_nodes
  PUBLIC tapegraph_engine
  PRIVATE Boost::headers fmt::fmt PkgConfig::highway kissfft_header)

# The kernels are built for SSE4, AVX2 and AVX-512, or for NEON, and in plain C++.
set(sets "HWY_AVX3|HWY_AVX2|HWY_EMU128|HWY_SCALAR")
# Highway's own NEON needs AES, which a Raspberry Pi 4 lacks. Where it has no other, it is kept from choosing
# at run time, and its NEON is then what every aarch64 has.
if(highway_VERSION VERSION_LESS 1.0.5)
  string(APPEND sets "|HWY_NEON")
  target_compile_definitions(tapegraph_nodes PRIVATE TOOLCHAIN_MISS_SYS_AUXV_H)
else()
  string(APPEND sets "|HWY_NEON_WITHOUT_AES")
endif()
if(TAPEGRAPH_SANITIZE) # without SSE4, for the build's time; it is the wide vectors that overrun
  target_compile_options(tapegraph_nodes PRIVATE -O1 -fno-sanitize-address-use-after-scope)
else()
  string(APPEND sets "|HWY_SSE4")
endif()
target_compile_definitions(tapegraph_nodes PRIVATE "HWY_DISABLED_TARGETS=(~(${sets}))")

# Highway compiles a file once for each instruction set, by including it in itself.
foreach(source ${sources})
  file(STRINGS ${source} vectors REGEX "hwy/foreach_target.h")
  if(vectors)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endforeach()
