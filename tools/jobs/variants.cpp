#include "tools/jobs/variants.hpp"

#include <algorithm>

#include <set>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"

namespace tapegraph {

std::vector<Settings> grid_of(const std::vector<std::string>& varied) {
  constexpr std::size_t most_variants = 256;
  std::vector<Settings> grid{{}};
  std::set<std::string> names;
  for (const std::string& text : varied) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw UsageError(quote(text) + " is not written as --vary NAME=A,B,C");
    const std::string name(trim(std::string_view(text).substr(0, equals)));
    if (!names.insert(name).second) throw UsageError("--vary names " + quote(name) + " twice");
    std::vector<Settings> larger;
    for (const Settings& settings : grid) {
      for (const std::string_view value : split(std::string_view(text).substr(equals + 1), ",")) {
        larger.emplace_back(settings).push_back(name + "=" + std::string(value));
      }
      if (larger.size() > most_variants)
        throw UsageError("--vary makes more than the limit of 256 variants");
    }
    grid = std::move(larger);
  }
  return grid;
}

std::string label_of(const Settings& settings) {
  std::string label;
  for (const std::string& setting : settings) label += (label.empty() ? "" : " ") + setting;
  return label;
}

std::optional<Recipe> on_reference(Recipe recipe) {
  bool varied = false;
  for (std::string& setting : recipe.settings) {
    const std::string name = setting.substr(0, setting.find('='));
    if (name != "solver" && !name.ends_with(".solver")) continue;
    setting = name + "=reference";
    varied = true;
  }
  return varied ? std::optional(recipe) : std::nullopt;
}

std::vector<Recipe> recipes_of(std::span<const std::string> graphs, const Settings& varied) {
  std::vector<Recipe> recipes;
  for (const std::string& graph : graphs) {
    for (const Settings& settings : grid_of(varied)) {
      const Recipe recipe{graph, settings};
      const std::optional<Recipe> baseline = on_reference(recipe);
      if (baseline && std::find(recipes.begin(), recipes.end(), *baseline) == recipes.end())
        recipes.push_back(*baseline);
      if (recipe != baseline) recipes.push_back(recipe);
    }
  }
  if (recipes.size() < 2)
    throw UsageError(
        "there is nothing to compare: name two graphs and a file, or use --vary NAME=A,B");
  return recipes;
}

}  // namespace tapegraph
