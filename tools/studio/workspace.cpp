#include "tools/studio/workspace.hpp"

#include <fmt/format.h>

#include "engine/errors.hpp"
#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph::tools::studio {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view shipped_mark = "shipped:";
constexpr std::string_view preset_ending = ".preset.yaml";

/// With every link and ".." followed. Empty if that cannot be done.
fs::path real(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  return !folder.empty() && std::ranges::mismatch(folder, path).in1 == folder.end();
}

bool is_yaml(const fs::path& path) {
  const std::string ending = lower(path.extension().string());
  return ending == ".yaml" || ending == ".yml";
}

/// A link that leads nowhere would be followed on writing, and a pipe would never end.
bool is_plain_or_absent(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(path, ignored);
  return !fs::exists(status) || fs::is_regular_file(status);
}

void check_size(const std::string& text) {
  if (text.size() > limits::file_bytes) throw UsageError("a file may have up to 1 MiB of text");
}

}  // namespace

Workspace::Workspace(Sources sources, const std::string& folder)
    : sources_(std::move(sources)),
      folder_(real(folder)),
      shipped_(sources_.folders.empty() ? fs::path() : real(sources_.folders[0])) {
  sources_.refusal = [own = folder_, shipped = shipped_](const std::string& path) -> std::string {
    const fs::path file = real(path);
    if (!lies_in(file, own) && !lies_in(file, shipped))
      return "the studio keeps to the folder " + quote(own.string());
    return is_yaml(file) && is_plain_or_absent(file) ? "" : "the studio opens only YAML files";
  };
}

std::string Workspace::path_of(const std::string& name) const {
  const bool is_shipped = name.starts_with(shipped_mark);
  const fs::path path =
      is_shipped ? shipped_ / (name.substr(shipped_mark.size()) + ".yaml") : folder_ / name;
  if (name.find('\0') != std::string::npos) throw UsageError("a file's name cannot hold a zero");
  if (const std::string reason = sources_.refusal(path.string()); !reason.empty())
    throw UsageError(fmt::format("cannot use {}: {}", quote(name), reason));
  return real(path).string();
}

std::string Workspace::own_path(const std::string& name) const {
  std::string path = path_of(name);
  if (lies_in(path, shipped_))
    throw UsageError(quote(name) + " is shipped; make your own copy to change it");
  return path;
}

std::string Workspace::name_of(const std::string& path) const {
  if (!sources_.refusal(path).empty()) return {};
  const fs::path file = real(path);
  if (!lies_in(file, shipped_)) return file.lexically_relative(folder_).generic_string();
  return std::string(shipped_mark) +
         file.lexically_relative(shipped_).replace_extension().generic_string();
}

std::string Workspace::free_path(std::string stem, const std::string& ending) const {
  constexpr std::size_t longest = 100;
  stem.resize(std::min(stem.size(), longest));
  std::ranges::replace_if(
      stem, [](char letter) { return !is_name_letter(letter) && letter != '-'; }, '_');
  if (stem.empty() || stem.starts_with('-')) stem.insert(0, "_");
  for (int number = 1;; ++number) {
    const fs::path path =
        folder_ / fmt::format("{}{}{}", stem, number > 1 ? fmt::format("-{}", number) : "", ending);
    std::error_code ignored;
    if (!fs::exists(fs::symlink_status(path, ignored))) return path.string();
  }
}

Patch Workspace::patch_of(const Json& design) const {
  Patch patch{sources_, path_of(design.at("graph"))};
  if (const std::string preset = design.at("preset"); !preset.empty())
    patch.preset = path_of(preset);
  for (const Json& setting : design.at("settings")) patch.set({setting.at(0), setting.at(1)});
  for (const auto& [name, text] : design.at("texts").items()) {
    check_size(text);
    patch.sources.put_text(own_path(name), text.get<std::string>());
  }
  return patch;
}

Json Workspace::list() const {
  constexpr std::size_t most_files = 1000;
  std::set<std::string> graphs;
  std::set<std::string> presets;
  std::set<std::string> suites;
  // By the text alone, as the page asks once a second.
  const auto has_key = [&](const std::string& path, const std::string& key) {
    const Result<SourcePtr> source = sources_.read(path);
    return source && (*source)->text.find('\n' + key + ':') != std::string::npos;
  };
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    if (graphs.size() + presets.size() + suites.size() == most_files) break;
    const std::string name = is_yaml(entry.path()) ? name_of(entry.path().string()) : "";
    if (name.empty()) continue;
    const bool is_suite = has_key(entry.path().string(), "cases");
    (is_suite ? suites : name.ends_with(preset_ending) ? presets : graphs).insert(name);
  }
  std::vector<std::string> machines;
  std::vector<std::string> earlier;
  for (std::string name : sources_.list()) {
    name.insert(0, shipped_mark);
    (has_key(path_of(name), "successor") ? earlier : machines).push_back(name);
  }
  return {{"graphs", graphs},
          {"presets", presets},
          {"suites", suites},
          {"machines", machines},
          {"earlier", earlier}};
}

Json Workspace::open(const std::string& name) const {
  const std::string path = path_of(name);
  const std::string version = version_of(name);  // first, so that it is never newer than the text
  const Result<SourcePtr> source = sources_.read(path);
  if (!source) throw FileError(fmt::format("cannot read {}: {}", quote(name), source.reason()));
  return {{"text", (*source)->text}, {"version", version}, {"draft", draft_of(name)}};
}

std::string Workspace::version_of(const std::string& name) const {
  const std::string path = path_of(name);
  const Result<SourcePtr> source = sources_.read(path);
  if (!source) return fs::exists(path) ? "unreadable" : "";
  return fmt::format("{:x}", std::hash<std::string>()((*source)->text));
}

fs::path Workspace::draft_path(const std::string& name) const {
  const fs::path file = own_path(name);
  fs::path draft = file.parent_path() / ("." + file.filename().string() + ".draft");
  if (!is_plain_or_absent(draft))
    throw FileError(quote(draft.string()) + " is in the way of a draft");
  return draft;
}

Json Workspace::draft_of(const std::string& name) const {
  if (lies_in(path_of(name), shipped_)) return nullptr;
  platform::File file = platform::File::to_read(draft_path(name).string());
  if (file.error()) return nullptr;
  const Json draft = Json::parse(
      file.read(0, std::min<std::uint64_t>(file.size(), 8 * limits::file_bytes)), nullptr, false);
  const auto has = [&](const char* key) { return draft.contains(key) && draft[key].is_string(); };
  return has("text") && has("version") && has("tab") ? draft : Json();
}

void Workspace::keep_draft(const std::string& name, const Json& draft) {
  const std::lock_guard lock(writing_);
  if (draft.is_null()) return void(fs::remove(draft_path(name)));
  check_size(draft.at("text"));
  write_file(draft_path(name).string(), dump({{"draft", 1},
                                              {"version", draft.at("version")},
                                              {"tab", draft.at("tab")},
                                              {"text", draft["text"]}}));
}

bool Workspace::save(const std::string& name, const std::string& text, const std::string& version) {
  check_size(text);
  const std::lock_guard lock(writing_);
  const std::string path = own_path(name);
  if (version_of(name) != version) return false;
  write_file(path, text);
  if (const Json draft = draft_of(name); !draft.is_null() && draft["text"] == text)
    fs::remove(draft_path(name));
  return true;
}

std::string Workspace::create(const std::string& stem, const std::string& ending,
                              const std::string& text) {
  check_size(text);
  const std::lock_guard lock(writing_);
  const std::string path = own_path(free_path(stem, ending));
  write_file(path, text);
  return name_of(path);
}

}  // namespace tapegraph::tools::studio
