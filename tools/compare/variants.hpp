// The variants that --vary asks for.
#pragma once

#include "engine/patch.hpp"

namespace tapegraph::tools {

/// Each of `varied` is "NAME=A,B,C". Returns a setting for each value of each. Throws `UsageError`.
std::vector<Settings> axes_of(const std::vector<std::string>& varied);

/// "solver=rk4 speed=15".
std::string label_of(const Settings& settings);

}  // namespace tapegraph::tools
