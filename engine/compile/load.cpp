// The `load` pass: YAML to a `GraphFile`. It checks the file's shape.
#include <fmt/format.h>

#include <algorithm>

#include "engine/compile/extension.hpp"
#include "engine/compile/graph_file.hpp"
#include "engine/compile/library.hpp"
#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

class Loader {
 public:
  Loader(GraphFile& file, Library& library, Diagnostics& diagnostics)
      : file_(file), library_(library), diagnostics_(diagnostics) {}

  bool read() {
    const Yaml& root = *file_.root;
    const bool looks_like_graph =
        root.find("tapegraph") == nullptr && root.find("connect") != nullptr;
    if (!check_format_version(root, diagnostics_) && !looks_like_graph) return false;
    check_keys(root,
               {"tapegraph", "name", "description", "successor", "extends", "channels", "params",
                "let", "nodes", "connect", "automation"},
               "a graph", diagnostics_);
    if (const YamlEntry* base = root.find("extends"); base != nullptr && !extend(*base->value))
      return false;
    file_.name = text_of(root, "name", diagnostics_);
    file_.description = trim(text_of(root, "description", diagnostics_));
    file_.successor = text_of(root, "successor", diagnostics_);
    if (const YamlEntry* channels = root.find("channels")) read_channels(*channels->value);
    read_nodes();
    read_params();
    for (const YamlEntry& entry : section("let")) read_let(entry);
    for (const YamlEntry& entry : section("automation")) file_.automation.push_back(entry);
    read_connections();
    find_followed(root);
    return true;
  }

 private:
  bool extend(const Yaml& name) {
    const GraphFilePtr base =
        library_.open(std::string(text_of(*file_.root, "extends", diagnostics_)), &file_,
                      name.place, diagnostics_);
    if (base) start_from(file_, base);
    return extends_ = base != nullptr;
  }

  void read_nodes() {
    for (const YamlEntry& entry : section("nodes")) {
      if (!check_name(entry, {"in", "out"}) || (extends_ && add_settings(file_, entry))) continue;
      NodeEntry node = read_node(entry, diagnostics_);
      node.written_in = &file_;
      extends_ ? put_by_name(file_.nodes, std::move(node)) : file_.nodes.push_back(std::move(node));
    }
  }

  void read_params() {
    std::string_view before;
    for (const YamlEntry& entry : section("params")) {
      if (!check_name(entry, {"type", "graph", "bypass", "pi"})) continue;
      read_panel_param(file_, entry, library_, diagnostics_);
      if (extends_) place_last_param(file_, std::exchange(before, entry.name));
    }
    for (const PanelParam& panel : file_.params) {
      if (panel.valid && !panel.defaults_in.empty() && panel.place.source == file_.source)
        read_choice_defaults(file_, panel, library_, diagnostics_);
    }
  }

  std::span<const YamlEntry> section(std::string_view key) {
    const YamlEntry* entry = file_.root->find(key);
    if (entry == nullptr) return {};
    if (entry->value->kind != Yaml::Kind::map && entry->value->kind != Yaml::Kind::empty) {
      diagnostics_.error(entry->place, fmt::format("'{}' must be a map of 'name: value'", key));
    }
    return entry->value->entries;
  }

  bool check_name(const YamlEntry& entry, std::initializer_list<std::string_view> reserved) {
    if (!is_name(entry.name)) {
      diagnostics_.error(entry.place,
                         fmt::format("{} cannot be a name: use up to 64 of a-z, A-Z, 0-9 and '_', "
                                     "with no digit first{}",
                                     quote(entry.name), suggest_key(entry, {})));
      return false;
    }
    if (std::find(reserved.begin(), reserved.end(), entry.name) == reserved.end()) return true;
    diagnostics_.error(entry.place, fmt::format("the name {} is reserved", quote(entry.name)));
    return false;
  }

  void find_followed(const Yaml& yaml) {
    for (const YamlPtr& item : yaml.items) find_followed(*item);
    for (const YamlEntry& entry : yaml.entries) find_followed(*entry.value);
    for (auto at = std::ranges::find(yaml.text, '@'); at != yaml.text.end();) {
      const auto end = std::find_if_not(at + 1, yaml.text.end(), is_name_letter);
      file_.followed.emplace(at + 1, end);
      at = std::find(end, yaml.text.end(), '@');
    }
  }

  void read_channels(const Yaml& yaml) {
    const Result<Value> count = parse_literal(integer({}, 1, limits::channels, 1, {}), yaml.text);
    if (!count) return diagnostics_.error(yaml.place, "'channels': " + count.reason(), Code::value);
    file_.channels = static_cast<std::size_t>(count->number);
    file_.channels_place = yaml.place;
  }

  void read_let(const YamlEntry& entry) {
    if (!check_name(entry, {"pi"})) return;
    if (index_of(file_.params, entry.name) < file_.params.size()) {
      return diagnostics_.error(entry.place, quote(entry.name) + " is already a parameter");
    }
    if (!extends_) return file_.lets.push_back(entry);
    const std::string& text = file_.source->text;
    if (index_of(file_.lets, entry.name) == file_.lets.size() &&
        text.find(entry.name) == text.rfind(entry.name)) {
      diagnostics_.warn(entry.place, "nothing uses " + quote(entry.name) +
                                         suggest(entry.name, names_of(file_.lets)));
    }
    put_by_name(file_.lets, entry);
  }

  void read_connections() {
    const YamlEntry* connect = file_.root->find("connect");
    if (connect == nullptr && extends_) return;
    if (connect == nullptr) return no_wires(file_.root->place);
    if (!is_table(*connect->value)) return read_chains(*connect, nullptr);
    if (extends_)
      return bad_wire(connect->place,
                      "a graph that extends another adds a list of wires, and no table");
    file_.wire_table = connect->value;
    for (const YamlEntry& entry : connect->value->entries) {
      if (entry.name != "by") read_chains(entry, entry.value.get());
    }
  }

  void no_wires(const Place& place) {
    bad_wire(place, "a graph needs a list 'connect' of wires, such as '- in -> out'");
  }

  void read_chains(const YamlEntry& list, const Yaml* chosen_by) {
    if (list.value->kind == Yaml::Kind::scalar) return read_chain(*list.value, chosen_by);
    if (list.value->items.empty()) return no_wires(list.place);
    for (const YamlPtr& chain : list.value->items) read_chain(*chain, chosen_by);
  }

  void read_chain(const Yaml& chain, const Yaml* chosen_by) {
    const std::string_view text = chain.text;
    if (text.find("->") == std::string_view::npos) {
      return bad_wire(chain.place, "a wire is written 'from -> to'");
    }
    std::vector<WireEnd> ends;
    const std::vector<std::string_view> words = split(text, "->");
    for (const std::string_view word : words) {
      const std::size_t dot = std::min(word.find('.'), word.size());
      const std::string_view port = word.substr(std::min(dot + 1, word.size()));
      if (!is_name(word.substr(0, dot)) || (dot < word.size() && !is_name(port))) {
        return bad_wire(chain.place_of(word), word.empty()
                                                  ? "a node is missing beside this '->'"
                                                  : quote(word) + " is not 'node' or 'node.port'");
      }
      ends.push_back({std::string(word.substr(0, dot)), std::string(port), chain.place_of(word),
                      !ends.empty() && ends.size() + 1 < words.size()});
    }
    std::vector<WireEntry> wires;
    for (std::size_t i = 1; i < ends.size(); ++i)
      wires.push_back({ends[i - 1], ends[i], chosen_by});
    if (extends_) return add_chain(file_, wires, diagnostics_);
    file_.wires.insert(file_.wires.end(), wires.begin(), wires.end());
  }

  void bad_wire(const Place& place, const std::string& message) {
    diagnostics_.error(place, message);
    file_.wires_complete = false;
  }

  GraphFile& file_;
  Library& library_;
  Diagnostics& diagnostics_;
  bool extends_ = false;
};

}  // namespace

bool is_name(std::string_view name) {
  constexpr std::size_t longest = 64;
  return !name.empty() && name.size() <= longest && !is_digit(name[0]) &&
         std::all_of(name.begin(), name.end(), is_name_letter);
}

NodeEntry read_node(const YamlEntry& entry, Diagnostics& diagnostics) {
  NodeEntry node;
  node.name = entry.name;
  node.place = entry.place;
  if (is_table(*entry.value)) {
    node.table = entry.value;
    return node;
  }
  for (const YamlEntry& setting : entry.value->entries) {
    if (setting.name == "type") {
      node.type = setting.value;
    } else if (setting.name == "graph") {
      node.graph = setting.value;
    } else {
      node.settings.push_back(setting);
    }
  }
  if ((node.type == nullptr) == (node.graph == nullptr)) {
    const bool cramped = std::ranges::any_of(node.settings, [](const YamlEntry& setting) {
      return setting.name.starts_with("type:") || setting.name.starts_with("graph:");
    });
    diagnostics.error(entry.place, fmt::format("node {0} needs either a 'type' or a 'graph', as in "
                                               "{1}: {{type: gain}}{2}",
                                               quote(entry.name), entry.name,
                                               cramped ? "; put a space after the colon" : ""));
    node.type = node.graph = nullptr;
  }
  return node;
}

bool check_format_version(const Yaml& root, Diagnostics& diagnostics) {
  const YamlEntry* version = root.find("tapegraph");
  if (version == nullptr) {
    diagnostics.error(
        root.place,
        fmt::format("{} starts with its format version, 'tapegraph: 1'",
                    root.kind == Yaml::Kind::empty ? "the file is empty; one" : "a file"));
    return false;
  }
  const Result<Quantity> number = parse_quantity(version->value->text);
  if (number && number->bare() && number->number == format_version) return true;
  diagnostics.error(version->value->place,
                    fmt::format("this tapegraph reads format version {}, not {}", format_version,
                                quote(version->value->text)));
  return false;
}

GraphFilePtr load(const SourcePtr& source, Library& library, Diagnostics& diagnostics) {
  auto file = std::make_shared<GraphFile>();
  file->source = source;
  file->root = parse_yaml(source, diagnostics);
  if (!file->root || !Loader(*file, library, diagnostics).read()) return nullptr;
  return file;
}

}  // namespace tapegraph
