cmake_minimum_required(VERSION 3.22)
project(tapegraph VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "An engine for analogue tape machines")

option(TAPEGRAPH_TOOLS "Build the command, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(TAPEGRAPH_PORTAUDIO "Build 'play' and 'devices'" ${TAPEGRAPH_TOOLS})
option(TAPEGRAPH_LV2 "Build 'export' and the plug-ins, in all formats" ${TAPEGRAPH_TOOLS})
option(TAPEGRAPH_STUDIO "Build 'studio'; needs the two options above, and npm" ${TAPEGRAPH_TOOLS})
option(TAPEGRAPH_PYTHON "Build the Python package; needs nanobind" OFF)
option(TAPEGRAPH_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(TAPEGRAPH_WERROR "Treat warnings as errors" OFF)
option(TAPEGRAPH_SANITIZE "Build with the address and undefined-behaviour sanitisers" OFF)
option(TAPEGRAPH_FUZZ "Build for libFuzzer; needs clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Multiplies and adds are fused only where the source says so. Otherwise a loop's unrolled body and
# its tail could round differently, and the samples would depend on the block size.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -ffp-contract=off)
# No floating-point exception traps, so a loop with a comparison may run in vectors. No result changes.
add_compile_options(-fno-trapping-math)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # False alarms in std::string's operator+ (GCC bug 105329).
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(MINGW)
  add_compile_options(-Wa,-mbig-obj)
  add_compile_definitions(_WIN32_WINNT=0x0A00)
  include_directories(SYSTEM $ENV{TAPEGRAPH_DEPENDENCIES}/include) # which has a mended header of the C++ library
endif()
if(DEFINED ENV{TAPEGRAPH_DEPENDENCIES} AND NOT APPLE)
  # A package's binaries are small, and those that a host loads keep their libraries to themselves. A program
  # must not, or the contract's `malloc` would not stand in front of the C library's.
  add_link_options(LINKER:--gc-sections "$<$<NOT:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>>:LINKER:--exclude-libs,ALL>")
endif()
if(TAPEGRAPH_WERROR)
  add_compile_options(-Werror)
endif()

if(TAPEGRAPH_SANITIZE)
  set(sanitisers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # The address sanitiser finds bad pointers by itself, and checking them twice triples the time.
  add_compile_options(${sanitisers} -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr
                      -Og -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitisers})
  add_compile_definitions(TAPEGRAPH_SANITIZE)
endif()
if(TAPEGRAPH_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(tools/packaging/libraries.cmake)

# Most of the build's time would go on reading the standard library's headers again for each file. So
# a target's files are compiled in batches, and names in their unnamed namespaces must differ.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

add_subdirectory(engine)
add_subdirectory(nodes)
add_subdirectory(hosts/library)
if(TAPEGRAPH_TOOLS)
  add_subdirectory(hosts)
  add_subdirectory(tools)
  if(TAPEGRAPH_PYTHON)
    add_subdirectory(tools/python)
  endif()
endif()
include(tools/packaging/module.cmake)
include(tools/packaging/install.cmake)

# The build tree has the layout of an installation, so the machines are found in the same way.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/tapegraph)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_BINARY_DIR}/share/tapegraph/graphs SYMBOLIC)

if(TAPEGRAPH_TESTS AND NOT (TAPEGRAPH_TOOLS AND TAPEGRAPH_PORTAUDIO AND TARGET clap-plugin AND TARGET vst3-plugin))
  message(STATUS "The tests need the whole product, and are left out")
elseif(TAPEGRAPH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
