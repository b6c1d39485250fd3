#include "tools/batch/job_list.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/offline/pieces.hpp"
#include "tools/batch/patterns.hpp"

namespace tapegraph::tools {
namespace {

/// A name that is a file, or has no wildcard, stands for itself.
std::vector<std::string> files_of(const Fields& fields, const Yaml& pattern) {
  const std::string path = fields.path(pattern.text);
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) ||
      pattern.text.find_first_of("*?[") == std::string::npos)
    return {path};
  std::vector<std::string> files = files_matching(fields.path("./"), pattern.text);
  if (files.empty()) fields.error(pattern.place, "no file matches " + quote(path));
  return files;
}

std::vector<Settings> read_grid(const Fields& fields) {
  const Yaml* vary = fields.find("vary");
  if (vary == nullptr) return combinations({});
  if (vary->kind != Yaml::Kind::map)
    fields.error(vary->place, "'vary' is a map such as {drive: [0 dB, 6 dB]}");
  std::vector<Settings> axes;
  std::size_t size = 1;
  for (const auto& [name, place, values] : vary->entries) {
    size *= values->items.size();
    if (size == 0 || size > 10'000) {
      fields.error(place, size == 0 ? "a parameter is varied over a list, such as [0 dB, 6 dB]"
                                    : "the grid has more than the limit of 10000 points");
      return {};
    }
    Settings& axis = axes.emplace_back();
    for (const YamlPtr& value : values->items) axis.push_back(Setting::of({name, place, value}));
  }
  return combinations(axes);
}

Entry read_entry(const Fields& fields, const Sources& sources) {
  Entry entry{fields};
  for (const char* key : {"inputs", "graphs", "output"}) {
    if (!fields.list(key).empty()) continue;
    fields.error(fields.place(), fmt::format("a job needs '{}'", key));
    return entry;
  }
  if (fields.text("output").empty()) return entry;
  for (const YamlPtr& pattern : fields.list("inputs")) {
    for (std::string& file : files_of(fields, *pattern)) entry.inputs.push_back(std::move(file));
  }
  entry.common.patch.sources = sources;
  fields.read_settings(entry.common.patch);
  entry.options = fields.read_options(entry.common);
  entry.gapless = fields.number(toggle("gapless", false, {})) != 0;
  if (entry.gapless && entry.common.loop)
    fields.error(fields.place(), "a job cannot be both a loop and gapless");
  if (entry.gapless && entry.inputs.size() > Pieces::most)
    fields.error(fields.place(), fmt::format("a gapless job takes up to {} inputs", Pieces::most));
  entry.grid = read_grid(fields);
  return entry;
}

}  // namespace

JobList::JobList(const std::string& path, const Sources& sources, Diagnostics& diagnostics) {
  std::vector<std::string_view> keys{"inputs", "graphs", "output", "vary",    "set",
                                     "preset", "seed",   "track",  "gapless", "side_inputs"};
  for (const RenderOption& option : render_options()) keys.push_back(option.param.name);
  root = load_list_file(path, "jobs", keys, diagnostics);
  if (!root) return;
  std::size_t renders = 0;
  for (const YamlPtr& yaml : root->find("jobs")->value->items) {
    const Entry& entry = entries.emplace_back(
        read_entry(Fields(*yaml, keys, "a job", diagnostics, root.get()), sources));
    renders += entry.inputs.size() * entry.fields.list("graphs").size() * entry.grid.size();
    if (renders <= 1'000'000) continue;
    diagnostics.error(yaml->place, "the list has more than the limit of a million renders");
    entries.clear();
    return;
  }
}

}  // namespace tapegraph::tools
