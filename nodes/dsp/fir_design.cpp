#include "nodes/dsp/fir_design.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <kissfft.hh>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

/// One for each size, kept for good, so that a sampler can be assigned without freeing one.
const kissfft<double>& fft_of_size(std::size_t size) {
  static std::mutex mutex;
  static std::map<std::size_t, kissfft<double>> all;
  const std::lock_guard lock(mutex);
  return all.try_emplace(size, size, false).first->second;
}

double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; term > 1e-17 * sum; ++k) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

/// The highest gain from `stop` to Nyquist of the filter with taps side[|n|].
double stopband_peak(const std::vector<double>& side, double stop) {
  const std::size_t points = 8 * side.size() + 32;
  double peak = 0;
  for (std::size_t point = 0; point <= points; ++point) {
    // The lobes are narrowest and highest at the edge, so the points crowd there.
    const double along = static_cast<double>(point) / static_cast<double>(points);
    const double cosine = std::cos(2 * pi * (stop + (0.5 - stop) * along * along));
    double later = 0;
    double sum = 0;
    for (std::size_t n = side.size() - 1; n > 0; --n) {  // Clenshaw's sum of 2 side[n] cos(n w)
      later = std::exchange(sum, 2 * side[n] + 2 * cosine * sum - later);
    }
    peak = std::max(peak, std::abs(side[0] + cosine * sum - later));
  }
  return peak;
}

std::vector<double> shortest_lowpass(double pass, double stop, double rejection, Phase phase) {
  const double width = std::abs(pass + stop - 0.5) < 1e-12 ? 0.5 : pass + stop;
  // Kaiser's estimates of the shape and the length. Short filters need a little more of both.
  const double beta = 0.1102 * (rejection + 3 - 8.7);
  auto reach = static_cast<std::size_t>((rejection - 8) / (2.285 * 2 * pi * (stop - pass)) / 2);
  std::vector<double> side;
  for (int extra = 0;; ++extra) {
    side.resize(++reach);
    for (std::size_t n = 0; n < reach; ++n) {
      const auto at = static_cast<double>(n);
      side[n] =
          width * sinc(width * at) * kaiser(at / static_cast<double>(reach), beta + 0.05 * extra);
    }
    if (stopband_peak(side, stop) <= from_db(-rejection)) break;
  }
  while (side.back() == 0) side.pop_back();

  std::vector<double> taps(side.rbegin(), side.rend());
  taps.insert(taps.end(), side.begin() + 1, side.end());
  return phase == Phase::linear ? taps
                                : ResponseSampler::minimum_phase(taps, from_db(-rejection - 6));
}

}  // namespace

double kaiser(double x, double beta) {
  return bessel_i0(beta * std::sqrt(std::max(0.0, 1 - x * x))) / bessel_i0(beta);
}

double sinc(double x) {
  if (x == std::round(x)) return x == 0 ? 1 : 0;
  return std::sin(pi * x) / (pi * x);
}

std::vector<double> lowpass(double pass, double stop, double rejection, Phase phase) {
  static std::mutex mutex;  // a graph's resamplers ask for the same few, and the search is slow
  static std::map<std::tuple<double, double, double, Phase>, std::vector<double>> known;
  const std::lock_guard lock(mutex);
  if (known.size() > 256) known.clear();
  std::vector<double>& taps = known[{pass, stop, rejection, phase}];
  if (taps.empty()) taps = shortest_lowpass(pass, stop, rejection, phase);
  return taps;
}

ResponseSampler::ResponseSampler(std::size_t taps, Phase phase, std::size_t density)
    : phase_(phase),
      fft_(&fft_of_size(std::bit_ceil(density * taps))),
      spectrum_(std::bit_ceil(density * taps)),
      scratch_(spectrum_.size()),
      taps_(taps),
      taper_(taps),
      hump_(taps) {
  const std::size_t centre = phase == Phase::linear ? (taps - 1) / 2 : 0;
  const auto reach = static_cast<double>(phase == Phase::linear ? centre + 1 : taps);
  // 1 up to `flat`, and then half a cosine down to 0 at 1.
  const auto tukey = [](double x, double flat) {
    return x < flat ? 1 : 0.5 + 0.5 * std::cos(pi * (x - flat) / (1 - flat));
  };
  for (std::size_t n = 0; n < taps; ++n) {
    const double out = std::abs(static_cast<double>(n) - static_cast<double>(centre)) / reach;
    taper_[n] = tukey(out, 0.7);
    hump_[n] = phase == Phase::linear ? taper_[n] : tukey(std::abs(2 * out + 1 / reach - 1), 0.4);
  }
  const double area = std::accumulate(hump_.begin(), hump_.end(), 0.0);
  for (double& value : hump_) value /= area;
}

/// Cuts the impulse response to length. The tails that are lost belong to the lowest frequencies,
/// and a smooth hump gives their sum back.
std::span<const double> ResponseSampler::fit() noexcept {
  double missing = spectrum_[0].real();
  if (phase_ == Phase::minimum) {
    fill_nulls();
    give_minimum_phase();
  }
  transform(true);
  const std::size_t size = spectrum_.size();
  const std::size_t centre = phase_ == Phase::linear ? (taps_.size() - 1) / 2 : 0;
  for (std::size_t n = 0; n < taps_.size(); ++n) {
    taps_[n] = taper_[n] * spectrum_[(size + n - centre) % size].real();
    missing -= taps_[n];
  }
  for (std::size_t n = 0; n < taps_.size(); ++n) taps_[n] += missing * hump_[n];
  return taps_;
}

/// A null that moves across the bins would make their logarithms, and so the phase, jump about.
/// Adding the response's slope in quadrature fills it to the depth of one bin, and changes nothing
/// else.
void ResponseSampler::fill_nulls() noexcept {
  const std::size_t size = spectrum_.size();
  for (std::size_t bin = 0; bin < size; ++bin) {
    spectrum_[bin].imag(
        (spectrum_[(bin + 1) % size].real() - spectrum_[(bin + size - 1) % size].real()) / 2);
  }
}

/// Folding the cepstrum onto positive time moves every zero inside the unit circle.
void ResponseSampler::give_minimum_phase() noexcept {
  constexpr double least_power = 1e-16;
  for (auto& bin : spectrum_) bin = 0.5 * std::log(std::norm(bin) + least_power);
  transform(true);
  const std::size_t size = spectrum_.size();
  for (std::size_t n = 1; n < size / 2; ++n) {
    spectrum_[n] *= 2;
    spectrum_[size - n] = 0;
  }
  transform(false);
  for (std::size_t bin = 0; bin <= size / 2; ++bin) {
    spectrum_[bin] = std::polar(std::exp(spectrum_[bin].real()), spectrum_[bin].imag());
    spectrum_[(size - bin) % size] = std::conj(spectrum_[bin]);
  }
}

void ResponseSampler::transform(bool inverse) noexcept {
  fft_->transform(spectrum_.data(), scratch_.data());
  spectrum_.swap(scratch_);
  if (!inverse) return;
  std::reverse(spectrum_.begin() + 1, spectrum_.end());
  for (auto& bin : spectrum_) bin /= static_cast<double>(spectrum_.size());
}

// With the floor no zero lies on the unit circle, so the cepstrum dies away within the transform.
// The power is still a polynomial of the same degree, so its factor has the same length.
std::vector<double> ResponseSampler::minimum_phase(std::span<const double> taps, double floor) {
  ResponseSampler sampler(taps.size(), Phase::minimum, 128);
  std::copy(taps.begin(), taps.end(), sampler.spectrum_.begin());
  sampler.transform(false);
  for (auto& bin : sampler.spectrum_) bin = std::sqrt(std::norm(bin) + floor * floor);
  sampler.give_minimum_phase();
  sampler.transform(true);
  for (std::size_t n = 0; n < taps.size(); ++n) sampler.taps_[n] = sampler.spectrum_[n].real();
  return sampler.taps_;
}

}  // namespace tapegraph::dsp
