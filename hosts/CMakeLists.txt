pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)

file(GLOB sources CONFIGURE_DEPENDS offline/*.cpp)
add_library(tapegraph_offline STATIC ${sources})
target_link_libraries(tapegraph_offline PUBLIC tapegraph_engine PRIVATE fmt::fmt PkgConfig::sndfile)

pkg_check_modules(portaudio REQUIRED IMPORTED_TARGET portaudio-2.0)
pkg_check_modules(soxr REQUIRED IMPORTED_TARGET soxr)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS realtime/*.cpp)
add_library(tapegraph_realtime STATIC ${sources})
target_link_libraries(tapegraph_realtime
  PUBLIC tapegraph_offline Threads::Threads
  PRIVATE fmt::fmt PkgConfig::portaudio PkgConfig::soxr)
tapegraph_precompile(tapegraph_offline)
tapegraph_precompile(tapegraph_realtime)
