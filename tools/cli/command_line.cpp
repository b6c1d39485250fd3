#include "tools/cli/command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "tools/cli/completion.hpp"

namespace tapegraph::tools::cli {
namespace {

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

std::vector<CommandSyntax> syntax_of(CLI::App& app) {
  std::vector<CommandSyntax> commands;
  for (const CLI::App* command : app.get_subcommands({})) {
    CommandSyntax& syntax = commands.emplace_back(CommandSyntax{command->get_name(), {}});
    for (const CLI::Option* option : command->get_options()) {
      const std::string value = option->get_expected_min() > 0 && !option->get_positional()
                                    ? option->get_type_name()
                                    : "";
      syntax.options.push_back({option->get_name(), value});
      for (const std::string& letter : option->get_snames())
        syntax.options.push_back({"-" + letter, value});
    }
  }
  return commands;
}

}  // namespace

void Command::argument(const std::string& name, std::string& value, Need need,
                       const std::string& help) {
  app_.add_option(name, value, help)->type_name("")->required(need == Need::required);
}

void Command::arguments(const std::string& name, std::vector<std::string>& values,
                        const std::string& help, Need need) {
  app_.add_option(name, values, help)->type_name("")->required(need == Need::required);
}

void Command::text(const std::string& name, std::string& value, const std::string& type,
                   const std::string& help) {
  once(name, type, help, [&value](const std::string& text) { value = text; });
}

void Command::flag(const std::string& name, bool& value, const std::string& help) {
  flag(name, help, [&value] { value = true; });
}

void Command::flag(const std::string& name, const std::string& help,
                   const std::function<void()>& take) {
  app_.add_flag_callback(name, take, help);
}

void Command::each(const std::string& name, const std::string& type, const std::string& help,
                   const Take& take) {
  const auto take_all = [take](const std::vector<std::string>& values) {
    std::for_each(values.begin(), values.end(), take);
  };
  app_.add_option_function<std::vector<std::string>>(name, take_all, help)
      ->type_name(type)
      ->allow_extra_args(false);
}

void Command::once(const std::string& name, const std::string& type, const std::string& help,
                   const Take& take) {
  app_.add_option_function<std::string>(name, take, help)->type_name(type)->take_last();
}

double Command::read(const Param& param, const std::string& text) {
  const Result<Value> value = parse_literal(param, text);
  if (!value) throw UsageError(fmt::format("{}: {}", param.name, value.reason()));
  return value->number;
}

void Command::graph() {
  argument("GRAPH", patch.graph, Need::required,
           "A graph file, or a name from 'tapegraph machines'");
  settings();
}

void Command::settings() {
  each("--set", "NAME=VALUE", "Set a parameter of the graph or of a node; repeatable",
       [this](const std::string& setting) {
         patch.settings.push_back(Setting::parse(setting, "--set"));
       });
  each("--preset", "FILE", "Take settings from a file or a shipped preset; --set wins over it",
       [this](const std::string& preset) {
         if (!patch.preset.empty())
           print_diagnostics({warning(fmt::format(
               "only the last --preset counts, so {} is not used", quote(patch.preset)))});
         patch.preset = preset;
       });
  once("--seed", "N", "The seed of all noise and drift (default 0)",
       [this](const std::string& text) {
         const Result<std::uint64_t> seed = parse_seed(text);
         if (!seed) throw UsageError("--seed: " + seed.reason());
         patch.seed = *seed;
       });
  value(
      integer("--track", 0, limits::highest_track, 0,
              "A stem's number: each gets its own noise but the same wow and flutter (default 0)"),
      "N", patch.track);
}

void Command::named_files(const std::string& name, const std::string& type, const std::string& help,
                          const std::function<void(const Setting&)>& take) {
  each(name, type, help, [=](const std::string& text) {
    if (text.find('=') == std::string::npos || text.starts_with('=') || text.ends_with('='))
      throw UsageError(fmt::format("{} is not written as {} {}", quote(text), name, type));
    take(Setting::parse(text));
  });
}

void Command::side_inputs(std::vector<SideFile>& files) {
  named_files("--input", "NAME=FILE",
              "Feed the graph's extra input in.NAME from a file; repeatable",
              [&files](const Setting& given) {
                files.push_back({given.name, given.value});
              });
}

void Command::host() {
  value(number("--rate", limits::host_rates, 0, "The sample rate (default 48 kHz)"), "HZ",
        target.rate);
  value(integer("--channels", 1, limits::channels, 0,
                "The number of channels (default: what the graph states, or 2)"),
        "N", target.channels);
}

CommandLine::CommandLine(Context& context)
    : app_(std::make_unique<CLI::App>("Analogue tape machines, wired in YAML", "tapegraph")),
      context_(context) {
  CLI::App& app = *app_;
  app.set_version_flag(
      "--version", "tapegraph " TAPEGRAPH_VERSION "\ninstruction set: " + dsp::instruction_set());
  app.allow_windows_style_options(false);  // "/music/a.wav" is a path
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n"
      "  tapegraph render tc260 song.flac out.flac\n"
      "  tapegraph machines tc260\n"
      "  tapegraph render --help\n\n"
      "Exit codes: 0 done; 1 a test failed, or a warning under --strict;\n"
      "2 bad command line, graph or preset; 3 an audio file or device failed.");
}

CommandLine::~CommandLine() = default;

Command& CommandLine::add(const std::string& name, const std::string& help,
                          const std::string& examples) {
  CLI::App& app = *app_->add_subcommand(name, help);
  app.footer("Examples:\n" + examples);
  Command& command = commands_.emplace_back(app);
  command.flag("--json", context_.json, "Print the result as one JSON document");
  command.each("--modules", "DIR", "Also load the node modules in this folder; repeatable",
               [this](const std::string& folder) { context_.module_folders.push_back(folder); });
  return command;
}

int CommandLine::run(int argc, char** argv) {
  CLI::App& app = *app_;
  if (argc > 1 && argv[1] == std::string_view("--complete")) {
    for (const std::string& word : completions(syntax_of(app), {argv + 2, argv + argc}, context_))
      fmt::print("{}\n", word);
    return exit_done;
  }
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
  for (Command& command : commands_) {
    if (!command.app_.parsed()) continue;
    if (std::ranges::any_of(command.paths_, [](const std::string* path) { return *path == "-"; })) {
      if (context_.json) throw UsageError("--json and a file cannot both go to standard output");
      context_.text_stream = stderr;
    }
    context_.load_sources();
    command.patch.sources = context_.sources;
    return command.run();
  }
  fmt::print(stderr, "{}", app.help());
  return exit_bad_usage;
}

}  // namespace tapegraph::tools::cli
