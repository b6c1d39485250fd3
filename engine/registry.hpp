// The node types that a graph may name.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

class Registry {
 public:
  /// `type` must outlive the registry and its plans. A module's type hides a built-in one of its
  /// name, so that a new built-in breaks no module. Any other name that is taken returns false.
  bool add(const NodeType& type) {
    const NodeType* taken = find(type.name);
    if (taken == nullptr) {
      types_.push_back(&type);
    } else if (taken->origin.empty() && !type.origin.empty()) {
      *std::find(types_.begin(), types_.end(), taken) = &type;
    } else {
      return false;
    }
    if (type.origin.empty()) built_in_.push_back(&type);
    return true;
  }

  /// Whether or not it is hidden.
  [[nodiscard]] const NodeType* find_built_in(std::string_view name) const {
    return among(built_in_, name);
  }

  [[nodiscard]] const NodeType* find(std::string_view name) const { return among(types_, name); }

  [[nodiscard]] std::span<const NodeType* const> types() const { return types_; }

 private:
  static const NodeType* among(std::span<const NodeType* const> types, std::string_view name) {
    for (const NodeType* type : types) {
      if (type->name == name) return type;
    }
    return nullptr;
  }

  std::vector<const NodeType*> types_;
  std::vector<const NodeType*> built_in_;
};

}  // namespace tapegraph
