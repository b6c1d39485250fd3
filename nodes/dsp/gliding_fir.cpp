#include "nodes/dsp/gliding_fir.hpp"

#include "nodes/dsp/gain.hpp"

namespace tapegraph::dsp {

void GlidingFir::prepare(std::size_t taps, std::size_t channels, std::size_t max_frames,
                         Rounding rounding) {
  rounding_ = rounding;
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
  old_share_.aim(0, 0);
}

void GlidingFir::write(Input in, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < in.size(); ++c) std::copy_n(in[c], frames, histories_[c].now());
}

void GlidingFir::read(Output out, std::size_t first, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < out.size(); ++c) {
    const float* x = histories_[c].now() + first;
    convolve({x, taps_, rounding_}, out[c] + first, frames);
    if (!old_share_.moving()) continue;
    convolve({x, old_taps_, rounding_}, old_output_.data(), frames);
    fade_from(old_output_.data(), old_share_, out[c] + first, frames);
  }
  old_share_.advance(frames);
}

void GlidingFir::advance(std::size_t frames) noexcept {
  for (History& history : histories_) history.advance(frames);
}

}  // namespace tapegraph::dsp
