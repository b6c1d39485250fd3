// FIR filters from their specifications. Frequencies are in cycles a sample.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

template <class Scalar>
class kissfft;

namespace tapegraph::dsp {

enum class Phase : std::uint8_t { linear, minimum };
inline constexpr std::array<std::string_view, 2> phase_names{"linear", "minimum"};

/// Kaiser's window at `x` in [-1, 1].
double kaiser(double x, double beta);

/// sin(pi x) / (pi x), and exactly zero at whole numbers.
double sinc(double x);

/// The shortest Kaiser-windowed low-pass that is `rejection` dB down from `stop` on. If `pass` and
/// `stop` add up to a half it is a half-band filter, and every other tap is exactly zero.
std::vector<double> lowpass(double pass, double stop, double rejection, Phase phase);

/// Makes an FIR from a response by inverse DFT. Only the constructor allocates.
class ResponseSampler {
 public:
  /// A linear-phase filter is centred on tap (taps - 1) / 2.
  ResponseSampler(std::size_t taps, Phase phase, std::size_t density = 4);

  /// `response` gives the real gain at a frequency.
  template <class Response>
  std::span<const double> design(Response response) noexcept {
    const std::size_t size = spectrum_.size();
    for (std::size_t bin = 0; bin <= size / 2; ++bin) {
      spectrum_[bin] = spectrum_[(size - bin) % size] =
          response(static_cast<double>(bin) / static_cast<double>(size));
    }
    return fit();
  }

  /// The minimum-phase filter with the gain of `taps`, raised in power by `floor` squared.
  static std::vector<double> minimum_phase(std::span<const double> taps, double floor);

 private:
  std::span<const double> fit() noexcept;
  void fill_nulls() noexcept;
  void give_minimum_phase() noexcept;
  void transform(bool inverse) noexcept;

  Phase phase_;
  const kissfft<double>* fft_;
  std::vector<std::complex<double>> spectrum_;
  std::vector<std::complex<double>> scratch_;
  std::vector<double> taps_;
  std::vector<double> taper_;
  std::vector<double> hump_;  // adds up to 1
};

}  // namespace tapegraph::dsp
