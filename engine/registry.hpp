// The node types that a graph may name.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "engine/node_type.hpp"

namespace tapegraph {

class Registry {
 public:
  /// `type` must outlive the registry and its plans. Returns false if the name is taken.
  bool add(const NodeType& type) {
    if (find(type.name) != nullptr) return false;
    types_.push_back(&type);
    return true;
  }

  [[nodiscard]] const NodeType* find(std::string_view name) const {
    for (const NodeType* type : types_) {
      if (type->name == name) return type;
    }
    return nullptr;
  }

  [[nodiscard]] std::span<const NodeType* const> types() const { return types_; }

 private:
  std::vector<const NodeType*> types_;
};

}  // namespace tapegraph
