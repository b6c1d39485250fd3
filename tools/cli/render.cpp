#include <fmt/format.h>

#include "hosts/parallel.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"

namespace tapegraph::tools::cli {
namespace {

Json facts_of(const RenderJob& job, const RenderResult& result) {
  if (!result.format.frames) return {{"ok", false}, {"diagnostics", json_of(result.diagnostics)}};
  return {{"ok", result.status == RenderResult::Status::done},
          {"input", job.input.path},
          {"output", job.output.path},
          {"format", result.format.describe()},
          {"rate", result.format.rate},
          {"channels", result.format.channels},
          {"frames", *result.format.frames},
          {"latency_frames", result.latency},
          {"seed", result.seed},
          {"track", result.track},
          {"peak_dbfs", to_db(result.peak)},
          {"clipped", result.clipped},
          {"meters", json_of(result.meters)},
          {"chosen_drive", or_null(result.drive, &Setting::value)},
          {"interventions", json_of(result.incidents)},
          {"diagnostics", json_of(result.diagnostics)}};
}

std::string describe_levels(const RenderResult& result) {
  std::string text;
  if (result.drive)
    text = fmt::format("  {} was set to {}\n", result.drive->name, result.drive->value);
  for (const Meter& meter : result.meters)
    text += fmt::format("  {0}: loud passages {1:+.1f} {3}, peak {2:+.1f} {3}\n", meter.name,
                        meter.loud, meter.peak, meter.unit);
  return text;
}

int render_command(const Context& context, const Command& command, RenderJob job) {
  job.patch = command.patch;
  const bool piped = job.output.path == "-";
  ProgressBar bar;
  job.progress = [&](double done, std::optional<double> total) { bar.show(done, total, "s"); };
  const RenderResult result = render(job);
  bar.erase();

  print_diagnostics(result.diagnostics);
  const int code = exit_code_of(result.status);
  const AudioFormat& format = result.format;
  const std::string text = fmt::format(
      "{}: {:.2f} s, {} Hz, {} {}, {}, peak {:.1f} dBFS\n", job.output.path,
      static_cast<double>(format.frames.value_or(0)) / format.rate, format.rate, format.channels,
      format.channels == 1 ? "channel" : "channels", format.describe(), to_db(result.peak));
  context.answer(facts_of(job, result), code == exit_done ? text + describe_levels(result) : "");
  if (code != exit_done)
    fmt::print(stderr, "tapegraph: {}, because of --strict\n",
               piped ? "it failed" : "nothing was written");
  return code;
}

}  // namespace

void add_render(CommandLine& line, const Context& context) {
  Command& command = line.add(
      "render", "Run an audio file through a graph",
      "  tapegraph render tc260 song.flac out.flac\n"
      "  tapegraph render tc260 song.wav hot.wav --set drive=6dB --set speed=3.75ips\n"
      "  tapegraph render studer beat.wav taped.wav --loop --match-loudness\n"
      "  tapegraph render deck.yaml in.wav out.wav --preset worn.yaml --tail 2s --normalize");
  auto& job = command.keep<RenderJob>();
  command.graph();
  command.argument("IN", job.input.path, Need::required, "An audio or video file, or - for a pipe");
  command.argument("OUT", job.output.path, Need::required,
                   "The output file, whose extension picks the container; - writes WAV to stdout");
  command.may_be_piped(job.output.path);
  for (const RenderOption& option : render_options()) {
    std::string name = "--" + std::string(option.param.name);
    std::ranges::replace(name, '_', '-');
    const auto take = [&, name](const std::string& text) {
      if (const std::string problem = option.set(job, text); !problem.empty())
        throw UsageError(fmt::format("{}: {}", name, problem));
    };
    if (option.value_name.empty()) {
      command.flag(name, std::string(option.param.help), [take] { take("true"); });
    } else {
      command.once(name, std::string(option.value_name), std::string(option.param.help), take);
    }
  }
  command.side_inputs(job.side_inputs);
  command.named_files("--tap", "NODE=FILE",
                      "Also record a node's output, at its own rate; repeatable",
                      [&](const Setting& given) {
                        job.taps.push_back({given.name, given.value});
                      });
  command.value(
      integer("--block", 1, 1 << 30, 0, "The block size in frames; it does not change the output"),
      "N", job.block);
  job.threads = platform::cores();
  command.value(integer("--threads", 1, 4096, 1,
                        "The maximum number of threads (default: one for each core); it does not "
                        "change the output"),
                "N", job.threads);
  command.flag("--no-dither", "Round without dither when reducing the bit depth",
               [&] { job.dither = false; });
  command.run = [&] { return render_command(context, command, job); };
}

}  // namespace tapegraph::tools::cli
