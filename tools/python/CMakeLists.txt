find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "tapegraph needs Python's headers. On Debian: apt install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS core.cpp interpreter.cpp runner.cpp)
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>) # it only passes buffers on
target_compile_definitions(_core PRIVATE TAPEGRAPH_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE tapegraph_tune tapegraph_import fmt::fmt)

if(SKBUILD) # the package's folder is the installation's prefix
  install(TARGETS _core DESTINATION .)
else() # with build/python on its path, Python finds the package as it stands in the checkout
  set(package ${PROJECT_BINARY_DIR}/python/tapegraph)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB files CONFIGURE_DEPENDS tapegraph/*.py tapegraph/*.pyi)
  foreach(file ${files} ${PROJECT_BINARY_DIR}/bin)
    get_filename_component(name ${file} NAME)
    file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
