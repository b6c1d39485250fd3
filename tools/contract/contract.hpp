// The contract that every node keeps. It is checked from the node's description alone.
#pragma once

#include <string>
#include <vector>

#include "engine/registry.hpp"

namespace tapegraph::contract {

struct Clause {
  std::string name;
  std::size_t trials = 0;
  std::vector<std::string> breaches;  // each names the settings that showed it
};

std::vector<Clause> check_contract(const NodeType& type, const Registry& registry);

}  // namespace tapegraph::contract
