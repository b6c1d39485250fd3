#include "nodes/dsp/gliding_fir.hpp"

#include "nodes/dsp/gain.hpp"

namespace tapegraph::dsp {

void GlidingFir::prepare(std::size_t taps, std::size_t channels, std::size_t max_frames) {
  taps_.resize(taps);
  old_taps_.resize(taps);
  histories_.assign(channels, History(taps, max_frames));
  old_output_.resize(max_frames + buffer_padding);
}

void GlidingFir::aim(std::span<const double> taps, std::size_t frames) noexcept {
  taps_.swap(old_taps_);
  for (std::size_t i = 0; i < taps_.size(); ++i) taps_[i] = static_cast<float>(taps[i]);
  start_fade(old_share_, frames);
}

void GlidingFir::reset() noexcept {
  for (History& history : histories_) history.clear();
}

void GlidingFir::process(Input in, Output out, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < out.size(); ++c) {
    History& history = histories_[c];
    std::copy_n(in[c], frames, history.now());
    convolve({history.now(), taps_}, out[c], frames);
    if (old_share_.moving()) {
      convolve({history.now(), old_taps_}, old_output_.data(), frames);
      fade_from(old_output_.data(), old_share_, out[c], frames);
    }
    history.advance(frames);
  }
  old_share_.advance(frames);
}

}  // namespace tapegraph::dsp
