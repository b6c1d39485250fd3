// What a plan costs to run.
#pragma once

#include <string>
#include <vector>

#include "engine/platform/process.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::tools {

struct NodeCost {
  std::string id;
  std::string type;
  double cost = 0;  // processor seconds for each second of audio
};

/// The dearest first. The sums and delays on a node's inputs count as the node's.
std::vector<NodeCost> cost_by_node(Plan& plan, const Audio& input);

}  // namespace tapegraph::tools
