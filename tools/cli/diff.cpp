#include <fmt/format.h>

#include "tools/cli/commands.hpp"
#include "tools/compare/null_test.hpp"

namespace tapegraph::tools::cli {
namespace {

struct DiffOptions {
  std::string a;
  std::string b;
  std::optional<double> tolerance;
  std::string residual;
};

int diff_command(const Context& context, const DiffOptions& options) {
  FileClaims().reads(options.a, "an input").reads(options.b, "an input").writes(options.residual);
  AudioReader a(options.a);
  AudioReader b(options.b);
  NullTest null;
  std::string reason = subtract(a, b, options.residual, null);
  const bool compared = reason.empty();
  for (const AudioReader* reader : {&a, &b}) {  // a NaN is read as zero, and must not pass for one
    for (const Diagnostic& each : reader->warnings())
      reason += (reason.empty() ? "" : "; ") + each.full_message();
  }
  if (reason.empty() && to_db(null.peak) > options.tolerance.value_or(-HUGE_VAL)) {
    reason = options.tolerance ? fmt::format("the peak error is over the tolerance of {:g} dBFS",
                                             *options.tolerance)
                               : "the files differ";
  }
  Json result{{"ok", reason.empty()}, {"reason", reason}};
  if (compared) {
    result.update({{"peak_dbfs", floored(to_db(null.peak))},
                   {"rms_dbfs", floored(to_db(null.rms()))},
                   {"worst_frame", null.worst_frame},
                   {"worst_channel", null.worst_channel + 1}});
  }
  context.answer(result, (compared ? null.describe(a.format().rate) + "\n" : "") +
                             (reason.empty() ? "" : "FAIL: " + reason + "\n"));
  return reason.empty() ? exit_done : exit_failed;
}

}  // namespace

void add_diff(CommandLine& line, const Context& context) {
  Command& command =
      line.add("diff", "Null-test two audio files",
               "  tapegraph diff old.wav new.flac --tolerance -90dB -o residual.wav");
  auto& options = command.keep<DiffOptions>();
  command.argument("A", options.a, Need::required, "An audio file");
  command.argument("B", options.b, Need::required, "The audio file to subtract from A");
  command.value(number("--tolerance", {unit::db, -300, 0}, 0,
                       "The highest peak error that passes, in dBFS (default: none)"),
                "LEVEL", options.tolerance);
  command.writes_file("-o,--output", options.residual, "Write the residual, A - B, to this file");
  command.run = [&] { return diff_command(context, options); };
}

}  // namespace tapegraph::tools::cli
