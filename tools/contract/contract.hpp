// The contract that every node keeps. It is checked from the node's description alone.
#pragma once

#include <string>
#include <vector>

#include "engine/registry.hpp"

namespace tapegraph::tools::contract {

struct Rule {
  std::string name;
  std::size_t checks = 0;
  std::vector<std::string> failures;  // each names the settings that showed it
};

std::vector<Rule> check_contract(const NodeType& type, const Registry& registry);

}  // namespace tapegraph::tools::contract
