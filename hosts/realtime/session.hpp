// The real-time host: a machine on a device. One thread calls all of this; the audio thread is
// never made to wait for it.
#pragma once

#include "hosts/realtime/controller.hpp"
#include "hosts/realtime/signal_path.hpp"

namespace tapegraph::realtime {

struct PlayJob {
  Patch patch{};
  std::vector<Settings> variants = std::vector<Settings>(1);  // each one's own settings
  Controller::Matcher match_loudness{};

  std::string file{};  // to loop; if empty, the input device is used
  std::string input_device{};
  std::string output_device{};
  std::string client = "tapegraph";
  std::optional<double> rate{};
  std::size_t channels = 0;                   // 0 leaves it to the file and the device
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
  std::vector<Meter> meters;  // of the variant that is heard
  double load = 0;            // the mean, as a share of one core
  double peak_load = 0;
};

class Session {
 public:
  enum class State : std::uint8_t { playing, finished, device_lost };

  /// Starts playing. Throws `GraphError`, `FileError` and `UsageError`.
  Session(const PlayJob& job, Controller::Report report);

  [[nodiscard]] const std::vector<Diagnostic>& first_warnings() const { return first_warnings_; }
  [[nodiscard]] Controller& controller() { return *controller_; }
  /// Call about every 10 ms.
  State poll();

  void bypass(bool on);
  void next();
  void stop() { path_->stopping = true; }

  [[nodiscard]] Status status();

  /// Closes the device and completes the recording. Returns the warnings. Throws `FileError`.
  std::vector<Diagnostic> finish();

 private:
  std::string record_;
  PortAudio audio_;
  std::shared_ptr<SignalPath> path_;
  std::optional<Controller> controller_;
  std::vector<Diagnostic> first_warnings_;
  Status status_;
  std::uint64_t callbacks_ = 0;
  std::chrono::steady_clock::time_point last_callback_;
  bool lost_ = false;
};

}  // namespace tapegraph::realtime
