# tapegraph_add_module(NAME SOURCE...) builds NAME.so, or NAME.dll on Windows, for `tapegraph --modules DIR`.
function(tapegraph_add_module name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE tapegraph::module)
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
  if(MINGW) # so that it needs no DLL of the compiler's
    target_link_options(${name} PRIVATE -static)
  endif()
  # So that the samples do not depend on the block size, and a plain build is fast enough to play.
  target_compile_options(${name} PRIVATE -ffp-contract=off $<$<CONFIG:>:-O2>)
endfunction()
