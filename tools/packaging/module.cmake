# tapegraph_add_module(NAME SOURCE...) builds NAME.so, for `tapegraph --modules DIR`.
function(tapegraph_add_module name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE tapegraph::module)
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX .so CXX_VISIBILITY_PRESET hidden)
  # So that the samples do not depend on the block size, and a plain build is fast enough to play.
  target_compile_options(${name} PRIVATE -ffp-contract=off $<$<CONFIG:>:-O2>)
endfunction()
