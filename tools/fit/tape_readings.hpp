// Reads the sweeps and the level ramps of a replayed test tape, once it is on the time of the
// signal.
#pragma once

#include <complex>

#include "tools/fit/test_tape.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

struct StepReading {
  double frequency = 0;
  double input = 0;  // all levels are in dBFS
  double output = 0;
  double second = 0;  // the harmonics
  double third = 0;
  double floor = floor_db;             // what noise alone gives for one of them
  std::complex<double> second_turn{};  // the second's phase, less twice the tone's
};

/// One steady stretch of a tone.
StepReading read_step(View samples, double frequency, double input, double rate);
/// The middle one of each step's takes.
std::vector<StepReading> read_steps(const TestTape& tape, const Audio& replay);

/// The gain in dB from one recording to the other at each frequency, by the sweeps at that level.
Curve sweep_gains(const TestTape& tape, const Audio& from, const Audio& to, double level,
                  const std::vector<double>& frequencies);

}  // namespace tapegraph::tools
