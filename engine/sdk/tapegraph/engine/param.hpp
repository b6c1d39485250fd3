// How a parameter is described, and how a node reads its value.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "units.hpp"

namespace tapegraph {

/// The numbers that a parameter accepts, in the unit that it is listed in.
struct Range {
  Unit unit;
  double min = 0;
  double max = 0;
};

/// One row of a parameter table. Make it with `number`, `integer`, `toggle`, `choice` or `matrix`.
struct Param {
  enum class Kind : std::uint8_t { number, integer, toggle, choice, matrix, function };
  /// What a parameter is for, so that a tool can find it under any name.
  enum class Role : std::uint8_t {
    // clang-format off
    unstated, none,
    drive, bias, noise, wobble, mix, feedback, tempo, solver, oversampling, replay_gain,  // on a panel
    bias_frequency, treble_saturation, eq_side, presence, treble, replay_level, crossover  // of nodes
    // clang-format on
  };

  std::string_view name;
  Kind kind = Kind::number;
  Range range;
  double initial = 0;  // in `range.unit`; for a choice, an index
  std::string_view help;
  std::span<const std::string_view> choices;
  std::optional<Range> other_range;
  bool is_fixed = false;
  bool is_optional = false;
  Role role = Role::unstated;

  /// For a built-in type.
  [[nodiscard]] constexpr Param as(Role stated) const {
    Param result = *this;
    result.role = stated;
    return result;
  }

  /// The parameter shapes the plan, so it cannot move while audio runs.
  [[nodiscard]] constexpr Param fixed() const {
    Param result = *this;
    result.is_fixed = true;
    return result;
  }

  /// For a switch that may be thrown while audio runs. The node then hears it fade from 0 to 1.
  [[nodiscard]] constexpr Param fading() const {
    Param result = *this;
    result.is_fixed = false;
    return result;
  }

  /// The parameter has no default. Its help says what the node does without it.
  [[nodiscard]] constexpr Param optional() const {
    Param result = *this;
    result.is_optional = true;
    return result;
  }

  /// The parameter may also be given in a second dimension.
  [[nodiscard]] constexpr Param or_in(Range other) const {
    Param result = *this;
    result.other_range = other;
    return result;
  }
};

constexpr Param number(std::string_view name, Range range, double initial, std::string_view help) {
  return {name, Param::Kind::number, range, initial, help, {}, {}};
}

constexpr Param integer(std::string_view name, int min, int max, int initial,
                        std::string_view help) {
  Param result = number(name, {unit::none, 1.0 * min, 1.0 * max}, initial, help).fixed();
  result.kind = Param::Kind::integer;
  return result;
}

constexpr Param toggle(std::string_view name, bool initial, std::string_view help) {
  Param result = integer(name, 0, 1, initial ? 1 : 0, help);
  result.kind = Param::Kind::toggle;
  return result;
}

/// The first choice is the default.
constexpr Param choice(std::string_view name, std::span<const std::string_view> choices,
                       std::string_view help) {
  Param result = integer(name, 0, static_cast<int>(choices.size()) - 1, 0, help);
  result.kind = Param::Kind::choice;
  result.choices = choices;
  return result;
}

/// Rows of numbers, all of one length.
constexpr Param matrix(std::string_view name, Range range, std::string_view help) {
  Param result = number(name, range, 0, help).fixed().optional();
  result.kind = Param::Kind::matrix;
  return result;
}

/// For a built-in type: an expression in `x`. By default it is x itself.
constexpr Param function_of_x(std::string_view name, std::string_view help) {
  Param result = number(name, {}, 0, help).fixed();
  result.kind = Param::Kind::function;
  return result;
}

/// The value of one parameter.
struct Value {
  double number = 0;  // in SI units; 0 or 1 for a toggle; an index for a choice
  Dimension dimension = Dimension::none;
  bool given = false;  // by the user, as opposed to the table's default
  std::vector<std::vector<double>> rows;
  bool can_move = true;  // false in a render, if no automation or signal reaches it
  /// A function of x, if one was given, and how it was written. Call it only in `prepare`.
  std::function<double(double)> function{};
  std::string text{};
  /// For a built-in type: the least and the most that the panel can make of it while it plays.
  std::optional<std::pair<double, double>> reach{};

  [[nodiscard]] double least() const { return reach ? reach->first : number; }
  [[nodiscard]] double most() const { return reach ? reach->second : number; }
};

/// A parameter's place in its table, found while compiling:
///
///   constexpr Key gain = key(table, "gain");
///   ... params[gain] ...
class Key {
 public:
  /// For `Setup::warn` and the like.
  constexpr operator std::string_view() const { return name_; }

 private:
  friend class Params;
  friend consteval Key key(std::span<const Param> table, std::string_view name);
  constexpr Key(std::size_t index, std::string_view name) : index_(index), name_(name) {}

  std::size_t index_;
  std::string_view name_;
};

/// It is not constexpr, so that the compiler's error names it.
void the_table_has_no_parameter_of_that_name();

consteval Key key(std::span<const Param> table, std::string_view name) {
  std::size_t index = 0;
  while (index < table.size() && table[index].name != name) ++index;
  if (index == table.size()) the_table_has_no_parameter_of_that_name();
  return {index, table[index].name};
}

/// A node's view of its parameters. Reading allocates nothing.
///
/// Each function takes a `Key`, or a name. A name is searched for on every call. If the table lacks
/// it, the value is zero, and a module's user gets an error that names the node and the parameter.
class Params {
 public:
  /// The first name that the table lacked, ending in a zero.
  using UnknownName = std::array<char, 65>;

  Params(std::span<const Param> table, std::span<const Value> values, double rate,
         std::size_t glide, UnknownName* unknown = nullptr)
      : table_(table), values_(values), rate_(rate), glide_(glide), unknown_(unknown) {}

  [[nodiscard]] const Value& value(Key key) const noexcept { return values_[key.index_]; }
  [[nodiscard]] const Value& value(std::string_view name) const noexcept {
    for (std::size_t i = 0; i < table_.size(); ++i) {
      if (table_[i].name == name) return values_[i];
    }
    if (unknown_ != nullptr && unknown_->front() == 0)
      name.copy(unknown_->data(), unknown_->size() - 1);
    return no_value;
  }
  /// In the order of the table.
  [[nodiscard]] std::span<const Value> values() const { return values_; }

  [[nodiscard]] double operator[](Key key) const { return value(key).number; }
  [[nodiscard]] bool given(Key key) const { return value(key).given; }
  [[nodiscard]] bool on(Key key) const { return value(key).number != 0; }
  [[nodiscard]] std::size_t count(Key key) const {
    return static_cast<std::size_t>(value(key).number);
  }
  /// A choice, as an enumeration whose members are in the order of the table's words.
  template <class Enum>
  [[nodiscard]] Enum as(Key key) const {
    return static_cast<Enum>(count(key));
  }

  [[nodiscard]] double operator[](std::string_view name) const { return value(name).number; }
  [[nodiscard]] bool given(std::string_view name) const { return value(name).given; }
  [[nodiscard]] bool on(std::string_view name) const { return value(name).number != 0; }
  [[nodiscard]] std::size_t count(std::string_view name) const {
    return static_cast<std::size_t>(value(name).number);
  }
  template <class Enum>
  [[nodiscard]] Enum as(std::string_view name) const {
    return static_cast<Enum>(count(name));
  }

  /// The sample rate at the node's input, in Hz.
  [[nodiscard]] double rate() const { return rate_; }
  /// The number of frames in which to reach these values; 0 means at once. No block runs across
  /// the end of a glide.
  [[nodiscard]] std::size_t glide() const { return glide_; }

 private:
  static inline const Value no_value{};

  std::span<const Param> table_;
  std::span<const Value> values_;
  double rate_;
  std::size_t glide_;
  UnknownName* unknown_;
};

}  // namespace tapegraph
