#include "hosts/plugin/bundle.hpp"

#include "engine/text/words.hpp"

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
    const Param& param = *setting.param;
    const Unit& unit = param.range.unit;
    controls.push_back({std::string(param.name),
                        {param.choices.begin(), param.choices.end()},
                        param.kind == Param::Kind::toggle,
                        std::string(unit.symbol),
                        unit.scale,
                        param.range.min,
                        param.range.max,
                        setting.value.number / unit.scale,
                        std::string(param.help),
                        setting.role()});
  }
  return controls;
}

}  // namespace tapegraph::plugin
