// A filter section that takes eight frames at a time, in vectors.
//
// The section is a trapezoidal state-variable filter (Simper, "Linear Trapezoidal Integrated SVF"),
// which stays quiet while its coefficients move. With the g, k and weights of section.hpp, and the
// states s1 and s2, a frame is
//
//   band = (s1 + g (x - s2)) / (1 + g (g + k))
//   low  = s2 + g band
//   s1   = 2 band - s1
//   s2   = 2 low - s2
//   y    = low_weight low + band_weight band + high_weight (x - k band - low)
//
// Frame by frame, the processor would wait for the states. But these lines are linear. So the
// outputs of a *group* of frames, and the states after it, are sums over its inputs and the states
// before it, and only those states are waited for. All is in double, as a corner may be a millionth
// of the rate.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "nodes/dsp/section.hpp"

namespace tapegraph::dsp {

constexpr std::size_t group_frames = 8;
using Group = std::array<double, group_frames>;

/// s1 and s2, side by side in one register.
using States = double __attribute__((vector_size(2 * sizeof(double))));

/// The weights of those sums.
struct OutputWeights {
  std::array<double, 2 * group_frames> impulse{};  // zeros, and then the impulse response
  std::array<Group, 2> of_state{};
};

struct GroupWeights {
  OutputWeights outputs;
  std::array<Group, 2> state_of_input{};
  std::array<States, 2> states_of_state{};
};

/// A section on its way from one setting to another. The results of both are blended. How the
/// states are heard follows the blend at once. How they have moved follows its mean since the group
/// began.
class GroupStage {
 public:
  GroupStage() { find_weights(section_); }
  void aim(const Section& section) noexcept;

  [[nodiscard]] const GroupWeights& now() const { return weights_[now_]; }
  [[nodiscard]] const GroupWeights& old() const { return weights_[1 - now_]; }
  /// The states move as they do now, and are heard as before.
  [[nodiscard]] const OutputWeights& heard_as_old() const { return heard_as_old_; }
  [[nodiscard]] bool is_wire() const { return section_.is_wire(); }
  /// For a wire, which is not run: states from which it can start to act. A high corner has
  /// followed the signal, and a low one has not.
  [[nodiscard]] States settled_on(double x) const {
    return States{0, std::min(section_.g, 1.0) * x};
  }
  [[nodiscard]] bool differs() const { return differs_; }

 private:
  void find_weights(const Section& old_section) noexcept;

  Section section_;
  bool differs_ = false;
  std::size_t now_ = 0;
  std::array<GroupWeights, 2> weights_;
  OutputWeights heard_as_old_;
};

/// Some frames of one channel. Groups are counted from the start of the stream, so that the results
/// do not depend on where blocks end. A group that a block leaves unfinished is run again with the
/// next.
struct GroupRun {
  static constexpr std::size_t most_frames = 256;

  std::span<const GroupStage> stages;
  const float* old_shares;   // for each frame from the group's first; null if all are zero
  std::size_t begun_frames;  // of the first group, in earlier blocks
  std::size_t frames;
};

/// `states` are those before the first group, by stage, and `begun` is its input so far. Both are
/// brought up to date.
void run_groups(const GroupRun& run, States* states, Group& begun, const float* in, float* out);

}  // namespace tapegraph::dsp
