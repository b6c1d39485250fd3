// From what was written for one value to its control: a literal, a reference or a formula.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/compile/values.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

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

Control Values::read(const Param* param, const Yaml& yaml, Reading& reading) {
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
  } else if (param != nullptr && param->kind == Param::Kind::function) {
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
