#include "engine/compile/values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t longest_chain = 200;  // of names that are defined by other names

}  // namespace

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

}  // namespace tapegraph
