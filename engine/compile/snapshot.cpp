// Follows every entry of every table and every word of every choice, where `expand` follows one.
#include "engine/compile.hpp"

#include "engine/compile/library.hpp"
#include "engine/text/literal.hpp"

namespace tapegraph {
namespace {

struct Explorer {
  Library library;
  Diagnostics unused{};  // a choice that does not work is an error only once it is chosen
  std::vector<GraphFilePtr> found{};

  void open(const std::string& name, const GraphFile* user) {
    const GraphFilePtr file = library.open(name, user, {}, unused);
    if (file && std::ranges::count(found, file) == 0) found.push_back(file);
  }

  /// The nodes may be inherited, and so lie in another file than the choices that pick them.
  void explore(const GraphFile& file) {
    for (const NodeEntry& node : file.nodes) {
      const auto in_node = [&](const YamlPtr& yaml, std::string_view key) {
        if (yaml) explore(*yaml, key, file, *node.written_in);
      };
      in_node(node.type, "type");
      in_node(node.graph, "graph");
      in_node(node.table, {});
      for (const YamlEntry& setting : node.settings) in_node(setting.value, setting.name);
    }
  }

  /// `key` is the one that `yaml` stands under. A table's entries stand under the table's key.
  void explore(const Yaml& yaml, std::string_view key, const GraphFile& file,
               const GraphFile& written_in) {
    for (const YamlEntry& entry : yaml.entries)
      explore(*entry.value, is_table(yaml) && entry.name != "by" ? key : entry.name, file,
              written_in);
    if (key != "graph" && is_preset_path(yaml.text))
      library.open_settings(yaml.text, yaml.place, unused);
    if (key != "graph" && key != "type" && !key.ends_with(".type")) return;
    std::vector<std::string_view> words{yaml.text};
    for (const PanelParam& panel : file.params) {
      if (yaml.text == "$" + panel.name)
        words.assign(panel.param.choices.begin(), panel.param.choices.end());
    }
    for (const std::string_view word : words)
      key == "graph" ? open(std::string(word), &written_in)
                     : static_cast<void>(library.find_type(word, written_in));
  }
};

}  // namespace

Snapshot::Snapshot(Patch original)
    : patch(std::move(original)), graph(patch.sources.resolve(patch.graph, {})) {
  Explorer explorer{Library(patch.sources)};
  explorer.open(patch.graph, nullptr);
  if (explorer.found.empty()) return;
  for (std::size_t i = 0; i < explorer.found.size(); ++i) explorer.explore(*explorer.found[i]);

  const GraphFile& top = *explorer.found.front();
  preset = explorer.library.open_preset(patch.preset, top, explorer.unused);
  if (const YamlPtr root = preset ? parse_yaml(preset, explorer.unused) : nullptr)
    explorer.explore(*root, {}, top, top);
  for (const Setting& setting : patch.settings) {
    const YamlPtr& written = setting.written.value;  // a path in it starts from its file
    explorer.explore(written ? *written : *made_scalar(setting.value, {}), setting.name, top, top);
  }
  modules = explorer.library.modules;
  graphs = explorer.library.texts;
  if (preset) graphs.erase(patch.sources.resolve_preset(patch.preset, graph));
  for (const auto& [path, source] : explorer.library.texts) patch.sources.put(path, source);
}

}  // namespace tapegraph
