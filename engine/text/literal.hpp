// Reads typed text as the value of a parameter, and says in words what a parameter accepts.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/text/result.hpp"
#include "tapegraph/engine/param.hpp"

namespace tapegraph {

/// Checks the dimension and the range.
Result<Value> parse_literal(const Param& param, std::string_view text);

/// Checks a number that is already in SI units.
Result<Value> check_number(const Param& param, double si, Dimension dimension);

/// The range in which `param` takes that dimension, or null.
const Range* range_in(const Param& param, Dimension dimension);

/// Takes true, on and yes, and their opposites.
std::optional<bool> parse_switch(std::string_view text);

/// Whether a value names a file of settings, as that of a choice with `defaults_in` may.
inline bool is_preset_path(std::string_view text) {
  return text.ends_with(".yaml") || text.ends_with(".yml");
}

Value default_value(const Param& param);

/// "0.1 to 100 um", "field, rk4 or reference".
std::string describe_range(const Param& param);

/// Text that `parse_literal` reads back as `value`.
std::string format_value(const Param& param, const Value& value);

}  // namespace tapegraph
