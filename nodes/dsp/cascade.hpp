// Filter sections in series, on several channels. section_groups.hpp has the arithmetic.
//
//   cascade.prepare(1, 2, Rounding::fastest);  // one section, stereo
//   cascade.aim(peak(warp(60, 48000), 1.5, 2), 0);
//   cascade.process(in, out, frames);
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "nodes/dsp/section_groups.hpp"
#include "tapegraph/engine/block.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::dsp {

class Cascade {
 public:
  void prepare(std::size_t sections, std::size_t channels, Rounding rounding);
  void aim(std::span<const Section> sections, std::size_t frames) noexcept;
  void aim(const Section& section, std::size_t frames) noexcept { aim({&section, 1}, frames); }
  void reset() noexcept;
  /// `out` may be `in`. For the fastest rounding the buffers must be padded.
  void process(Input in, Output out, std::size_t frames) noexcept;

 private:
  void run(Input in, Output out, std::size_t first, std::size_t frames) noexcept;

  Rounding rounding_{};
  std::vector<GroupStage> stages_;
  Ramp old_share_;
  std::vector<States> states_;  // by channel, then by section

  // The unfinished group.
  std::size_t begun_frames_ = 0;
  std::vector<Group<float>> begun_inputs_;  // by channel
  Group<float> begun_shares_{};
};

}  // namespace tapegraph::dsp
