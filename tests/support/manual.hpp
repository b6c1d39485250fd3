// Runs the examples in the manual.
#pragma once

#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

/// Follows a page as a reader would. A block whose first line is a comment with a file's name is
/// that file; an `sh` block must succeed; a `console` block is a command and all that it prints.
/// Returns how many blocks were run. `first_line` goes before each `sh` block.
int follow(const std::string& page, const Sandbox& box, const std::string& first_line = "");

}  // namespace tapegraph::test
