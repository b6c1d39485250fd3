# Points the installed manual's links at the installed files. A link to source that is not installed
# becomes that file's path, as text.
file(GLOB pages "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/share/doc/tapegraph/*.md")
foreach(page ${pages})
  file(READ "${page}" text)
  string(REPLACE "](docs/" "](" text "${text}")
  string(REPLACE "](../README.md" "](README.md" text "${text}")
  string(REPLACE "](../graphs" "](../../tapegraph/graphs" text "${text}")
  string(REPLACE "](../engine/sdk/" "](../../../include/" text "${text}")
  string(REGEX REPLACE "\\[([^][]*)\\]\\(\\.\\./([.a-z][a-z][^)]*)\\)" "\\1 (`\\2` in the source)" text "${text}")
  file(WRITE "${page}" "${text}")
endforeach()
