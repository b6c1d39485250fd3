#include "tools/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

struct Recipe {
  std::string graph;
  Settings settings;

  bool operator==(const Recipe&) const = default;

  void set(std::string_view name, std::string_view value) {
    const auto old = std::ranges::find(settings, name, name_in);
    (old != settings.end() ? *old : settings.emplace_back()) = fmt::format("{}={}", name, value);
  }

  static std::string_view name_in(const std::string& setting) {
    return split(setting, "=").front();
  }
};

struct DoesNotCompile {};

const Outline::Node* node_named(const Outline& outline, std::string_view id) {
  const auto found = std::ranges::find_if(outline.nodes, [&](const Outline::Node& node) {
    return node.id == id && node.kind == NodeKind::node;
  });
  return found != outline.nodes.end() ? &*found : nullptr;
}

/// Of the panel, or of a node or a sub-graph.
const Outline::Setting* setting_named(const Outline& outline, std::string_view name) {
  const std::size_t dot = name.rfind('.');
  const std::vector<Outline::Setting>* settings =
      dot == std::string_view::npos ? &outline.panel : nullptr;
  for (const Outline::SubGraph& sub_graph : outline.sub_graphs) {
    if (sub_graph.id == name.substr(0, dot) && settings == nullptr) settings = &sub_graph.settings;
  }
  if (const Outline::Node* node = node_named(outline, name.substr(0, dot));
      node != nullptr && settings == nullptr)
    settings = &node->settings;
  if (settings == nullptr) return nullptr;
  const std::size_t index = index_of(*settings, name.substr(dot + 1));
  return index < settings->size() ? &(*settings)[index] : nullptr;
}

class ComparisonPlanner {
 public:
  ComparisonPlanner(const CompareJob& job, const Audio& input, const Registry& registry,
                    std::vector<Diagnostic>& diagnostics)
      : job_(job), input_(input), registry_(registry), diagnostics_(diagnostics) {}

  Comparison run() {
    for (const std::string& graph : job_.graphs) {
      for (const Settings& settings : grid_of(job_.varied)) add_with_baseline({graph, settings});
    }
    if (recipes_.size() < 2)
      throw UsageError(
          "there is nothing to compare: name two graphs and a file, or use --vary NAME=A,B");
    for (const Variant& variant : result_.variants) {
      if (variant.plan->output_channels() == result_.variants[0].plan->output_channels()) continue;
      throw UsageError(fmt::format("{} and {} give different numbers of channels",
                                   quote(result_.variants[0].label), quote(variant.label)));
    }
    return std::move(result_);
  }

 private:
  void add_with_baseline(const Recipe& recipe) {
    Variant variant = make(recipe);
    const std::optional<Recipe> baseline =
        job_.baseline.empty() ? on_reference(recipe, variant.plan->outline()) : as_named(recipe);
    if (baseline && *baseline != recipe && index_of_recipe(*baseline) == recipes_.size())
      add(*baseline, make(*baseline), recipes_.size());
    if (index_of_recipe(recipe) == recipes_.size())
      add(recipe, std::move(variant), baseline ? index_of_recipe(*baseline) : 0);
  }

  [[nodiscard]] std::size_t index_of_recipe(const Recipe& recipe) const {
    return static_cast<std::size_t>(std::ranges::find(recipes_, recipe) - recipes_.begin());
  }

  void add(const Recipe& recipe, Variant variant, std::size_t baseline) {
    variant.baseline = baseline;
    recipes_.push_back(recipe);
    result_.variants.push_back(std::move(variant));
  }

  /// If a solver or a hysteresis is what varies: the same recipe with the built-in `reference`.
  static std::optional<Recipe> on_reference(const Recipe& recipe, const Outline& outline) {
    Recipe result = recipe;
    bool found = false;
    const auto make_reference = [&](const Outline::Node* node) {
      if (node == nullptr || !is_hysteresis(*node->type)) return;
      result.set(node->id + ".type", "hysteresis");
      result.set(node->id + ".solver", "reference");
      found = true;
    };
    for (const std::string& text : recipe.settings) {
      const std::string_view name = Recipe::name_in(text);
      if (name.ends_with(".type"))
        make_reference(node_named(outline, name.substr(0, name.rfind('.'))));
      const Outline::Setting* solver =
          name == "solver" || name.ends_with(".solver") ? setting_named(outline, name) : nullptr;
      if (solver == nullptr) continue;
      const bool has_reference = std::ranges::count(solver->param->choices, "reference") > 0;
      if (has_reference) result.set(name, "reference");
      found = found || (has_reference && solver->used);
      if (has_reference && solver->used) continue;
      if (name == "solver" && !has_reference)
        result.set(
            name, solver->param->choices.empty() ? solver->text() : solver->param->choices.front());
      for (const Outline::Node& node : outline.nodes) make_reference(&node);
    }
    return found ? std::optional(result) : std::nullopt;
  }

  [[nodiscard]] Recipe as_named(Recipe recipe) const {
    const std::string& named = job_.baseline;
    if (std::ranges::count(job_.graphs, named) > 0) return {named, recipe.settings};
    if (const std::size_t equals = named.find('='); equals != std::string::npos) {
      recipe.set(trim(std::string_view(named).substr(0, equals)),
                 trim(std::string_view(named).substr(equals + 1)));
      return recipe;
    }
    std::vector<std::string_view> known(job_.graphs.begin(), job_.graphs.end());
    for (const std::string& varied : job_.varied) {
      for (const std::string_view value : values_in(varied)) {
        known.push_back(value);
        if (value != named) continue;
        recipe.set(Recipe::name_in(varied), value);
        return recipe;
      }
    }
    throw UsageError(
        fmt::format("--baseline: {} is no graph or varied value here, and not NAME=VALUE{}",
                    quote(named), suggest(named, known)));
  }

  Variant make(const Recipe& recipe) {
    const auto named = job_.named.find(recipe.graph);
    Request request = named != job_.named.end() ? named->second : job_.request;
    if (named == job_.named.end()) request.graph = recipe.graph;
    request.rate = input_.rate;
    request.channels = input_.channels.size();
    std::erase_if(request.settings,
                  [&](const std::string& setting) { return is_for_another_type(setting, recipe); });
    request.settings.insert(request.settings.end(), recipe.settings.begin(), recipe.settings.end());
    Compiled compiled = compile(request, registry_);
    for (Diagnostic& each : compiled.diagnostics) report(std::move(each));
    if (!compiled.plan) throw DoesNotCompile{};
    const std::string label(
        trim((job_.graphs.size() > 1 ? recipe.graph + " " : "") + label_of(recipe.settings)));
    return {label.empty() ? recipe.graph : label, std::move(request), std::move(compiled.plan)};
  }

  /// `--set tape.steps=4` is for those of the varied types of `tape` that have such a parameter.
  [[nodiscard]] bool is_for_another_type(const std::string& setting, const Recipe& recipe) const {
    const std::string_view name = Recipe::name_in(setting);
    const std::string type_key = std::string(name.substr(0, name.rfind('.') + 1)) + "type";
    const auto has_it = [&](std::string_view type_name) {
      const NodeType* type = registry_.find(type_name);
      return type != nullptr &&
             index_of(type->params, name.substr(name.rfind('.') + 1)) < type->params.size();
    };
    const auto own = std::ranges::find(recipe.settings, type_key, Recipe::name_in);
    const auto all = std::ranges::find(job_.varied, type_key, Recipe::name_in);
    return own != recipe.settings.end() && all != job_.varied.end() &&
           !has_it(values_in(*own).front()) && std::ranges::any_of(values_in(*all), has_it);
  }

  /// Each is said once. A parameter that feeds nothing is more than a note if it is the one that
  /// varies.
  void report(Diagnostic diagnostic) {
    for (const std::string& varied : job_.varied) {
      if (!diagnostic.message.starts_with(quote(Recipe::name_in(varied)) + " is set, but"))
        continue;
      diagnostic.severity = Diagnostic::Severity::warning;
      diagnostic.message += ", so varying it changes nothing";
    }
    const auto is_same = [&](const Diagnostic& known) { return known.text() == diagnostic.text(); };
    if (std::ranges::none_of(diagnostics_, is_same)) diagnostics_.push_back(std::move(diagnostic));
  }

  const CompareJob& job_;
  const Audio& input_;
  const Registry& registry_;
  std::vector<Diagnostic>& diagnostics_;
  std::vector<Recipe> recipes_;  // by variant
  Comparison result_;
};

}  // namespace

Comparison plan_comparison(const CompareJob& job, const Audio& input, const Registry& registry,
                           std::vector<Diagnostic>& diagnostics) try {
  return ComparisonPlanner(job, input, registry, diagnostics).run();
} catch (const DoesNotCompile&) {
  return {};
}

}  // namespace tapegraph::tools
