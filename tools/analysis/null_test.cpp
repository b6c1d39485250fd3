#include "tools/analysis/null_test.hpp"

#include <fmt/format.h>

#include "tapegraph/engine/units.hpp"

namespace tapegraph::analysis {

std::string NullTest::describe(double rate) const {
  if (peak == 0) return "identical";
  return fmt::format("peak error {:.1f} dBFS at {:.3f} s (frame {}, channel {}), RMS {:.1f} dBFS",
                     to_db(peak), static_cast<double>(worst_frame) / rate, worst_frame,
                     worst_channel + 1, to_db(rms()));
}

std::string mismatch(const AudioFormat& a, const AudioFormat& b) {
  if (a.rate != b.rate) return fmt::format("the sample rates differ: {} and {} Hz", a.rate, b.rate);
  if (a.channels != b.channels)
    return fmt::format("the channel counts differ: {} and {}", a.channels, b.channels);
  if (a.frames && b.frames && a.frames != b.frames)
    return fmt::format("the lengths differ: {} and {} frames", *a.frames, *b.frames);
  return {};
}

}  // namespace tapegraph::analysis
