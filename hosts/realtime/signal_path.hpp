// One callback's work: from the device or the file, through the player and the ceiling, to the
// recorder and the device.
#pragma once

#include <atomic>
#include <limits>
#include <optional>

#include "hosts/realtime/ceiling.hpp"
#include "hosts/realtime/files.hpp"
#include "hosts/realtime/player.hpp"
#include "hosts/realtime/port_audio.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::realtime {

class SignalPath final : public Callback {
 public:
  /// `ceiling` is a sample value.
  SignalPath(const std::vector<Patch>& variants, const Target& target, double ceiling);

  void process(Input in, Output out, std::size_t frames, bool underrun) noexcept override;

  Player player;
  /// Set the input, the recorder and the length before audio starts.
  std::vector<std::size_t> input_channels;  // if empty, all the device's
  std::optional<LoopedFile> file;
  std::optional<Recorder> recorder;
  std::uint64_t length = std::numeric_limits<std::uint64_t>::max();  // in frames

  /// Set this to end early. The device's output then fades out, and `finished` turns true.
  std::atomic<bool> stopping = false;
  std::atomic<bool> finished = false;

  std::atomic<std::uint64_t> callbacks = 0;
  std::atomic<std::uint64_t> frames_played = 0;
  std::atomic<std::uint64_t> underruns = 0;
  std::atomic<std::uint64_t> limited = 0;  // frames
  std::atomic<double> busy_seconds = 0;
  /// The highest since the reader last set them to zero. The load is a share of the period.
  std::atomic<float> input_peak = 0;
  std::atomic<float> output_peak = 0;
  std::atomic<float> load_peak = 0;

 private:
  void run_chunk(Input in, Output out, std::size_t at, std::size_t frames) noexcept;

  double rate_;
  Planar input_;
  Ceiling ceiling_;
  Ramp fade_;
};

}  // namespace tapegraph::realtime
