// A module's node type, made to look like a built-in one.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/module.h"

namespace tapegraph {

/// A type's table of functions, and its extensions, each of which may be null.
struct ForeignFunctions : tapegraph_node_type {
  ForeignFunctions(const tapegraph_node_type& type,
                   decltype(&tapegraph_module_extension) extension);

  const tapegraph_take_over* taking = nullptr;
  const tapegraph_tail* tail = nullptr;
};

class ForeignType {
 public:
  /// `foreign` has been validated. `origin` is its module's file.
  ForeignType(const ForeignFunctions& foreign, std::string origin);
  ForeignType(const ForeignType&) = delete;
  ForeignType& operator=(const ForeignType&) = delete;
  ~ForeignType() = default;

  [[nodiscard]] const NodeType& type() const { return type_; }

 private:
  ForeignFunctions functions_;
  std::string origin_;
  std::vector<Port> inputs_;
  std::vector<Port> outputs_;
  std::deque<std::vector<std::string_view>> choices_;
  std::vector<Param> params_;
  NodeType type_;
};

}  // namespace tapegraph
