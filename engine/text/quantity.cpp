#include "engine/text/quantity.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

constexpr std::array units{
    unit::percent,
    Unit{"k", Dimension::none, 1e3},
    Unit{"nWb/m", Dimension::none, 1},  // a flux is a plain number of these
    unit::db,
    Unit{"dBFS", Dimension::level, 1},
    Unit{"mHz", Dimension::frequency, 1e-3},
    unit::hz,
    unit::khz,
    Unit{"MHz", Dimension::frequency, 1e6},
    Unit{"bpm", Dimension::frequency, 1.0 / 60},
    Unit{"rpm", Dimension::frequency, 1.0 / 60},
    unit::us,
    unit::ms,
    unit::s,
    Unit{"sec", Dimension::time, 1},
    Unit{"min", Dimension::time, 60},
    Unit{"nm", Dimension::length, 1e-9},
    unit::um,
    unit::mm,
    Unit{"cm", Dimension::length, 1e-2},
    Unit{"m", Dimension::length, 1},
    Unit{"mil", Dimension::length, 25.4e-6},
    Unit{"in", Dimension::length, 0.0254},
    unit::ips,
    Unit{"in/s", Dimension::speed, 0.0254},
    Unit{"mm/s", Dimension::speed, 1e-3},
    Unit{"cm/s", Dimension::speed, 1e-2},
    Unit{"m/s", Dimension::speed, 1},
    Unit{"A/m", Dimension::field, 1},
    unit::ka_per_m,
    Unit{"Oe", Dimension::field, 1000 / (4 * pi)},
    Unit{"uA", Dimension::current, 1e-6},
    unit::ma,
    Unit{"A", Dimension::current, 1},
    Unit{"nV", Dimension::voltage, 1e-9},
    Unit{"uV", Dimension::voltage, 1e-6},
    Unit{"mV", Dimension::voltage, 1e-3},
    unit::volt,
    unit::degree,
    Unit{"arcmin", Dimension::angle, pi / 180 / 60},
    Unit{"rad", Dimension::angle, 1},
    unit::times,
};

/// Spells typographic characters in ASCII.
std::string plain(std::string_view text) {
  std::string result(text);
  for (const char* micro : {"\u00B5", "\u03BC", "\u039C"}) replace_all(result, micro, "u");
  for (const char* space : {"\u00A0", "\u2009", "\u202F"}) replace_all(result, space, " ");
  for (const char* minus : {"\u2212", "\u2013"}) replace_all(result, minus, "-");
  replace_all(result, "\u00B0", "deg");
  replace_all(result, "\u00D7", "x");
  return result;
}

Failure bad_unit(std::string_view text, std::string_view symbol) {
  if (symbol.size() > 1 && symbol[0] == ',' && is_digit(symbol[1])) {
    return {quote(text) + " has a comma; write decimals with a point, and thousands with no mark"};
  }
  if (symbol.find(',') != std::string_view::npos) {
    return {quote(text) + " is not one number; a value for each channel is written [A, B]"};
  }
  if (symbol[0] == '/' || symbol.find_first_of("+-*^@") != std::string_view::npos) {
    return {quote(text) + " is not a number; an expression is written \"= ...\""};
  }
  std::vector<std::string_view> symbols;
  symbols.reserve(units.size());
  for (const Unit& unit : units) symbols.push_back(unit.symbol);
  return {fmt::format("unknown unit {}{}", quote(symbol), suggest(symbol, symbols))};
}

}  // namespace

std::span<const Unit> all_units() { return units; }

std::optional<Unit> find_unit(std::string_view symbol) {
  const std::string typed = plain(symbol);
  const std::string folded = lower(typed);
  std::optional<Unit> found;
  int matches = 0;
  for (const Unit& unit : units) {
    if (unit.symbol == typed) return unit;
    if (lower(unit.symbol) == folded) {
      found = unit;
      ++matches;
    }
  }
  return matches == 1 ? found : std::nullopt;
}

Result<double> take_number(std::string_view& text) {
  double number = 0;  // libc++ has no `std::from_chars` for these
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), number);
  const std::string_view digits = text.substr(0, static_cast<std::size_t>(end - text.data()));
  if (std::ranges::none_of(digits, is_digit)) return Failure{"is not a number"};
  if (error != std::errc{} || !std::isfinite(number))
    return Failure{"is too large or too small to be a number"};
  text.remove_prefix(digits.size());
  return number;
}

Result<Quantity> parse_quantity(std::string_view text) {
  const std::string ascii = plain(text);
  std::string_view rest = trim(ascii);
  if (rest.starts_with('+') && !rest.starts_with("+-")) rest.remove_prefix(1);

  const Result<double> number = take_number(rest);
  if (!number) return Failure{quote(text) + " " + number.reason()};
  Quantity quantity{*number, {}};
  const std::string_view symbol = trim(rest);
  if (symbol.empty()) return quantity;
  const std::optional<Unit> unit = find_unit(symbol);
  if (!unit) return bad_unit(text, symbol);
  quantity.unit = *unit;
  if (!std::isfinite(quantity.si())) return Failure{quote(text) + " is too large to be a number"};
  return quantity;
}

Result<std::uint64_t> parse_seed(std::string_view text) {
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (error == std::errc{} && end == text.data() + text.size()) return seed;
  return Failure{quote(text) + " is not a whole number from 0 to 2^64 - 1"};
}

std::string_view describe(Dimension dimension) {
  constexpr std::array<std::string_view, 11> names{
      "a ratio",          "a level",   "a frequency", "a time",   "a length",  "a speed",
      "a magnetic field", "a current", "a voltage",   "an angle", "a multiple"};
  return names[static_cast<std::size_t>(dimension)];
}

std::string format_quantity(double si, const Unit& unit) {
  if (unit.symbol.empty() && unit.scale == 1 && std::abs(si) < 1e10 && si == std::round(si))
    return fmt::format("{:.0f}", si);  // a count
  const bool joined = unit.symbol.empty() || unit.dimension == Dimension::multiple;
  return fmt::format("{:.7g}{}{}", si / unit.scale, joined ? "" : " ", unit.symbol);
}

}  // namespace tapegraph
