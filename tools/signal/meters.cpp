#include "tools/signal/meters.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <kissfft.hh>

#include "engine/cancellation.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "tools/signal/phasor.hpp"

namespace tapegraph::tools {
namespace {

using Complex = std::complex<double>;

double energy(View samples) {
  double sum = 0;
  for (const double sample : samples) sum += sample * sample;
  return sum;
}

/// sin^8, whose side lobes fall by 54 dB an octave.
std::vector<double> steep_window(std::size_t size) {
  std::vector<double> weights(size);
  const double step = pi / static_cast<double>(size);
  for_each_phasor(size, step / 2, step, [&](std::size_t i, Complex z) {
    const double square = z.imag() * z.imag();
    weights[i] = square * square * square * square;
  });
  return weights;
}

std::size_t hop_of(std::size_t window) { return window / 6 + 1; }

template <class Weight>
Complex correlate(View samples, double frequency, double rate, Weight weight) {
  const Complex step = std::polar(1.0, -2 * pi * frequency / rate);
  Complex phasor = 1;
  Complex sum = 0;
  for (std::size_t i = 0; i < samples.size(); ++i, phasor *= step)
    sum += weight(i) * samples[i] * phasor;
  return sum;
}

}  // namespace

double rms(View samples) {
  return samples.empty() ? 0 : std::sqrt(energy(samples) / static_cast<double>(samples.size()));
}

double rms(const Audio& audio) {
  double sum = 0;
  for (const Samples& channel : audio.channels) sum += std::pow(rms(channel), 2);
  return std::sqrt(sum / static_cast<double>(audio.channels.size()));
}

double peak(View samples) { return peak_of(samples); }

Span loudest_span(const Audio& audio, double seconds) {
  if (audio.seconds() <= seconds) return {0, audio.seconds()};
  // The ends count for less, so that a short sound lies in the middle.
  constexpr std::size_t parts = 20;
  const double step = seconds / parts;
  std::vector<double> energies(static_cast<std::size_t>(audio.seconds() / step) + 1);
  for (std::size_t k = 0; k < energies.size(); ++k) {
    for (std::size_t c = 0; c < audio.channels.size(); ++c)
      energies[k] +=
          energy(audio.part(c, static_cast<double>(k) * step, static_cast<double>(k + 1) * step));
  }
  double most = -1;
  double start = 0;
  for (std::size_t k = 0; k + parts <= energies.size(); ++k) {
    double sum = 0;
    for (std::size_t i = 0; i < parts; ++i)
      sum += energies[k + i] * (i < 3 || i + 3 >= parts ? 0.9 : 1);
    if (sum > most) std::tie(most, start) = std::pair(sum, static_cast<double>(k) * step);
  }
  start = std::min(start, audio.seconds() - seconds);
  return {start, start + seconds};
}

float dot(View a, const float* b) {
  std::array<float, 16> sums{};  // apart, so that the compiler can use vectors
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (const float last : a.last(a.size() % sums.size())) sums[0] += last * b[i++];
  for (std::size_t lane = 0; lane < 4; ++lane)
    sums[lane] += sums[lane + 4] + sums[lane + 8] + sums[lane + 12];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

double median(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return values.empty() ? 0 : *middle;
}

Samples difference(View a, View b) {
  Samples result(std::min(a.size(), b.size()));
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = a[i] - b[i];
  return result;
}

double null_depth(const Audio& a, const Audio& reference) {
  double error = 0;
  double whole = 0;
  for (std::size_t c = 0; c < reference.channels.size(); ++c) {
    error += energy(difference(a.channels[c], reference.channels[c]));
    whole += energy(reference.channels[c]);
  }
  return 10 * std::log10(error == 0 ? 0 : error / whole);
}

Complex tone(View samples, double frequency, double rate) {
  constexpr double window_mean = 35.0 / 128;
  const std::vector<double> weights = steep_window(samples.size());
  const Complex sum =
      correlate(samples, frequency, rate, [&](std::size_t i) { return weights[i]; });
  return 2.0 * sum / (window_mean * static_cast<double>(samples.size()));
}

Complex response(View samples, double frequency, double rate) {
  return correlate(samples, frequency, rate, [](std::size_t /*i*/) { return 1.0; });
}

std::vector<Complex> transform(View samples, std::size_t size) {
  std::vector<Complex> padded(size);
  std::copy_n(samples.begin(), std::min(size, samples.size()), padded.begin());
  std::vector<Complex> bins(size);
  dsp::forward_fft(size)->transform(padded.data(), bins.data());
  return bins;
}

std::vector<Complex> transform_back(const std::vector<Complex>& bins) {
  std::vector<Complex> samples(bins.size());
  dsp::forward_fft(bins.size())->transform(bins.data(), samples.data());
  std::reverse(samples.begin() + 1, samples.end());  // forward twice is backward in time
  for (Complex& sample : samples) sample /= static_cast<double>(bins.size());
  return samples;
}

double Spectrum::band(double from, double to) const {
  double sum = 0;
  const auto bin_at = [&](double frequency) {
    return static_cast<std::size_t>(
        std::clamp(frequency / bin_width, 0.0, static_cast<double>(power.size())));
  };
  const std::size_t end = std::min(bin_at(to) + 2, power.size());
  for (std::size_t bin = bin_at(from); bin < end; ++bin) {  // a bin at an edge counts in part
    const double centre = static_cast<double>(bin);
    const double overlap =
        std::min(to / bin_width, centre + 0.5) - std::max(from / bin_width, centre - 0.5);
    if (overlap > 0) sum += overlap * power[bin];
  }
  return sum;
}

Spectrum spectrum(View samples, double rate, std::size_t window) {
  const std::size_t length = std::min(window, samples.size());
  const std::size_t size = std::bit_ceil(std::max<std::size_t>(length, 4));
  Spectrum result{rate / static_cast<double>(size), std::vector<double>(size / 2 + 1)};
  const auto fft = dsp::forward_fft(size / 2);  // a real transform needs only half the size
  const std::vector<double> weights = steep_window(length);
  std::vector<double> frame(size);
  std::vector<Complex> bins(size / 2);
  double weight = 0;
  for (std::size_t start = 0; length > 0 && start + length <= samples.size();
       start += hop_of(length)) {
    for (std::size_t i = 0; i < length; ++i) {
      frame[i] = weights[i] * samples[start + i];
      weight += weights[i] * weights[i];
    }
    Cancellation::check();
    fft->transform_real(frame.data(), bins.data());
    result.power.front() += std::norm(bins[0].real());
    result.power.back() += std::norm(bins[0].imag());
    for (std::size_t bin = 1; bin < size / 2; ++bin) result.power[bin] += 2 * std::norm(bins[bin]);
  }
  for (double& power : result.power) power /= std::max(weight, 1e-300) * static_cast<double>(size);
  return result;
}

Spectrum whole_spectrum(View samples, double rate, std::size_t window) {
  Samples padded(samples.size() + 2 * window);
  std::ranges::copy(samples, &padded[window]);
  Spectrum result = spectrum(padded, rate, window);
  const std::size_t spanned = ((samples.size() + window) / hop_of(window) + 1) * hop_of(window);
  for (double& power : result.power)
    power *= static_cast<double>(spanned) / std::max(static_cast<double>(samples.size()), 1.0);
  return result;
}

double delay_between(View early, View late) {
  const std::size_t size = std::bit_ceil(std::max<std::size_t>(early.size() + late.size(), 4));
  std::vector<Complex> cross = transform(late, size);
  const std::vector<Complex> other = transform(early, size);
  for (std::size_t bin = 0; bin < size; ++bin) cross[bin] *= std::conj(other[bin]);
  const std::vector<Complex> lags = transform_back(cross);
  const auto best = std::max_element(lags.begin(), lags.end(), [](Complex a, Complex b) {
    return std::abs(a.real()) < std::abs(b.real());
  });
  const auto index = static_cast<double>(best - lags.begin());
  const double whole =
      2 * index < static_cast<double>(size) ? index : index - static_cast<double>(size);

  double lag = whole;  // Newton's method on the band-limited correlation finds the fraction
  for (int step = 0; step < 4; ++step) {
    double slope = 0;
    double curvature = 0;
    const double bin_angle = 2 * pi / static_cast<double>(size);
    const Complex turn = std::polar(1.0, bin_angle * lag);
    Complex phasor = turn;
    for (std::size_t bin = 1; bin < size / 2; ++bin, phasor *= turn) {
      const double w = bin_angle * static_cast<double>(bin);
      const Complex term = cross[bin] * phasor;
      slope -= w * term.imag();
      curvature -= w * w * term.real();
    }
    if (curvature * best->real() >= 0) break;
    lag = std::clamp(lag - slope / curvature, whole - 1, whole + 1);
  }
  return lag;
}

double power_db(double power) { return floored_db(std::sqrt(power)); }

double half_band(double frequency, double seconds) {
  return std::max(0.03 * frequency, 6 / seconds);
}

double floored_db(double ratio) { return ratio > from_db(floor_db) ? to_db(ratio) : floor_db; }

ToneSpectrum::ToneSpectrum(View samples, double rate)
    : power_(spectrum(samples, rate, samples.size())),
      rate_(rate),
      seconds_(static_cast<double>(samples.size()) / rate) {}

std::vector<double> ToneSpectrum::harmonic_peaks(double frequency, std::size_t count) const {
  std::vector<double> peaks;
  for (std::size_t n = 1; n <= count && static_cast<double>(n) * frequency < rate_ / 2; ++n) {
    const double centre = static_cast<double>(n) * frequency;
    const double half = std::min(half_band(centre, seconds_), frequency / 2);
    peaks.push_back(std::sqrt(2 * power_.band(centre - half, centre + half)));
  }
  return peaks;
}

double ToneSpectrum::floor_at(double centre, double spacing) const {
  const double half = std::min(half_band(centre, seconds_), spacing / 2);
  const auto beside = [&](double at) { return power_.band(at - spacing / 8, at + spacing / 8); };
  const double above =
      centre + 0.625 * spacing < rate_ / 2 ? centre + spacing / 2 : centre - spacing / 2;
  return std::sqrt((beside(centre - spacing / 2) + beside(above)) * 8 * half / spacing);
}

Curve third_octaves(const Audio& audio) {
  Curve bands;
  for (int n = -17; n <= 13 && 1000 * std::exp2(n / 3.0) < audio.rate / 2; ++n)
    bands.push_back({1000 * std::exp2(n / 3.0), 0});
  for (const Samples& channel : audio.channels) {
    const Spectrum power = whole_spectrum(channel, audio.rate,
                                          std::bit_ceil(static_cast<std::size_t>(audio.rate / 2)));
    for (Point& band : bands) {
      band.y += power.band(band.x * std::exp2(-1.0 / 6), band.x * std::exp2(1.0 / 6)) /
                static_cast<double>(audio.channels.size());
    }
  }
  return bands;
}

Curve third_octave_levels(const Audio& audio) {
  Curve bands = third_octaves(audio);
  for (Point& band : bands) band.y = power_db(band.y);
  return bands;
}

}  // namespace tapegraph::tools
