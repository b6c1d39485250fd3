#include "hosts/plugin/bundle.hpp"

#include "engine/text/words.hpp"
#include "hosts/parameter.hpp"

namespace tapegraph::plugin {

Bundle Bundle::read(const std::string& folder, Registry types) {
  const Result<SourcePtr> source = read_source(folder + "/" + index);
  if (!source) throw FileError(source.reason());
  Bundle bundle{{},
                Patch::load((*source)->text, {std::move(types), {folder + "/" + shipped}}, folder)};
  for (const std::string_view line : split((*source)->text, "\n")) {
    if (line.starts_with("uri ")) bundle.uri = line.substr(4);
  }
  return bundle;
}

std::vector<ControlPort> controls_of(const Plan& plan) {
  std::vector<ControlPort> controls;
  for (const Outline::Setting& setting : plan.outline().panel) {
    controls.push_back({parameter_of(plan, setting, std::string(setting.name)),
                        setting.param->range.unit.scale, setting.role()});
  }
  return controls;
}

}  // namespace tapegraph::plugin
