// Levels, tones, spectra and delays.
#pragma once

#include <complex>
#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::tools {

double rms(View samples);
double rms(const Audio& audio);
double peak(View samples);

/// The stretch of so many seconds that has the most energy, or all if it is no longer.
Span loudest_span(const Audio& audio, double seconds);

/// Of `a` and as many samples from `b` on.
float dot(View a, const float* b);
/// 0 if there are none.
double median(std::vector<double> values);

Samples difference(View a, View b);
/// The RMS of a - reference against the reference's, over all channels, in dB.
double null_depth(const Audio& a, const Audio& reference);

/// The peak and the cosine's phase of a steady tone. The window needs about 6 cycles between this
/// tone and any other, and then lets almost nothing through.
std::complex<double> tone(View samples, double frequency, double rate);

/// The Fourier transform at one frequency: the gain, if the samples are an impulse response.
std::complex<double> response(View samples, double frequency, double rate);

/// The DFT of the samples, padded with zeros to `size`, a power of two.
std::vector<std::complex<double>> transform(View samples, std::size_t size);
/// Its inverse.
std::vector<std::complex<double>> transform_back(const std::vector<std::complex<double>>& bins);

/// The mean square in each bin from 0 Hz to Nyquist, averaged over windows (Welch's method).
struct Spectrum {
  double bin_width = 0;  // Hz
  std::vector<double> power;

  /// The mean square between two frequencies.
  [[nodiscard]] double band(double from, double to) const;
};
/// For a steady sound: its two ends hardly count.
Spectrum spectrum(View samples, double rate, std::size_t window);
/// For a sound that changes. The windows hang over both ends, so every frame counts alike.
Spectrum whole_spectrum(View samples, double rate, std::size_t window);

constexpr double floor_db = -200;  // stands for silence, so that every figure is a number
double floored_db(double ratio);
double power_db(double power);

struct Point {
  double x = 0;
  double y = 0;
};
using Curve = std::vector<Point>;

/// One spectrum of a steady tone, for several readings.
class ToneSpectrum {
 public:
  ToneSpectrum(View samples, double rate);

  /// The peaks of a tone and of its overtones up to the `count`th harmonic or Nyquist.
  [[nodiscard]] std::vector<double> harmonic_peaks(double frequency, std::size_t count) const;
  /// What that would read at `centre` with no tone there, from the bands to either side.
  [[nodiscard]] double floor_at(double centre, double spacing) const;

 private:
  Spectrum power_;
  double rate_;
  double seconds_;
};

inline std::vector<double> harmonic_peaks(View samples, double frequency, double rate,
                                          std::size_t count) {
  return ToneSpectrum(samples, rate).harmonic_peaks(frequency, count);
}

/// The mean square in each third of an octave from 20 Hz to 20 kHz, over all channels.
Curve third_octaves(const Audio& audio);

/// The same in dBFS RMS.
Curve third_octave_levels(const Audio& audio);

/// Wide enough for the window's main lobe and for 3 % of wow.
double half_band(double frequency, double seconds);

/// The frames by which `late` follows `early`, from the peak of their cross-correlation. Either
/// may be inverted.
double delay_between(View early, View late);

}  // namespace tapegraph::tools
