pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)

file(GLOB sources CONFIGURE_DEPENDS offline/*.cpp)
add_library(tapegraph_offline STATIC ${sources})
target_link_libraries(tapegraph_offline PUBLIC tapegraph_engine PRIVATE fmt::fmt PkgConfig::sndfile)
