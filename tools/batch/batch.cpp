#include "tools/batch/batch.hpp"

#include <fmt/format.h>
#include <sha2.h>

#include <filesystem>
#include <map>
#include <set>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/pending_file.hpp"
#include "hosts/offline/in_memory.hpp"
#include "hosts/offline/pieces.hpp"
#include "hosts/offline/ring_out.hpp"
#include "tapegraph/engine/random.hpp"
#include "tools/batch/fields.hpp"
#include "tools/batch/patterns.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::pair<std::string, std::string>>;

constexpr std::size_t most_jobs = 1'000'000;

/// A name that is a file, or has no wildcard, stands for itself.
std::vector<std::string> files_of(const Fields& fields, const Yaml& pattern) {
  const std::string path = fields.path(pattern.text);
  std::error_code ignored;
  if (fs::exists(path, ignored) || pattern.text.find_first_of("*?[") == std::string::npos)
    return {path};
  std::vector<std::string> files = files_matching(fields.path("./"), pattern.text);
  if (files.empty()) fields.error(pattern.place, "no file matches " + quote(path));
  return files;
}

std::vector<std::vector<YamlEntry>> read_grid(const Fields& fields) {
  std::vector<std::vector<YamlEntry>> grid(1);
  const Yaml* vary = fields.find("vary");
  if (vary == nullptr) return grid;
  if (vary->kind != Yaml::Kind::map)
    fields.error(vary->place, "'vary' is a map such as {drive: [0 dB, 6 dB]}");
  for (const YamlEntry& entry : vary->entries) {
    const std::size_t size = grid.size() * entry.value->items.size();
    if (size == 0 || size > 10'000) {
      fields.error(entry.place, size == 0
                                    ? "a parameter is varied over a list, such as [0 dB, 6 dB]"
                                    : "the grid has more than the limit of 10000 points");
      return {};
    }
    std::vector<std::vector<YamlEntry>> larger;
    for (const auto& point : grid) {
      for (const YamlPtr& value : entry.value->items)
        larger.emplace_back(point).push_back({entry.name, entry.place, value});
    }
    grid = std::move(larger);
  }
  return grid;
}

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
      std::vector<std::string_view> known;
      known.reserve(words.size());
      for (const auto& each : words) known.emplace_back(each.first);
      fields.error(pattern.place_of(key),
                   fmt::format("a file's name has no field {}{}", quote(key), suggest(key, known)));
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

bool hisses(Plan& plan) {
  const double seconds = 0.02 + total_delay(plan.outline());  // an echo's hiss comes late
  const auto silence_on = [&](std::uint64_t track) {
    plan.reseed(plan.seed(), track);
    plan.reset();
    return run(plan, Audio::of(silence(seconds, plan.rate()), plan.rate(), plan.input_channels()));
  };
  return silence_on(0) != silence_on(1);
}

/// One entry of the list. It stands for a render of each input, by each graph, at each point.
struct Entry {
  Fields fields;
  std::vector<std::string> inputs{};
  RenderJob common{};
  std::string options{};  // as text, for the log
  bool gapless = false;
  std::vector<std::vector<YamlEntry>> grid{};

  [[nodiscard]] std::size_t renders() const {
    return inputs.size() * fields.list("graphs").size() * grid.size();
  }
};

Entry read_entry(const Fields& fields, const Request& base) {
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
  entry.common.request = base;
  fields.read_settings(entry.common.request);
  entry.options = fields.read_options(entry.common);
  entry.gapless = fields.number(toggle("gapless", false, {})) != 0;
  if (entry.gapless && entry.common.loop)
    fields.error(fields.place(), "a job cannot be both a loop and gapless");
  if (entry.gapless && entry.inputs.size() > Pieces::most)
    fields.error(fields.place(), fmt::format("a gapless job takes up to {} inputs", Pieces::most));
  entry.grid = read_grid(fields);
  return entry;
}

/// None if they are past the limit, which is found before any render is set up.
std::vector<Entry> read_entries(const Yaml& root, const std::vector<std::string_view>& keys,
                                const Request& base, Diagnostics& diagnostics) {
  std::vector<Entry> entries;
  std::size_t renders = 0;
  for (const YamlPtr& yaml : root.find("jobs")->value->items) {
    entries.push_back(read_entry(Fields(*yaml, keys, "a job", diagnostics, &root), base));
    renders += entries.back().renders();
    if (renders <= most_jobs) continue;
    diagnostics.error(yaml->place, "the list has more than the limit of a million renders");
    return {};
  }
  return entries;
}

class Loader {
 public:
  explicit Loader(const Registry& registry) : registry_(registry) {}

  void add_renders(const Entry& entry) {
    for (const YamlPtr& graph : entry.fields.list("graphs")) {
      for (const std::vector<YamlEntry>& point : entry.grid) {
        RenderJob render = entry.common;
        render.request.graph = entry.fields.path_or_name(graph->text);
        render.request.placed_settings.insert(render.request.placed_settings.end(), point.begin(),
                                              point.end());
        add(entry, std::move(render));
      }
    }
  }

  /// No two jobs may write one file, and none may write what another reads.
  void check_outputs(Diagnostics& diagnostics) const {
    std::set<std::string> inputs;
    for (const BatchJob& job : jobs) {
      for (const RenderJob::Piece& piece : job.render.pieces())
        inputs.insert(identity_of(piece.input));
      for (const SideFile& side : job.render.side_inputs) inputs.insert(identity_of(side.path));
    }
    std::set<std::string> outputs;
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      const std::vector<RenderJob::Piece> pieces = jobs[j].render.pieces();
      for (std::size_t p = 0; p < pieces.size(); ++p) {
        const auto [entry, is_new] = outputs.insert(identity_of(pieces[p].output));
        if (is_new && !inputs.contains(*entry)) continue;
        const std::string name = quote(jobs[j].names[p]);
        return diagnostics.error(
            places_[j], is_new ? "the output " + name +
                                     " is also an input; write to a folder that no pattern matches"
                               : "two jobs name the output " + name +
                                     "; put {stem}, {graph} and each varied parameter in it");
      }
    }
  }

  std::vector<BatchJob> jobs;
  std::vector<Diagnostic> graph_errors;
  std::optional<Diagnostic> shared_hiss;

 private:
  void add(const Entry& from, RenderJob render) {
    const Fields& fields = from.fields;
    const std::vector<std::string>& inputs = from.inputs;
    BatchJob job{std::move(render), {}, {}, {}};
    const Request& request = job.render.request;
    std::string recipe = fmt::format("{} {}", request.seed, from.options);
    Words words{{"graph", fs::path(request.graph).stem().string()},
                {"seed", std::to_string(request.seed)}};
    for (const YamlEntry& entry : request.placed_settings) {
      std::string text = flow_text(*entry.value, [](const std::string& typed) { return typed; });
      job.settings.emplace_back(entry.name, text);
      recipe += fmt::format("\n{}={}", entry.name, text);
      std::erase(text, ' ');
      std::replace(text.begin(), text.end(), '/', '_');
      words.emplace_back(entry.name, text);
    }
    const std::vector<YamlEntry> sides = fields.side_inputs();
    for (const std::string& file : check(from, request, sides))
      recipe.append("\n").append(hash_of_file(file));
    job.recipe = hash_of_text(recipe);

    const Yaml& pattern = *fields.find("output");
    for (const std::string& input : inputs) {
      const fs::path path(input);
      const std::string ending = path.extension().string();
      Words all{{"stem", path.stem().string()},
                {"ext", ending.substr(ending.empty() ? 0 : 1)},
                {"folder", path.parent_path().filename().string()}};
      if (fields.text("track") == "auto" && (!from.gapless || &input == inputs.data()))
        job.render.request.track = automatic_track(input, fields.path("./"));
      all.emplace_back("track", std::to_string(request.track));
      all.insert(all.end(), words.begin(), words.end());
      const std::string name = fill_in(fields, pattern, all);
      std::vector<SideFile> side_files;
      side_files.reserve(sides.size());
      for (const YamlEntry& side : sides)
        side_files.push_back({side.name, fields.path(fill_in(fields, *side.value, all))});
      if (from.gapless && &input != inputs.data()) {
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
      places_.push_back(pattern.place);
    }
  }

  /// Compiles for the first input that can be read. Returns the files that the graph is made of,
  /// with its modules.
  std::vector<std::string> check(const Entry& from, Request request,
                                 const std::vector<YamlEntry>& sides) {
    for (const YamlEntry& side : sides) request.side_inputs.push_back({side.name});
    for (const std::string& input : from.inputs) {
      try {
        const AudioFormat format = AudioReader(input).format();
        request.rate = format.rate;
        request.channels = format.channels;
        break;
      } catch (const std::runtime_error&) {  // its own job will say so
      }
    }
    Compiled compiled = compile(request, registry_);
    for (Diagnostic& each : compiled.diagnostics) {
      if (!compiled.plan && each.severity != Diagnostic::Severity::note &&
          graph_error_texts_.insert(each.text()).second)
        graph_errors.push_back(std::move(each));
    }
    if (!compiled.plan) return {};
    if (!shared_hiss && from.fields.find("track") == nullptr)
      note_shared_hiss(from, request.graph, *compiled.plan);
    for (const Outline::Node& node : compiled.plan->outline().nodes) {
      const std::string module(node.type->origin);
      if (!module.empty() && std::ranges::count(compiled.files, module) == 0)
        compiled.files.push_back(module);
    }
    return compiled.files;
  }

  /// The pieces of a gapless job are one tape, and so count as one input.
  void note_shared_hiss(const Entry& from, const std::string& graph, Plan& plan) {
    std::set<std::string>& inputs = inputs_by_hiss_[{graph, plan.seed(), plan.track()}];
    for (const std::string& input : from.inputs)
      inputs.insert(from.gapless ? from.inputs[0] : input);
    if (inputs.size() < 2 || !hisses(plan)) return;
    Diagnostics note;
    note.note(from.fields.place(),
              "several inputs get the same hiss, which adds up if they are mixed; 'track: auto' "
              "gives each its own");
    shared_hiss = note.sorted().front();
  }

  const Registry& registry_;
  std::vector<Place> places_;  // by job
  std::set<std::string> graph_error_texts_;
  /// By graph, seed and track.
  std::map<std::tuple<std::string, std::uint64_t, std::uint64_t>, std::set<std::string>>
      inputs_by_hiss_;
};

}  // namespace

std::size_t BatchJob::shard(std::size_t shards) const {
  return Random::seed_for(0, names[0]) % shards;
}

std::vector<BatchJob> load_batch(const std::string& path, const Request& base,
                                 const Registry& registry, std::vector<Diagnostic>& diagnostics) {
  std::vector<std::string_view> keys{"inputs", "graphs", "output", "vary",    "set",
                                     "preset", "seed",   "track",  "gapless", "side_inputs"};
  for (const RenderOption& option : render_options()) keys.push_back(option.param.name);
  Diagnostics found;
  Loader loader(registry);
  if (const YamlPtr root = load_list_file(path, "jobs", keys, found)) {
    for (const Entry& entry : read_entries(*root, keys, base, found)) loader.add_renders(entry);
  }
  if (!found.failed()) loader.check_outputs(found);
  diagnostics = found.sorted();
  diagnostics.insert(diagnostics.end(), loader.graph_errors.begin(), loader.graph_errors.end());
  if (diagnostics.empty() && loader.shared_hiss) diagnostics.push_back(*loader.shared_hiss);
  return std::move(loader.jobs);
}

std::string hash_of_text(std::string_view text) {
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  return SHA256Data(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), digest.data());
}

std::string hash_of_file(const std::string& path) {
  std::error_code ignored;
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  return fs::is_regular_file(path, ignored) && SHA256File(path.c_str(), digest.data()) != nullptr
             ? digest.data()
             : "";
}

}  // namespace tapegraph::tools
