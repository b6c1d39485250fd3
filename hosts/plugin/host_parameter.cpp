#include "hosts/plugin/host_parameter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/platform/claim.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::plugin {
namespace {

using Source = HostParameter::Source;

constexpr std::string_view automatic = "automatic";

HostParameter described(const Param& param, const Range& range, Source source) {
  HostParameter result{std::string(param.name),
                       std::string(param.name),
                       std::string(param.help),
                       source,
                       param.kind,
                       range,
                       param.initial};
  std::ranges::replace(result.label, '_', ' ');
  result.travel = Travel(range, param.initial, result.is_stepped());
  result.choices.assign(param.choices.begin(), param.choices.end());
  return result;
}

}  // namespace

double HostParameter::within(double value) const noexcept {
  if (!std::isfinite(value)) return initial;
  if (kind == Param::Kind::toggle) return value > 0 ? 1 : 0;
  return std::clamp(is_stepped() ? std::round(value) : value, range.min, range.max);
}

double HostParameter::value_at(double position) const noexcept {
  constexpr double float_error = 1e-7;
  if (!(std::abs(position - travel.position_of(initial)) > float_error)) return initial;
  if (!is_stepped()) return travel.value_at(position);
  // Each step has an equal share of the travel, as VST3 has it.
  const double steps = travel.high - travel.low;
  return travel.low + std::clamp(std::floor(position * (steps + 1)), 0.0, steps);
}

std::string HostParameter::text_of(double value) const {
  value = within(value);
  if (kind == Param::Kind::choice) return choices[static_cast<std::size_t>(value)];
  if (kind == Param::Kind::toggle) return value > 0 ? "on" : "off";
  if (name == own::track && value < 0) return std::string(automatic);
  if (source == Source::meter) return fmt::format("{:.1f}", value);
  return std::abs(value) < 1000 ? fmt::format("{:.4g}", value + 0.0) : fmt::format("{:.0f}", value);
}

std::string HostParameter::setting_of(double value) const {
  return is_stepped() ? text_of(value)
                      : std::string(trim(fmt::format("{} {}", value, range.unit.symbol)));
}

std::optional<double> HostParameter::value_of(std::string_view text) const {
  text = trim(text);
  if (name == own::track && text == automatic) return -1;
  if (const std::optional<bool> on = parse_switch(text); on && kind == Param::Kind::toggle)
    return *on ? 1 : 0;
  if (kind == Param::Kind::choice) {
    const std::vector<std::string_view> words(choices.begin(), choices.end());
    const Result<Value> word = parse_literal(choice({}, words, {}), text);
    return word ? std::optional(word->number) : std::nullopt;
  }
  // A number in the listed unit is taken as it stands, since scaling it twice could round it.
  std::string_view rest = text;
  if (const Result<double> plain = take_number(rest); plain && trim(rest) == range.unit.symbol)
    return within(*plain);
  const Result<Value> any =
      parse_literal(number({}, {range.unit, -HUGE_VAL, HUGE_VAL}, 0, {}), text);
  return any ? std::optional(within(any->number / range.unit.scale)) : std::nullopt;
}

HostParameters parameters_of(const Plan& plan) {
  HostParameters all;
  for (const Outline::Setting& setting : plan.outline().panel) {
    const Range& range = *range_in(*setting.param, setting.value.dimension);
    HostParameter& added = all.emplace_back(described(*setting.param, range, Source::panel));
    // Without the error of scaling it there and back.
    const std::string digits = fmt::format("{:.15g}", setting.value.number / range.unit.scale);
    std::string_view rest = digits;
    added.initial = *take_number(rest);
    added.role = setting.role();
    const Result<Change> change = plan.change(setting.name, setting.text());
    added.shapes_plan = !change || change->needs_new_plan;
  }
  const auto add = [&](const Param& param, Source source, std::string label) {
    while (std::ranges::count(all, label, &HostParameter::label) > 0) label += " (plug-in)";
    all.emplace_back(described(param, param.range, source)).label = label;
  };
  add(number(own::output, {unit::db, -24, 24}, 0, "A gain after the machine"), Source::plugin,
      "output level");
  add(toggle(own::bypass, false, "Fades to the input, at the same latency"), Source::plugin,
      "bypass");
  add(integer(own::track, -1, platform::Claim::limit - 1, -1, "Each track has its own noise"),
      Source::plugin, "track");
  for (const Meter& meter : plan.meters()) {
    const Unit unit{meter.unit == "VU" ? "VU" : "dB", Dimension::level};
    add(number(std::string(own::meter) + meter.name, {unit, -40, 20}, -40, {}), Source::meter,
        meter.name + " meter");
  }
  return all;
}

std::uint32_t id_of(std::string_view name) noexcept {
  std::uint32_t hash = 2'166'136'261;
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 16'777'619;
  return hash & 0x7FFF'FFFF;
}

}  // namespace tapegraph::plugin
