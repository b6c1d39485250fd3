// The inputs and outputs of a render: one or more inputs that are read as one stream, and an output
// for each, cut at the same frames.
#pragma once

#include <deque>
#include <mutex>

#include "hosts/files/audio_writer.hpp"
#include "hosts/offline/render_job.hpp"

namespace tapegraph {

/// All calls throw `FileError` and `UsageError`. One thread may read while another writes.
class Pieces {
 public:
  static constexpr std::size_t most = 200;  // each keeps its metadata in memory

  explicit Pieces(const RenderJob& job);

  /// `frames` is of all the inputs together.
  [[nodiscard]] const AudioFormat& input_format() const { return format_; }
  [[nodiscard]] Target target() const {
    return {job_.input.memory != nullptr ? job_.input.memory->rate : format_.rate,
            format_.channels};
  }
  [[nodiscard]] std::optional<std::uint32_t> speakers() const { return speakers_; }
  std::size_t read(Output out, std::size_t frames);
  /// Both hold once all has been read.
  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }
  [[nodiscard]] bool were_read_whole() const { return whole_; }

  void open_outputs(const Plan& plan);
  void write(Input in, std::size_t frames, float gain);
  /// Finishes every output, and leaves it to be committed.
  void finish();
  [[nodiscard]] std::deque<AudioWriter>& writers() { return writers_; }

 private:
  /// Its files are open only in its turn.
  struct Slot {
    RenderJob::Piece files;
    std::unique_ptr<AudioReader> reader{};
    AudioFormat read_as{};
    AudioFormat written_as{};
    Metadata metadata{};
  };

  [[nodiscard]] std::uint64_t at_output_rate(std::uint64_t frames) const;
  void open_next_output();

  const RenderJob& job_;
  std::deque<Slot> slots_;
  std::vector<Diagnostic> warnings_;
  bool whole_ = true;
  Random dither_;  // it runs on from one output to the next
  std::deque<AudioWriter> writers_;
  AudioFormat format_;
  std::optional<std::uint32_t> speakers_;
  std::vector<std::uint64_t> ends_;  // of the inputs that have been read whole
  std::mutex ends_mutex_;
  std::uint64_t read_ = 0;
  std::uint64_t written_ = 0;
};

}  // namespace tapegraph
