// What a shared library needs beside it, to load on a system that has none of our packages.
#pragma once

#include <map>
#include <string>

namespace tapegraph::plugin {

/// From each one's name to its file, at any depth, but for the C and C++ run-times. It loads the
/// library to find out. Empty on a system without the GNU loader. Throws `FileError`.
std::map<std::string, std::string> needed_libraries(const std::string& library);

}  // namespace tapegraph::plugin
