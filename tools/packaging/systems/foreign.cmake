# A build for another system finds only the libraries that `dependencies` made for it.
set(CMAKE_FIND_ROOT_PATH $ENV{TAPEGRAPH_DEPENDENCIES})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind LIBRARY INCLUDE PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
