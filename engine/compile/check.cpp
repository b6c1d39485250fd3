// The `check` pass: turns what was written for each parameter into a control with a value.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "engine/compile/passes.hpp"
#include "engine/run/plumbing.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

constexpr Param breakpoint_time = number("time", {unit::s, 0, HUGE_VAL}, 0, "").fixed();
constexpr std::size_t longest_chain = 200;  // of names that are defined by other names

/// A value cannot be had. An empty message means that the cause is already reported.
struct BadValue {
  Place place;
  std::string message;
};

Value need(Result<Value> value, const Place& place) {
  if (!value) throw BadValue{place, value.reason()};
  return std::move(*value);
}

const Assignment* last_for(const std::vector<Assignment>& given, std::string_view name) {
  const auto found = std::find_if(given.rbegin(), given.rend(),
                                  [&](const Assignment& a) { return a.entry.name == name; });
  return found == given.rend() ? nullptr : &*found;
}

class Checker {
 public:
  Checker(FlatGraph& graph, Diagnostics& diagnostics)
      : graph_(graph), controls_(graph.controls), diagnostics_(diagnostics) {}

  void run() {
    declare_names();
    for (std::size_t scope = 0; scope < graph_.scopes.size(); ++scope) {
      const GraphFile& file = *graph_.scopes[scope].file;
      for (const PanelParam& panel : file.params) resolve(names_[scope].at(panel.name), scope);
      for (const YamlEntry& let : file.lets) resolve(names_[scope].at(let.name), scope);
    }
    for (Bypass& bypass : graph_.bypasses) {
      bypass.control = add(bypass.id + ".bypass", &fader_type.params.front(), &bypass.given,
                           "bypass of " + quote(bypass.id));
    }
    for (FlatNode& node : graph_.nodes) check_node(node);
    fix_controls();
  }

 private:
  /// A graph parameter or a `let`, which gets its control when it is first needed.
  struct Name {
    const PanelParam* panel = nullptr;
    const YamlEntry* let = nullptr;
    enum class State : std::uint8_t { waiting, in_hand, done } state = State::waiting;
    std::size_t control = no_index;
  };

  void declare_names() {
    for (const Scope& scope : graph_.scopes) {
      auto& names = names_.emplace_back();
      for (const PanelParam& panel : scope.file->params) names[panel.name].panel = &panel;
      for (const YamlEntry& let : scope.file->lets) names[let.name].let = &let;
    }
  }

  void resolve(Name& name, std::size_t index) {
    if (name.state != Name::State::waiting) return;
    name.state = Name::State::in_hand;
    ++depth_;
    const Scope& scope = graph_.scopes[index];
    if (name.let != nullptr) {
      const Assignment definition{*name.let, index, false};
      const std::string id = scope.prefix + name.let->name;
      name.control = add(id, nullptr, &definition, quote(id));
    } else if (name.panel->initial) {
      const std::string id = scope.prefix + name.panel->name;
      name.control = add(id, &name.panel->param, last_for(scope.given, name.panel->name),
                         "parameter " + quote(id));
      if (name.control != no_index && name.panel->coarse)
        controls_[name.control].coarse = controls_[name.control].heavy = true;
    }
    --depth_;
    name.state = Name::State::done;
  }

  std::size_t look_up(std::string_view word, std::size_t scope, const Place& place) {
    const auto found = names_[scope].find(word);
    if (found == names_[scope].end()) {
      const GraphFile& file = *graph_.scopes[scope].file;
      std::vector<std::string_view> known = names_of(file.params);
      for (const YamlEntry& let : file.lets) known.emplace_back(let.name);
      throw BadValue{
          place, fmt::format("the graph has no parameter {}{}", quote(word), suggest(word, known))};
    }
    Name& name = found->second;
    if (name.state == Name::State::in_hand)
      throw BadValue{place, quote(word) + " depends on itself"};
    if (depth_ > longest_chain) {
      throw BadValue{place,
                     fmt::format("names depend on each other more than {} deep", longest_chain)};
    }
    resolve(name, scope);
    if (name.control == no_index) throw BadValue{};
    return name.control;
  }

  void check_node(FlatNode& node) {
    const auto params = node.type->params;
    for (const Assignment& given : node.given) {
      if (index_of(params, given.entry.name) < params.size()) continue;
      std::vector<std::string_view> known = names_of(params);
      known.emplace_back("bypass");
      diagnostics_.error(given.entry.place,
                         fmt::format("{} has no parameter {}{}", node.title(),
                                     quote(given.entry.name), suggest_key(given.entry, known)));
      node.broken = true;
    }
    for (const Param& param : params) {
      const std::string name(param.name);
      const Assignment* given = last_for(node.given, name);
      const std::size_t control =
          node.role == Role::fader
              ? graph_.bypasses[node.follows].control
              : add(node.id + "." + name, &param, given,
                    given != nullptr ? fmt::format("'{}' of {}", name, node.title()) : "");
      node.broken = node.broken || control == no_index;
      node.controls.push_back(control);
      node.values.push_back(control == no_index ? default_value(param) : controls_[control].value);
    }
    for (std::size_t i = 0; i < params.size() && !node.broken && node.type->frees != nullptr; ++i) {
      if (node.type->frees(Params(params, node.values, 0, 0), params[i].name))
        controls_[node.controls[i]].fixed = false;
    }
  }

  /// Makes the control of one parameter, or of a `let` if `param` is null.
  std::size_t add(std::string name, const Param* param, const Assignment* given,
                  const std::string& title) {
    try {
      Control control;
      if (given != nullptr) {
        control = given->automated && param != nullptr
                      ? read_curve(*param, *given)
                      : read(param, *given->entry.value, given->scope);
      } else if (param != nullptr) {
        control.value = default_value(*param);
      }
      control.name = std::move(name);
      control.param = param;
      control.fixed =
          param != nullptr && (param->is_fixed || (param->is_optional && given == nullptr));
      const bool automated = control.kind == Control::Kind::curve;
      const std::size_t index = controls_.add(std::move(control));
      if (automated) automated_.emplace_back(index, given->entry.place);
      return index;
    } catch (const BadValue& bad) {
      if (!bad.message.empty()) diagnostics_.error(bad.place, title + ": " + bad.message);
      return no_index;
    }
  }

  Control read(const Param* param, const Yaml& yaml, std::size_t scope) {
    Control control;
    const std::string_view text = trim(yaml.text);
    if (yaml.kind == Yaml::Kind::empty) throw BadValue{yaml.place, "the value is missing"};
    if (param != nullptr && param->kind == Param::Kind::matrix) {
      control.value = read_matrix(*param, yaml, scope);
    } else if (yaml.kind != Yaml::Kind::scalar) {
      throw BadValue{yaml.place, "expected one value, not a list or a map"};
    } else if (text.starts_with('$') && param != nullptr) {
      control = read_reference(*param, yaml, text.substr(1), scope);
    } else if (text.starts_with('=') || text.starts_with('$')) {
      control = read_formula(param, yaml, text.substr(1), scope);
    } else if (param != nullptr) {
      Result<Value> value = parse_literal(*param, text);
      if (!value && names_[scope].contains(text)) {
        throw BadValue{yaml.place, fmt::format("{}; did you mean '${}'?", value.reason(), text)};
      }
      control.value = need(std::move(value), yaml.place);
    } else {
      const Result<Quantity> quantity = parse_quantity(text);
      if (!quantity) throw BadValue{yaml.place, quantity.reason()};
      control.value.number = quantity->si();
    }
    return control;
  }

  Control read_reference(const Param& param, const Yaml& yaml, std::string_view name,
                         std::size_t scope) {
    if (!std::all_of(name.begin(), name.end(), is_name_letter)) {
      throw BadValue{yaml.place, "'$' takes one name; arithmetic is written \"= ...\""};
    }
    const std::size_t index = look_up(name, scope, yaml.place);
    const Control& source = controls_[index];
    const auto from_source = [&](const Result<Value>& value) {
      if (value) return *value;
      throw BadValue{yaml.place, fmt::format("{} (from {})", value.reason(), quote(source.name))};
    };

    Control control;
    const bool is_choice = source.param != nullptr && source.param->kind == Param::Kind::choice;
    if (is_choice || param.kind == Param::Kind::choice) {
      if (source.param == nullptr) throw BadValue{yaml.place, "a 'let' cannot make a choice"};
      controls_[index].fixed = true;
      control.value = from_source(parse_literal(param, format_value(*source.param, source.value)));
      return control;
    }
    // A parameter with no unit acts as a bare number typed here. A `let` is in SI units.
    const bool bare = source.param != nullptr && source.param->range.unit.symbol.empty();
    const bool typed = source.param != nullptr && !bare;
    control.kind = Control::Kind::copy;
    control.inputs = {{index, 0}};
    control.scale = bare ? param.range.unit.scale : 1;
    control.value =
        from_source(check_number(param, source.value.number * control.scale,
                                 typed ? source.value.dimension : param.range.unit.dimension));
    return control;
  }

  Control read_formula(const Param* param, const Yaml& yaml, std::string_view text,
                       std::size_t scope) {
    if (param != nullptr && param->kind == Param::Kind::choice) {
      throw BadValue{yaml.place,
                     "an expression cannot make a choice; expected " + describe_range(*param)};
    }
    auto known = expressions_.find(text);
    if (known == expressions_.end())
      known = expressions_.emplace(text, Expression::parse(text)).first;
    const Result<Expression>& parsed = known->second;
    if (!parsed) throw BadValue{yaml.place, parsed.reason()};

    Control control;
    control.kind = Control::Kind::formula;
    control.formula = *parsed;
    const auto& names = control.formula.names();
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::size_t at = text.find(names[i]);
      const Place place = at == std::string_view::npos
                              ? yaml.place
                              : yaml.place_of(text.substr(at, names[i].size()));
      const std::size_t dot = std::min(names[i].find('.'), names[i].size());
      const std::size_t index = look_up(std::string_view(names[i]).substr(0, dot), scope, place);
      const Control& source = controls_[index];
      if (source.param != nullptr && source.param->kind == Param::Kind::choice) {
        control.formula.set_argument(
            i, read_choice(source, std::string_view(names[i]).substr(dot), place));
      } else if (dot < names[i].size()) {
        throw BadValue{place, quote(source.name) + " has no choices"};
      } else {
        control.inputs.push_back({index, i});
        control.formula.set_argument(i, source.value.number);
      }
    }
    if (!graph_.live) drop_idle_switch(control);
    const double result = control.formula.evaluate();
    if (!std::isfinite(result)) throw BadValue{yaml.place, "the expression gives no finite number"};
    control.value.number = result;
    if (param != nullptr) {
      control.value = need(check_number(*param, result, param->range.unit.dimension), yaml.place);
    }
    return control;
  }

  /// If a formula's only automated input is a switch that makes no difference, as in
  /// `!on || depth == 0`, the formula is constant. A part that it bypasses then need not run.
  void drop_idle_switch(Control& control) const {
    const auto automated = [&](const Control::Input& input) {
      return controls_[input.control].automated;
    };
    if (std::ranges::count_if(control.inputs, automated) != 1) return;
    const auto input = std::ranges::find_if(control.inputs, automated);
    const Control& source = controls_[input->control];
    if (source.param == nullptr || source.param->kind != Param::Kind::toggle) return;
    Expression thrown = control.formula;
    thrown.set_argument(input->argument, 1 - source.value.number);
    if (thrown.evaluate() == control.formula.evaluate()) control.inputs.erase(input);
  }

  /// In an expression, `sync.tempo` is 1 if that word is chosen; `speed` alone needs choices that
  /// are numbers.
  static double read_choice(const Control& source, std::string_view suffix, const Place& place) {
    if (!suffix.empty()) {
      const Value named = need(parse_literal(*source.param, suffix.substr(1)), place);
      return named.number == source.value.number ? 1 : 0;
    }
    const std::string word = format_value(*source.param, source.value);
    const Result<Quantity> quantity = parse_quantity(word);
    if (quantity) return quantity->si();
    throw BadValue{place, fmt::format("{} is a word; test it as '{}.{}'", quote(source.name),
                                      source.param->name, word)};
  }

  /// A number that is read once, so that whatever it comes from cannot move.
  double read_once(const Param& param, const Yaml& yaml, std::size_t scope) {
    const Control control = read(&param, yaml, scope);
    for (const Control::Input& input : control.inputs) controls_[input.control].fixed = true;
    if (control.value.dimension != param.range.unit.dimension) {
      throw BadValue{yaml.place,
                     fmt::format("expected {} here", describe(param.range.unit.dimension))};
    }
    return control.value.number;
  }

  Value read_matrix(const Param& param, const Yaml& yaml, std::size_t scope) {
    const Param element = number(param.name, param.range, 0, {});
    const std::string shape = "expected rows of one length, such as [[1, 0], [0, 1]]";
    if (yaml.items.empty()) throw BadValue{yaml.place, shape};
    Value value{0, param.range.unit.dimension, true, {}};
    for (const YamlPtr& row : yaml.items) {
      if (row->items.empty() || row->items.size() != yaml.items.front()->items.size()) {
        throw BadValue{row->place, shape};
      }
      auto& numbers = value.rows.emplace_back();
      for (const YamlPtr& item : row->items) numbers.push_back(read_once(element, *item, scope));
    }
    return value;
  }

  Control read_curve(const Param& param, const Assignment& given) {
    const Yaml& yaml = *given.entry.value;
    const std::string shape = "automation is a list of [time, value], such as [[0 s, 1], [4 s, 0]]";
    if (yaml.items.empty()) throw BadValue{yaml.place, shape};
    Control control;
    control.kind = Control::Kind::curve;
    for (const YamlPtr& point : yaml.items) {
      if (point->items.size() != 2) throw BadValue{point->place, shape};
      const double time = read_once(breakpoint_time, *point->items[0], given.scope);
      if (!control.curve.empty() && time < control.curve.back().time) {
        throw BadValue{point->items[0]->place, "this time is earlier than the one before it"};
      }
      control.curve.push_back({time, read_once(param, *point->items[1], given.scope)});
      if (time == 0 || control.curve.size() == 1) {
        control.value = {control.curve.back().value, param.range.unit.dimension, true, {}};
      }
    }
    return control;
  }

  /// Whatever feeds a parameter that shapes the plan cannot move either.
  void fix_controls() {
    controls_.spread_fixed();
    for (const auto& [control, place] : automated_) {
      if (!controls_[control].fixed) continue;
      diagnostics_.error(place, fmt::format("{} cannot be automated: changing it needs a new plan",
                                            quote(controls_[control].name)));
    }
    if (graph_.live) return;
    for (const Bypass& bypass : graph_.bypasses) {
      if (bypass.control != no_index && !controls_[bypass.control].automated) {
        controls_[bypass.control].fixed = true;
      }
    }
    controls_.spread_fixed();
  }

  FlatGraph& graph_;
  Controls& controls_;
  Diagnostics& diagnostics_;
  std::vector<std::unordered_map<std::string_view, Name>> names_;         // by scope
  std::unordered_map<std::string_view, Result<Expression>> expressions_;  // parsing is slow
  std::vector<std::pair<std::size_t, Place>> automated_;
  std::size_t depth_ = 0;
};

}  // namespace

void check(FlatGraph& graph, Diagnostics& diagnostics) { Checker(graph, diagnostics).run(); }

}  // namespace tapegraph
