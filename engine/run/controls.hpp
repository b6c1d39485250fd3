// The values of all parameters while audio runs. They move only on a fixed grid of stream
// positions, which is what makes the output independent of the block size.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/expression.hpp"
#include "tapegraph/engine/param.hpp"

namespace tapegraph {

struct Control {
  enum class Kind : std::uint8_t { constant, copy, formula, curve };

  struct Input {
    std::size_t control;
    std::size_t argument;  // of the formula
  };

  struct Breakpoint {
    double time;
    double value;
  };

  std::string name;              // "speed", "deck.tape.solver"
  const Param* param = nullptr;  // null for a `let`
  Kind kind = Kind::constant;
  std::vector<Input> inputs;  // all earlier in the list
  double scale = 1;           // of a copy
  Expression formula;
  std::vector<Breakpoint> curve;
  bool fixed = false;      // a change needs a new plan
  bool automated = false;  // it has a curve, or follows one

  Value value;
  double smoothed = 0;     // what nodes get: `value`, less what is left of the last jump
  bool moved = false;      // `smoothed` changed at the last tick
  std::uint64_t held = 0;  // ticks at which it was kept within its range

  std::optional<double> pending;  // by `set`, for the next tick
  bool changed = false;
  bool jumped = false;
  double jump_left = 0;
  std::size_t ticks_left = 0;
  std::size_t next_breakpoint = 0;
};

class Controls {
 public:
  static constexpr std::size_t grid = 32;     // host frames
  static constexpr double glide_time = 0.03;  // seconds over which a jump is spread

  std::size_t add(Control control);
  /// Marks as fixed all that a fixed control depends on.
  void spread_fixed();

  [[nodiscard]] std::size_t size() const { return all_.size(); }
  Control& operator[](std::size_t index) { return all_[index]; }
  const Control& operator[](std::size_t index) const { return all_[index]; }
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

  /// From the next tick the control has this value, in place of its formula or automation.
  void set(std::size_t index, double value) noexcept;
  /// Goes straight to a time, and ends all glides.
  void seek(double time, double rate) noexcept;
  /// While false, ticks would change nothing.
  [[nodiscard]] bool busy() const { return busy_; }
  /// Moves each control to where it should be at `time`, which is the next grid point.
  void tick(double time) noexcept;

 private:
  void evaluate(Control& control, double time) noexcept;
  void glide(Control& control) const noexcept;

  std::vector<Control> all_;
  std::size_t glide_ticks_ = 1;
  bool busy_ = false;
};

}  // namespace tapegraph
