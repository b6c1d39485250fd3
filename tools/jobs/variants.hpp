// The variants that --vary asks for.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tapegraph {

using Settings = std::vector<std::string>;

/// Each of `varied` is "NAME=A,B,C". Returns every combination, with the last name changing
/// fastest; for none, one variant with no settings. Throws `UsageError`.
std::vector<Settings> grid_of(const std::vector<std::string>& varied);

/// "solver=rk4 speed=15".
std::string label_of(const Settings& settings);

/// One variant of a comparison.
struct Recipe {
  std::string graph;
  Settings settings;
  bool operator==(const Recipe&) const = default;
};

/// The same recipe on the `reference` solver, if the solver is varied.
std::optional<Recipe> on_reference(Recipe recipe);

/// Each graph at each point of the grid, after the baseline that it needs. Throws `UsageError` if
/// that makes fewer than two.
std::vector<Recipe> recipes_of(std::span<const std::string> graphs, const Settings& varied);

}  // namespace tapegraph
