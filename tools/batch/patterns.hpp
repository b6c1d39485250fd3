// Files by wildcard.
#pragma once

#include <string>
#include <vector>

namespace tapegraph::tools {

/// Sorted, with numbers in the order of their value. As in a shell, `**/` is any depth of folders
/// but hidden and linked ones. A relative pattern starts from `folder`, whose own name is no
/// pattern.
std::vector<std::string> files_matching(const std::string& folder, const std::string& pattern);

}  // namespace tapegraph::tools
