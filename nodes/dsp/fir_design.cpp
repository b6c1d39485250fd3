#include "nodes/dsp/fir_design.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <kissfft.hh>
#include <numeric>
#include <tuple>
#include <utility>

#include "nodes/dsp/memo.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

constexpr double least_power = 1e-16;  // keeps a logarithm finite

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
    const KaiserWindow window(beta + 0.05 * extra);
    side.resize(++reach);
    for (std::size_t n = 0; n < reach; ++n) {
      const auto at = static_cast<double>(n);
      side[n] = width * sinc(width * at) * window(at / static_cast<double>(reach));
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

KaiserWindow::KaiserWindow(double beta) : beta_(beta), peak_(bessel_i0(beta)) {}

double KaiserWindow::operator()(double x) const {
  return bessel_i0(beta_ * std::sqrt(std::max(0.0, 1 - x * x))) / peak_;
}

double sinc(double x) {
  if (x == std::round(x)) return x == 0 ? 1 : 0;
  return std::sin(pi * x) / (pi * x);
}

std::vector<double> lowpass(double pass, double stop, double rejection, Phase phase) {
  // A graph's resamplers ask for the same few, and the search is slow.
  static Memo<std::tuple<double, double, double, Phase>, std::vector<double>> known(256);
  return *known({pass, stop, rejection, phase},
                [&] { return shortest_lowpass(pass, stop, rejection, phase); });
}

std::shared_ptr<const kissfft<double>> forward_fft(std::size_t size) {
  constexpr std::size_t largest_kept = 1 << 18;
  const auto make = [=] { return kissfft<double>(size, false); };
  if (size > largest_kept || !std::has_single_bit(size))
    return std::make_shared<const kissfft<double>>(make());
  static Memo<std::size_t, kissfft<double>> kept(std::bit_width(largest_kept));
  return kept(size, make);
}

ResponseSampler::ResponseSampler(std::size_t taps, Phase phase, std::size_t density)
    : phase_(phase),
      fft_(forward_fft(std::bit_ceil(density * taps) / 2)),
      gains_(std::bit_ceil(density * taps) / 2 + 1),
      values_(std::bit_ceil(density * taps)),
      scratch_(values_.size() / 2),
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

  using Job = Step::Job;
  const auto add_in_parts = [&](Job job) {
    constexpr std::size_t parts = 4;
    for (std::size_t part = 0; part < parts; ++part)
      steps_.push_back({job, part * gains_.size() / parts, (part + 1) * gains_.size() / parts});
  };
  add_in_parts(Job::sample);
  if (phase == Phase::minimum) {
    add_in_parts(Job::logarithm);
    steps_.insert(steps_.end(), {{Job::transform}, {Job::fold}, {Job::transform}});
    add_in_parts(Job::exponential);
  }
  steps_.insert(steps_.end(), {{Job::transform}, {Job::cut}});
}

void ResponseSampler::take_step(std::size_t step, const Response& response) noexcept {
  const Step::Job job = steps_[step].job;
  const std::size_t first = steps_[step].first;
  const std::size_t end = steps_[step].end;
  switch (job) {
    case Step::Job::sample:
      for (std::size_t bin = first; bin < end; ++bin)
        set_even(bin, gains_[bin] =
                          response(static_cast<double>(bin) / static_cast<double>(values_.size())));
      return;
    case Step::Job::logarithm:
      for (std::size_t bin = first; bin < end; ++bin) take_logarithm(bin);
      return;
    case Step::Job::transform:
      return transform();
    case Step::Job::fold:
      return fold();
    case Step::Job::exponential:
      for (std::size_t bin = first; bin < end; ++bin) take_exponential(bin);
      return;
    case Step::Job::cut:
      return cut();
  }
}

std::span<const double> ResponseSampler::design_from(std::span<const float> real,
                                                     std::span<const float> imaginary) noexcept {
  values_[0] = gains_[0] = real[0];
  for (std::size_t bin = 1; bin < bins(); ++bin) {
    const float odd = bin + 1 < bins() ? imaginary[bin] : 0;
    values_[bin] = real[bin] - odd;
    values_[values_.size() - bin] = real[bin] + odd;
  }
  transform();
  cut();
  return taps_;
}

void ResponseSampler::set_even(std::size_t bin, double value) noexcept {
  values_[bin] = values_[bin == 0 ? 0 : values_.size() - bin] = value;
}

/// A null that moves across the bins would make their logarithms, and so the phase, jump about.
/// Adding the response's slope in quadrature fills it to the depth of one bin, and changes nothing
/// else.
void ResponseSampler::take_logarithm(std::size_t bin) noexcept {
  const bool inner = bin > 0 && bin + 1 < gains_.size();
  const double slope = inner ? (gains_[bin + 1] - gains_[bin - 1]) / 2 : 0;
  set_even(bin, 0.5 * std::log(gains_[bin] * gains_[bin] + slope * slope + least_power));
}

/// Folding the cepstrum onto positive time moves every zero inside the unit circle.
void ResponseSampler::fold() noexcept {
  const std::size_t half = values_.size() / 2;
  const double scale = 1 / static_cast<double>(values_.size());  // which the transform leaves out
  for (std::size_t n = 0; n < values_.size(); ++n)
    values_[n] *= n == 0 || n == half ? scale : n < half ? 2 * scale : 0;
}

void ResponseSampler::take_exponential(std::size_t bin) noexcept {
  double& here = values_[bin];
  double& mirror = values_[bin == 0 ? 0 : values_.size() - bin];
  const std::complex<double> gain = std::polar(std::exp((here + mirror) / 2), (mirror - here) / 2);
  here = gain.real() - gain.imag();
  mirror = gain.real() + gain.imag();
}

/// Hartley's transform: the real part of the DFT less its imaginary part. It keeps to real numbers,
/// which halves the work, and taken twice it only multiplies by the size.
void ResponseSampler::transform() noexcept {
  fft_->transform_real(values_.data(), scratch_.data());
  values_[0] = scratch_[0].real();
  values_[scratch_.size()] = scratch_[0].imag();  // where KISS FFT puts the bin at half the rate
  for (std::size_t bin = 1; bin < scratch_.size(); ++bin) {
    values_[bin] = scratch_[bin].real() - scratch_[bin].imag();
    values_[values_.size() - bin] = scratch_[bin].real() + scratch_[bin].imag();
  }
}

/// Cuts the impulse response to length. The tails that are lost belong to the lowest frequencies,
/// and a smooth hump gives their sum back.
void ResponseSampler::cut() noexcept {
  const std::size_t size = values_.size();
  const std::size_t centre = phase_ == Phase::linear ? (taps_.size() - 1) / 2 : 0;
  double missing = gains_[0];
  for (std::size_t n = 0; n < taps_.size(); ++n) {
    taps_[n] = taper_[n] * values_[(size + n - centre) & (size - 1)] / static_cast<double>(size);
    missing -= taps_[n];
  }
  for (std::size_t n = 0; n < taps_.size(); ++n) taps_[n] += missing * hump_[n];
}

// With the floor no zero lies on the unit circle, so the cepstrum dies away within the transform.
// The power is still a polynomial of the same degree, so its factor has the same length.
std::vector<double> ResponseSampler::minimum_phase(std::span<const double> taps, double floor) {
  ResponseSampler sampler(taps.size(), Phase::minimum, 128);
  std::vector<double>& values = sampler.values_;
  std::copy(taps.begin(), taps.end(), values.begin());
  sampler.transform();
  for (std::size_t bin = 0; bin < sampler.gains_.size(); ++bin) {
    const double mirror = values[(values.size() - bin) % values.size()];
    const double power = (values[bin] * values[bin] + mirror * mirror) / 2;
    sampler.set_even(bin, 0.5 * std::log(power + floor * floor + least_power));
  }
  sampler.transform();
  sampler.fold();
  sampler.transform();
  for (std::size_t bin = 0; bin < sampler.gains_.size(); ++bin) sampler.take_exponential(bin);
  sampler.transform();
  for (std::size_t n = 0; n < taps.size(); ++n)
    sampler.taps_[n] = values[n] / static_cast<double>(values.size());
  return sampler.taps_;
}

}  // namespace tapegraph::dsp
