// Files on either side of the audio thread. Each has a thread of its own for the disk.
#pragma once

#include <atomic>
#include <boost/lockfree/spsc_queue.hpp>
#include <optional>
#include <string>
#include <vector>

#include "hosts/files/audio_writer.hpp"
#include "hosts/rate_converter.hpp"
#include "hosts/worker.hpp"

namespace tapegraph::realtime {

/// Interleaved samples from one thread to one other, with no allocation and no lock.
using SampleQueue = boost::lockfree::spsc_queue<float>;

/// A file, over and over, at the device's rate. The converter runs on across the loop's end, so the
/// join is as the file has it.
class LoopedFile {
 public:
  /// Throws `FileError`. The first second is ready when this returns.
  LoopedFile(std::string path, double rate);

  /// [audio] Returns false, with silence for the rest, if the disk has not kept up.
  bool read(Output out, std::size_t frames) noexcept;
  /// Throws what stopped the reading, if anything has.
  void check() const { worker_->check(); }

 private:
  void fill();
  void read_more();

  std::string path_;
  std::optional<AudioReader> reader_;
  std::size_t channels_;
  Planar planar_;
  RateConverter converter_;
  std::vector<float> waiting_;  // for room in the queue
  SampleQueue queue_;
  std::vector<float> interleaved_;
  std::optional<Worker> worker_;
};

class Recorder {
 public:
  /// Throws `FileError` and `UsageError`.
  Recorder(const std::string& path, double rate, std::size_t channels);

  /// [audio]
  void write(Input in, std::size_t frames) noexcept;
  /// Writes what is left, and gives the file its name. Throws `FileError`, also if the disk became
  /// full; the file then keeps what there was room for.
  void finish();

  [[nodiscard]] bool failed() const { return worker_.failed() || is_full_; }
  /// Frames that the disk was too slow for.
  [[nodiscard]] std::uint64_t lost() const { return lost_; }

 private:
  void drain();

  AudioWriter writer_;
  SampleQueue queue_;
  std::vector<float> interleaved_;
  std::atomic<std::uint64_t> lost_ = 0;
  std::atomic<bool> is_full_ = false;
  Worker worker_;
};

}  // namespace tapegraph::realtime
