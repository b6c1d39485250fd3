// A filter section that takes its frames in groups of eight, and several groups at a time.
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
// before it, and only those states are waited for. They are in double, as a corner may be a
// millionth of the rate. The sums hand no error on from group to group, so the fastest rounding
// takes them in float. A vector holds the same frame of several groups, from one channel or two.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <tuple>

#include "nodes/dsp/rounding.hpp"
#include "nodes/dsp/section.hpp"

namespace tapegraph::dsp {

constexpr std::size_t group_frames = 8;
template <class Real>
using Group = std::array<Real, group_frames>;

/// s1 and s2, side by side in one register.
using States = double __attribute__((vector_size(2 * sizeof(double))));

/// The weights of those sums.
template <class Real>
struct OutputWeights {
  Group<Real> impulse{};
  std::array<Group<Real>, 2> of_state{};
};

template <class Real>
struct GroupWeights {
  OutputWeights<Real> outputs;
  OutputWeights<Real> heard_as_old;  // the states move as they do now, and are heard as before
  std::array<Group<Real>, 2> state_of_input{};
  std::array<States, 2> states_of_state{};
};

/// A section on its way from one setting to another. The results of both are blended. How the
/// states are heard follows the blend at once. How they have moved follows its mean since the group
/// began.
class GroupStage {
 public:
  GroupStage() { find_weights(section_); }
  void aim(const Section& section) noexcept;

  template <class Real>
  [[nodiscard]] const GroupWeights<Real>& now() const {
    return std::get<GroupWeights<Real>>(weights_[now_]);
  }
  template <class Real>
  [[nodiscard]] const GroupWeights<Real>& old() const {
    return std::get<GroupWeights<Real>>(weights_[1 - now_]);
  }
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
  std::array<std::tuple<GroupWeights<double>, GroupWeights<float>>, 2> weights_;
};

/// Some frames. Groups are counted from the start of the stream, so that the results do not depend
/// on where blocks end. A group that a block leaves unfinished is run again with the next.
struct GroupRun {
  static constexpr std::size_t most_frames = 512;
  /// The frames past the last that may be read or written.
  static constexpr std::size_t overrun = 8 * group_frames;

  std::span<const GroupStage> stages;
  Rounding rounding;
  const float* old_shares;   // for each frame from the group's first; null if all are zero
  std::size_t begun_frames;  // of the first group, in earlier blocks
  std::size_t frames;
};

/// One channel of a run. `states` and `begun` are brought up to date.
struct GroupChannel {
  States* states;       // before the first group, by stage
  Group<float>* begun;  // that group's input so far
  const float* in;
  float* out;
};

/// It takes one channel or two. While the states of one are waited for, the other can run.
void run_groups(const GroupRun& run, std::span<const GroupChannel> channels);

}  // namespace tapegraph::dsp
