#include "tools/batch/batch.hpp"

#include <fmt/format.h>
#include <sha2.h>

#include <filesystem>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "tools/batch/preflight.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::pair<std::string, std::string>>;

std::string fill_in(const Fields& fields, const Yaml& pattern, const Words& words) {
  std::string name;
  for (std::string_view rest = pattern.text; !rest.empty();) {
    const std::size_t open = rest.find('{');
    const std::size_t close = rest.find('}', open);
    name += rest.substr(0, close == std::string_view::npos ? close : open);
    if (close == std::string_view::npos) break;
    const std::string_view key = rest.substr(open + 1, close - open - 1);
    const auto word = std::find_if(words.rbegin(), words.rend(),
                                   [&](const auto& each) { return each.first == key; });
    if (word != words.rend()) {
      name += word->second;
    } else {
      fields.error(pattern.place_of(key), fmt::format("a file's name has no field {}{}", quote(key),
                                                      suggest(key, names_of(words))));
    }
    rest.remove_prefix(close + 1);
  }
  return name;
}

/// From the input's path within the list's folder, so that other inputs, the working folder and the
/// computer make no difference.
std::uint64_t automatic_track(const fs::path& input, const fs::path& folder) {
  const auto whole = [](const fs::path& path) { return fs::absolute(path).lexically_normal(); };
  return Random::seed_for(0, whole(input).lexically_proximate(whole(folder)).string()) %
         limits::highest_track;
}

/// Adds a render of each input with one patch.
void add_jobs(const Entry& from, const Patch& patch, const Compiled& compiled,
              std::vector<BatchJob>& jobs) {
  const Fields& fields = from.fields;
  const Yaml& pattern = *fields.find("output");
  BatchJob job{from.common, {}, {}, pattern.place};
  job.render.patch = patch;
  // The graph and the preset count by their text, as their paths depend on the working folder.
  std::string recipe = from.options + Patch{.settings = patch.settings, .seed = patch.seed}.save();
  for (const std::string& file : compiled.files) recipe += hash_of_file(file);
  for (const std::string& file : compiled.modules) recipe += hash_of_file(file);
  job.recipe = hash_of_text(recipe);
  Words words{{"graph", fs::path(patch.graph).stem().string()},
              {"seed", std::to_string(patch.seed)}};
  for (const Setting& setting : patch.settings) {
    std::string& text = words.emplace_back(setting.name, setting.value).second;
    std::erase(text, ' ');
    std::ranges::replace(text, '/', '_');
  }

  for (const std::string& input : from.inputs) {
    const bool follows = from.gapless && &input != from.inputs.data();
    if (fields.text("track") == "auto" && !follows)
      job.render.patch.track = automatic_track(input, fields.path("./"));
    const fs::path path(input);
    const std::string ending = path.extension().string();
    Words all{{"stem", path.stem().string()},
              {"ext", ending.substr(ending.empty() ? 0 : 1)},
              {"folder", path.parent_path().filename().string()},
              {"track", std::to_string(job.render.patch.track)}};
    all.insert(all.end(), words.begin(), words.end());
    const std::string name = fill_in(fields, pattern, all);
    std::vector<SideFile> side_files;
    for (const YamlEntry& side : fields.side_inputs())
      side_files.push_back({side.name, fields.path(fill_in(fields, *side.value, all))});
    if (follows) {
      if (side_files != job.render.side_inputs)
        return fields.error(fields.find("side_inputs")->place,
                            "in a gapless job each side input is one file for the whole tape, so "
                            "its name cannot depend on the input");
      jobs.back().names.push_back(name);
      jobs.back().render.later_pieces.push_back({input, fields.path(name)});
      continue;
    }
    job.names = {name};
    job.render.input = input;
    job.render.side_inputs = std::move(side_files);
    job.render.output = fields.path(name);
    jobs.push_back(job);
  }
}

}  // namespace

std::size_t BatchJob::shard(std::size_t shards) const {
  return Random::seed_for(0, names[0]) % shards;
}

std::vector<BatchJob> load_batch(const std::string& path, const Sources& sources,
                                 std::vector<Diagnostic>& notes, const std::string& log) {
  Diagnostics found;
  const JobList list(path, sources, found);
  Preflight preflight;
  std::vector<BatchJob> jobs;
  for (const Entry& entry : list.entries) {
    for (const YamlPtr& graph : entry.fields.list("graphs")) {
      for (const Settings& point : entry.grid) {
        Patch patch = entry.common.patch.with(point);
        patch.graph = entry.fields.path_or_name(graph->text);
        add_jobs(entry, patch, preflight.try_patch(entry, patch), jobs);
      }
    }
  }
  preflight.claims.reads(path, "the job list");
  if (!found.failed()) preflight.check_outputs(jobs, found);
  std::vector<Diagnostic> errors = found.sorted();
  add_new(errors, preflight.graph_errors);
  if (!errors.empty()) throw GraphError(errors);
  preflight.claims.writes(log);
  notes = preflight.notes;
  return jobs;
}

std::string hash_of_text(std::string_view text) {
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  return SHA256Data(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), digest.data());
}

std::string hash_of_file(const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return {};
  platform::File file = platform::File::to_read(path);
  SHA2_CTX sum{};
  SHA256Init(&sum);
  std::vector<char> bytes(1 << 16);
  while (const std::size_t got = file.read(bytes))
    SHA256Update(&sum, reinterpret_cast<const std::uint8_t*>(bytes.data()), got);
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  return file.error() ? "" : SHA256End(&sum, digest.data());
}

}  // namespace tapegraph::tools
