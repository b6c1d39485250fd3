// Checks what a module says of itself, before anything relies on it.
#pragma once

#include <string>

#include "tapegraph/module.h"

namespace tapegraph {

/// The first field that breaks the rules of module.h, in words; or nothing. `extension` is the
/// module's `tapegraph_module_extension`, or null.
std::string first_fault(const tapegraph_module& module,
                        decltype(&tapegraph_module_extension) extension);

}  // namespace tapegraph
