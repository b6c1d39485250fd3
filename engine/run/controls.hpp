// The values of all parameters while audio runs. They move only on a fixed grid of stream
// positions, which is what makes the output independent of the block size. A *tick* is one step
// along that grid, and costs time only for the controls that are moving.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/expression.hpp"
#include "tapegraph/engine/param.hpp"

namespace tapegraph {

struct Control {
  enum class Kind : std::uint8_t { constant, copy, formula, curve, signal };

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
  double period = 0;         // seconds after which the curve repeats, or 0
  bool fixed = false;        // a change needs a new plan
  bool is_recorded = false;  // likewise, as it acts in a pass that has ended
  bool automated = false;    // it is a curve or a signal, or follows one
  bool modulated = false;    // it is a signal, or follows one: see `Modulation`
  bool one_of_list = false;  // other channels have their own, of the same name
  bool coarse = false;       // it is passed on only on the coarse grid, or follows one that is
  bool has_inertia = false;  // it is declared coarse: what follows it glides with it
  std::vector<std::size_t> dependents;  // the controls that have it as an input

  Value value;
  double smoothed = 0;     // what nodes get: `value`, less what is left of the last jump
  std::uint64_t held = 0;  // ticks at which it was kept within its range

  std::optional<double> pending;  // by `set`, for the next tick
  bool changed = false;
  bool jumped = false;
  bool withheld = false;  // a change that waits for the coarse grid
  double jump_left = 0;
  std::size_t ticks_left = 0;
  std::size_t next_breakpoint = 0;
  double round = 0;  // of a curve that repeats

  [[nodiscard]] double within_range(double number) const;
  /// Whether a new value needs no new plan.
  [[nodiscard]] bool glides() const { return !fixed && !is_recorded && !modulated && !one_of_list; }
  [[nodiscard]] bool is_toggle() const {
    return param != nullptr && param->kind == Param::Kind::toggle;
  }
};

class Controls {
 public:
  static constexpr std::size_t grid = 32;  // host frames
  static constexpr std::size_t coarse_grid = 8 * grid;
  static constexpr double glide_time = 0.03;  // seconds over which a jump is spread
  static constexpr double inertia_glide_time = 1;

  std::size_t add(Control control);
  /// Marks as fixed all that a fixed control depends on, and likewise as recorded.
  void spread_fixed();
  /// From now on a control follows its inputs only if it is `used`, or leads to one that is.
  void ignore_unused(std::vector<bool> used);
  /// Makes a copy fit to run, and on another thread than the controls that it was copied from.
  void detach();

  [[nodiscard]] std::size_t size() const { return all_.size(); }
  Control& operator[](std::size_t index) { return all_[index]; }
  const Control& operator[](std::size_t index) const { return all_[index]; }
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

  /// Those of `controls` that are modulated, and all the modulated ones that they follow, in order.
  [[nodiscard]] std::vector<std::size_t> modulated_behind(
      std::span<const std::size_t> controls) const;

  /// From the next tick the control has this value, in place of its formula or automation.
  void set(std::size_t index, double value) noexcept;
  /// Goes back to time 0, and ends all glides.
  void reset(double rate) noexcept;
  /// Goes straight on to a later time, and ends all glides. Returns the controls that have moved.
  std::span<const std::size_t> skip_to(double time) noexcept { return step(time, false, true); }
  /// While false, ticks would change nothing.
  [[nodiscard]] bool busy() const { return !active_.empty(); }
  /// Moves each control to where it should be at `time`, which is the next grid point. Returns
  /// those whose `smoothed` has changed.
  std::span<const std::size_t> tick(double time, bool on_coarse_grid) noexcept {
    return step(time, true, on_coarse_grid);
  }

 private:
  std::span<const std::size_t> step(double time, bool gliding, bool on_coarse_grid) noexcept;
  void activate(std::size_t index) noexcept;
  void evaluate(Control& control, double time) noexcept;
  bool glide(Control& control) const noexcept;

  std::vector<Control> all_;
  std::size_t glide_ticks_ = 1;
  std::size_t inertia_glide_ticks_ = 1;
  // Each of these has room for all the controls.
  std::vector<std::size_t> active_;  // sorted: those that the next tick must look at
  std::vector<std::size_t> moved_;
};

}  // namespace tapegraph
