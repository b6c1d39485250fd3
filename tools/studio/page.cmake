# Bundles the studio's page. npm works on a copy in the build tree, so that the source stays as it is.
set(page ${CMAKE_CURRENT_LIST_DIR}/page)
set(work ${PROJECT_BINARY_DIR}/studio)
set(bundled ${PROJECT_BINARY_DIR}/share/tapegraph/studio)
file(MAKE_DIRECTORY ${work})

# The type checker, the linter and the browser's driver are only for the tests.
set(omitted "")
if(NOT TAPEGRAPH_TESTS OR TAPEGRAPH_SANITIZE)
  set(omitted --omit=dev)
endif()
add_custom_command(OUTPUT ${work}/node_modules/.package-lock.json
  COMMAND ${CMAKE_COMMAND} -E copy ${page}/package.json ${page}/package-lock.json .
  COMMAND ${TAPEGRAPH_NPM} ci --silent --ignore-scripts --no-audit --no-fund ${omitted}
  DEPENDS ${page}/package.json ${page}/package-lock.json WORKING_DIRECTORY ${work} VERBATIM
  COMMENT "Fetching the studio's libraries")

file(GLOB page_sources CONFIGURE_DEPENDS ${page}/*)
add_custom_command(OUTPUT ${bundled}/main.js
  COMMAND ${CMAKE_COMMAND} -E rm -rf page
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${page} page
  COMMAND node page/bundle.mjs ${bundled}
  DEPENDS ${page_sources} ${work}/node_modules/.package-lock.json WORKING_DIRECTORY ${work} VERBATIM
  COMMENT "Bundling the studio's page")
add_custom_target(studio-page DEPENDS ${bundled}/main.js)
install(DIRECTORY ${bundled} DESTINATION share/tapegraph)
