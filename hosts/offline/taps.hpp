// Records the outputs of chosen nodes, each at its own rate and in step with the input.
#pragma once

#include "hosts/files/audio_writer.hpp"
#include "hosts/offline/stream.hpp"

namespace tapegraph {

struct TapRequest {
  std::string node;  // "tape", "deck.tape" or "split.high"
  AudioSink output;
};

class Taps final : public Probe {
 public:
  /// `frames` is the length in host frames, if it is known.
  Taps(Plan& plan, const std::vector<TapRequest>& requests, std::optional<std::uint64_t> frames);

  /// How many frames the latest tap is behind the end of its pass.
  [[nodiscard]] std::size_t overrun() const { return overrun_; }

  void step_done(std::size_t node, const Block* block) noexcept override;
  /// Writes what has been gathered. Call it as each pass begins, and after each chunk.
  void flush(const Stream::Position& position);

  [[nodiscard]] std::vector<AudioWriter*> writers();

 private:
  struct Tap {
    Tap(Outline::End outlet, std::size_t oversampling, const AudioSink& sink,
        const AudioFormat& format)
        : source(outlet),
          factor(oversampling),
          writer(sink, format),
          gathered(format.channels, Stream::chunk * factor) {}

    Outline::End source;
    std::size_t factor;
    AudioWriter writer;
    Planar gathered;
    std::size_t count = 0;
  };

  std::deque<Tap> taps_;
  const Outline& outline_;
  std::size_t pass_ = 0;
  std::size_t overrun_ = 0;
};

}  // namespace tapegraph
