#include "hosts/plugin/bundle.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::plugin {

std::string Bundle::text() const {
  std::string text = fmt::format("uri {}\ngraph {}\nseed {}\n", uri, request.graph, request.seed);
  if (request.track != 0) text += fmt::format("track {}\n", request.track);
  if (!request.preset.empty()) text += fmt::format("preset {}\n", request.preset);
  for (std::string setting : request.settings) {
    std::replace(setting.begin(), setting.end(), '\n', ' ');
    text += fmt::format("set {}\n", setting);
  }
  return text;
}

Result<Bundle> Bundle::read(const std::string& folder) {
  const Result<SourcePtr> source = read_source(fmt::format("{}/{}", folder, index));
  if (!source) return Failure{source.reason()};
  Bundle bundle{{},
                {.graph = {}, .folders = {fmt::format("{}/{}", folder, shipped)}, .live = true}};
  for (const std::string_view line : split((*source)->text, "\n")) {
    const std::string_view key = line.substr(0, line.find(' '));
    const std::string_view value = trim(line.substr(key.size()));
    if (key == "uri") bundle.uri = value;
    if (key == "graph") bundle.request.graph = fmt::format("{}/{}", folder, value);
    if (key == "preset") bundle.request.preset = fmt::format("{}/{}", folder, value);
    if (key == "seed") bundle.request.seed = *parse_seed(value);
    if (key == "track") bundle.request.track = *parse_seed(value);
    if (key == "set") bundle.request.settings.emplace_back(value);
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
                        std::string(param.help)});
  }
  return controls;
}

}  // namespace tapegraph::plugin
