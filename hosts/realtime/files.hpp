// Files on either side of the audio thread. Each has a thread of its own for the disk.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hosts/files/audio_writer.hpp"
#include "hosts/realtime/queue.hpp"
#include "hosts/worker.hpp"

namespace tapegraph::realtime {

/// A file, over and over, at the device's rate.
class LoopedFile {
 public:
  /// Throws `FileError`. The first second is ready when this returns.
  LoopedFile(std::string path, double rate);
  ~LoopedFile();

  [[nodiscard]] std::size_t channels() const { return channels_; }
  /// [audio] Returns false, with silence for the rest, if the disk has not kept up.
  bool read(Output out, std::size_t frames) noexcept;
  /// Throws what stopped the reading, if anything has.
  void check() const { worker_->check(); }

 private:
  class Source;

  std::unique_ptr<Source> source_;
  std::size_t channels_;
  Queue<float> queue_;
  std::vector<float> interleaved_;
  std::optional<Worker> worker_;
};

class Recorder {
 public:
  /// Throws `FileError` and `UsageError`.
  Recorder(const std::string& path, double rate, std::size_t channels);

  /// [audio]
  void write(Input in, std::size_t frames) noexcept;
  /// Writes what is left, and gives the file its name. Throws `FileError`.
  void finish();

  [[nodiscard]] bool failed() const { return worker_.failed(); }
  /// Frames that the disk was too slow for.
  [[nodiscard]] std::uint64_t lost() const { return lost_; }

 private:
  void drain();

  AudioWriter writer_;
  Queue<float> queue_;
  std::vector<float> interleaved_;
  std::atomic<std::uint64_t> lost_ = 0;
  Worker worker_;
};

}  // namespace tapegraph::realtime
