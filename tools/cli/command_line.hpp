// The parsing of arguments. CLI11 is heavy, so it stays behind this.
#pragma once

#include "tools/cli/context.hpp"

namespace CLI {
class App;
}

namespace tapegraph::tools::cli {

enum class Need : std::uint8_t { required, optional };

/// One command's options.
class Command {
 public:
  using Take = std::function<void(const std::string&)>;

  explicit Command(CLI::App& app) : app_(app) {}

  /// Makes a value that lives as long as the command does, for options to write to.
  template <class T>
  T& keep(T initial = {}) {
    return *static_cast<T*>(kept_.emplace_back(std::make_shared<T>(std::move(initial))).get());
  }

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
  /// `take` is called only with the option's last value.
  void once(const std::string& name, const std::string& type, const std::string& help,
            const Take& take);

  /// An option that is read as a graph's parameter is, with its unit and its range.
  template <class T>
  void value(const Param& param, const std::string& type, T& to) {
    once(std::string(param.name), type, std::string(param.help),
         [param, &to](const std::string& text) { to = static_cast<T>(read(param, text)); });
  }
  static double read(const Param& param, const std::string& text);

  /// GRAPH, and `settings`.
  void graph();
  /// --set, --preset, --seed and --track.
  void settings();
  /// --rate and --channels.
  void host();
  /// -o, for a folder or for a file whose name counts.
  void writes(const std::string& type, const std::string& help) {
    text("-o,--output", output, type, help);
  }
  /// An option for a file that is written. With "-" that is standard output, so all text moves
  /// aside.
  void writes_file(const std::string& name, std::string& path, const std::string& help) {
    text(name, path, "FILE", help);
    may_be_piped(path);
  }
  void may_be_piped(const std::string& path) { paths_.push_back(&path); }
  /// A repeatable option whose value is a name, "=" and a file.
  void named_files(const std::string& name, const std::string& type, const std::string& help,
                   const std::function<void(const Setting&)>& take);
  /// --input.
  void side_inputs(std::vector<SideFile>& files);

  /// Returns the exit code. It may throw `FileError` or `UsageError`.
  std::function<int()> run;
  Patch patch;
  Target target;
  std::string output;

 private:
  friend class CommandLine;

  CLI::App& app_;
  std::vector<std::shared_ptr<void>> kept_;
  std::vector<const std::string*> paths_;  // that may be "-"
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

}  // namespace tapegraph::tools::cli
