#include "hosts/plugin/export.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "engine/platform/library.hpp"
#include "engine/platform/process.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"
#include "hosts/plugin/bundle.hpp"

namespace tapegraph::plugin {
namespace {

namespace fs = std::filesystem;

fs::path whole(const fs::path& path) { return fs::absolute(path).lexically_normal(); }
bool is_within(const fs::path& path, const fs::path& folder) {
  return *whole(path).lexically_relative(folder).begin() != "..";
}

/// The user's files keep their places under the folder that holds them all, and the shipped ones
/// theirs. Returns the new place of the patch's own graph.
std::string write_graphs(const Snapshot& snapshot, const fs::path& bundle) {
  const std::vector<std::string>& shipped = snapshot.patch.sources.folders;
  const auto is_shipped = [&](const std::string& file) {
    return !shipped.empty() && is_within(file, shipped[0]);
  };
  fs::path top = whole(snapshot.graph).parent_path();
  for (const auto& [file, source] : snapshot.graphs) {
    while (!is_shipped(file) && !is_within(file, top)) top = top.parent_path();
  }
  const auto place_of = [&](const std::string& file) {
    return is_shipped(file) ? Bundle::shipped / whole(file).lexically_relative(shipped[0])
                            : "graphs" / whole(file).lexically_relative(top);
  };
  for (const auto& [file, source] : snapshot.graphs) {
    fs::create_directories((bundle / place_of(file)).parent_path());
    write_file(bundle / place_of(file), source->text);
  }
  return place_of(snapshot.graph).string();
}

std::string uri_of(const std::string& name) {
  std::string uri = "urn:tapegraph:";
  for (const char letter : name) {
    uri += is_name_letter(letter) || letter == '-'
               ? std::string(1, letter)
               : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return uri;
}

void copy_binary(const fs::path& from, const fs::path& to, const fs::path& bundle) {
  fs::create_directories(to.parent_path());
  fs::copy_file(from, to, fs::copy_options::overwrite_existing);
  for (const auto& [name, file] : platform::needed_libraries(from))
    fs::copy_file(file, bundle / name, fs::copy_options::overwrite_existing);
}

/// A new plan may be waited for, and an unbounded node takes as long as it needs.
bool is_hard_real_time(const Plan& plan, const std::vector<ControlPort>& controls) {
  const auto is_unbounded = [](const Outline::Node& node) { return node.traits.unbounded; };
  return std::ranges::none_of(controls, &ControlPort::shapes_plan) &&
         std::ranges::none_of(plan.outline().nodes, is_unbounded);
}

/// At every moment `folder` is the old bundle or the new one, where the system can swap two names.
void put_in_place(const fs::path& part, const fs::path& folder) {
  if (platform::exchange_names(part, folder)) return;
  const fs::path aside = part.string() + ".old";
  const bool exists = fs::exists(folder);
  if (exists) fs::rename(folder, aside);
  std::error_code failure;
  fs::rename(part, folder, failure);
  if (exists) fs::rename(aside, failure ? folder : part);
  if (failure) throw fs::filesystem_error("rename", failure);
}

Bundle fill(const Patch& patch, const Plan& plan, const std::vector<ControlPort>& controls,
            const Installation& installation, const fs::path& folder, const std::string& name) {
  const Snapshot snapshot(patch);
  Bundle bundle{uri_of(name), patch};
  bundle.patch.graph = write_graphs(snapshot, folder);
  if (snapshot.preset)
    write_file(folder / (bundle.patch.preset = "preset.yaml"), snapshot.preset->text);
  copy_binary(installation.plugin_binary(), folder / Bundle::binary, folder);
  for (const fs::path module : snapshot.modules)
    copy_binary(module, folder / Bundle::modules / module.filename(), folder);
  const std::string& title = plan.outline().name;
  write_file(folder / Bundle::index, bundle.text());
  write_file(folder / "manifest.ttl", manifest_turtle(bundle));
  write_file(folder / "plugin.ttl", plugin_turtle(bundle, title.empty() ? name : title, controls,
                                                  is_hard_real_time(plan, controls)));

  const Snapshot copy(Bundle::read(folder, patch.sources.types()).patch);
  const auto is_inside = [&](const auto& graph) { return is_within(graph.first, folder); };
  if (copy.graphs.size() == snapshot.graphs.size() && std::ranges::all_of(copy.graphs, is_inside))
    return bundle;
  throw UsageError(
      "the graph cannot be moved into a plug-in: name its sub-graphs and stocks in the graph "
      "itself, by shipped name or by a relative path to a file of your own");
}

/// A host offers every value of a control, so one that cannot work is better found now.
std::vector<Diagnostic> try_controls(const Patch& patch, std::vector<ControlPort>& controls) {
  std::vector<Diagnostic> warnings;
  for (ControlPort& control : controls) {
    std::vector<std::string> values = control.choices;
    if (!std::isfinite(control.max - control.min)) {
      warnings.push_back(warning(fmt::format(
          "the control {} has no range; give it a 'min' and a 'max'", quote(control.name))));
    } else if (values.empty()) {
      values = {fmt::format("{}", control.min), fmt::format("{}", control.max)};
    }
    for (const std::string& value : values) {
      const Setting setting{control.name, value};
      const Compiled compiled = compile(patch.with({setting}), {.channels = 2});
      if (!compiled.plan || any_warning(compiled.diagnostics)) control.cautioned.push_back(value);
      if (compiled.plan) continue;
      warnings.push_back(
          warning(fmt::format("the plug-in offers {}, which does not compile: {}",
                              quote(setting.text()), compiled.first_error().full_message())));
    }
    if (control.cautioned.size() == values.size())
      control.cautioned.clear();  // then this control is not the cause
  }
  return warnings;
}

}  // namespace

Export export_plugins(const Patch& patch, const std::string& output,
                      const Installation& installation) {
  fs::path folder = output.empty() ? fs::path() : whole(output);
  if (!folder.has_filename()) folder = folder.parent_path();
  if (folder.extension() != ".lv2") throw UsageError("give -o a folder whose name ends in .lv2");
  if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)) &&
      !fs::exists(folder / Bundle::index)) {
    throw FileError(
        fmt::format("cannot write {}: it exists, and tapegraph did not make it", quote(output)));
  }
  compile_or_throw(patch, {.channels = 1, .live = true});
  Compiled compiled = compile_or_throw(patch, {.channels = 2});
  for (const Outline::Setting& setting : compiled.plan->outline().panel) {
    if (setting.list.empty() && setting.signals.empty()) continue;
    throw UsageError(
        fmt::format("a plug-in's control has one value, and {} has a list or follows a signal; "
                    "put the machine in a graph of your own, and set it there",
                    quote(setting.name)));
  }
  if (compiled.plan->output_channels() > 2)
    throw UsageError("the graph gives more than the two channels of a stereo plug-in");
  std::vector<ControlPort> controls = controls_of(*compiled.plan);
  add_new(compiled.diagnostics, try_controls(patch, controls));

  const fs::path part =
      folder.parent_path() / fmt::format(".tapegraph-{}.part", platform::process_id());
  try {
    const Bundle bundle =
        fill(patch, *compiled.plan, controls, installation, part, folder.stem().string());
    put_in_place(part, folder);
    std::error_code ignored;
    fs::remove_all(part, ignored);  // now the old one
    return {{bundle.uri_of(1), bundle.uri_of(2)}, compiled.diagnostics};
  } catch (const std::exception& failure) {
    std::error_code ignored;
    fs::remove_all(part, ignored);
    if (const auto* system = dynamic_cast<const fs::filesystem_error*>(&failure)) {
      throw FileError(fmt::format("cannot write {}: {}", quote(output), system->code().message()));
    }
    throw;
  }
}

}  // namespace tapegraph::plugin
