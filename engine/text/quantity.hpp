// Numbers with units, as people type them: "7.5 ips", "6µm", "55k", "-6 dB".
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "engine/text/result.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph {

struct Quantity {
  double number = 0;
  /// `unit::none` for a bare number. A lone "k" has no dimension, and is a thousand SI units of
  /// whatever it is given to.
  Unit unit;

  [[nodiscard]] double si() const { return number * unit.scale; }
  [[nodiscard]] bool bare() const { return unit.symbol.empty(); }
  [[nodiscard]] bool thousands() const { return unit.symbol == "k"; }
};

/// Reads the finite number that `text` starts with, and takes it off. Like `parse_quantity`, it
/// does not depend on the locale.
Result<double> take_number(std::string_view& text);

Result<Quantity> parse_quantity(std::string_view text);

/// All 64 bits of a seed, which a double would round.
Result<std::uint64_t> parse_seed(std::string_view text);

/// Any letter case is accepted where it leaves no doubt.
std::optional<Unit> find_unit(std::string_view symbol);

std::span<const Unit> all_units();

/// "a length", for messages.
std::string_view describe(Dimension dimension);

/// A value in SI units, written in `unit`.
std::string format_quantity(double si, const Unit& unit);

}  // namespace tapegraph
