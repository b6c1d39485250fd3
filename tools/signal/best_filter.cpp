// The normal equations are solved by conjugate gradients. Their matrix is the input's
// autocorrelation, less the rows that hang over the ends of each example, so each product takes
// only a few transforms. Dividing by the input's smoothed spectrum makes the steps converge.
#include "tools/signal/best_filter.hpp"

#include <cmath>
#include <complex>
#include <kissfft.hh>
#include <numeric>
#include <utility>

#include "engine/cancellation.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t tap_count = BestFilter::taps;
using Reals = std::vector<double>;

/// Transforms of twice the filter's length, in which two such sequences convolve without wrapping.
class Convolver {
 public:
  using Bins = std::vector<std::complex<double>>;
  static constexpr std::size_t size = 2 * tap_count;

  template <class Values>
  [[nodiscard]] Bins forward(const Values& values) const {
    Bins padded(values.begin(), values.end());
    padded.resize(size);
    Bins bins(size);
    forward_.transform(padded.data(), bins.data());
    return bins;
  }

  /// All is 0 but for the values from `first` to `end`.
  [[nodiscard]] Reals back(const Bins& bins, std::size_t first = 0,
                           std::size_t end = tap_count) const {
    Bins whole(size);
    back_.transform(bins.data(), whole.data());
    Reals values(end);
    for (std::size_t i = first; i < end; ++i) values[i] = whole[i].real() / size;
    return values;
  }

  static Bins times(Bins a, const Bins& b) {
    for (std::size_t k = 0; k < size; ++k) a[k] *= b[k];
    return a;
  }

  /// Adds the correlation of `late` with `early`.
  static void correlate(Bins& sum, const Bins& late, const Bins& early, double sign = 1) {
    for (std::size_t k = 0; k < size; ++k) sum[k] += sign * late[k] * std::conj(early[k]);
  }

 private:
  kissfft<double> forward_{size, false};
  kissfft<double> back_{size, true};
};

View part_of(View samples, std::size_t first, std::size_t count) {
  first = std::min(first, samples.size());
  return samples.subspan(first, std::min(count, samples.size() - first));
}

double inner(const Reals& a, const Reals& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

struct NormalEquations : Convolver {
  struct Edge {
    Bins input;
    std::size_t first;  // of the frames of its convolution that hang over
  };

  explicit NormalEquations(const std::vector<BestFilter::Example>& examples) {
    Bins own(size);
    Bins cross(size);
    for (auto [in, out] : examples) {
      in = in.first(std::min(in.size(), out.size()));
      if (in.size() < tap_count) continue;
      Samples wanted(in.size());  // `lead` frames late, and 0 until the filter is full
      std::copy_n(&out[tap_count - 1 - BestFilter::lead], in.size() - (tap_count - 1),
                  &wanted[tap_count - 1]);
      for (std::size_t at = 0; at < in.size(); at += tap_count) {
        Cancellation::check();
        const Bins block = forward(part_of(in, at, tap_count));
        correlate(own, forward(part_of(in, at, size)), block);
        correlate(cross, forward(part_of(wanted, at, size)), block);
      }
      edges.push_back({forward(in.first(tap_count - 1)), 0});
      edges.push_back({forward(in.last(tap_count - 1)), tap_count - 1});
    }
    right_side = back(cross);
    Reals lags = back(own);
    lags[0] = lags[0] * (1 + 1e-13) + 1e-30;  // for bands that the input leaves empty
    lags.resize(size);
    Reals smoothed = lags;
    for (std::size_t i = 1; i < tap_count; ++i) {
      // Parzen's window has no negative spectrum.
      const double x = static_cast<double>(i) / tap_count;
      lags[size - i] = lags[i];
      smoothed[size - i] = smoothed[i] *=
          x < 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * std::pow(1 - x, 3);
    }
    correlation = forward(lags);
    for (const auto power : forward(smoothed))
      whitening.emplace_back(1 / std::max(power.real(), 1e-13 * lags[0]));
  }

  [[nodiscard]] Reals left_side(const Reals& filter) const {
    const Bins bins = forward(filter);
    Bins sum = times(bins, correlation);
    for (const auto& [input, first] : edges)
      correlate(sum, forward(back(times(bins, input), first, first + tap_count - 1)), input, -1);
    return back(sum);
  }

  [[nodiscard]] Reals whitened(const Reals& values) const {
    return back(times(forward(values), whitening));
  }

  std::vector<Edge> edges;
  Bins correlation;
  Bins whitening;
  Reals right_side;
};

}  // namespace

BestFilter::BestFilter(const std::vector<Example>& examples) : taps_(taps) {
  const NormalEquations equations(examples);
  double unexplained = 0;
  for (const auto& [in, out] : examples) {
    const std::size_t frames = std::min(in.size(), out.size());
    for (std::size_t i = taps - 1; i < frames; ++i) unexplained += std::pow(out[i - lead], 2);
  }
  const double whole = unexplained;
  Reals rest = equations.right_side;
  Reals direction = equations.whitened(rest);
  double size = inner(rest, direction);
  for (int step = 0; step < 200 && size > 1e-5 * unexplained + 1e-14 * whole; ++step) {
    Cancellation::check();
    const Reals pushed = equations.left_side(direction);
    const double length = size / inner(direction, pushed);
    if (!(length > 0) || !std::isfinite(length)) break;
    unexplained -= length * size;
    for (std::size_t i = 0; i < taps; ++i) {
      taps_[i] += length * direction[i];
      rest[i] -= length * pushed[i];
    }
    const Reals white = equations.whitened(rest);
    const double last_size = std::exchange(size, inner(rest, white));
    for (std::size_t i = 0; i < taps; ++i)
      direction[i] = white[i] + size / last_size * direction[i];
  }
}

Samples BestFilter::of(View in) const {
  const Convolver convolver;
  const Convolver::Bins filter = convolver.forward(taps_);
  Reals sum(in.size() + Convolver::size);
  for (std::size_t at = 0; at < in.size(); at += taps) {
    Cancellation::check();
    const Reals block = convolver.back(
        Convolver::times(convolver.forward(part_of(in, at, taps)), filter), 0, Convolver::size);
    for (std::size_t i = 0; i < block.size(); ++i) sum[at + i] += block[i];
  }
  Samples out(in.size());
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = static_cast<float>(sum[i + lead]);
  return out;
}

}  // namespace tapegraph::tools
