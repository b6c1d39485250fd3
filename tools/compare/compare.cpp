#include "tools/compare/compare.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

/// If a solver or a hysteresis is what varies: the same point with the built-in `reference`.
std::optional<Patch> on_reference(const Patch& point, const Outline& outline) {
  Patch result = point;
  bool found = false;
  const auto make_reference = [&](const std::optional<std::string>& only) {
    for (const Outline::Node& node : outline.nodes) {
      if (!is_hysteresis(*node.type) || node.id != only.value_or(node.id)) continue;
      result = result.with({{node.id + ".type", "hysteresis"}, {node.id + ".solver", "reference"}});
      found = true;
    }
  };
  for (const Setting& varied : point.settings) {
    const std::string& name = varied.name;
    if (name.ends_with(".type")) make_reference(name.substr(0, name.rfind('.')));
    const Outline::Setting* solver = outline.find(name);
    if (solver == nullptr || solver->role() != Role::solver) continue;
    const auto choices = solver->param->choices;
    const bool has_reference = std::ranges::count(choices, "reference") > 0;
    if (has_reference) result.set({name, "reference"});
    found = found || (has_reference && solver->used);
    if (has_reference && solver->used) continue;
    if (name.find('.') == std::string::npos && !has_reference)
      result.set({name, choices.empty() ? solver->text() : std::string(choices.front())});
    make_reference(std::nullopt);
  }
  return found ? std::optional(result) : std::nullopt;
}

/// A *point* is a patch with only a machine's name and the varied settings.
class ComparisonPlanner {
 public:
  ComparisonPlanner(const CompareJob& job, const Target& target,
                    std::vector<Diagnostic>& diagnostics)
      : job_(job), axes_(axes_of(job.varied)), diagnostics_(diagnostics), result_{{}, target} {}

  Comparison run() {
    for (const auto& [name, patch] : job_.machines) {
      for (const Settings& settings : combinations(axes_))
        add_with_baseline({.graph = name, .settings = settings});
    }
    if (points_.size() < 2)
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
  void add_with_baseline(const Patch& point) {
    Variant variant = make(point);
    const std::optional<Patch> baseline =
        job_.baseline.empty() ? on_reference(point, variant.plan->outline()) : as_named(point);
    if (baseline && baseline->save() != point.save() && place_of(*baseline) == points_.size())
      add(*baseline, make(*baseline), points_.size());
    if (place_of(point) == points_.size())
      add(point, std::move(variant), baseline ? place_of(*baseline) : 0);
  }

  [[nodiscard]] std::size_t place_of(const Patch& point) const {
    return static_cast<std::size_t>(std::ranges::find(points_, point.save()) - points_.begin());
  }

  void add(const Patch& point, Variant variant, std::size_t baseline) {
    variant.baseline = baseline;
    points_.push_back(point.save());
    result_.variants.push_back(std::move(variant));
  }

  [[nodiscard]] Patch as_named(const Patch& point) const {
    const std::string& named = job_.baseline;
    if (index_of(job_.machines, named) < job_.machines.size())
      return {.graph = named, .settings = point.settings};
    if (named.find('=') != std::string::npos) return point.with({axes_of({named})[0][0]});
    std::vector<std::string_view> known = names_of(job_.machines);
    for (const Settings& axis : axes_) {
      for (const Setting& setting : axis) {
        if (known.emplace_back(setting.value) == named) return point.with({setting});
      }
    }
    throw UsageError(fmt::format(
        "--baseline: {} is no graph, varied value or audio file here, and not NAME=VALUE{}",
        quote(named), suggest(named, known)));
  }

  Variant make(const Patch& point) {
    Patch patch = job_.machines[index_of(job_.machines, point.graph)].second;
    std::erase_if(patch.settings, [&](const Setting& setting) {
      return is_for_another_type(setting.name, point, patch.sources.types());
    });
    patch = patch.with(point.settings);
    Compiled compiled = compile_or_throw(patch, result_.target);
    for (Diagnostic& each : compiled.diagnostics) {
      if (each.code != Code::unused_setting || axis_named(each.place.text()) == nullptr) continue;
      each.severity = Diagnostic::Severity::warning;
      each.message += ", so varying it changes nothing";
    }
    add_new(diagnostics_, compiled.diagnostics);
    const std::string label(
        trim((job_.machines.size() > 1 ? point.graph + " " : "") + label_of(point.settings)));
    return {label.empty() ? point.graph : label, std::move(patch), std::move(compiled.plan)};
  }

  [[nodiscard]] const Settings* axis_named(const std::string& name) const {
    const auto found =
        std::ranges::find(axes_, name, [](const Settings& axis) { return axis[0].name; });
    return found != axes_.end() ? &*found : nullptr;
  }

  /// `--set tape.steps=4` is for those of the varied types of `tape` that have such a parameter.
  [[nodiscard]] bool is_for_another_type(const std::string& name, const Patch& point,
                                         const Registry& types) const {
    const std::size_t key = name.rfind('.') + 1;
    const auto has_it = [&](const Setting& type_setting) {
      const NodeType* type = types.find(type_setting.value);
      return type != nullptr && index_of(type->params, name.substr(key)) < type->params.size();
    };
    const Settings* all = axis_named(name.substr(0, key) + "type");
    return all != nullptr && std::ranges::any_of(*all, has_it) &&
           !has_it(point.settings[index_of(point.settings, all->front().name)]);
  }

  const CompareJob& job_;
  std::vector<Settings> axes_;
  std::vector<Diagnostic>& diagnostics_;
  std::vector<std::string> points_;  // by variant, as text
  Comparison result_;
};

}  // namespace

Comparison plan_comparison(const CompareJob& job, const Target& target,
                           std::vector<Diagnostic>& diagnostics) {
  return ComparisonPlanner(job, target, diagnostics).run();
}

}  // namespace tapegraph::tools
