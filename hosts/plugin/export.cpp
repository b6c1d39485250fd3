#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/platform/plugin_folders.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"
#include "hosts/plugin/host_parameter.hpp"
#include "hosts/plugin/lv2/ports.hpp"
#include "hosts/plugin/survey.hpp"

namespace tapegraph::plugin {
namespace {

namespace fs = std::filesystem;

constexpr const char* uri_start = "urn:tapegraph:";
constexpr std::array<std::string_view, 3> endings{".vst3", ".clap", ".lv2"};

fs::path whole(const fs::path& path) { return fs::absolute(path).lexically_normal(); }
bool is_within(const fs::path& path, const fs::path& folder) {
  return *whole(path).lexically_relative(folder).begin() != "..";
}

/// One plug-in on the disk.
struct Destination {
  Destination(const std::string& output, const Installation& installation)
      : given(output), path(output.empty() ? fs::path() : whole(output)) {
    if (!path.has_filename()) path = path.parent_path();
    ending = path.extension().string();
    if (std::ranges::count(endings, ending) == 0)
      throw UsageError("give -o a name that ends in " + list_of(endings) + ", or give --install");
    generic_binary = installation.plugin_binary(ending);
    if (!fs::exists(generic_binary))
      throw UsageError(
          fmt::format("this tapegraph was built without the headers for {} plug-ins", ending));
    name = path.stem().string();
    layout =
        ending == ".lv2"
            ? platform::BundleLayout{lv2::binary()}
            : platform::bundle_layout(
                  ending, name, fmt::format("tapegraph.{}.{:x}", ending.substr(1), id_of(name)));
    std::error_code broken;
    if (const fs::path linked = fs::canonical(path, broken); !broken) path = linked;
    if (fs::exists(path) && !can_be_replaced()) {
      throw FileError(
          fmt::format("cannot write {}: it exists, and tapegraph did not make it", quote(output)));
    }
  }

  [[nodiscard]] bool can_be_replaced() const try {
    if (fs::is_directory(path) == is_packed()) return false;
    if (!is_packed() && fs::is_empty(path)) return true;
    return Bundle::read((is_packed() ? path : path / layout.data).string())
        .uri.starts_with(uri_start);
  } catch (const Error&) {
    return false;
  }

  /// Into one file, as opposed to a folder.
  [[nodiscard]] bool is_packed() const { return layout.binary.empty(); }

  std::string given;
  fs::path path;
  std::string name;
  std::string ending;
  fs::path generic_binary;
  platform::BundleLayout layout;
};

/// The user's files keep their places under the folder that holds them all, and the shipped ones
/// theirs. The patch is pointed at its new files.
Texts gather_texts(const Snapshot& snapshot, Patch& patch) {
  const std::vector<std::string>& shipped = snapshot.patch.sources.folders;
  const auto is_shipped = [&](const std::string& file) {
    return !shipped.empty() && is_within(file, shipped[0]);
  };
  fs::path top = whole(snapshot.graph).parent_path();
  for (const auto& [file, source] : snapshot.graphs) {
    while (!is_shipped(file) && !is_within(file, top)) top = top.parent_path();
  }
  const auto place_of = [&](const std::string& file) {
    return (is_shipped(file) ? Bundle::shipped / whole(file).lexically_relative(shipped[0])
                             : "graphs" / whole(file).lexically_relative(top))
        .generic_string();
  };
  Texts texts;
  for (const auto& [file, source] : snapshot.graphs) texts[place_of(file)] = source->text;
  patch.graph = place_of(snapshot.graph);
  if (snapshot.preset) texts[patch.preset = "preset.yaml"] = snapshot.preset->text;
  return texts;
}

void check_nothing_is_left_behind(const Texts& texts, const Snapshot& original) {
  const Snapshot copy(Bundle::of(texts, "/plug-in", original.patch.sources.types()).patch);
  if (copy.graphs.size() == original.graphs.size()) return;
  throw UsageError(
      "the graph cannot be moved into a plug-in: name its sub-graphs and stocks in the graph "
      "itself, by shipped name or by a relative path to a file of your own");
}

/// A host may have the old file loaded, so that is replaced and never written over.
void copy_binary(const fs::path& from, const fs::path& to, std::string_view more = {}) {
  platform::File source = platform::File::to_read(from.string());
  const std::string bytes = source.read(0, source.size());
  if (source.error()) throw fs::filesystem_error("read", from, source.error());
  write_file(to.string(), bytes + std::string(more));
  fs::permissions(to, fs::status(from).permissions());
}

void copy_modules(const Snapshot& snapshot, const fs::path& folder) {
  for (const fs::path module : snapshot.modules) {
    fs::create_directories(folder);
    copy_binary(module, folder / module.filename());
  }
}

/// At every moment `folder` is the old bundle or the new one, where the system can swap two names.
void put_in_place(const fs::path& part, const fs::path& folder) {
  if (platform::exchange_names(part.string(), folder.string())) return;
  const fs::path aside = part.string() + ".old";
  const bool exists = fs::exists(folder);
  if (const std::error_code held =
          exists ? platform::replace_file(folder.string(), aside.string()) : std::error_code())
    throw fs::filesystem_error("rename", held);
  std::error_code failure;
  fs::rename(part, folder, failure);
  if (exists) fs::rename(aside, failure ? folder : part);
  if (failure) throw fs::filesystem_error("rename", failure);
}

/// Has `fill` make a folder under another name, and then puts that in place.
void replace_folder(const fs::path& folder, const std::function<void(const fs::path&)>& fill) {
  fs::path part = folder.parent_path() / fmt::format(".tapegraph-{}.part", platform::process_id());
  std::error_code ignored;
  while (fs::exists(part, ignored)) part += ".part";  // a process of the same number left it
  try {
    fs::create_directories(part);
    fill(part);
    put_in_place(part, folder);
  } catch (const std::exception&) {
    fs::remove_all(part, ignored);
    throw;
  }
  fs::remove_all(part, ignored);  // now the old one
}

void write_packed(const Destination& to, const Bundle& bundle, const Texts& texts,
                  const Snapshot& snapshot) {
  const fs::path modules = to.path.parent_path() / Bundle::modules_beside / bundle.name();
  fs::create_directories(to.path.parent_path());
  if (!snapshot.modules.empty())
    replace_folder(modules, [&](const fs::path& part) { copy_modules(snapshot, part); });
  const bool replaces = fs::exists(to.path);
  copy_binary(to.generic_binary, to.path, pack(texts));
  if (replaces && snapshot.modules.empty()) fs::remove_all(modules);
}

/// "a.so", or "a.so.1.2".
bool is_shared_library(fs::path name) {
  while (name.has_extension() &&
         name.extension().string().find_first_not_of(".0123456789") == std::string::npos)
    name = name.stem();
  return name.extension() == ".so";
}

/// What a user has added to the old plug-in, such as a host's presets, goes into the new one.
void keep_added_files(const Destination& old, const fs::path& part) {
  std::error_code none_there;
  for (const auto& entry : fs::recursive_directory_iterator(old.path, none_there)) {
    const fs::path place = entry.path().lexically_relative(old.path);
    const std::string first =
        entry.path().lexically_relative(old.path / old.layout.data).begin()->string();
    // A bundle from the first releases holds libraries too.
    const bool is_ours = is_shared_library(place.filename()) ||
                         std::set<std::string>{"graphs", Bundle::shipped, Bundle::modules,
                                               "preset.yaml", "presets.ttl"}
                             .contains(first);
    if (is_ours || fs::is_directory(entry.symlink_status()) || fs::exists(part / place)) continue;
    fs::create_directories((part / place).parent_path());
    fs::copy(entry.path(), part / place, fs::copy_options::copy_symlinks);
  }
}

void write_folder(const Destination& to, const Texts& texts, const Snapshot& snapshot) {
  replace_folder(to.path, [&](const fs::path& part) {
    const auto place = [&](const fs::path& path) {
      fs::create_directories((part / path).parent_path());
      return (part / path).string();
    };
    for (const auto& [path, text] : texts) write_file(place(fs::path(to.layout.data) / path), text);
    for (const auto& [path, text] : to.layout.texts) write_file(place(path), text);
    copy_binary(to.generic_binary, place(to.layout.binary));
    copy_modules(snapshot, part / to.layout.data / Bundle::modules);
    keep_added_files(to, part);
  });
}

/// Returns the ids of its plug-ins.
std::vector<std::string> write_plugin(const Destination& to, const Survey& survey,
                                      const Snapshot& snapshot) {
  const std::string name = as_utf8(to.name);
  Bundle bundle = survey.bundle;
  bundle.uri = uri_start + uri_part(to.name);
  Texts texts = gather_texts(snapshot, bundle.patch);
  std::vector<std::string> ids;
  if (bundle.title.empty()) bundle.title = name;
  if (to.ending == ".lv2") {
    lv2::name_ports(bundle, survey.parameters, to.path.string());
    texts.merge(
        lv2::describe(bundle, survey.parameters, survey.cautioned, survey.is_hard_real_time));
    for (const Wiring& wiring : bundle.wirings) ids.push_back(bundle.uri + ":" + wiring.name());
  } else {
    // A host's list shows only the title, so it must tell two exports of one machine apart.
    if (bundle.title != name && fs::path(snapshot.graph).stem() != name)
      bundle.title += " (" + name + ")";
    ids.push_back(bundle.uri);
  }
  texts[Bundle::index] = bundle.text();
  check_nothing_is_left_behind(texts, snapshot);
  try {
    to.is_packed() ? write_packed(to, bundle, texts, snapshot) : write_folder(to, texts, snapshot);
  } catch (const fs::filesystem_error& failure) {
    throw FileError(fmt::format("cannot write {}: {}", quote(to.given), failure.code().message()));
  }
  return ids;
}

}  // namespace

Export export_plugins(const Patch& patch, const std::vector<std::string>& outputs,
                      const Installation& installation) {
  std::vector<Destination> destinations;
  destinations.reserve(outputs.size());
  for (const std::string& output : outputs) destinations.emplace_back(output, installation);
  const Survey survey(patch);
  const Snapshot snapshot(patch);
  Export made{{}, survey.diagnostics};
  for (const Destination& to : destinations) {
    for (const std::string& id : write_plugin(to, survey, snapshot)) {
      if (std::ranges::count(made.ids, id) == 0) made.ids.push_back(id);
    }
  }
  return made;
}

std::string modules_folder_of(const std::string& output) {
  const fs::path path(output);
  if (path.extension() != ".clap") return {};
  return (path.parent_path() / Bundle::modules_beside / uri_part(path.stem().string())).string();
}

std::vector<std::string> places_to_install(const std::string& name,
                                           const Installation& installation) {
  if (fs::path(name).has_parent_path())
    throw UsageError(
        fmt::format("with --install, -o is only a name, and {} has a folder", quote(name)));
  const std::string own_ending = fs::path(name).extension().string();
  if (std::ranges::count(endings, own_ending) > 0)
    return {platform::plugin_folder(own_ending) + "/" + name};
  std::vector<std::string> places;
  for (const std::string_view each : endings) {
    const std::string ending(each);
    if (fs::exists(installation.plugin_binary(ending)))
      places.push_back(fmt::format("{}/{}{}", platform::plugin_folder(ending), name, ending));
  }
  return places;
}

}  // namespace tapegraph::plugin
