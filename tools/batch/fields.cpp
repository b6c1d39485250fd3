#include "tools/batch/fields.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/compile/graph_file.hpp"
#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {

namespace fs = std::filesystem;

Fields::Fields(const Yaml& map, const std::vector<std::string_view>& known, std::string_view what,
               Diagnostics& diagnostics, const Yaml* defaults)
    : map_(map), defaults_(defaults), diagnostics_(diagnostics) {
  if (map.kind != Yaml::Kind::map)
    error(map.place, fmt::format("{} is a map of 'key: value', with {}", what, list_of(known)));
  check_keys(map, known, what, diagnostics);
}

const Yaml* Fields::find(std::string_view key) const {
  const YamlEntry* entry = map_.find(key);
  if (entry == nullptr && defaults_ != nullptr) entry = defaults_->find(key);
  return entry != nullptr ? entry->value.get() : nullptr;
}

std::optional<double> Fields::optional(const Param& param) const {
  const Yaml* yaml = find(param.name);
  if (yaml == nullptr) return std::nullopt;
  const Result<Value> value = parse_literal(param, yaml->text);
  if (value) return value->number;
  error(yaml->place, fmt::format("'{}': {}", param.name, value.reason()));
  return std::nullopt;
}

double Fields::number(const Param& param) const {
  return optional(param).value_or(default_value(param).number);
}

std::string Fields::text(std::string_view key) const {
  const Yaml* yaml = find(key);
  if (yaml == nullptr) return {};
  if (yaml->kind != Yaml::Kind::scalar)
    error(yaml->place, fmt::format("'{}' must be text; quote it if it starts with a brace", key));
  return std::string(trim(yaml->text));
}

std::vector<YamlPtr> Fields::list(std::string_view key) const {
  const Yaml* yaml = find(key);
  if (yaml == nullptr) return {};
  return yaml->kind == Yaml::Kind::list ? yaml->items
                                        : std::vector{std::make_shared<const Yaml>(*yaml)};
}

std::string Fields::path(const std::string& relative) const {
  return relative.empty()
             ? relative
             : fs::path(
                   path_from(fs::path(map_.place.source->name).parent_path().string(), relative))
                   .lexically_normal()
                   .generic_string();
}

std::string Fields::path_or_name(const std::string& name) const {
  std::error_code ignored;
  return fs::path(name).has_extension() || fs::is_regular_file(path(name), ignored) ? path(name)
                                                                                    : name;
}

void Fields::read_settings(Patch& patch) const {
  patch.preset = path_or_name(text("preset"));
  if (const std::string typed = text("seed"); !typed.empty()) {
    const Result<std::uint64_t> seed = parse_seed(typed);
    if (!seed) error(find("seed")->place, "'seed': " + seed.reason());
    patch.seed = *seed;
  }
  if (text("track") != "auto")
    patch.track =
        static_cast<std::uint64_t>(number(integer("track", 0, limits::highest_track, 0, {})));
  for (const Yaml* map : {defaults_, &map_}) {
    const YamlEntry* set = map != nullptr ? map->find("set") : nullptr;
    if (set == nullptr) continue;
    if (set->value->kind != Yaml::Kind::map)
      error(set->place, "'set' is a map of 'parameter: value'");
    for (const YamlEntry& entry : set->value->entries) patch.set(Setting::of(entry));
  }
}

std::string Fields::read_options(RenderJob& job, std::string_view rate_key) const {
  std::string all;
  for (const RenderOption& option : render_options()) {
    const std::string_view key = option.param.name == "rate" ? rate_key : option.param.name;
    const Yaml* yaml = find(key);
    if (yaml == nullptr) continue;
    if (const std::string problem = option.set(job, yaml->text); !problem.empty())
      error(yaml->place, fmt::format("'{}': {}", key, problem));
    all += fmt::format("{}={}\n", key, yaml->text);
  }
  if (!job.conflict().empty()) error(place(), job.conflict());
  return all;
}

std::vector<YamlEntry> Fields::side_inputs() const {
  const Yaml* yaml = find("side_inputs");
  if (yaml == nullptr) return {};
  const auto has_file = [](const YamlEntry& entry) { return !entry.value->text.empty(); };
  if (yaml->kind == Yaml::Kind::map && std::ranges::all_of(yaml->entries, has_file))
    return yaml->entries;
  error(yaml->place, "'side_inputs' is a map such as {key: drums.wav}");
  return {};
}

YamlPtr load_list_file(const std::string& path, std::string_view list_key,
                       std::vector<std::string_view> default_keys, Diagnostics& diagnostics) {
  const SourcePtr source = or_report(read_source(path), path, diagnostics);
  YamlPtr root = source ? parse_yaml(source, diagnostics) : nullptr;
  if (!root || !check_format_version(*root, diagnostics)) return nullptr;
  const YamlEntry* list = root->find(list_key);
  if (list == nullptr || list->value->items.empty()) {
    diagnostics.error(list != nullptr ? list->place : root->place,
                      fmt::format("the file needs a list '{}'", list_key));
    return nullptr;
  }
  default_keys.insert(default_keys.end(), {"tapegraph", list_key});
  check_keys(*root, default_keys, "the top of the file", diagnostics);
  return root;
}

void make_folder_of(const std::string& path) {
  std::error_code ignored;  // writing the file will say what is wrong
  fs::create_directories(fs::path(path).parent_path(), ignored);
}

}  // namespace tapegraph::tools
