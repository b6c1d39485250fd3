#include "engine/patch.hpp"

#include <fmt/format.h>

#include "engine/errors.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

Setting Setting::parse(std::string_view text, const std::string& origin) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos)
    throw UsageError(fmt::format("{}: {} is not written as NAME=VALUE", origin, quote(text)));
  return {std::string(trim(text.substr(0, equals))), std::string(text.substr(equals + 1)), origin};
}

Setting Setting::of(const YamlEntry& entry) {
  return {
      entry.name, flow_text(*entry.value, [](const std::string& text) { return text; }), {}, entry};
}

std::vector<Settings> combinations(const std::vector<Settings>& axes) {
  std::vector<Settings> grid(1);
  for (const Settings& axis : axes) {
    for (const Settings& point : std::exchange(grid, {})) {
      for (const Setting& setting : axis) grid.emplace_back(point).push_back(setting);
    }
  }
  return grid;
}

void Patch::set(const Setting& setting) {
  const auto place = static_cast<std::ptrdiff_t>(index_of(settings, setting.name));
  unset(setting.name);
  settings.insert(settings.begin() + place, setting);
}

bool Patch::unset(std::string_view name) {
  return std::erase_if(settings, [&](const Setting& old) { return old.name == name; }) > 0;
}

Patch Patch::with(const Settings& more) const {
  Patch result = *this;
  for (const Setting& setting : more) result.set(setting);
  return result;
}

std::string Patch::save() const {
  std::string text = fmt::format("patch 1\ngraph {}\nseed {}\ntrack {}\n", graph, seed, track);
  if (!preset.empty()) text += "preset " + preset + "\n";
  for (const Setting& setting : settings) text += "set " + printable(setting.text()) + "\n";
  return text;
}

Patch Patch::load(std::string_view saved, Sources sources, const std::string& folder) {
  Patch patch{std::move(sources)};
  for (const std::string_view line : split(saved, "\n")) {
    const std::string_view key = line.substr(0, line.find(' '));
    const std::string value(trim(line.substr(key.size())));
    if (key == "patch" && value != "1")
      throw UsageError("this tapegraph reads patches of version 1, not " + quote(value));
    if (key == "set") patch.settings.push_back(Setting::parse(value));
    if (key == "graph" || key == "preset") {
      const std::string path = patch.sources.resolve(value, folder);
      (key == "graph" ? patch.graph : patch.preset) = path.empty() ? value : path;
    } else if (key == "seed" || key == "track") {
      const Result<std::uint64_t> number = parse_seed(value);
      if (!number) throw UsageError(fmt::format("the patch's {}: {}", key, number.reason()));
      (key == "seed" ? patch.seed : patch.track) = *number;
    }
  }
  return patch;
}

}  // namespace tapegraph
