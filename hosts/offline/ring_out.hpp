// Finds where a machine's echoes have died into its hiss.
#pragma once

#include "hosts/offline/stream.hpp"

namespace tapegraph {

/// The seconds that all the graph's delays would take in a row; 0 if that is too short for an echo.
double total_delay(const Outline& outline);

class RingOut {
 public:
  /// The most seconds that a tail may last.
  static double limit(double gap) { return std::max(60.0, gap + 10); }

  /// Runs the plan on silence to find its hiss, and resets it. It will sit out silences of `gap`.
  RingOut(Plan& plan, double gap);

  /// Takes what follows the input's end. A quiet stretch is passed on only once an echo has
  /// followed it.
  void pass(Input in, std::size_t frames, const Sink& sink);
  /// It has been quiet for longer than any echo could take.
  [[nodiscard]] bool has_faded() const { return held_[0].size() >= patience_; }
  [[nodiscard]] bool is_over() const { return has_faded() || room_ < 0; }

 private:
  [[nodiscard]] double power_of_last_window() const;

  std::size_t window_;
  std::size_t patience_;  // frames
  std::int64_t room_;     // frames until the limit
  double threshold_ = 0;  // a power
  bool was_loud_ = true;
  std::vector<std::vector<float>> held_;
};

}  // namespace tapegraph
