// The linear relation between two signals, by Welch's method.
#pragma once

#include <complex>
#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

struct TransferBand {
  double frequency = 0;
  std::complex<double> gain;
  double variance = 0;  // of that gain, against its square
  double coherence = 0;
  double power = 0;  // of the output, in no unit
};

class Transfer {
 public:
  /// `window` is a power of two, in frames.
  Transfer(double rate, std::size_t window);

  /// Stretches that are shorter than the window are left out, and so is what lies over `top` Hz.
  void add(View in, View out, double top = 1e9);

  /// In twelfths of an octave, from 20 Hz to 20 kHz. Bands with no input are left out.
  [[nodiscard]] std::vector<TransferBand> bands() const;
  /// The share of the output's power that a gain for each band leaves unexplained.
  [[nodiscard]] double misfit() const;
  /// The input through the filter that best explains the output.
  [[nodiscard]] Samples predict(View in) const;

 private:
  double rate_;
  std::size_t window_;
  std::size_t windows_ = 0;
  std::vector<double> in_;  // the spectra are by bin
  std::vector<double> out_;
  std::vector<std::complex<double>> cross_;
};

}  // namespace tapegraph::tools
