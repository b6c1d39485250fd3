// What a command prints with --json.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

using Json = nlohmann::json;

inline Json json_from(const Sandbox& box, const std::string& line) {
  return Json::parse(box.shell(line + " --json").out);
}

}  // namespace tapegraph::test
