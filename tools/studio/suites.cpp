#include "tools/studio/suites.hpp"

#include "engine/text/words.hpp"
#include "tools/tune/tune.hpp"

namespace tapegraph::tools::studio {
namespace {

/// The bench sets the controls that have these roles itself.
bool is_at(const Case& test, const Plan& plan) {
  return std::ranges::all_of(test.render.patch.settings, [&](const Setting& setting) {
    const Outline::Setting* now = plan.outline().find(setting.name);
    if (now == nullptr) return false;
    const Role role = now->role();
    if (role == Role::noise || role == Role::wobble || role == Role::mix || role == Role::feedback)
      return true;
    const Result<Change> wanted = plan.change(setting.name, setting.value);
    return wanted && std::abs(wanted->value - now->value.number) <= 1e-6 * std::abs(wanted->value);
  });
}

Json drawing_of(const Bound& bound) {
  const MeasureOptions& options = bound.options;
  const auto box = [&](const char* instrument, double from, double to, double shift = 0) {
    const auto limit = [&](std::optional<double> value) {
      return value ? Json(*value / bound.unit.scale + shift) : Json();
    };
    return Json{{"instrument", instrument},
                {"from", from},
                {"to", to},
                {"min", limit(bound.min)},
                {"max", limit(bound.max)},
                {"against", options.against ? Json(*options.against) : Json()}};
  };
  const double tone = options.frequency.value_or(test_tone);
  const double level = options.level.value_or(reference_level);
  if (bound.measure_name == "response") return box("response", options.from, options.to);
  if (bound.measure_name == "octave_noise")
    return box("noise", tone, tone, -power_db(3));  // the bench shows thirds
  if (bound.measure_name == "distortion" && tone == test_tone && !options.under_mol)
    return box("distortion", level, level);
  return nullptr;
}

}  // namespace

Json bounds_on_bench(const std::string& suite, const Patch& patch) {
  Diagnostics diagnostics;
  const std::vector<Case> cases = load_suite(suite, patch.sources, diagnostics);
  if (diagnostics.failed()) throw GraphError(diagnostics.sorted());
  const auto plan = compile_or_throw(patch, {}).plan;
  Json all = Json::array();
  for (const Case& test : cases) {
    for (const Bound& bound : test.bounds) {
      if (Json drawing = drawing_of(bound); !drawing.is_null() && is_at(test, *plan))
        all.push_back(std::move(drawing));
    }
  }
  return all;
}

Json tune_to(const std::string& suite, const Patch& patch, const std::string& given) {
  TuningJob job(suite, patch.sources, {});
  for (Case& test : job.cases) {
    if (!test.render.input.path.empty() || !test.replay.empty() ||
        !test.render.side_inputs.empty()) {
      throw UsageError("the studio reads no audio file that a suite names, as " + quote(test.name) +
                       " does; run 'tapegraph tune' on it");
    }
    test.render.patch.graph = patch.graph;
    test.render.patch.preset = given.empty() ? "" : "<given>.yaml";
    test.render.patch.sources.put_text("<given>.yaml", given);
  }
  return json_of(job.run());
}

}  // namespace tapegraph::tools::studio
