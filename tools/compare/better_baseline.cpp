#include "tools/compare/better_baseline.hpp"

#include "tools/measure/solver_bench.hpp"

namespace tapegraph::tools {

double oversampling_of(const Plan& plan) {
  return std::ranges::max(plan.outline().nodes, {}, &Outline::Node::rate).rate / plan.rate();
}

Settings most_exact(const std::vector<std::string>& varied, const Outline& outline,
                    const std::string& best_oversampling) {
  Patch exact;
  const auto make_reference = [&](const std::optional<std::string>& only) {
    bool found = false;
    for (const Outline::Node& node : outline.nodes) {
      if (!is_tape(*node.type) || node.id != only.value_or(node.id)) continue;
      exact.set({node.id + ".type", is_hysteresis(*node.type) ? "hysteresis" : "spatial_tape"});
      exact.set({node.id + ".solver", "reference"});
      found = true;
    }
    return found;
  };
  for (const std::string& name : varied) {
    if (name.ends_with(".type")) make_reference(name.substr(0, name.rfind('.')));
    const Outline::Setting* setting = outline.find(name);
    if (setting == nullptr) continue;
    if (setting->role() == Role::oversampling && setting->used)
      exact.set({name, best_oversampling});
    if (setting->role() != Role::solver) continue;
    const auto choices = setting->param->choices;
    if (std::ranges::count(choices, "reference") > 0) {
      if (setting->used || make_reference(std::nullopt)) exact.set({name, "reference"});
    } else if (make_reference(std::nullopt) && name.find('.') == std::string::npos) {
      exact.set({name, choices.empty() ? setting->text() : std::string(choices.front())});
    }
  }
  return exact.settings;
}

bool is_as_exact(const Plan& baseline, const Plan& variant) {
  const std::vector<Outline::Node>& others = variant.outline().nodes;
  return oversampling_of(baseline) >= oversampling_of(variant) &&
         std::ranges::all_of(baseline.outline().nodes, [&](const Outline::Node& node) {
           if (!is_tape(*node.type) || solver_name(node) == "reference") return true;
           const auto other = std::ranges::find_if(others, [&](const Outline::Node& each) {
             return each.id == node.id && is_tape(*each.type);
           });
           return other != others.end() && solver_name(*other) == solver_name(node);
         });
}

}  // namespace tapegraph::tools
