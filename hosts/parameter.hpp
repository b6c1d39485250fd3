// A parameter as the library, the Python package and a plug-in show it.
#pragma once

#include "engine/plan.hpp"
#include "engine/text/literal.hpp"
#include "tapegraph/tapegraph.hpp"

namespace tapegraph {

inline Parameter parameter_of(const Plan& plan, const Outline::Setting& setting,
                              const std::string& name) {
  const Param& param = *setting.param;
  const Range& range = *range_in(param, setting.value.dimension);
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

}  // namespace tapegraph
