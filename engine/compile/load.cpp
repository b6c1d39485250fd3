// The `load` pass: YAML to a `GraphFile`. It checks the file's shape.
#include <fmt/format.h>

#include <algorithm>

#include "engine/compile/graph_file.hpp"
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
               {"tapegraph", "name", "description", "successor", "channels", "params", "let",
                "nodes", "connect", "automation"},
               "a graph", diagnostics_);
    file_.name = text_of(root, "name", diagnostics_);
    file_.description = trim(text_of(root, "description", diagnostics_));
    file_.successor = text_of(root, "successor", diagnostics_);
    if (const YamlEntry* channels = root.find("channels")) read_channels(*channels->value);
    for (const YamlEntry& entry : section("nodes")) {
      if (check_name(entry, {"in", "out"})) file_.nodes.push_back(read_node(entry, diagnostics_));
    }
    for (const YamlEntry& entry : section("params")) {
      if (check_name(entry, {"type", "graph", "bypass", "pi"}))
        read_panel_param(file_, entry, library_, diagnostics_);
    }
    for (const YamlEntry& entry : section("let")) read_let(entry);
    for (const YamlEntry& entry : section("automation")) file_.automation.push_back(entry);
    read_connections();
    find_followed(root);
    return true;
  }

 private:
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
  }

  void read_let(const YamlEntry& entry) {
    if (!check_name(entry, {"pi"})) return;
    if (index_of(file_.params, entry.name) < file_.params.size()) {
      return diagnostics_.error(entry.place, quote(entry.name) + " is already a parameter");
    }
    file_.lets.push_back(entry);
  }

  void read_connections() {
    const YamlEntry* connect = file_.root->find("connect");
    if (connect != nullptr && connect->value->kind == Yaml::Kind::scalar) {
      return read_chain(*connect->value);
    }
    if (connect == nullptr || connect->value->items.empty()) {
      return bad_wire(connect != nullptr ? connect->place : file_.root->place,
                      "a graph needs a list 'connect' of wires, such as '- in -> out'");
    }
    for (const YamlPtr& chain : connect->value->items) read_chain(*chain);
  }

  void read_chain(const Yaml& chain) {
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
    for (std::size_t i = 1; i < ends.size(); ++i) file_.wires.push_back({ends[i - 1], ends[i]});
  }

  void bad_wire(const Place& place, const std::string& message) {
    diagnostics_.error(place, message);
    file_.wires_complete = false;
  }

  GraphFile& file_;
  Library& library_;
  Diagnostics& diagnostics_;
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
