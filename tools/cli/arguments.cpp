#include "tools/cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/errors.hpp"
#include "hosts/realtime/session.hpp"
#include "tools/cli/variants.hpp"
#include "tools/import/chowpreset.hpp"

namespace tapegraph::cli {
namespace {

/// One command: its options, and what to run once they are parsed.
class Command {
 public:
  Command(CLI::App& parent, Context& context, const std::string& name, const std::string& help,
          const std::string& examples)
      : app_(parent.add_subcommand(name, help)), context_(context) {
    app_->footer("Examples:\n" + examples);
    app_->add_flag("--json", context.json, "Print the result as one JSON document");
  }

  [[nodiscard]] bool chosen() const { return app_->parsed(); }

  CLI::Option* text(const std::string& name, std::string& value, const std::string& type,
                    const std::string& help) {
    return app_->add_option(name, value, help)->type_name(type);
  }

  void flag(const std::string& name, bool& value, const std::string& help) {
    app_->add_flag(name, value, help);
  }

  /// An option that may be repeated. `take` is called with each value.
  CLI::Option* each(const std::string& name, const std::string& type, const std::string& help,
                    const std::function<void(const std::string&)>& take) {
    const auto take_all = [take](const std::vector<std::string>& values) {
      std::for_each(values.begin(), values.end(), take);
    };
    return app_->add_option_function<std::vector<std::string>>(name, take_all, help)
        ->type_name(type)
        ->allow_extra_args(false);
  }

  /// An option that counts once; the last one wins.
  CLI::Option* once(const std::string& name, const std::string& type, const std::string& help,
                    const std::function<void(const std::string&)>& take) {
    return app_->add_option_function<std::string>(name, take, help)->type_name(type)->take_last();
  }

  /// An option that is read as a graph's parameter is, with its unit and its range.
  template <class T>
  CLI::Option* value(const Param& param, const std::string& type, T& target) {
    return once(
        std::string(param.name), type, std::string(param.help),
        [param, &target](const std::string& text) { target = static_cast<T>(read(param, text)); });
  }

  static double read(const Param& param, const std::string& text) {
    const Result<Value> value = parse_literal(param, text);
    if (!value) throw UsageError(fmt::format("{}: {}", param.name, value.reason()));
    return value->number;
  }

  /// GRAPH, and the options that go with it.
  void graph(Request& request) {
    text("GRAPH", request.graph, "", "A graph file, or a name from 'tapegraph machines'")
        ->required();
    settings(request);
  }

  void settings(Request& request) {
    request.folders = context_.folders;
    request.translate_preset = import::translate_preset;
    each("--set", "NAME=VALUE", "Set a parameter of the graph or of a node; repeatable",
         [&request](const std::string& setting) { request.settings.push_back(setting); });
    text("--preset", request.preset, "FILE",
         "Take settings from a file or a shipped preset; --set wins over it");
    once("--seed", "N", "The seed of all noise and drift (default 0)",
         [&request](const std::string& text) {
           const auto [end, error] =
               std::from_chars(text.data(), text.data() + text.size(), request.seed);
           if (error == std::errc{} && end == text.data() + text.size()) return;
           throw UsageError(
               fmt::format("--seed: {} is not a whole number from 0 to 2^64 - 1", quote(text)));
         });
  }

  void host(Request& request) {
    value(number("--rate", {unit::hz, limits::lowest_host_rate, limits::highest_host_rate}, 0,
                 "The sample rate (default 48 kHz)"),
          "HZ", request.rate);
    value(integer("--channels", 1, limits::channels, 0, "The number of channels (default 2)"), "N",
          request.channels);
  }

  CLI::App& app() { return *app_; }

  std::function<int()> run;

 private:
  CLI::App* app_;
  Context& context_;
};

std::pair<std::string, std::string> split_pair(const std::string& text, std::string_view usage) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) {
    throw UsageError(fmt::format("{} is not written as {}", quote(text), usage));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

Command add_render(CLI::App& app, Context& context) {
  Command command(
      app, context, "render", "Run an audio file through a graph",
      "  tapegraph render tc260 song.flac out.flac\n"
      "  tapegraph render tc260 song.wav hot.wav --set drive=6dB --set speed=3.75ips\n"
      "  tapegraph render deck.yaml in.wav out.wav --preset worn.yaml --tail 2s --normalize");
  static constexpr std::array<std::string_view, 5> formats{"same", "pcm16", "pcm24", "pcm32",
                                                           "float"};
  const auto job = std::make_shared<RenderJob>();
  command.graph(job->request);
  command.text("IN", job->input, "", "Any file that libsndfile reads")->required();
  command.text("OUT", job->output, "", "Its ending picks the container")->required();
  command.once("--format", "FORMAT", "pcm16, pcm24, pcm32 or float (default: the input's)",
               [job](const std::string& text) {
                 job->format = static_cast<SampleFormat>(
                     static_cast<int>(Command::read(choice("--format", formats, {}), text)));
               });
  command.value(
      number("--tail", {unit::s, 0, 86'400}, 0, "Go on for this long after the input ends"), "TIME",
      job->tail);
  command.app().add_flag_callback(
      "--normalize", [job] { job->normalize = job->normalize.value_or(-0.1); },
      "Scale the output to a peak of -0.1 dBFS");
  command.value(number("--peak", {unit::db, -120, 0}, 0, "Normalize to this peak instead"), "LEVEL",
                job->normalize);
  command.each("--tap", "NODE=FILE", "Also record a node's output, at its own rate; repeatable",
               [job](const std::string& text) {
                 const auto [node, path] = split_pair(text, "--tap NODE=FILE");
                 job->taps.push_back({node, path});
               });
  command.value(integer("--block", 1, 1 << 30, 0,
                        "Frames in each call of the engine; the samples do not depend on it"),
                "N", job->block);
  command.flag("--strict", job->strict, "After any warning, write nothing and fail");
  command.run = [job, &context] { return render_command(context, *job); };
  return command;
}

Command add_play(CLI::App& app, Context& context) {
  Command command(app, context, "play", "Run a graph live, and reload it whenever it is saved",
                  "  tapegraph play deck.yaml loop.flac\n"
                  "  tapegraph play tape_echo --device USB --block 128 --record take.wav\n"
                  "  tapegraph play tc260 loop.flac --vary solver=field,rk4,stn\n"
                  "While it plays, type: set NAME VALUE, bypass, next, status or quit.");
  const auto job = std::make_shared<realtime::PlayJob>();
  const auto varied = std::make_shared<Settings>();
  command.graph(job->request);
  command.text("FILE", job->file, "", "A file to loop; without it, the input device is heard");
  command.once("--device", "DEVICE", "An index or part of a name from 'tapegraph devices'",
               [job](const std::string& text) { job->input_device = job->output_device = text; });
  command.text("--input-device", job->input_device, "DEVICE", "The same, for the input alone");
  command.text("--output-device", job->output_device, "DEVICE", "And for the output alone");
  command.value(number("--rate", {unit::hz, limits::lowest_host_rate, limits::highest_host_rate}, 0,
                       "The sample rate (default: the device's)"),
                "HZ", job->rate);
  command.value(integer("--block", 1, 16384, 0, "Frames in each callback (default: the device's)"),
                "N", job->block);
  command.once("--channels", "N", "The number of channels (default: 2, or the file's if more)",
               [job](const std::string& text) {
                 job->channels = static_cast<std::size_t>(
                     Command::read(integer("--channels", 1, limits::channels, 0, {}), text));
               });
  command.value(number("--duration", {unit::s, 0, 1e9}, 0, "Stop after this long"), "TIME",
                job->duration);
  command.text("--record", job->record, "FILE", "Also write what is heard to a file");
  command.each("--vary", "NAME=A,B,C", "Run these variants side by side; 'next' fades between them",
               [varied](const std::string& text) { varied->push_back(text); });
  command.value(
      number("--ceiling", {unit::db, -60, 0}, 0, "The output never passes this (default 0 dBFS)"),
      "LEVEL", job->ceiling);
  command.text("--name", job->client, "NAME", "The client's name under JACK (default tapegraph)");
  command.run = [job, varied, &context] {
    job->variants = grid_of(*varied);
    return play_command(context, *job);
  };
  return command;
}

Command add_devices(CLI::App& app, Context& context) {
  Command command(app, context, "devices", "List the audio devices", "  tapegraph devices");
  command.run = [&context] { return devices_command(context); };
  return command;
}

Command add_check(CLI::App& app, Context& context) {
  Command command(app, context, "check", "Compile a graph as render would, and list every error",
                  "  tapegraph check deck.yaml\n"
                  "  tapegraph check tc260 --rate 96k --channels 6 --set oversampling=32x");
  const auto request = std::make_shared<Request>();
  const auto strict = std::make_shared<bool>();
  command.graph(*request);
  command.host(*request);
  command.flag("--strict", *strict, "Fail on a warning too");
  command.run = [request, strict, &context] { return check_command(context, *request, *strict); };
  return command;
}

Command add_show(CLI::App& app, Context& context) {
  Command command(app, context, "show", "List a graph's types, rates and latency, or draw it",
                  "  tapegraph show tc260\n"
                  "  tapegraph show deck.yaml --rate 44.1k -o deck.svg");
  const auto request = std::make_shared<Request>();
  const auto drawing = std::make_shared<std::string>();
  command.graph(*request);
  command.host(*request);
  command.text("-o,--output", *drawing, "FILE", "Draw it, as .svg (needs Graphviz) or .dot");
  command.run = [request, drawing, &context] { return show_command(context, *request, *drawing); };
  return command;
}

Command add_nodes(CLI::App& app, Context& context) {
  Command command(app, context, "nodes", "List the node types, or the ports and parameters of one",
                  "  tapegraph nodes\n"
                  "  tapegraph nodes hysteresis");
  const auto type = std::make_shared<std::string>();
  const auto markdown = std::make_shared<bool>();
  command.text("TYPE", *type, "", "A node type");
  command.flag("--markdown", *markdown, "Print the node reference of the manual");
  command.run = [type, markdown, &context] { return nodes_command(context, *type, *markdown); };
  return command;
}

Command add_machines(CLI::App& app, Context& context) {
  Command command(app, context, "machines", "List the shipped machines, or the parameters of one",
                  "  tapegraph machines\n"
                  "  tapegraph machines tc260");
  const auto name = std::make_shared<std::string>();
  command.text("GRAPH", *name, "", "A shipped machine, or a graph file");
  command.run = [name, &context] { return machines_command(context, *name); };
  return command;
}

Command add_schema(CLI::App& app, Context& context) {
  Command command(app, context, "schema", "Print a JSON Schema of graph files, for editors",
                  "  tapegraph schema > tapegraph.schema.json\n"
                  "Then start a graph with: # yaml-language-server: $schema=tapegraph.schema.json");
  command.run = [&context] { return schema_command(context); };
  return command;
}

Command add_import(CLI::App& app, Context& context) {
  Command command(app, context, "import", "Print a CHOW Tape preset as a preset for 'chow'",
                  "  tapegraph import LoFi.chowpreset > lofi.yaml\n"
                  "  tapegraph render chow in.wav out.wav --preset LoFi.chowpreset");
  const auto path = std::make_shared<std::string>();
  command.text("FILE", *path, "", "A .chowpreset file")->required();
  command.run = [path, &context] { return import_command(context, *path); };
  return command;
}

/// The first word that the parser could not place, with a suggestion.
std::string explain_extra(CLI::App& app) {
  const std::vector<std::string> extras = app.remaining(true);
  CLI::App& active = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  const std::string word = extras.front().substr(
      0, extras.front().starts_with("--") ? extras.front().find('=') : std::string::npos);
  std::vector<std::string> names;
  if (word.starts_with('-')) {
    for (const CLI::Option* option : active.get_options()) {
      for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
    }
  } else if (&active == &app) {
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  } else {
    return fmt::format("unexpected {}; a value with a space in it needs quotes", quote(word));
  }
  return fmt::format("there is no {} {}{}", word.starts_with('-') ? "option" : "command",
                     quote(word),
                     suggest(word, std::vector<std::string_view>(names.begin(), names.end())));
}

}  // namespace

int run(int argc, char** argv, Context& context) {
  context.json =
      std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;  // for errors
  CLI::App app("Analogue tape machines, wired in YAML", "tapegraph");
  app.set_version_flag("--version", "tapegraph " TAPEGRAPH_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n"
      "  tapegraph render tc260 song.flac out.flac\n"
      "  tapegraph machines tc260\n"
      "  tapegraph render --help\n\n"
      "Exit codes: 0 done; 1 a test failed, or a warning under --strict; 2 bad command line, graph "
      "or\n"
      "preset; 3 an audio file or device failed.");
  const std::array commands{
      add_render(app, context),   add_play(app, context),   add_devices(app, context),
      add_check(app, context),    add_show(app, context),   add_nodes(app, context),
      add_machines(app, context), add_schema(app, context), add_import(app, context)};
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    if (app.remaining_size(true) > 0) throw UsageError(explain_extra(app));
    const auto chosen = app.get_subcommands();
    throw UsageError(fmt::format("{}; see 'tapegraph {}--help'", error.what(),
                                 chosen.empty() ? "" : chosen.front()->get_name() + " "));
  }
  for (const Command& command : commands) {
    if (command.chosen()) return command.run();
  }
  fmt::print(stderr, "{}", app.help());
  return exit_bad_usage;
}

}  // namespace tapegraph::cli
