// FIR filters from their specifications. Frequencies are in cycles a sample.
//
//   ResponseSampler sampler(241, Phase::minimum);
//   const auto taps = sampler.design([](double frequency) { return std::exp(-4 * frequency); });
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

template <class Scalar>
class kissfft;

namespace tapegraph::dsp {

enum class Phase : std::uint8_t { linear, minimum };
inline constexpr std::array<std::string_view, 2> phase_names{"linear", "minimum"};

/// Twiddle factors cost more than a transform, so those of the usual sizes are kept.
std::shared_ptr<const kissfft<double>> forward_fft(std::size_t size);

class KaiserWindow {
 public:
  explicit KaiserWindow(double beta);
  /// `x` is in [-1, 1].
  double operator()(double x) const;

 private:
  double beta_;
  double peak_;
};

/// sin(pi x) / (pi x), and exactly zero at whole numbers.
double sinc(double x);

/// The shortest Kaiser-windowed low-pass that is `rejection` dB down from `stop` on. If `pass` and
/// `stop` add up to a half it is a half-band filter, and every other tap is exactly zero.
std::vector<double> lowpass(double pass, double stop, double rejection, Phase phase);

/// The real gain at a frequency. To lend one without allocating, wrap it in `std::cref`.
using Response = std::function<double(double)>;

/// A way from a response to taps, in steps of similar cost, so that the work can be spread over
/// many blocks. Only a constructor allocates.
class FirDesign {
 public:
  virtual ~FirDesign() = default;

  [[nodiscard]] virtual std::size_t steps() const = 0;
  /// The steps are taken in order from 0, with one response.
  virtual void take_step(std::size_t step, const Response& response) noexcept = 0;
  /// Good after the last step, and until the next first one.
  [[nodiscard]] virtual std::span<const double> taps() const = 0;

  /// All the steps at once.
  std::span<const double> design(const Response& response) noexcept {
    for (std::size_t step = 0; step < steps(); ++step) take_step(step, response);
    return taps();
  }
};

/// Samples the response finely, and takes the inverse DFT.
class ResponseSampler final : public FirDesign {
 public:
  /// A linear-phase filter is centred on tap (taps - 1) / 2.
  ResponseSampler(std::size_t taps, Phase phase, std::size_t density = 4);

  [[nodiscard]] std::size_t steps() const override { return steps_.size(); }
  void take_step(std::size_t step, const Response& response) noexcept override;
  [[nodiscard]] std::span<const double> taps() const override { return taps_; }

  /// The frequencies that it samples are evenly spaced from 0 to half the rate.
  [[nodiscard]] std::size_t bins() const { return gains_.size(); }
  /// For a linear-phase sampler: in one step, from gains at those that have a phase of their own.
  std::span<const double> design_from(std::span<const float> real,
                                      std::span<const float> imaginary) noexcept;

  /// The minimum-phase filter with the gain of `taps`, raised in power by `floor` squared.
  static std::vector<double> minimum_phase(std::span<const double> taps, double floor);

 private:
  struct Step {
    enum class Job : std::uint8_t { sample, logarithm, transform, fold, exponential, cut } job;
    std::size_t first = 0;  // of the bins, for the jobs that are done in parts
    std::size_t end = 0;
  };

  void set_even(std::size_t bin, double value) noexcept;
  void take_logarithm(std::size_t bin) noexcept;
  void fold() noexcept;
  void take_exponential(std::size_t bin) noexcept;
  void transform() noexcept;
  void cut() noexcept;

  Phase phase_;
  std::vector<Step> steps_;
  std::shared_ptr<const kissfft<double>> fft_;
  std::vector<double> gains_;   // up to half the rate
  std::vector<double> values_;  // a whole period, in time or in frequency
  std::vector<std::complex<double>> scratch_;
  std::vector<double> taps_;
  std::vector<double> taper_;
  std::vector<double> hump_;  // adds up to 1
};

}  // namespace tapegraph::dsp
