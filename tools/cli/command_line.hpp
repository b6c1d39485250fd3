// The parsing of arguments. CLI11 is heavy, so it stays behind this.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "hosts/offline/side_inputs.hpp"
#include "tools/cli/context.hpp"

namespace CLI {
class App;
}

namespace tapegraph::tools::cli {

enum class Need : std::uint8_t { required, optional };

/// One command's options. What they write to must live as long as `run` does.
class Command {
 public:
  using Take = std::function<void(const std::string&)>;

  Command(CLI::App& app, const Context& context) : app_(app), context_(context) {}

  void argument(const std::string& name, std::string& value, Need need, const std::string& help);
  void arguments(const std::string& name, std::vector<std::string>& values, const std::string& help,
                 Need need = Need::required);
  void text(const std::string& name, std::string& value, const std::string& type,
            const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);
  void flag(const std::string& name, const std::string& help, const std::function<void()>& take);
  /// `take` is called with each value of an option that may be repeated.
  void each(const std::string& name, const std::string& type, const std::string& help,
            const Take& take);
  /// And here only with the last.
  void once(const std::string& name, const std::string& type, const std::string& help,
            const Take& take);

  /// An option that is read as a graph's parameter is, with its unit and its range.
  template <class T>
  void value(const Param& param, const std::string& type, T& target) {
    once(std::string(param.name), type, std::string(param.help),
         [param, &target](const std::string& text) { target = static_cast<T>(read(param, text)); });
  }
  static double read(const Param& param, const std::string& text);

  /// GRAPH, and `settings`.
  void graph(Request& request);
  /// --set, --preset, --seed and --track.
  void settings(Request& request);
  /// --rate and --channels.
  void host(Request& request);
  /// --input.
  void side_inputs(std::vector<SideFile>& files);

  /// Returns the exit code. It may throw `FileError` or `UsageError`.
  std::function<int()> run;

 private:
  friend class CommandLine;

  CLI::App& app_;
  const Context& context_;
};

class CommandLine {
 public:
  explicit CommandLine(Context& context);
  ~CommandLine();

  Command& add(const std::string& name, const std::string& help, const std::string& examples);
  /// Parses the arguments, and runs the command that they name.
  int run(int argc, char** argv);

 private:
  std::unique_ptr<CLI::App> app_;
  Context& context_;
  std::deque<Command> commands_;
};

/// Splits "NAME=FILE". Throws `UsageError`, which shows `usage`.
std::pair<std::string, std::string> split_pair(const std::string& text, std::string_view usage);

}  // namespace tapegraph::tools::cli
