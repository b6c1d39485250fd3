// A module's node type, made to look like a built-in one.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/module.h"

namespace tapegraph {

class ForeignType {
 public:
  ForeignType(const tapegraph_node_type& foreign, std::string origin);
  ForeignType(const ForeignType&) = delete;
  ForeignType& operator=(const ForeignType&) = delete;
  ~ForeignType() = default;

  [[nodiscard]] const NodeType& type() const { return type_; }
  /// What is wrong with the description, or nothing.
  [[nodiscard]] std::string problem() const;

 private:
  std::string origin_;
  std::vector<Port> inputs_;
  std::vector<Port> outputs_;
  std::deque<std::vector<std::string_view>> choices_;
  std::vector<Param> params_;
  NodeType type_;
};

}  // namespace tapegraph
