// The real-time host: a graph on a device, reloaded when its files are saved. One thread calls all
// of this; the audio thread is never made to wait for it.
#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "hosts/realtime/signal_path.hpp"
#include "hosts/realtime/watcher.hpp"

namespace tapegraph::realtime {

struct PlayJob {
  Request request;  // its rate and channels are taken from the device
  /// Each variant's own settings; by default one, with none.
  std::vector<std::vector<std::string>> variants{{}};
  /// Gives each variant the gain that makes it as loud as the first. It runs on a thread of its
  /// own.
  std::function<std::vector<double>(const std::vector<Request>&)> match_loudness{};

  std::string file{};  // to loop; if empty, the input device is used
  std::string input_device{};
  std::string output_device{};
  std::string client = "tapegraph";
  std::optional<double> rate{};
  std::optional<std::size_t> channels{};
  std::vector<std::size_t> input_channels{};  // of the device, from 0; by default its first ones
  std::size_t block = 0;
  std::optional<double> latency{};
  std::optional<double> duration{};
  std::string record{};
  double ceiling = 0;  // dBFS
};

struct Status {
  std::string device;
  std::string input;  // the device or the file
  double rate = 0;
  std::size_t channels = 0;
  double seconds = 0;
  std::size_t latency = 0;    // of the graph, in frames
  double device_latency = 0;  // in seconds
  std::uint64_t underruns = 0;
  std::uint64_t limited = 0;  // frames that the ceiling turned down
  std::uint64_t reloads = 0;
  std::uint64_t failed_reloads = 0;
  std::size_t variant = 0;
  bool bypassed = false;
  float input_peak = 0;  // both peaks are since the last call
  float output_peak = 0;
  double load = 0;  // the mean, as a share of one core
  double peak_load = 0;
};

/// The graph did not compile at the start.
struct GraphError {
  std::vector<Diagnostic> diagnostics;
};

class Session {
 public:
  enum class State : std::uint8_t { playing, finished, device_lost };
  using Report = std::function<void(const std::vector<Diagnostic>& diagnostics, bool reloaded)>;

  /// Starts playing. Throws `GraphError`, `FileError` and `UsageError`. `report` hears of each
  /// compilation.
  Session(PlayJob job, const Registry& registry, Report report);

  /// Call about every 10 ms.
  State poll();

  /// False while the audio thread is behind; then hold back the four calls below.
  [[nodiscard]] bool ready() { return path_->player.has_room() && !needs_plan_; }
  /// These two return what is wrong, or nothing.
  std::string set(const std::string& name, const std::string& value);
  /// Gives a parameter back to the graph and the preset.
  std::string unset(const std::string& name);
  void bypass(bool on);
  void next();
  void stop() { path_->stopping = true; }

  [[nodiscard]] Status status();

  /// Closes the device and completes the recording. Returns the warnings. Throws `FileError`.
  std::vector<std::string> finish();

 private:
  [[nodiscard]] std::vector<Request> requests() const;
  Plans compile_all(std::vector<Diagnostic>& diagnostics,
                    std::vector<std::string>* bad_settings = nullptr);
  Plans compile_without_stale_settings(std::vector<Diagnostic>& diagnostics);
  bool reload();
  void match_loudness();
  void listen() {
    path_->player.listen_to(status_.bypassed ? job_.variants.size() : status_.variant);
  }

  PlayJob job_;
  const Registry& registry_;
  Report report_;
  PortAudio audio_;
  std::shared_ptr<SignalPath> path_;
  Watcher watcher_;
  Status status_;

  bool saved_ = false;  // a file has changed since the last compilation
  std::optional<std::vector<std::string>> needs_plan_;  // the settings to go back to if it fails
  std::vector<std::string> overruled_;  // the parameters that the next plan has new values for
  bool loudness_stale_ = false;
  std::future<std::vector<double>> gains_;
  std::uint64_t callbacks_ = 0;
  std::chrono::steady_clock::time_point last_callback_;
  bool lost_ = false;
};

}  // namespace tapegraph::realtime
