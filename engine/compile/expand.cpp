// The `expand` pass: a tree of graph files to one flat list of nodes and wires.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "engine/compile/part.hpp"
#include "engine/compile/passes.hpp"
#include "engine/compile/settings.hpp"
#include "engine/run/plumbing.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

struct LimitReached {};

std::string path_of(const std::string& prefix, const WireEnd& end) {
  return prefix + end.node + (end.port.empty() ? "" : "." + end.port);
}

class Expander {
 public:
  Expander(FlatGraph& graph, Library& library, Values& values, Diagnostics& diagnostics)
      : graph_(graph), library_(library), values_(values), diagnostics_(diagnostics) {}

  void run(const GraphFilePtr& file, std::vector<Assignment> settings) {
    const YamlEntry* connect = file->root->find("connect");
    const Place& place = connect != nullptr ? connect->place : file->root->place;
    add_node("in", NodeKind::input, input_type, place);
    add_node("out", NodeKind::output, output_type, place);
    const Part ends = add_graph(file, "", std::move(settings));
    for (const auto& [name, socket] : ends.inputs) {
      if (name != ends.main_input) graph_.side_inputs[name] = socket.node;
    }
  }

 private:
  using Parts = std::unordered_map<std::string_view, Part>;

  Part add_graph(const GraphFilePtr& file, const std::string& prefix,
                 std::vector<Assignment> settings) {
    const std::size_t scope = graph_.scopes.size();
    graph_.scopes.push_back({prefix, file, {}});
    count(parameters_, file->params.size() + file->lets.size() + settings.size(),
          limits::parameters, "parameters", file->root->place);
    graph_.wires_complete = graph_.wires_complete && file->wires_complete;

    std::vector<Assignment> all;
    all.reserve(file->automation.size() + settings.size());
    for (const YamlEntry& entry : file->automation) all.push_back({entry, scope, true});
    std::move(settings.begin(), settings.end(), std::back_inserter(all));
    open_own_defaults(*file, scope, all, library_, diagnostics_);
    SettingsByNode by_node = route(std::move(all), graph_.scopes[scope], diagnostics_);
    const Wiring wiring = choose_wires(*file, scope);

    including_.push_back(file.get());
    Parts parts;
    for (const NodeEntry& entry : file->nodes) {
      if (wiring.left_out.contains(entry.name)) continue;
      parts[entry.name] = add_entry(choose(entry, scope), scope, std::move(by_node[entry.name]));
    }
    including_.pop_back();
    for (const auto& [name, part] : parts) {
      if (!part.outputs.empty() && file->followed.contains(std::string(name)))
        graph_.side_outputs.push_back(part.outputs[0].socket.node);
    }

    Part ends{{}, {}, {}, "in", "out"};
    if (prefix.empty()) {
      ends.inputs.push_back({"in", {FlatGraph::input, 0}});
      ends.outputs.push_back({"out", {FlatGraph::output, 0}});
    }
    for (const WireEntry& wire : file->wires) {
      if (!wiring.has(wire)) continue;
      const Socket from = find_socket(wire.from, true, parts, ends, scope);
      const Socket to = find_socket(wire.to, false, parts, ends, scope);
      add_wire(from, to, wire.to.place);
      graph_.state({Statement::Kind::wire,
                    path_of(prefix, wire.from) + " -> " + path_of(prefix, wire.to),
                    {},
                    wire.to.place});
    }
    if (const std::size_t main = index_of(ends.inputs, "in"); main < ends.inputs.size())
      graph_.scopes[scope].input = ends.inputs[main].socket.node;
    return ends;
  }

  Wiring choose_wires(const GraphFile& file, std::size_t scope) {
    if (!file.wire_table) return {};
    const YamlPtr chosen = values_.choose(file.wire_table, scope,
                                          "the wires of " + graph_.scopes[scope].title(), true);
    graph_.wires_complete = graph_.wires_complete && chosen;
    return {file, chosen.get()};
  }

  /// Only what a choice picks is written out, so the others cost nothing. An empty entry of a table
  /// stays a table here, and becomes a plain wire.
  NodeEntry choose(NodeEntry entry, std::size_t scope) {
    const std::string title = "node " + quote(graph_.scopes[scope].prefix + entry.name);
    if (entry.table) {
      entry.table = values_.choose(entry.table, scope, title);
      if (entry.table && !(entry.table->kind == Yaml::Kind::map && entry.table->entries.empty())) {
        NodeEntry chosen = read_node({entry.name, entry.table->place, entry.table}, diagnostics_);
        chosen.written_in = entry.written_in;
        chosen.settings.insert(chosen.settings.end(), entry.settings.begin(), entry.settings.end());
        entry = std::move(chosen);
      }
    }
    if (entry.type) entry.type = values_.choose(entry.type, scope, title);
    if (entry.graph) entry.graph = values_.choose(entry.graph, scope, title);
    return entry;
  }

  Part add_entry(const NodeEntry& entry, std::size_t scope, std::vector<Assignment> from_outside) {
    const std::string id = graph_.scopes[scope].prefix + entry.name;
    std::vector<Assignment> given;
    given.reserve(entry.settings.size() + from_outside.size());
    for (const YamlEntry& setting : entry.settings) given.push_back({setting, scope, false});
    std::move(from_outside.begin(), from_outside.end(), std::back_inserter(given));

    count(nodes_, 1, limits::nodes, "nodes", entry.place);
    const std::size_t outer_bypass = bypass_;
    if (std::optional<Assignment> bypass = take(given, "bypass")) {
      bypass_ = graph_.bypasses.size();
      graph_.bypasses.push_back({id, std::move(*bypass), outer_bypass});
    }
    const std::string outer_seed =
        std::exchange(seed_name_, seed_name_ + (seed_name_.empty() ? "" : ".") + entry.name);
    const NodeType* type = entry.type ? find_type(*entry.type, *entry.written_in) : nullptr;
    Place typed_at = entry.place;
    if (const std::optional<Assignment> other = take(given, "type")) {
      type = swap(entry, id, type, *other, given);
      typed_at = other->entry.place;
    }
    graph_.state({Statement::Kind::node, id,
                  entry.graph ? "graph " + entry.graph->text
                              : std::string(type != nullptr ? type->name : "wire"),
                  typed_at});
    if (type == nullptr || index_of(type->params, "seed_name") == type->params.size()) {
      if (const std::optional<Assignment> name = take(given, "seed_name")) {
        seed_name_ = name->entry.value->text;
        graph_.state(
            {Statement::Kind::value, id + ".seed_name", quote(seed_name_), name->entry.place});
      }
    }

    Part part = Part::in_error();
    if (entry.graph) {
      part = add_sub_graph(entry, id, std::move(given));
    } else if (entry.table) {
      part = add_typed(junction_type, NodeKind::junction, id, entry.place, std::move(given));
      part.title = "the empty entry of the table " + quote(id);
      part.is_empty = true;
    } else if (type != nullptr) {
      part = add_typed(*type, NodeKind::node, id, entry.place, std::move(given));
    }

    seed_name_ = outer_seed;
    const std::size_t own_bypass = std::exchange(bypass_, outer_bypass);
    if (own_bypass != outer_bypass)
      wrap_in_bypass(part, own_bypass, type != nullptr && type->is_meter);
    for (const NamedSocket& output : part.outputs) {
      if (output.name == part.main_output) graph_.outlets[id] = output.socket;
      if (part.outputs.size() > 1) graph_.outlets[id + "." + output.name] = output.socket;
    }
    return part;
  }

  const NodeType* swap(const NodeEntry& entry, const std::string& id, const NodeType* old,
                       const Assignment& other, std::vector<Assignment>& given) {
    const Place& place = other.entry.value->place;
    if (entry.graph || entry.table)
      diagnostics_.error(place,
                         quote(id) + " is no node, so it has no type; name a node inside it");
    const NodeType* type =
        old != nullptr ? find_type(*other.entry.value, *including_.back()) : nullptr;
    const bool fits = type == nullptr || type == old ||
                      swap_type(id, *old, *type, place, other.scope, given, diagnostics_);
    return fits ? type : nullptr;
  }

  const NodeType* find_type(const Yaml& yaml, const GraphFile& user) {
    const std::string& name = yaml.text;
    const Registry& registry = library_.registry();
    if (const NodeType* type = library_.find_type(name, user)) {
      if (!type->origin.empty() && registry.find_built_in(type->name) != nullptr) {
        diagnostics_.note(
            yaml.place, fmt::format("{} is the type in the module {}, which hides the built-in one",
                                    quote(type->name), quote(type->origin)));
      }
      return type;
    }
    const bool is_graph = name.ends_with(".yaml") || library_.has(name, user);
    const std::string hint = is_graph && !name.empty()
                                 ? "; for a graph, write 'graph:' in place of 'type:'"
                                 : suggest(name, names_of(registry.types()));
    diagnostics_.error(yaml.place, "there is no node type " + quote(name) + hint,
                       Code::unknown_type);
    return nullptr;
  }

  Part add_typed(const NodeType& type, NodeKind kind, const std::string& id, const Place& place,
                 std::vector<Assignment> given) {
    count(parameters_, type.params.size(), limits::parameters, "parameters", place);
    const std::size_t index = add_node(id, kind, type, place);
    graph_.nodes[index].given = std::move(given);

    const auto sockets = [&](std::span<const Port> ports) {
      std::vector<NamedSocket> result;
      for (const Port& port : ports)
        result.push_back({std::string(port.name), {index, result.size()}});
      return result;
    };
    Part part{graph_.nodes[index].title(), sockets(type.inputs), sockets(type.outputs), {}, {}};
    part.params = names_of(type.params);
    if (type.replays) {  // a junction adds up what is to be recorded
      const Socket sum{add_node(id, NodeKind::fork, junction_type, place), 0};
      add_wire(sum, std::exchange(part.inputs.front().socket, sum), place);
    }
    if (!part.inputs.empty()) part.main_input = part.inputs.front().name;
    if (!part.outputs.empty()) part.main_output = part.outputs.front().name;
    return part;
  }

  Part add_sub_graph(const NodeEntry& entry, const std::string& id, std::vector<Assignment> given) {
    const Place& place = entry.graph->place;
    const GraphFilePtr file =
        library_.open(entry.graph->text, entry.written_in, place, diagnostics_);
    if (!file) return Part::in_error();
    if (std::find(including_.begin(), including_.end(), file.get()) != including_.end()) {
      diagnostics_.error(place, fmt::format("graph {} includes itself", quote(entry.graph->text)));
      return Part::in_error();
    }
    if (including_.size() > limits::depth) {
      diagnostics_.error(
          place, fmt::format("sub-graphs are nested deeper than the limit of {}", limits::depth),
          Code::limit);
      throw LimitReached{};
    }
    Part part = add_graph(file, id + ".", std::move(given));
    part.title = "sub-graph " + quote(id);
    part.params = names_of(file->params);
    part.broken =
        !file->wires_complete || (part.inputs.empty() && part.outputs.empty() && file->wire_table);
    return part;
  }

  /// Forks the main input, and puts a fader on each output. All but the main one fade to silence,
  /// and so does that of a meter.
  void wrap_in_bypass(Part& part, std::size_t bypass, bool is_meter) {
    const std::string id = graph_.bypasses[bypass].id;
    const Place place = graph_.bypasses[bypass].given.entry.place;
    Socket fork;
    const std::size_t main = index_of(part.inputs, part.main_input);
    if (main < part.inputs.size() && !is_meter) {
      fork = {add_node(id, NodeKind::fork, junction_type, place), 0};
      add_wire(fork, std::exchange(part.inputs[main].socket, fork), place);
    }
    for (NamedSocket& output : part.outputs) {
      const std::size_t fader = add_node(id, NodeKind::fader, fader_type, place);
      graph_.nodes[fader].follows = bypass;
      add_wire(std::exchange(output.socket, {fader, 0}), {fader, 0}, place);
      if (output.name == part.main_output && fork.node != no_index) {
        add_wire(fork, {fader, fader_dry_port}, place);
      }
    }
  }

  Socket find_socket(const WireEnd& end, bool is_source, const Parts& parts, Part& ends,
                     std::size_t scope) {
    if (end.node == "in" || end.node == "out") return find_end(end, is_source, ends, scope);
    const auto found = parts.find(end.node);
    if (found != parts.end()) {
      const Result<Socket> socket = found->second.socket_for(end, is_source);
      if (socket) return *socket;
      const bool is_ignored = found->second.is_empty && !is_source && !end.mid_chain;
      return is_ignored ? add_dead_end(end, scope) : bad_end(end, socket.reason());
    }
    if (diagnostics_.full()) return {};
    std::vector<std::string_view> known = names_of(graph_.scopes[scope].file->nodes);
    known.insert(known.begin(), {"in", "out"});
    return bad_end(end,
                   fmt::format("there is no node {}{}", quote(end.node), suggest(end.node, known)));
  }

  /// For a side input that only a table's other entries have.
  Socket add_dead_end(const WireEnd& end, std::size_t scope) {
    const std::string id = path_of(graph_.scopes[scope].prefix, end);
    return {graph_.side_outputs.emplace_back(
                add_node(id, NodeKind::junction, junction_type, end.place)),
            0};
  }

  /// A graph's ends come into being when a wire names them: `in`, `in.speed`, `out`.
  Socket find_end(const WireEnd& end, bool is_source, Part& ends, std::size_t scope) {
    if (is_source != (end.node == "in")) {
      return bad_end(end, is_source ? "no wire can start at 'out'" : "no wire can end at 'in'");
    }
    auto& sockets = is_source ? ends.inputs : ends.outputs;
    const std::string& name = end.port.empty() ? end.node : end.port;
    const std::size_t index = index_of(sockets, name);
    if (index == sockets.size()) {
      const std::string id = path_of(graph_.scopes[scope].prefix, end);
      sockets.push_back({name, {add_node(id, NodeKind::junction, junction_type, end.place), 0}});
      if (!is_source && !end.port.empty())
        graph_.side_outputs.push_back(sockets.back().socket.node);
    }
    return sockets[index].socket;
  }

  Socket bad_end(const WireEnd& end, const std::string& message) {
    diagnostics_.error(end.place, message, Code::unknown_name);
    return {};
  }

  std::size_t add_node(std::string id, NodeKind kind, const NodeType& type, const Place& place) {
    FlatNode& node = graph_.nodes.emplace_back();
    node.id = std::move(id);
    node.kind = kind;
    node.type = &type;
    node.place = place;
    node.bypass = bypass_;
    node.seed_name = seed_name_;
    return graph_.nodes.size() - 1;
  }

  void add_wire(Socket from, Socket to, const Place& place) {
    count(wires_, 1, limits::wires, "wires", place);
    if (from.node == no_index || to.node == no_index) {
      graph_.wires_complete = false;
    } else {
      graph_.wires.push_back({from, to, place});
    }
  }

  void count(std::size_t& total, std::size_t more, std::size_t limit, std::string_view what,
             const Place& place) {
    total += more;
    if (total <= limit) return;
    diagnostics_.error(place,
                       fmt::format("with its sub-graphs written out, the graph has more "
                                   "than the limit of {} {}",
                                   limit, what),
                       Code::limit);
    throw LimitReached{};
  }

  FlatGraph& graph_;
  Library& library_;
  Values& values_;
  Diagnostics& diagnostics_;
  std::vector<const GraphFile*> including_;
  std::size_t bypass_ = no_index;  // the innermost around the part being written out
  std::string seed_name_;          // of that part
  std::size_t nodes_ = 0;
  std::size_t wires_ = 0;
  std::size_t parameters_ = 0;
};

}  // namespace

bool expand(FlatGraph& graph, const GraphFilePtr& file, std::vector<Assignment> settings,
            Library& library, Values& values, Diagnostics& diagnostics) {
  try {
    Expander(graph, library, values, diagnostics).run(file, std::move(settings));
    return true;
  } catch (const LimitReached&) {
    return false;
  }
}

}  // namespace tapegraph
