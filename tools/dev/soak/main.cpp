// tapegraph-soak [MINUTES [MACHINE...]]: plays an hour of music through each shipped machine, and
// compares the level, the delay and the memory in its last tenth with those in its second.
#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "engine/platform/process.hpp"
#include "tools/dev/own_graphs.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::soak {
namespace {

constexpr double rate = 48000;
constexpr double loop_seconds = 1.93;  // in step with no machine's wow

struct Tally {
  std::vector<double> values;

  void add(double value) { values.push_back(value); }
  [[nodiscard]] double count() const { return static_cast<double>(values.size()); }
  [[nodiscard]] double mean() const { return std::reduce(values.begin(), values.end()) / count(); }
  [[nodiscard]] double covariance(std::size_t lag) const {
    const double centre = mean();
    double sum = 0;
    for (std::size_t i = lag; i < values.size(); ++i) {
      sum += (values[i] - centre) * (values[i - lag] - centre);
    }
    return sum / count();
  }
  /// A loop of tape carries one value into the next, so they are not independent: the covariances
  /// count too, until they have died away.
  [[nodiscard]] double variance_of_mean() const {
    double sum = covariance(0);
    for (std::size_t lag = 1; covariance(lag) > 0; ++lag) sum += 2 * covariance(lag);
    return sum / count();
  }
};

/// Wow and noise scatter both figures, so a drift must stand out from that.
bool drifts(const std::array<Tally, 2>& tenths, double least) {
  const double scatter = std::sqrt(tenths[0].variance_of_mean() + tenths[1].variance_of_mean());
  return !(std::abs(tenths[1].mean() - tenths[0].mean()) <= least + 3 * scatter);
}

bool holds(const std::string& machine, double minutes) {
  const auto plan = must_compile(own_graph(machine));
  const Audio loop = with_channels(music(loop_seconds, rate, 0.4), plan->input_channels());
  const std::vector<const float*> in = loop.inputs();
  Planar out(2, loop.frames());

  std::array<Tally, 2> levels;
  std::array<Tally, 2> delays;
  long early_kilobytes = 0;
  const int tenth = std::max(static_cast<int>(std::ceil(6 * minutes / loop_seconds)), 2);
  for (int turn = 0; turn < 10 * tenth; ++turn) {
    plan->process(in.data(), out.from(0).data(), loop.frames());
    if (turn / tenth != 1 && turn / tenth != 9) continue;
    const View output(out.from(0)[0], loop.frames());
    const std::size_t which = turn / tenth == 1 ? 0 : 1;
    const double level = std::max(to_db(rms(output)), -100.0);
    levels[which].add(level);
    delays[which].add(level > -100 ? delay_between(loop.channels[0], output) : 0);
    if (which == 0) early_kilobytes = platform::peak_kilobytes();
  }
  const long growth = platform::peak_kilobytes() - early_kilobytes;
  const bool good = !drifts(levels, 0.01) && !drifts(delays, 0.1) && growth < 256;
  fmt::print("{:5} {:15} level {:+.4f} dB, delay {:+.3f} frames, memory {:+} kB\n",
             good ? "ok" : "DRIFT", machine, levels[1].mean() - levels[0].mean(),
             delays[1].mean() - delays[0].mean(), growth);
  std::fflush(stdout);
  return good;
}

}  // namespace
}  // namespace tapegraph::tools::soak

int main(int argc, char** argv) try {
  const double minutes = argc > 1 ? std::stod(argv[1]) : 60;
  bool good = true;
  for (const std::string& machine : argc > 2 ? std::vector<std::string>(argv + 2, argv + argc)
                                             : tapegraph::tools::streaming_machines()) {
    good = tapegraph::tools::soak::holds(machine, minutes) && good;
  }
  return good ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
