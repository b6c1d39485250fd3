file(GLOB sources CONFIGURE_DEPENDS files/*.cpp)
add_library(tapegraph_files STATIC ${sources})
target_link_libraries(tapegraph_files PUBLIC tapegraph_engine PRIVATE fmt::fmt PkgConfig::sndfile)

file(GLOB sources CONFIGURE_DEPENDS offline/*.cpp)
add_library(tapegraph_offline STATIC ${sources})
target_link_libraries(tapegraph_offline PUBLIC tapegraph_files PRIVATE fmt::fmt)

if(TAPEGRAPH_PORTAUDIO)
  # PortAudio is loaded at run time, and not linked.
  add_library(tapegraph_audio_libraries INTERFACE)
  target_include_directories(tapegraph_audio_libraries SYSTEM INTERFACE ${portaudio_INCLUDE_DIRS})
  target_compile_definitions(tapegraph_audio_libraries INTERFACE TAPEGRAPH_PORTAUDIO_FOLDER="${portaudio_LIBDIR}")
  target_link_libraries(tapegraph_audio_libraries INTERFACE PkgConfig::soxr ${CMAKE_DL_LIBS})

  file(GLOB sources CONFIGURE_DEPENDS realtime/*.cpp)
  add_library(tapegraph_realtime STATIC ${sources})
  target_link_libraries(tapegraph_realtime
    PUBLIC tapegraph_offline Threads::Threads
    PRIVATE fmt::fmt tapegraph_audio_libraries)
endif()

if(TAPEGRAPH_LV2)
  add_subdirectory(lv2)
endif()
