#include "nodes/dsp/octave_resampler.hpp"

#include <cmath>
#include <numeric>

namespace tapegraph::dsp {
namespace {

double delay_at_dc(const std::vector<double>& taps) {
  double moment = 0;
  for (std::size_t n = 0; n < taps.size(); ++n) moment += static_cast<double>(n) * taps[n];
  return moment / std::accumulate(taps.begin(), taps.end(), 0.0);
}

}  // namespace

void OctaveResampler::prepare(const Spec& spec) {
  up_ = spec.up;
  if (spec.octaves == 0) return;
  const std::size_t factor = std::size_t{1} << spec.octaves;

  std::vector<std::vector<double>> filters;
  double delay = 0;  // in frames at the higher rate
  for (std::size_t octave = 0; octave < spec.octaves; ++octave) {
    const auto rate = static_cast<double>(std::size_t{2} << octave);
    const double band = std::min(spec.stop, 0.5) / rate;  // all that the lowest octave lets by
    filters.push_back(octave == 0
                          ? lowpass(spec.pass / 2, spec.stop / 2, spec.rejection, spec.phase)
                          : lowpass(band, 0.5 - band, spec.rejection, spec.phase));
    // Going down, each output is taken at the later of its two inputs.
    delay += (delay_at_dc(filters.back()) - (up_ ? 0 : 1)) * static_cast<double>(factor) / rate;
  }
  const auto whole = static_cast<std::size_t>(std::lround(delay));
  latency_ = (whole + factor - 1) / factor * factor;
  filters.back().insert(filters.back().begin(), latency_ - whole, 0.0);

  const std::size_t low_frames = up_ ? spec.max_frames : spec.max_frames / factor;
  for (const std::vector<double>& filter : filters) {
    const std::size_t frames = low_frames << octaves_.size();
    Octave& octave = octaves_.emplace_back();
    for (std::size_t n = 0; n < filter.size(); ++n) {
      if (filter[n] == 0) continue;
      Branch& branch = octave.branches[n % 2];
      if (branch.taps.empty()) branch = {.delay = n / 2, .taps = {}, .rounding = spec.rounding};
      branch.taps.resize(n / 2 - branch.delay);
      branch.taps.push_back(static_cast<float>(up_ ? 2 * filter[n] : filter[n]));
    }
    octave.histories.assign(spec.channels * (up_ ? 1 : 2), History(filter.size() / 2 + 1, frames));
  }
  if (!up_) between_.resize(spec.max_frames / 2 + buffer_padding);
}

void OctaveResampler::reset() noexcept {
  for (Octave& octave : octaves_) {
    for (History& history : octave.histories) history.clear();
  }
}

void OctaveResampler::process(Input in, Output out, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < out.size(); ++c) process(c, in[c], out[c], frames);
}

void OctaveResampler::process(std::size_t channel, const float* in, float* out,
                              std::size_t frames) noexcept {
  if (octaves_.empty()) {
    std::copy_n(in, frames, out);
  } else if (up_) {
    go_up(channel, in, out, frames);
  } else {
    go_down(channel, in, out, frames);
  }
}

void OctaveResampler::go_up(std::size_t channel, const float* in, float* out,
                            std::size_t frames) noexcept {
  std::copy_n(in, frames, octaves_.front().histories[channel].now());
  for (std::size_t o = 0; o < octaves_.size(); ++o, frames *= 2) {
    const auto& [even, odd] = octaves_[o].branches;
    History& history = octaves_[o].histories[channel];
    float* next = o + 1 < octaves_.size() ? octaves_[o + 1].histories[channel].now() : out;
    convolve_interleaved(even.on(history), odd.on(history), next, frames);
    history.advance(frames);
  }
}

void OctaveResampler::go_down(std::size_t channel, const float* in, float* out,
                              std::size_t frames) noexcept {
  for (std::size_t o = octaves_.size(); o-- > 0;) {
    frames /= 2;
    Octave& octave = octaves_[o];
    History& earlier = octave.histories[2 * channel];
    History& later = octave.histories[2 * channel + 1];
    deinterleave(in, earlier.now(), later.now(), frames);
    float* next = o > 0 ? between_.data() : out;
    convolve_sum(octave.branches[0].on(later), octave.branches[1].on(earlier), next, frames);
    earlier.advance(frames);
    later.advance(frames);
    in = next;
  }
}

}  // namespace tapegraph::dsp
