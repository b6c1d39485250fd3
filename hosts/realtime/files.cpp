#include "hosts/realtime/files.hpp"

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/planar.hpp"
#include "hosts/rate_converter.hpp"
#include "hosts/realtime/player.hpp"

namespace tapegraph::realtime {
namespace {

constexpr std::size_t disk_frames = 4096;
constexpr auto disk_pause = std::chrono::milliseconds(10);

/// If there are more outputs than channels, the channels repeat.
void deinterleave(const float* in, std::size_t channels, Output out, std::size_t frames) {
  for (std::size_t c = 0; c < out.size(); ++c) {
    for (std::size_t i = 0; i < frames; ++i) out[c][i] = in[i * channels + c % channels];
  }
}

}  // namespace

/// The converter runs on across the loop's end, so the join is as the file has it.
class LoopedFile::Source {
 public:
  Source(std::string path, double rate)
      : path_(std::move(path)),
        reader_(std::in_place, path_),
        format_(reader_->format()),
        planar_(format_.channels, disk_frames),
        converter_(format_.rate, rate, format_.channels, [this](Input in, std::size_t frames) {
          const std::size_t held = waiting_.size();
          waiting_.resize(held + frames * in.size());
          interleave(in, frames, waiting_.data() + held);
        }) {}

  [[nodiscard]] std::size_t channels() const { return format_.channels; }

  void fill(Queue<float>& queue) {
    while (queue.room() >= channels()) {
      if (waiting_.empty()) read();
      const std::size_t count = std::min(waiting_.size(), queue.room() / channels() * channels());
      queue.push(std::span(waiting_).first(count));
      waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(count));
    }
  }

 private:
  void read() {
    std::size_t got = reader_->read(planar_.from(0), disk_frames);
    if (got == 0 && format_.frames != 0) {
      reader_.emplace(path_);
      if (reader_->format().channels != channels())
        throw FileError(quote(path_) + " changed while it was playing");
      got = reader_->read(planar_.from(0), disk_frames);
    }
    if (got == 0) throw FileError("cannot loop " + quote(path_) + ": it holds no audio");
    converter_.write(as_input(planar_.from(0)), got);
  }

  std::string path_;
  std::optional<AudioReader> reader_;
  AudioFormat format_;
  Planar planar_;
  RateConverter converter_;
  std::vector<float> waiting_;  // interleaved, for room in the queue
};

LoopedFile::LoopedFile(std::string path, double rate)
    : source_(std::make_unique<Source>(std::move(path), rate)),
      channels_(source_->channels()),
      queue_(channels_ * (static_cast<std::size_t>(rate) + disk_frames)),
      interleaved_(channels_ * Player::chunk) {
  source_->fill(queue_);
  worker_.emplace(disk_pause, [this] { source_->fill(queue_); });
}

LoopedFile::~LoopedFile() = default;

bool LoopedFile::read(Output out, std::size_t frames) noexcept {
  const std::span wanted = std::span(interleaved_).first(frames * channels_);
  const std::span missing = wanted.subspan(queue_.pop(wanted));
  std::fill(missing.begin(), missing.end(), 0.0F);
  deinterleave(wanted.data(), channels_, out, frames);
  return missing.empty();
}

Recorder::Recorder(const std::string& path, double rate, std::size_t channels)
    : writer_(path, choose_format(path, {static_cast<int>(rate), channels}, SampleFormat::same)),
      queue_(channels * 4 * static_cast<std::size_t>(rate)),
      interleaved_(channels * Player::chunk),
      worker_(disk_pause, [this] { drain(); }) {}

void Recorder::write(Input in, std::size_t frames) noexcept {
  interleave(in, frames, interleaved_.data());
  if (!queue_.push(std::span(interleaved_).first(frames * in.size()))) lost_ += frames;
}

void Recorder::drain() {
  const std::size_t channels = writer_.format().channels;
  std::vector<float> samples(channels * disk_frames);
  Planar planar(channels, disk_frames);
  for (std::size_t frames = disk_frames; frames == disk_frames;) {
    frames = queue_.pop(samples) / channels;
    deinterleave(samples.data(), channels, planar.from(0), frames);
    writer_.write(as_input(planar.from(0)), frames);
  }
}

void Recorder::finish() {
  worker_.stop();
  worker_.check();
  drain();
  writer_.commit();
}

}  // namespace tapegraph::realtime
