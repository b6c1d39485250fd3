#include "tools/compare/null_test.hpp"

#include <fmt/format.h>

#include "hosts/files/audio_writer.hpp"
#include "hosts/planar.hpp"

#include "tapegraph/engine/units.hpp"

namespace tapegraph::tools {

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

std::string subtract(AudioReader& a, AudioReader& b, const std::string& residual, NullTest& null) {
  AudioFormat first{a.format().rate, a.format().channels};
  AudioFormat second{b.format().rate, b.format().channels};
  if (std::string why = mismatch(first, second); !why.empty()) return why;
  std::optional<AudioWriter> writer;
  if (!residual.empty())
    writer.emplace(residual,
                   choose_format(residual, {first.rate, first.channels, 0, a.format().frames},
                                 SampleFormat::same));

  constexpr std::size_t chunk = 8192;
  Planar ours(first.channels, chunk);
  Planar theirs(first.channels, chunk);
  std::array<std::uint64_t, 2> lengths{};
  for (std::array<std::size_t, 2> got{1, 1}; got[0] + got[1] > 0;) {
    got = {a.read(ours.from(0), chunk), b.read(theirs.from(0), chunk)};
    lengths = {lengths[0] + got[0], lengths[1] + got[1]};
    if (lengths[0] != lengths[1]) continue;
    null.subtract(ours.from(0), as_input(theirs.from(0)), got[0]);
    if (writer) writer->write(as_input(ours.from(0)), got[0]);
  }
  first.frames = lengths[0];
  second.frames = lengths[1];
  if (writer && lengths[0] == lengths[1]) writer->commit();
  return mismatch(first, second);
}

}  // namespace tapegraph::tools
