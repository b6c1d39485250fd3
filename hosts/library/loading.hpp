// What the library and the Python module both do with a graph.
#pragma once

#include "engine/compile.hpp"
#include "engine/modules/loader.hpp"
#include "engine/text/literal.hpp"
#include "nodes/builtin.hpp"
#include "tapegraph/tapegraph.hpp"

namespace tapegraph::library {

inline Registry registry_with(const std::vector<std::string>& module_folders,
                              const Installation& installation) try {
  Registry registry = builtin_nodes();
  load_modules(registry, module_folders, installation);
  return registry;
} catch (const std::invalid_argument& failure) {
  throw Error(failure.what());
}

[[noreturn]] inline void fail(const std::vector<Diagnostic>& diagnostics) {
  std::string all;
  for (const Diagnostic& each : diagnostics) all += each.text();
  throw Error(all);
}

inline Compiled compile_or_throw(const Request& request, const Registry& registry) {
  Compiled compiled = compile(request, registry);
  if (!compiled.plan) fail(compiled.diagnostics);
  return compiled;
}

/// `owner` is empty for the panel, or a node's id and a dot.
inline Parameter parameter_of(const Plan& plan, const Outline::Setting& setting,
                              const std::string& owner = {}) {
  const Param& param = *setting.param;
  const Range& range = *range_in(param, setting.value.dimension);
  const std::string name = owner + std::string(setting.name);
  const Result<Change> change = plan.change(name, setting.text());
  return {name,
          std::string(param.help),
          setting.describe(),
          {param.choices.begin(), param.choices.end()},
          param.kind == Param::Kind::toggle,
          !change || change->needs_new_plan,
          std::string(range.unit.symbol),
          setting.value.number / range.unit.scale,
          range.min,
          range.max};
}

}  // namespace tapegraph::library
