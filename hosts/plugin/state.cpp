#include "hosts/plugin/state.hpp"

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::plugin {
namespace {

constexpr std::string_view state_title = "tapegraph plug-in state ";
constexpr std::string_view state_version = "1";
constexpr std::string_view preset_key = "host.preset=";

}  // namespace

State State::initial(const HostParameters& parameters) {
  State state;
  for (const HostParameter& parameter : parameters) state.values.push_back(parameter.initial);
  return state;
}

State State::load(std::string_view saved, const HostParameters& parameters) {
  if (saved.size() > most_bytes) throw UsageError("the saved state is over the limit of 1 MiB");
  const std::vector<std::string_view> lines = split(saved.substr(0, saved.find('\0')), "\n");
  if (!lines[0].starts_with(state_title))
    throw UsageError("the saved state is not that of a tapegraph plug-in");
  if (const std::string_view found = lines[0].substr(state_title.size()); found != state_version)
    throw UsageError("this plug-in reads states of version 1, not " + quote(found));
  State state = initial(parameters);
  for (const std::string_view line : std::span(lines).subspan(1)) state.take(line, parameters);
  return state;
}

void State::take(std::string_view setting, const HostParameters& parameters) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string_view::npos) return;
  const std::size_t index = index_of(parameters, setting.substr(0, equals));
  if (setting.starts_with(preset_key)) {
    preset = setting.substr(preset_key.size());
  } else if (index < parameters.size()) {
    values[index] = parameters[index].value_of(setting.substr(equals + 1)).value_or(values[index]);
  } else {
    unknown.append(setting) += '\n';
  }
}

std::string State::save(const HostParameters& parameters) const {
  std::string text = std::string(state_title).append(state_version) + '\n';
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].source == HostParameter::Source::meter) continue;
    text += parameters[i].name + '=' + printable(parameters[i].setting_of(values[i])) + '\n';
  }
  if (!preset.empty()) text.append(preset_key).append(preset) += '\n';
  return text + unknown;
}

}  // namespace tapegraph::plugin
