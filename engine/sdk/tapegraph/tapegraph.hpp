// Runs a tapegraph machine inside another program.
//
// Each function is marked with who may call it. [audio] functions allocate nothing, lock nothing
// and throw nothing, and are for one thread at a time. [any] functions may be called meanwhile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "meter.hpp"

#pragma GCC visibility push(default)
namespace tapegraph {

/// `what()` is the messages that `tapegraph check` would print.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a machine is loaded for. Each setter returns the options, so that calls can be chained.
class Options {
 public:
  /// [any] 48 kHz, two channels and seed 0.
  Options();
  Options(const Options& other);
  Options& operator=(const Options& other);
  ~Options();

  /// [any]
  Options& rate(double hertz);
  Options& channels(std::size_t count);
  Options& seed(std::uint64_t seed);
  /// [any] Machines with one seed and different tracks have the same wow, and their own noise.
  Options& track(std::uint64_t track);
  /// [any] The graph itself, as YAML. The machine's `graph` then only names it in messages.
  Options& graph_text(const std::string& yaml);
  /// [any] A YAML file, or the name of a shipped preset.
  Options& preset(const std::string& preset);
  /// [any] As --set does.
  Options& set(const std::string& name, const std::string& value);
  /// [any] A folder of modules, beside the usual ones.
  Options& modules(const std::string& folder);

 private:
  friend class Machine;
  struct State;
  std::unique_ptr<State> state_;
};

/// A control on a machine's panel.
struct Parameter {
  std::string name;
  std::string help;
  std::string value;                 // as it could be set
  std::vector<std::string> choices;  // if it is a choice, its words
  bool is_switch = false;
  bool shapes_plan = false;  // it needs `Machine::reconfigure`
  std::string unit;          // of the three numbers; an end without a limit is infinite
  double number = 0;         // for a choice, the place of its word
  double min = 0;
  double max = 0;
};

class Machine {
 public:
  /// A checked value for a parameter of one machine. Any other machine ignores it.
  struct Setting {
    std::size_t index;
    double value;
  };

  /// [any] `graph` is a path or a shipped machine's name. Throws `Error`.
  explicit Machine(const std::string& graph, const Options& options = {});
  Machine(Machine&& other) noexcept;
  Machine& operator=(Machine&& other) noexcept;
  ~Machine();

  /// [any] The frames by which the output follows the input.
  [[nodiscard]] std::size_t latency() const noexcept;
  /// [any] The same as the input's, unless the graph makes others.
  [[nodiscard]] std::size_t output_channels() const noexcept;
  /// [any] What the compiler warned of.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// [any but the audio thread] With the values as of the loading, or of the last `reconfigure`.
  [[nodiscard]] std::vector<Parameter> parameters() const;

  /// [any but the audio thread] The graph's meters, since the last `reset`.
  [[nodiscard]] std::vector<Meter> meters() const;

  /// [any] Reads a value such as "3.75 ips". Throws `Error` if it is wrong, or if the parameter
  /// shapes the plan.
  [[nodiscard]] Setting setting(const std::string& name, const std::string& value) const;
  /// [audio] The parameter glides to its value in 30 ms.
  void apply(Setting setting) noexcept;
  /// [the thread that processes, if it may allocate] Both of the above.
  void set(const std::string& name, const std::string& value) { apply(setting(name, value)); }

  /// [any but the audio thread] Sets any parameter, also one that shapes the plan, such as the
  /// solver. It compiles a new plan, and `process` fades to that. All other values stay, and every
  /// `Setting` stays good: if the new plan cannot glide to one, a thread of the machine's own
  /// compiles it. `latency` may change. Throws `Error`, and then nothing has changed.
  void reconfigure(const std::string& name, const std::string& value);

  /// [audio] Any number of frames, with a pointer for each channel. `in` and `out` may be the same.
  void process(const float* const* in, float* const* out, std::size_t frames) noexcept;
  /// [audio] Forgets all audio, and ends all glides.
  void reset() noexcept;
  /// [audio] Resets it, with other randomness. A module's nodes keep the seed that they were loaded
  /// with.
  void reseed(std::uint64_t seed, std::uint64_t track = 0) noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tapegraph
#pragma GCC visibility pop
