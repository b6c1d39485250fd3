add_library(tapegraph_arrays STATIC parallel.cpp rate_converter.cpp)
target_link_libraries(tapegraph_arrays PUBLIC tapegraph_engine Threads::Threads PRIVATE PkgConfig::soxr)

file(GLOB sources CONFIGURE_DEPENDS files/*.cpp)
add_library(tapegraph_files STATIC ${sources} file_claims.cpp pending_file.cpp)
target_link_libraries(tapegraph_files PUBLIC tapegraph_engine PRIVATE Boost::headers fmt::fmt PkgConfig::sndfile PkgConfig::taglib)

file(GLOB sources CONFIGURE_DEPENDS offline/*.cpp)
add_library(tapegraph_offline STATIC ${sources})
target_link_libraries(tapegraph_offline PUBLIC tapegraph_files tapegraph_arrays PRIVATE fmt::fmt PkgConfig::ebur128)

if(TAPEGRAPH_PORTAUDIO)
  # PortAudio is loaded at run time, and not linked.
  add_library(tapegraph_audio_libraries INTERFACE)
  target_include_directories(tapegraph_audio_libraries SYSTEM INTERFACE ${portaudio_INCLUDE_DIRS})
  target_compile_definitions(tapegraph_audio_libraries INTERFACE TAPEGRAPH_PORTAUDIO_FOLDER="${portaudio_LIBDIR}")
  target_link_libraries(tapegraph_audio_libraries INTERFACE ${CMAKE_DL_LIBS})

  file(GLOB sources CONFIGURE_DEPENDS realtime/*.cpp)
  add_library(tapegraph_realtime STATIC ${sources})
  target_link_libraries(tapegraph_realtime
    PUBLIC tapegraph_offline Boost::headers Threads::Threads
    PRIVATE fmt::fmt tapegraph_audio_libraries)
endif()

if(TAPEGRAPH_LV2)
  add_subdirectory(plugin)
endif()
