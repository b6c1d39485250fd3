#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "hosts/files/audio_writer.hpp"
#include "hosts/planar.hpp"
#include "tools/analysis/null_test.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json_value.hpp"

namespace tapegraph::cli {
namespace {

struct DiffOptions {
  std::string a;
  std::string b;
  std::optional<double> tolerance;
  std::string residual;
};

/// Streams, so the files may be of any length. Returns why they cannot be compared, or nothing.
std::string subtract(AudioReader& a, AudioReader& b, const std::string& residual,
                     analysis::NullTest& null) {
  AudioFormat first{a.format().rate, a.format().channels};
  AudioFormat second{b.format().rate, b.format().channels};
  if (std::string why = analysis::mismatch(first, second); !why.empty()) return why;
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
  return analysis::mismatch(first, second);
}

int diff_command(const Context& context, const DiffOptions& options) {
  for (const std::string& input : {options.a, options.b}) {
    std::error_code ignored;
    if (std::filesystem::equivalent(input, options.residual, ignored))
      throw UsageError("the residual would replace " + quote(input));
  }
  AudioReader a(options.a);
  AudioReader b(options.b);
  analysis::NullTest null;
  std::string reason = subtract(a, b, options.residual, null);
  const bool compared = reason.empty();
  for (const AudioReader* reader : {&a, &b}) {  // a NaN is read as zero, and must not pass for one
    for (const std::string& text : reader->warnings())
      reason += (reason.empty() ? "" : "; ") + text;
  }
  if (reason.empty() && to_db(null.peak) > options.tolerance.value_or(-HUGE_VAL)) {
    reason = options.tolerance ? fmt::format("the peak error is over the tolerance of {:g} dBFS",
                                             *options.tolerance)
                               : "the files differ";
  }
  if (context.json) {
    Json result{{"ok", reason.empty()}, {"reason", reason}};
    if (compared) {
      result.update({{"peak_dbfs", floored(to_db(null.peak))},
                     {"rms_dbfs", floored(to_db(null.rms()))},
                     {"worst_frame", null.worst_frame},
                     {"worst_channel", null.worst_channel + 1}});
    }
    print(result);
  } else {
    if (compared) fmt::print("{}\n", null.describe(a.format().rate));
    if (!reason.empty()) fmt::print("FAIL: {}\n", reason);
  }
  return reason.empty() ? exit_done : exit_failed;
}

}  // namespace

void add_diff(CommandLine& line, const Context& context) {
  Command& command =
      line.add("diff", "Null-test two audio files",
               "  tapegraph diff old.wav new.flac --tolerance -90dB -o residual.wav");
  const auto options = std::make_shared<DiffOptions>();
  command.argument("A", options->a, Need::required, "An audio file");
  command.argument("B", options->b, Need::required, "The one to subtract from it");
  command.value(number("--tolerance", {unit::db, -300, 0}, 0,
                       "The highest peak error that passes, in dBFS (default: none)"),
                "LEVEL", options->tolerance);
  command.text("-o,--output", options->residual, "FILE", "Write A - B");
  command.run = [options, &context] { return diff_command(context, *options); };
}

}  // namespace tapegraph::cli
