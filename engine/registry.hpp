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
  /// `type` must outlive the registry and its plans. Returns false if the name is taken.
  bool add(const NodeType& type) {
    const NodeType* taken = find(type.name);
    if (taken == nullptr) {
      types_.push_back(&type);
    } else if (taken == find_ceded(type.name)) {
      *std::find(types_.begin(), types_.end(), taken) = &type;
    }
    return find(type.name) == &type && taken != &type;
  }

  /// Lets one later type take this name. Shipped graphs keep the type that has it now.
  void cede(std::string_view name) { ceded_.push_back(find(name)); }

  [[nodiscard]] const NodeType* find_ceded(std::string_view name) const {
    return among(ceded_, name);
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
  std::vector<const NodeType*> ceded_;
};

}  // namespace tapegraph
