#include "engine/compile/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t longest_chain = 200;  // of names that are defined by other names

bool is_choice(const Param* param) {
  return param != nullptr && param->kind == Param::Kind::choice;
}

/// In an expression, `sync.tempo` is 1 if that word is chosen; `speed` alone needs choices that are
/// numbers.
Result<Value> choice_as_number(const Control& source, std::string_view suffix) {
  if (!suffix.empty()) {
    Result<Value> named = parse_literal(*source.param, suffix.substr(1));
    if (named) (*named).number = named->number == source.value.number ? 1 : 0;
    return named;
  }
  const std::string word = format_value(*source.param, source.value);
  const Result<Quantity> quantity = parse_quantity(word);
  if (quantity) return Value{quantity->si(), Dimension::none, true, {}};
  return Failure{
      fmt::format("{0} is a word; test it as '{1}.{2}', or write a table, {{by: {1}, {2}: ...}}",
                  quote(source.name), source.param->name, word)};
}

/// A signal counts as 0 while compiling. That need not give a value that the parameter takes.
Value nearest_allowed(const Param& param, double number) {
  Value value = default_value(param);
  const auto [unit, min, max] = param.range;
  if (!std::isnan(number)) value.number = std::clamp(number, min * unit.scale, max * unit.scale);
  if (param.kind == Param::Kind::toggle) value.number = number != 0 ? 1 : 0;
  value.given = true;
  return value;
}

}  // namespace

const Assignment* last_for(const std::vector<Assignment>& given, std::string_view name) {
  const auto found = std::find_if(given.rbegin(), given.rend(),
                                  [&](const Assignment& a) { return a.entry.name == name; });
  return found == given.rend() ? nullptr : &*found;
}

std::size_t Values::Reading::among(std::size_t count, const Place& place) {
  if (count == 1) return 0;
  if (count == 0 || count > limits::channels) {
    throw BadValue{place, fmt::format("a list has a value for each of 1 to {} channels, not {}",
                                      limits::channels, count)};
  }
  if (channels > 1 && count != channels) {
    throw BadValue{place,
                   fmt::format("a list of {} values meets a list of {} here", count, channels)};
  }
  channels = count;
  return channel;
}

Value Values::need(Result<Value> value, const Place& place) {
  if (!value) throw BadValue{place, value.reason()};
  return std::move(*value);
}

ByChannel Values::add(const std::string& name, const Param* param, const Assignment* given,
                      const std::string& title, const Place& owner) {
  ByChannel result;
  Reading reading{given != nullptr ? given->scope : 0};
  try {
    for (; reading.channel < reading.channels; ++reading.channel) {
      Control control;
      if (given == nullptr) {
        control.value = default_value(*param);
      } else if (given->automated) {
        control = read_automation(*param, *given->entry.value, reading);
      } else {
        control = read(param, *given->entry.value, reading);
      }
      control.name = name;
      control.param = param;
      control.fixed =
          param != nullptr && (param->is_fixed || (param->is_optional && given == nullptr));
      control.one_of_list = reading.channels > 1;
      result.push_back(controls_.add(std::move(control)));
      for (const std::size_t source : std::exchange(reading.controls, {}))
        graph_.readings.edges.emplace_back(source, result.back());
      if (given == nullptr) break;

      const Place& place = given->entry.place;
      if (given->automated || controls_[result.back()].modulated)
        moved_.emplace_back(result.back(), place);
      if (reading.channel == 0 || ++further_channels_ <= limits::parameters) continue;
      if (further_channels_ > limits::parameters + 1) throw BadValue{};
      throw BadValue{place, fmt::format("with its lists written out, the graph has more than the "
                                        "limit of {} parameters",
                                        limits::parameters)};
    }
  } catch (const BadValue& bad) {
    if (!bad.message.empty())
      diagnostics_.error(bad.place, title + ": " + bad.message, Code::value);
    result.clear();
  }
  if (graph_.statements != nullptr && !result.empty()) {
    const Yaml* source =
        reading.chosen != nullptr || given == nullptr ? reading.chosen : given->entry.value.get();
    state(result, given, source != nullptr ? source->place : owner);
  }
  return result;
}

void Values::state(const ByChannel& controls, const Assignment* given, const Place& place) const {
  const Control& first = controls_[controls.front()];
  const Param* param = first.param;
  if (given == nullptr && param->is_optional) return;
  Statement statement{Statement::Kind::value, first.name, {}, place};
  for (const std::size_t index : controls) {
    const Value& value = controls_[index].value;
    statement.text += (index == controls.front() ? "" : ", ") +
                      (param != nullptr ? format_value(*param, value)
                                        : format_quantity(value.number, unit::none));
    statement.moves = statement.moves || controls_[index].automated;
  }
  if (controls.size() > 1) statement.text = "[" + statement.text + "]";
  if (given != nullptr) {
    statement.written =
        flow_text(*given->entry.value, [](const std::string& text) { return text; });
    const bool is_plain = param != nullptr && !given->automated && !is_table(*given->entry.value) &&
                          statement.written.find_first_of("$=@") == std::string::npos;
    if (is_plain) statement.written.clear();
  } else if (depth_ == 0) {  // the default of a graph's parameter stands in a file
    statement.written = Statement::by_default;
  }
  graph_.state(std::move(statement));
}

std::unordered_map<std::string_view, Values::Name>& Values::names_in(std::size_t scope) {
  while (names_.size() <= scope) {
    const GraphFile& file = *graph_.scopes[names_.size()].file;
    auto& names = names_.emplace_back();
    for (const PanelParam& panel : file.params) names[panel.name].panel = &panel;
    for (const YamlEntry& let : file.lets) names[let.name].let = &let;
  }
  return names_[scope];
}

const ByChannel& Values::named(std::string_view word, std::size_t scope) {
  Name& name = names_in(scope).at(word);
  if (name.state != Name::State::waiting) return name.controls;
  name.state = Name::State::in_hand;
  ++depth_;
  const std::string id = graph_.scopes[scope].prefix + std::string(word);
  if (name.let != nullptr) {
    const Assignment definition{*name.let, scope, false};
    name.controls = add(id, nullptr, &definition, quote(id));
  } else if (name.panel->valid) {
    const Assignment* given = last_for(graph_.scopes[scope].given, word);
    const Assignment follows{{{}, name.panel->place, name.panel->follows}, scope, false};
    name.controls =
        add(id, &name.panel->param, given == nullptr && follows.entry.value ? &follows : given,
            "parameter " + quote(id), name.panel->place);
    for (const std::size_t control : name.controls) {
      if (name.panel->coarse) controls_[control].coarse = controls_[control].has_inertia = true;
    }
  }
  --depth_;
  name.state = Name::State::done;
  return name.controls;
}

std::size_t Values::look_up(std::string_view word, Reading& reading, const Place& place) {
  const auto& names = names_in(reading.scope);
  const auto found = names.find(word);
  if (found == names.end()) {
    const GraphFile& file = *graph_.scopes[reading.scope].file;
    std::vector<std::string_view> known = names_of(file.params);
    for (const YamlEntry& let : file.lets) known.emplace_back(let.name);
    const bool is_node = index_of(file.nodes, word) < file.nodes.size();
    throw BadValue{place, fmt::format("the graph has no parameter {}{}", quote(word),
                                      is_node ? fmt::format("; a node's output is '@{}'", word)
                                              : suggest(word, known))};
  }
  if (found->second.state == Name::State::in_hand)
    throw BadValue{place, quote(word) + " depends on itself"};
  if (depth_ > longest_chain) {
    throw BadValue{place,
                   fmt::format("names depend on each other more than {} deep", longest_chain)};
  }
  const ByChannel& controls = named(word, reading.scope);
  if (controls.empty()) throw BadValue{};
  return reading.controls.emplace_back(controls[reading.among(controls.size(), place)]);
}

/// The node may not be written out yet, so `check` finds it.
std::size_t Values::signal_named(std::string_view id, std::size_t scope, const Place& place) {
  const auto [entry, is_new] =
      signals_.try_emplace(graph_.scopes[scope].prefix + std::string(id), controls_.size());
  if (is_new) {
    Control control;
    control.name = entry->first;
    control.kind = Control::Kind::signal;
    graph_.signals[controls_.add(std::move(control))] = {scope, place, {}};
  }
  return entry->second;
}

const YamlPtr& Values::entry_of(const Yaml& table, Reading& reading) {
  const Yaml& by = *table.find("by")->value;
  const std::string_view name = trim(by.text).substr(trim(by.text).starts_with('$') ? 1 : 0);
  const Control& choice = controls_[look_up(name, reading, by.place)];
  if (!is_choice(choice.param))
    throw BadValue{by.place, quote(name) + " has no choices; for a switch, write \"= a ? b : c\""};

  const YamlEntry* otherwise = table.find("else");
  std::vector<const YamlEntry*> entries(choice.param->choices.size(), otherwise);
  for (const YamlEntry& entry : table.entries) {
    if (entry.name == "by" || entry.name == "else") continue;
    const Value word = need(parse_literal(*choice.param, entry.name), entry.place);
    entries[static_cast<std::size_t>(word.number)] = &entry;
  }
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i] != nullptr) continue;
    throw BadValue{table.place, fmt::format("the table has no entry for {}, and no 'else'",
                                            quote(choice.param->choices[i]))};
  }
  const YamlPtr& chosen = entries[static_cast<std::size_t>(choice.value.number)]->value;
  reading.chosen = chosen.get();
  return chosen;
}

YamlPtr Values::choose(const YamlPtr& yaml, std::size_t scope, const std::string& title,
                       bool takes_list) {
  try {
    Reading reading{scope};
    YamlPtr chosen = yaml;
    while (is_table(*chosen)) chosen = entry_of(*chosen, reading);
    if (chosen->text.starts_with('$')) {
      const Control& choice = controls_[look_up(chosen->text.substr(1), reading, chosen->place)];
      if (!is_choice(choice.param))
        throw BadValue{chosen->place, quote(choice.name) + " has no choices"};
      chosen = made_scalar(format_value(*choice.param, choice.value), chosen->place);
    }
    if (reading.channels > 1 || (chosen->kind == Yaml::Kind::list && !takes_list))
      throw BadValue{yaml->place, "a choice of nodes holds for all channels, and takes no list"};
    graph_.choosers.insert(graph_.choosers.end(), reading.controls.begin(), reading.controls.end());
    return chosen;
  } catch (const BadValue& bad) {
    if (!bad.message.empty())
      diagnostics_.error(bad.place, title + ": " + bad.message, Code::value);
    return nullptr;
  }
}

Control Values::read(const Param* param, const Yaml& yaml, Reading& reading) {
  const auto is = [param](Param::Kind kind) { return param != nullptr && param->kind == kind; };
  Control control;
  const std::string_view text = trim(yaml.text);
  if (yaml.kind == Yaml::Kind::empty) throw BadValue{yaml.place, "the value is missing"};
  if (is_table(yaml)) {
    control = read(param, *entry_of(yaml, reading), reading);
  } else if (param != nullptr && param->kind == Param::Kind::matrix) {
    control.value = read_matrix(*param, yaml, reading);
  } else if (yaml.kind == Yaml::Kind::list) {
    const Yaml& item = *yaml.items[reading.among(yaml.items.size(), yaml.place)];
    if (item.kind == Yaml::Kind::list) {
      throw BadValue{item.place,
                     "a list has one value for each channel; breakpoints go under 'automation'"};
    }
    control = read(param, item, reading);
  } else if (yaml.kind == Yaml::Kind::map) {
    throw BadValue{yaml.place, "expected one value, a list, or a table with the key 'by'"};
  } else if (is(Param::Kind::function)) {
    control.value = read_function(yaml, reading);
  } else if (text.starts_with('$') && param != nullptr) {
    control = read_reference(*param, yaml, text.substr(1), reading);
  } else if (text.starts_with('=') || text.starts_with('$') || text.starts_with('@')) {
    control = read_formula(param, yaml, text.substr(text.starts_with('@') ? 0 : 1), reading);
  } else if (param != nullptr) {
    Result<Value> value = parse_literal(*param, text);
    if (!value && names_in(reading.scope).contains(text))
      throw BadValue{yaml.place, fmt::format("{}; did you mean '${}'?", value.reason(), text)};
    control.value = need(std::move(value), yaml.place);
  } else {
    const Result<Quantity> quantity = parse_quantity(text);
    if (!quantity) throw BadValue{yaml.place, quantity.reason()};
    control.value.number = quantity->si();
  }
  return control;
}

Control Values::read_reference(const Param& param, const Yaml& yaml, std::string_view name,
                               Reading& reading) {
  if (!std::all_of(name.begin(), name.end(), is_name_letter))
    throw BadValue{yaml.place, "'$' takes one name; arithmetic is written \"= ...\""};
  const std::size_t index = look_up(name, reading, yaml.place);
  const Control& source = controls_[index];
  const auto from_source = [&](const Result<Value>& value) {
    if (value) return *value;
    throw BadValue{yaml.place, fmt::format("{} (from {})", value.reason(), quote(source.name))};
  };

  Control control;
  if (is_choice(source.param) || is_choice(&param)) {
    if (source.param == nullptr) throw BadValue{yaml.place, "a 'let' cannot make a choice"};
    controls_[index].fixed = true;
    control.value = from_source(parse_literal(param, format_value(*source.param, source.value)));
    return control;
  }
  // A parameter with no unit acts as a bare number typed here. A `let` is in SI units.
  const bool bare = source.param != nullptr && source.param->range.unit.symbol.empty();
  const bool typed = source.param != nullptr && !bare;
  const Dimension dimension = typed ? source.value.dimension : param.range.unit.dimension;
  control.kind = Control::Kind::copy;
  control.inputs = {{index, 0}};
  control.scale = bare ? param.range.unit.scale : 1;
  const double number = source.value.number * control.scale;
  control.value = source.modulated && dimension == param.range.unit.dimension
                      ? nearest_allowed(param, number)
                      : from_source(check_number(param, number, dimension));
  return control;
}

Control Values::bind_formula(const Yaml& yaml, std::string_view text, Reading& reading,
                             std::string_view free) {
  auto known = expressions_.find(text);
  if (known == expressions_.end())
    known = expressions_.emplace(text, Expression::parse(text)).first;
  const Result<Expression>& parsed = known->second;
  if (!parsed) throw BadValue{yaml.place, parsed.reason()};

  Control control;
  control.kind = Control::Kind::formula;
  control.formula = *parsed;
  for (std::size_t i = 0; i < control.formula.names().size(); ++i) {
    const std::string_view name = control.formula.names()[i];
    if (name == free) continue;
    const std::size_t at = text.find(name);
    const Place place =
        at == std::string_view::npos ? yaml.place : yaml.place_of(text.substr(at, name.size()));
    if (name.starts_with('@')) {
      control.inputs.push_back({signal_named(name.substr(1), reading.scope, place), i});
      continue;
    }
    const std::size_t dot = std::min(name.find('.'), name.size());
    const std::size_t index = look_up(name.substr(0, dot), reading, place);
    const Control& source = controls_[index];
    if (is_choice(source.param)) {
      control.formula.set_argument(i,
                                   need(choice_as_number(source, name.substr(dot)), place).number);
    } else if (dot < name.size()) {
      throw BadValue{place, quote(source.name) + " has no choices"};
    } else {
      control.inputs.push_back({index, i});
      control.formula.set_argument(i, source.value.number);
    }
  }
  return control;
}

Control Values::read_formula(const Param* param, const Yaml& yaml, std::string_view text,
                             Reading& reading) {
  if (is_choice(param)) {
    throw BadValue{yaml.place,
                   "an expression cannot make a choice; expected " + describe_range(*param)};
  }
  Control control = bind_formula(yaml, text, reading);
  if (!graph_.live) drop_idle_switch(control);
  const double result = control.value.number = control.formula.evaluate();
  const bool modulated = std::ranges::any_of(control.inputs, [&](const Control::Input& input) {
    return controls_[input.control].modulated;
  });
  if (!std::isfinite(result) && !modulated)
    throw BadValue{yaml.place, "the expression gives no finite number"};
  if (param == nullptr) return control;
  control.value = modulated
                      ? nearest_allowed(*param, result)
                      : need(check_number(*param, result, param->range.unit.dimension), yaml.place);
  return control;
}

/// If a formula's only automated input is a switch that makes no difference, as in
/// `!on || depth == 0`, the formula is constant. A part that it bypasses then need not run.
void Values::drop_idle_switch(Control& control) const {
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

}  // namespace tapegraph
