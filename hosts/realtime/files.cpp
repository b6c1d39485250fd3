#include "hosts/realtime/files.hpp"

#include <fmt/format.h>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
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

LoopedFile::LoopedFile(std::string path, double rate)
    : path_(std::move(path)),
      reader_(std::in_place, path_),
      channels_(reader_->format().channels),
      planar_(channels_, disk_frames),
      converter_(reader_->format().rate, rate, channels_,
                 [this](Input in, std::size_t frames) {
                   const std::size_t held = waiting_.size();
                   waiting_.resize(held + frames * in.size());
                   interleave(in, frames, waiting_.data() + held);
                 }),
      queue_(channels_ * (static_cast<std::size_t>(rate) + disk_frames)),
      interleaved_(channels_ * Player::chunk) {
  fill();
  worker_.emplace(disk_pause, [this] { fill(); });
}

void LoopedFile::fill() {
  while (const std::size_t room = queue_.write_available() / channels_ * channels_) {
    if (waiting_.empty()) read_more();
    const std::size_t count = queue_.push(waiting_.data(), std::min(waiting_.size(), room));
    waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(count));
  }
}

void LoopedFile::read_more() {
  std::size_t got = reader_->read(planar_.from(0), disk_frames);
  if (got == 0 && reader_->format().frames != 0) {
    if (reader_.emplace(path_).format().channels != channels_)
      throw FileError(quote(path_) + " changed while it was playing");
    got = reader_->read(planar_.from(0), disk_frames);
  }
  if (got == 0) throw FileError("cannot loop " + quote(path_) + ": it holds no audio");
  converter_.write(as_input(planar_.from(0)), got);
}

bool LoopedFile::read(Output out, std::size_t frames) noexcept {
  const std::span wanted = std::span(interleaved_).first(frames * channels_);
  const std::span missing = wanted.subspan(queue_.pop(wanted.data(), wanted.size()));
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
  const std::size_t count = frames * in.size();
  if (queue_.write_available() < count) return void(lost_ += frames);
  queue_.push(interleaved_.data(), count);
}

void Recorder::drain() {
  const std::size_t channels = writer_.format().channels;
  std::vector<float> samples(channels * disk_frames);
  Planar planar(channels, disk_frames);
  for (std::size_t frames = disk_frames; frames == disk_frames && !is_full_;) {
    frames = queue_.pop(samples.data(), samples.size()) / channels;
    deinterleave(samples.data(), channels, planar.from(0), frames);
    is_full_ = !writer_.file()->reserve(frames);
    if (!is_full_) writer_.write(as_input(planar.from(0)), frames);
  }
}

void Recorder::finish() {
  worker_.stop();
  worker_.check();
  drain();
  if (!is_full_ || writer_.frames() > 0) writer_.commit();
  if (is_full_)
    throw FileError(
        fmt::format("{} has no more room, so the recording ended; its first {:.1f} s are kept",
                    quote(writer_.file()->path()),
                    static_cast<double>(writer_.frames()) / writer_.format().rate));
}

}  // namespace tapegraph::realtime
