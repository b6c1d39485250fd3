// Reads the declaration of a graph's parameter, which may start from another's with `from`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/compile/library.hpp"
#include "engine/outline.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// What `from` finds.
struct Definition {
  Param param;
  bool coarse = false;
  bool has_default = true;
};

/// "deck.tape.solver" is "deck" and "tape.solver".
std::pair<std::string_view, std::string_view> head_and_rest(std::string_view path) {
  const std::size_t dot = path.find('.');
  return {path.substr(0, dot), dot == std::string_view::npos ? "" : path.substr(dot + 1)};
}

class PanelReader {
 public:
  PanelReader(GraphFile& file, const YamlEntry& entry, Library& library, Diagnostics& diagnostics)
      : file_(file),
        entry_(entry),
        body_(*entry.value),
        panel_(file.params.emplace_back()),
        what_("parameter " + quote(entry.name)),
        library_(library),
        diagnostics_(diagnostics) {}

  void read() {
    panel_.name = entry_.name;
    panel_.place = entry_.place;
    check_keys(body_,
               {"default", "min", "max", "choices", "help", "coarse", "from", "role", "panel",
                "defaults_in"},
               what_, diagnostics_);
    const YamlEntry* given = body_.find("default");
    const Yaml& initial = given != nullptr ? *given->value : body_;  // `speed: 15 ips`
    std::string text = initial.text;
    if (given != nullptr && (is_table(initial) || text.starts_with('$') || text.starts_with('=')))
      panel_.follows = given->value;
    if (panel_.follows && body_.find("from") == nullptr)
      return diagnostics_.error(
          initial.place,
          what_ + ": a default that follows other parameters needs 'from', which gives its unit");

    if (const YamlEntry* from = body_.find("from")) {
      const std::optional<Definition> base = find_definition(*from->value);
      if (!base || !start_from(*base)) return;
      if ((given == nullptr && base->has_default) || panel_.follows)
        text = format_value(base->param, default_value(base->param));
    }
    if (initial.kind == Yaml::Kind::list)
      return diagnostics_.error(
          initial.place,
          what_ + ": a default is one value; give a list to a node, or as a setting");
    if (text.empty()) return diagnostics_.error(entry_.place, what_ + " needs a default");
    if (!read_kind(text, initial.place)) return;
    read_details();

    const Result<Value> value = parse_literal(panel_.param, text);
    if (!value)
      return diagnostics_.error(initial.place, what_ + ": " + value.reason(), Code::value);
    if (value->dimension != panel_.param.range.unit.dimension)
      std::swap(panel_.param.range, panel_.param.other_range.value());
    panel_.param.name = entry_.name;
    panel_.param.initial = value->number / panel_.param.range.unit.scale;
    panel_.valid = true;
  }

 private:
  bool start_from(const Definition& base) {
    const Param::Kind kind = base.param.kind;
    if (kind == Param::Kind::matrix || kind == Param::Kind::function) {
      fail("a graph's parameter cannot be a matrix or a curve");
      return false;
    }
    panel_.param = base.param;
    panel_.param.is_optional = false;
    // The node's own parameter will fix this one, if it must.
    panel_.param.is_fixed = kind == Param::Kind::choice || kind == Param::Kind::integer;
    panel_.coarse = base.coarse;
    return true;
  }

  bool read_kind(const std::string& initial, const Place& place) {
    if (const YamlEntry* choices = body_.find("choices")) return read_choices(*choices);
    if (from_ != nullptr) return read_range();
    if (parse_switch(initial)) {
      panel_.param = toggle({}, false, {}).fading();
      return true;
    }
    const Result<Quantity> quantity = parse_quantity(initial);
    if (!quantity) {
      diagnostics_.error(place,
                         fmt::format("{}: {}{}", what_, quantity.reason(),
                                     is_name(initial) ? "; a word needs a list of 'choices'" : ""),
                         Code::value);
      return false;
    }
    panel_.param = number(
        {}, {quantity->thousands() ? unit::none : quantity->unit, -HUGE_VAL, HUGE_VAL}, 0, {});
    return read_range();
  }

  bool read_choices(const YamlEntry& choices) {
    const auto& items = choices.value->items;
    const auto is_word = [](const YamlPtr& item) { return item->kind == Yaml::Kind::scalar; };
    if (items.empty() || !std::all_of(items.begin(), items.end(), is_word)) {
      diagnostics_.error(choices.place, "'choices' must be a list of words, such as [field, rk4]");
      return false;
    }
    for (const YamlPtr& item : items) panel_.choices.emplace_back(item->text);
    panel_.param = choice({}, panel_.choices, panel_.param.help);
    return true;
  }

  bool read_range() {
    const Unit unit = panel_.param.range.unit;
    const Param unbounded = number({}, {unit, -HUGE_VAL, HUGE_VAL}, 0, {});
    const bool has_range =
        panel_.param.kind == Param::Kind::number || panel_.param.kind == Param::Kind::integer;
    bool ok = true;
    for (auto [key, end] : {std::pair{"min", &Range::min}, std::pair{"max", &Range::max}}) {
      const YamlEntry* entry = body_.find(key);
      if (entry == nullptr) continue;
      const Result<Value> value = has_range ? parse_literal(unbounded, entry->value->text)
                                            : Failure{"only a number has a range"};
      if (value) {
        panel_.param.range.*end = value->number / unit.scale;
      } else {
        diagnostics_.error(entry->value->place,
                           fmt::format("'{}' of {}: {}", key, what_, value.reason()), Code::value);
        ok = false;
      }
    }
    return ok;
  }

  void read_details() {
    if (body_.find("help") != nullptr)
      panel_.param.help = trim(text_of(body_, "help", diagnostics_));
    if (const YamlEntry* role = body_.find("role")) {
      const Result<Value> word = parse_literal(choice({}, role_names, {}), role->value->text);
      if (!word) diagnostics_.error(role->value->place, "'role': " + word.reason(), Code::value);
      panel_.param.role = static_cast<Role>(static_cast<int>(word->number) + 1);
    }
    for (auto [key, flag] : {std::pair{"coarse", &panel_.coarse}, {"panel", &panel_.is_shown}}) {
      const YamlEntry* entry = body_.find(key);
      if (entry == nullptr) continue;
      const std::optional<bool> on = parse_switch(entry->value->text);
      if (!on) diagnostics_.error(entry->value->place, quote(key) + " must be true or false");
      *flag = on.value_or(false);
    }
    panel_.defaults_in = text_of(body_, "defaults_in", diagnostics_);
    if (!panel_.defaults_in.empty() && panel_.param.kind != Param::Kind::choice)
      diagnostics_.error(entry_.place, what_ + ": only a choice has 'defaults_in'");
  }

  /// `from` starts with a node of this file, a node type or a graph. Without more, it means the
  /// parameter that has this one's name.
  std::optional<Definition> find_definition(const Yaml& from) {
    from_ = &from;
    const std::string_view text = trim(from.text);
    if (text.empty()) return fail("'from' names a node's parameter, as in 'from: tape.solver'");
    auto [head, path] = head_and_rest(text);
    if (path.empty()) path = entry_.name;
    if (const std::size_t n = index_of(file_.nodes, head); n < file_.nodes.size()) {
      NodeEntry& node = file_.nodes[n];
      std::optional<Definition> found = in_node(node, path);
      if (found && index_of(node.settings, path) == node.settings.size()) {
        node.settings.push_back(
            {std::string(path), from.place, made_scalar("$" + entry_.name, from.place)});
      }
      return found;
    }
    if (const NodeType* type = library_.find_type(head, file_)) return in_type(*type, path);
    for (const std::string_view ending : {".yaml", ".yml"}) {
      const std::size_t at = text.rfind(ending);
      if (at == std::string_view::npos) continue;
      head = text.substr(0, at + ending.size());
      path = head.size() < text.size() ? text.substr(head.size() + 1) : entry_.name;
    }
    if (is_name(head) && !library_.has(std::string(head), file_)) {
      return fail(fmt::format("there is no node, node type or graph {}{}", quote(head),
                              suggest(head, names_of(file_.nodes))));
    }
    return in_graph(std::string(head), file_, path);
  }

  std::optional<Definition> in_type(const NodeType& type, std::string_view name) {
    const std::size_t index = index_of(type.params, name);
    if (index == type.params.size()) return no_parameter(type.name, name, names_of(type.params));
    return Definition{type.params[index], false, !type.params[index].is_optional};
  }

  std::optional<Definition> in_node(const NodeEntry& node, std::string_view path) {
    const GraphFile& file = *node.written_in;
    if (node.type) {
      const NodeType* type = library_.find_type(node.type->text, file);
      if (type == nullptr) return fail("there is no node type " + quote(node.type->text));
      return in_type(*type, path);
    }
    if (node.graph && node.graph->kind == Yaml::Kind::scalar && !node.graph->text.starts_with('$'))
      return in_graph(node.graph->text, file, path);
    return fail(quote(node.name) + " depends on a choice; name one of its graphs or types instead");
  }

  std::optional<Definition> in_graph(const std::string& name, const GraphFile& user,
                                     std::string_view path) {
    const GraphFilePtr graph = library_.open(name, &user, from_->place, diagnostics_);
    if (!graph) return std::nullopt;
    file_.lenders.push_back(graph);
    const auto [head, rest] = head_and_rest(path);
    if (rest.empty()) return on_panel(*graph, name, path);

    const std::size_t n = index_of(graph->nodes, head);
    if (n == graph->nodes.size()) {
      return fail(fmt::format("{} has no node {}{}", quote(name), quote(head),
                              suggest(head, names_of(graph->nodes))));
    }
    const NodeEntry& node = graph->nodes[n];
    std::optional<Definition> found = in_node(node, rest);
    const std::size_t set = index_of(node.settings, rest);
    if (!found || set == node.settings.size()) return found;

    // The default is what that graph gives its node, if that is plain to see.
    const std::string& text = node.settings[set].value->text;
    if (text.starts_with('$') && index_of(graph->params, text.substr(1)) < graph->params.size())
      return on_panel(*graph, name, text.substr(1));
    const Result<Value> value = parse_literal(found->param, text);
    found->has_default = value && value->dimension == found->param.range.unit.dimension;
    if (found->has_default) found->param.initial = value->number / found->param.range.unit.scale;
    return found;
  }

  std::optional<Definition> on_panel(const GraphFile& graph, std::string_view title,
                                     std::string_view name) {
    const std::size_t index = index_of(graph.params, name);
    if (index == graph.params.size()) return no_parameter(title, name, names_of(graph.params));
    if (!graph.params[index].valid) return std::nullopt;
    return Definition{graph.params[index].param, graph.params[index].coarse};
  }

  std::nullopt_t no_parameter(std::string_view owner, std::string_view name,
                              const std::vector<std::string_view>& known) {
    return fail(
        fmt::format("{} has no parameter {}{}", quote(owner), quote(name), suggest(name, known)));
  }

  std::nullopt_t fail(const std::string& reason) {
    diagnostics_.error(from_->place, what_ + ": " + reason);
    return std::nullopt;
  }

  GraphFile& file_;
  const YamlEntry& entry_;
  const Yaml& body_;
  PanelParam& panel_;
  std::string what_;
  const Yaml* from_ = nullptr;
  Library& library_;
  Diagnostics& diagnostics_;
};

}  // namespace

void read_panel_param(GraphFile& file, const YamlEntry& entry, Library& library,
                      Diagnostics& diagnostics) {
  PanelReader(file, entry, library, diagnostics).read();
}

void read_choice_defaults(GraphFile& file, const PanelParam& choice, Library& library,
                          Diagnostics& diagnostics) {
  std::map<std::size_t, Yaml> tables;  // by parameter
  for (const std::string_view word : choice.param.choices) {
    const std::string name = choice.defaults_in + "/" + std::string(word);
    for (const YamlEntry& entry : library.open_settings(name, choice.place, diagnostics)) {
      const std::size_t index = index_of(file.params, entry.name);
      if (index < file.params.size()) {
        tables[index].entries.push_back({std::string(word), entry.place, entry.value});
      } else {
        diagnostics.error(entry.place,
                          "the graph has no parameter " + quote(entry.name) +
                              suggest_key(entry, names_of(file.params)),
                          Code::unknown_name);
      }
    }
  }
  for (auto& [index, table] : tables) {
    PanelParam& panel = file.params[index];
    if (!panel.valid) continue;
    const YamlPtr otherwise =
        made_scalar(format_value(panel.param, default_value(panel.param)), panel.place);
    table.kind = Yaml::Kind::map;
    table.place = choice.place;
    table.entries.push_back({"by", choice.place, made_scalar(choice.name, choice.place)});
    table.entries.push_back({"else", panel.place, panel.follows ? panel.follows : otherwise});
    panel.follows = std::make_shared<Yaml>(std::move(table));
  }
}

}  // namespace tapegraph
