// Changes the sample rate by a power of two, one octave at a time. Only the octave next to the
// lower rate needs a long filter: each one above it has more room between signal and image.
//
//   up.prepare({.octaves = 2, .pass = 0.42, .stop = 0.58, .channels = 2, .max_frames = 512});
//   up.process(in, out, frames);  // gives four times as many
#pragma once

#include <cstddef>
#include <vector>

#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/fir_design.hpp"

namespace tapegraph::dsp {

class OctaveResampler {
 public:
  /// In cycles a sample at the lower rate: 20 kHz at 44.1.
  static constexpr double widest_band = 20.0 / 44.1;

  /// The usual start of the stop band. From 1 - pass on, things would fold into the band.
  static double stop_for(double pass) { return std::min(1 - pass, 2 * pass); }

  struct Spec {
    bool up = true;
    std::size_t octaves = 0;
    double pass = 0;  // the edges of the band, in cycles a sample at the lower rate
    double stop = 0;
    double rejection = 116;  // dB
    Phase phase = Phase::linear;
    std::size_t channels = 0;
    std::size_t max_frames = 0;  // of input
    Rounding rounding = Rounding::released;
  };

  void prepare(const Spec& spec);
  /// In frames at the higher rate, and a whole number of frames at the lower. With minimum phase
  /// it is the delay of low frequencies.
  [[nodiscard]] std::size_t latency() const { return latency_; }
  void reset() noexcept;
  void process(Input in, Output out, std::size_t frames) noexcept;
  /// One channel alone.
  void process(std::size_t channel, const float* in, float* out, std::size_t frames) noexcept;

 private:
  /// Every other tap of an octave's filter, without the zeros at its ends.
  struct Branch {
    std::size_t delay = 0;
    std::vector<float> taps;
    Rounding rounding{};
    [[nodiscard]] Convolution on(History& history) const {
      return {history.now() - delay, taps, rounding};
    }
  };

  struct Octave {
    std::array<Branch, 2> branches;
    std::vector<History> histories;  // one for each channel going up, and two going down
  };

  void go_up(std::size_t channel, const float* in, float* out, std::size_t frames) noexcept;
  void go_down(std::size_t channel, const float* in, float* out, std::size_t frames) noexcept;

  bool up_ = true;
  std::size_t latency_ = 0;
  std::vector<Octave> octaves_;  // the lowest first
  Buffer between_;
};

}  // namespace tapegraph::dsp
