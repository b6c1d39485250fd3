#include "nodes/dsp/cascade.hpp"

#include <algorithm>
#include <cmath>

#include "nodes/dsp/gain.hpp"

namespace tapegraph::dsp {

void Cascade::prepare(std::size_t sections, std::size_t channels, Rounding rounding) {
  rounding_ = rounding;
  stages_.resize(sections);
  states_.resize(sections * channels);
  begun_inputs_.resize(channels);
}

void Cascade::aim(std::span<const Section> sections, std::size_t frames) noexcept {
  bool differs = false;
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    stages_[s].aim(sections[s]);
    differs = differs || stages_[s].differs();
  }
  start_fade(old_share_, differs ? frames : 0);
  begun_shares_.fill(old_share_.moving() ? 1 : 0);
}

void Cascade::reset() noexcept {
  std::ranges::fill(states_, States{});
  begun_frames_ = 0;
  begun_shares_ = {};
}

void Cascade::process(Input in, Output out, std::size_t frames) noexcept {
  for (std::size_t first = 0; first < frames; first += GroupRun::most_frames)
    run(in, out, first, std::min(frames - first, GroupRun::most_frames));
  for (States& states : states_) {  // an overflow upstream must not stay here for ever
    if (!std::isfinite(states[0] + states[1])) states = States{};
  }
}

void Cascade::run(Input in, Output out, std::size_t first, std::size_t frames) noexcept {
  const std::size_t end = begun_frames_ + frames;
  const bool gliding = old_share_.moving() || (begun_frames_ > 0 && begun_shares_[0] > 0);
  std::array<float, GroupRun::most_frames + group_frames + GroupRun::overrun> shares;
  if (gliding) {
    std::ranges::copy(begun_shares_, shares.begin());
    old_share_.fill(&shares[begun_frames_], 0, frames + GroupRun::overrun);
    std::copy_n(&shares[end - end % group_frames], group_frames, begun_shares_.begin());
  } else {
    begun_shares_[0] = 0;
  }
  const GroupRun groups{stages_, rounding_, gliding ? shares.data() : nullptr, begun_frames_,
                        frames};
  std::array<GroupChannel, 2> pair{};
  for (std::size_t c = 0; c < out.size(); ++c) {
    pair[c % 2] = {&states_[c * stages_.size()], &begun_inputs_[c], in[c] + first, out[c] + first};
    if (c % 2 == 1 || c + 1 == out.size()) run_groups(groups, std::span(pair).first(1 + c % 2));
  }
  begun_frames_ = end % group_frames;
  old_share_.advance(frames);
}

}  // namespace tapegraph::dsp
