include(${CMAKE_CURRENT_LIST_DIR}/tapegraph-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/module.cmake)
