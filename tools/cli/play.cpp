// `play` and `devices`.
#include <fmt/format.h>

#include "engine/limits.hpp"
#include "engine/platform/process.hpp"
#include "engine/platform/terminal.hpp"
#include "engine/text/words.hpp"
#include "hosts/realtime/console.hpp"
#include "hosts/realtime/session.hpp"
#include "tools/cli/commands.hpp"
#include "tools/compare/loudness.hpp"
#include "tools/compare/variants.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::cli {
namespace {

using realtime::LiveCommand;
using realtime::Session;
using realtime::Status;

double milliseconds(const Status& status) {
  return 1000 * static_cast<double>(status.latency) / status.rate;
}

std::string meter(float peak) {
  constexpr int width = 8;  // of 6 dB each
  const double level = std::max(to_db(peak), -99.0);
  const auto bars =
      static_cast<std::size_t>(std::clamp(width + std::ceil(level / 6), 0.0, 1.0 * width));
  return fmt::format("[{:{}}]{:3.0f}", std::string(bars, '#'), width, level);
}

/// On a terminal the status is the top line of the screen, so that it leaves typing alone.
class Display {
 public:
  explicit Display(const std::vector<Settings>& variants) : variants_(variants) {}
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  ~Display() {
    if (shown_) std::fputs("\0337\033[1;1H\033[K\0338", stderr);
  }

  [[nodiscard]] std::string selection(const Status& status) const {
    if (status.bypassed) return "bypass";
    return variants_.size() > 1 ? label_of(variants_[status.variant]) : "";
  }

  [[nodiscard]] std::string line(const Status& status) const {
    std::string meters;
    for (const Meter& each : status.meters)
      meters += fmt::format(" {} {:+3.0f}", each.name, std::max(each.now, -99.0));
    const std::string selected = selection(status);
    return fmt::format("in {} out {} dsp {:.0f}% {:.1f} ms underruns {}{}{}",
                       meter(status.input_peak), meter(status.output_peak), 100 * status.load,
                       milliseconds(status) + 1000 * status.device_latency, status.underruns,
                       selected.empty() ? "" : " " + selected, meters);
  }

  void refresh(Session& session) {
    const std::size_t columns = ++polls_ % 10 == 0 ? platform::terminal_width(stderr) : 0;
    if (columns == 0 || platform::is_in_background()) return;
    if (!std::exchange(shown_, true)) std::fputs("\n", stderr);
    fmt::print(stderr, "\0337\033[1;1H\033[7m{0:{1}.{1}}\033[0m\0338", line(session.status()),
               columns);
  }

 private:
  const std::vector<Settings>& variants_;
  unsigned polls_ = 0;
  bool shown_ = false;
};

void obey(const std::string& line, Session& session, const Display& display,
          std::FILE* answers) try {
  const Result<LiveCommand> command = realtime::parse_command(line);
  if (!command) throw UsageError(command.reason());
  switch (command->kind) {
    case LiveCommand::Kind::set:
      return session.controller().set(command->setting);
    case LiveCommand::Kind::unset:
      return session.controller().unset(command->setting.name);
    case LiveCommand::Kind::bypass:
      session.bypass(command->on.value_or(!session.status().bypassed));
      fmt::print(stderr, "bypass {}\n", session.status().bypassed ? "on" : "off");
      break;
    case LiveCommand::Kind::next:
      session.next();
      if (display.selection(session.status()).empty())
        throw UsageError("there is only one variant; start with --vary NAME=A,B");
      return fmt::print(stderr, "{}\n", display.selection(session.status()));
    case LiveCommand::Kind::status:
      fmt::print(answers, "{}\n", display.line(session.status()));
      std::fflush(answers);
      break;
    case LiveCommand::Kind::quit:
      session.stop();
      break;
    case LiveCommand::Kind::nothing:
      break;
  }
} catch (const UsageError& failure) {
  print_diagnostics(diagnostics_of(failure));
}

Session::State play(Session& session, const std::vector<Settings>& variants, std::FILE* answers) {
  Display display(variants);
  realtime::LineReader input;
  const std::atomic<bool>& interrupted = platform::catch_interrupts();
  for (;;) {
    input.wait(10);
    while (const std::optional<std::string> line = input.next_line())
      obey(*line, session, display, answers);
    if (interrupted) session.stop();
    if (const Session::State state = session.poll(); state != Session::State::playing) return state;
    display.refresh(session);
  }
}

void print_summary(const Context& context, const Status& status,
                   const std::vector<Diagnostic>& diagnostics, bool ok) {
  print_diagnostics(diagnostics);
  const std::string text = fmt::format(
      "played {:.2f} s on {}: DSP load {:.1f} % (peak {:.0f} %), {} underruns, {} reloads\n",
      status.seconds, status.device, 100 * status.load, 100 * status.peak_load, status.underruns,
      status.reloads);
  context.answer({{"ok", ok},
                  {"device", status.device},
                  {"input", status.input},
                  {"rate", status.rate},
                  {"channels", status.channels},
                  {"seconds", status.seconds},
                  {"latency_frames", status.latency},
                  {"device_latency_ms", 1000 * status.device_latency},
                  {"load", status.load},
                  {"peak_load", status.peak_load},
                  {"underruns", status.underruns},
                  {"limited", status.limited},
                  {"meters", json_of(status.meters)},
                  {"reloads", status.reloads},
                  {"failed_reloads", status.failed_reloads},
                  {"diagnostics", json_of(diagnostics)}},
                 text);
}

int play_command(const Context& context, realtime::PlayJob job) {
  FileClaims(job.patch).reads(job.file, "the file that is played").writes(job.record);
  job.match_loudness = [&](const std::vector<Patch>& patches, const Target& target) {
    constexpr double seconds = 4;
    const Audio input =
        job.file.empty() ? music(seconds, target.rate) : read_audio(job.file, seconds);
    return matching_gains(patches, with_channels(input, target.channels));
  };
  std::optional<Cancellation> opening(
      std::in_place, [&flag = platform::catch_interrupts()] { return flag.load(); });
  Session session(job, [](const std::vector<Diagnostic>& diagnostics, bool reloaded) {
    print_diagnostics(diagnostics);
    std::fputs(reloaded ? "reloaded\n" : "the last good graph plays on\n", stderr);
  });
  opening.reset();
  print_diagnostics(session.first_warnings());
  const Status start = session.status();
  fmt::print(stderr,
             "playing on {} at {:g} Hz; the graph adds {:.1f} ms\n{}commands: set NAME VALUE, "
             "unset NAME, bypass, next, status, quit\n",
             start.device, start.rate, milliseconds(start),
             job.file.empty() ? "the input is " + start.input + "\n" : "");

  std::vector<Diagnostic> diagnostics;
  try {
    if (play(session, job.variants, context.json ? stderr : stdout) ==
        Session::State::device_lost) {
      diagnostics.push_back(error("the audio device has gone"));
    }
  } catch (const FileError& failure) {  // the recording is still worth keeping
    diagnostics.push_back(error(failure.what()));
  }
  const bool ok = diagnostics.empty();
  add_new(diagnostics, session.finish());
  print_summary(context, session.status(), diagnostics, ok);
  if (ok) return exit_done;
  std::fflush(stdout);
  std::_Exit(exit_bad_file);  // a lost device's library may block in its own clean-up
}

int devices_command(const Context& context) {
  const realtime::PortAudio audio("tapegraph");
  Json list = Json::array();
  std::vector<Row> rows{{"Index", "Name", "System", "Inputs", "Outputs", "Rate"}};
  for (const realtime::Device& device : audio.devices()) {
    if (!device.trouble().empty()) print_diagnostics({warning(device.trouble())});
    list.push_back({{"index", device.index},
                    {"name", device.name},
                    {"system", device.system},
                    {"inputs", device.inputs},
                    {"outputs", device.outputs},
                    {"rate", device.rate},
                    {"monitor", device.is_monitor}});
    rows.push_back({std::to_string(device.index), device.name, device.system,
                    std::to_string(device.inputs) + (device.is_monitor ? " (monitor)" : ""),
                    std::to_string(device.outputs), fmt::format("{:g} Hz", device.rate)});
  }
  context.answer({{"devices", list}},
                 list.empty() ? "There are no audio devices. 'tapegraph render' needs none.\n"
                              : format_table(rows));
  return exit_done;
}

}  // namespace

void add_play(CommandLine& line, const Context& context) {
  Command& command =
      line.add("play", "Run a graph live, and reload it whenever it is saved",
               "  tapegraph play deck.yaml loop.flac\n"
               "  tapegraph play tape_echo --device USB --block 128 --record take.wav\n"
               "  tapegraph play tc260 loop.flac --vary solver=field,rk4,stn\n"
               "While it plays, type: set NAME VALUE, unset NAME, bypass, next, status or quit.");
  auto& job = command.keep<realtime::PlayJob>();
  auto& varied = command.keep<std::vector<std::string>>();
  command.graph();
  command.argument("FILE", job.file, Need::optional,
                   "A file to loop; without it, the input device is heard");
  command.once("--device", "DEVICE", "An index or part of a name from 'tapegraph devices'",
               [&](const std::string& text) { job.input_device = job.output_device = text; });
  command.text("--input-device", job.input_device, "DEVICE", "Like --device, for the input only");
  command.text("--output-device", job.output_device, "DEVICE",
               "Like --device, for the output only");
  command.value(number("--rate", limits::host_rates, 0, "The sample rate (default: the device's)"),
                "HZ", job.rate);
  command.value(integer("--block", 1, 16384, 0, "Frames in each callback (default: the device's)"),
                "N", job.block);
  command.value(integer("--channels", 1, limits::channels, 0,
                        "The number of channels (default: 2, or the file's if more)"),
                "N", job.channels);
  command.once(
      "--input-channels", "N,M",
      "The device's input channels to use, counting from 1; a single one feeds left and right",
      [&](const std::string& text) {
        for (const std::string_view each : split(text, ","))
          job.input_channels.push_back(
              static_cast<std::size_t>(
                  Command::read(integer("--input-channels", 1, 1024, 1, {}), std::string(each))) -
              1);
      });
  command.value(
      number("--latency", {unit::ms, 0.1, 2000}, 10,
             "The input and output latency to request from the device; JACK sets its own"),
      "TIME", job.latency);
  command.value(number("--duration", {unit::s, 0, 1e9}, 0, "Stop after this long"), "TIME",
                job.duration);
  command.text("--record", job.record, "FILE", "Also write what is heard to a file");
  command.each("--vary", "NAME=A,B,C", "Run these variants side by side; 'next' fades between them",
               [&](const std::string& text) { varied.push_back(text); });
  command.value(
      number("--ceiling", {unit::db, -60, 0}, 0, "The maximum output level (default 0 dBFS)"),
      "LEVEL", job.ceiling);
  command.text("--name", job.client, "NAME", "The client's name under JACK (default tapegraph)");
  command.run = [&] {
    job.patch = command.patch;
    job.variants = combinations(axes_of(varied));
    return play_command(context, job);
  };
}

void add_devices(CommandLine& line, const Context& context) {
  Command& command = line.add("devices", "List the audio devices", "  tapegraph devices");
  command.run = [&context] { return devices_command(context); };
}

}  // namespace tapegraph::tools::cli
