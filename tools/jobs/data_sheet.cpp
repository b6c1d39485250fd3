#include "tools/jobs/data_sheet.hpp"

#include "hosts/errors.hpp"

namespace tapegraph::jobs {
namespace {

using namespace analysis;

/// From 1 kHz outwards, so that it is there that the phase is within half a turn.
Curve unwrapped_phase(TestBench bench) {
  Curve curve;
  for (int step = -20; step <= 15; ++step) {  // twelve to a decade, from 22 Hz to 18 kHz
    const double frequency = test_tone * std::pow(10, step / 12.0);
    if (frequency > 0.46 * bench.rate()) break;
    const double phase = bench.phase_at(frequency);
    curve.push_back(
        {frequency,
         curve.empty() ? phase : curve.back().y + std::remainder(phase - curve.back().y, 360)});
  }
  const double middle = std::ranges::lower_bound(curve, test_tone, {}, &Point::x)->y;
  for (Point& point : curve) point.y -= middle - std::remainder(middle, 360);
  return curve;
}

DataSheet::Row row_at(double bias, TestBench bench) {
  const auto output = [](const std::optional<Point>& point) {
    return point ? std::optional(point->y) : std::nullopt;
  };
  return {bias,
          output(maximum_output(bench)),
          output(saturation_output(transfer(bench, treble_tone))),
          bench.gain_at(test_tone),
          bench.gain_at(treble_tone),
          bench.distortion_at(reference_level).third};
}

/// Returns false if the graph does not compile with the settings.
template <class Measure>
bool attempt(Measure measure) try {
  measure();
  return true;
} catch (const UsageError&) {
  return false;
}

}  // namespace

DataSheet measure_data_sheet(MachineUnderTest machine, bool with_bias) {
  DataSheet sheet;
  if (!attempt([&] { sheet.phase = unwrapped_phase(machine.bench()); }) || !with_bias ||
      !machine.has_level_knob("bias"))
    return sheet;
  for (double bias = -12; bias <= 6; bias += 2) {
    machine.set("bias", bias);
    attempt([&] { sheet.against_bias.push_back(row_at(bias, machine.bench())); });
  }
  return sheet;
}

}  // namespace tapegraph::jobs
