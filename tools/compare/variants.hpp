// The variants that --vary asks for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tapegraph::tools {

using Settings = std::vector<std::string>;

/// Each of `varied` is "NAME=A,B,C". Returns every combination, with the last name changing
/// fastest; for none, one variant with no settings. Throws `UsageError`.
std::vector<Settings> grid_of(const std::vector<std::string>& varied);

/// What follows the "=", split at its commas. A list in brackets stays whole.
std::vector<std::string_view> values_in(std::string_view varied);

/// "solver=rk4 speed=15".
std::string label_of(const Settings& settings);

}  // namespace tapegraph::tools
