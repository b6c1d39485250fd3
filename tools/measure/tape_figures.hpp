// The figures by which tape is sold and compared, measured on a bench. Levels are in dBFS.
#pragma once

#include <optional>

#include "tools/measure/test_bench.hpp"

namespace tapegraph::tools {

constexpr double mol_tone = 315;  // Hz
constexpr double treble_tone = 10'000;
constexpr double modulation_tone = 3150;

/// MOL, the maximum output level: the input (x) and the output (y) at which the third harmonic of
/// 315 Hz rises through 3 %, if it does by +24 dBFS.
std::optional<Point> maximum_output(TestBench& bench);

/// Output against input for one tone, from -36 to +24 dBFS.
Curve transfer(TestBench& bench, double frequency);
/// SOL, the saturation output level: the top of such a curve. Nothing if it rises to its end with a
/// slope over 1/2.
std::optional<Point> saturation_output(const Curve& transfer);
/// The same from half as many tones: wide steps find the top, and the curve is filled in only
/// there.
std::optional<Point> saturation_output(TestBench& bench, double frequency);

/// The input that gives this output, on the rising part of the tone's curve.
double input_for(TestBench& bench, double frequency, double output);

/// As SMPTE RP 120 has it: how deeply 60 Hz modulates 7 kHz at a quarter of its size. The two
/// together peak at `level`. At low sample rates the upper tone is lower.
double intermodulation(TestBench& bench, double level);

/// The RMS by which a tone's size wavers, against that size, in dB. Hiss is taken out, and flutter
/// does not count.
double modulation_noise(TestBench& bench, double frequency, double level);

}  // namespace tapegraph::tools
