#include "hosts/files/audio_writer.hpp"

#include <cmath>

#include "hosts/files/speakers.hpp"
#include "hosts/planar.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t most_frames = 8192;  // in one call; a long one overflows Vorbis's stack

/// libsndfile's own conversion wraps around, or with clipping on rounds down, so it is done here.
/// The result is in the top bits of an int.
template <class Dither>
void quantise(std::span<const float> samples, int bits, int* out, Dither dither) {
  const double full = std::ldexp(1.0, bits - 1);
  const auto shift = static_cast<unsigned>(32 - bits);
  widely([=] {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double level = std::min(std::max(samples[i] * full + dither(), -full), full - 1);
      out[i] = static_cast<int>(
          static_cast<unsigned>(static_cast<int>(level + (level < 0 ? -0.5 : 0.5))) << shift);
    }
  });
}

}  // namespace

AudioWriter::AudioWriter(const AudioSink& sink, const AudioFormat& format, Metadata metadata)
    : memory_(sink.memory),
      format_(format),
      places_(places_in_frame(format.code, format.channels)) {
  if (memory_ == nullptr) {
    encoder_.emplace(sink.path, format, std::move(metadata));
    return;
  }
  memory_->channels.assign(format.channels, {});
  for (Samples& channel : memory_->channels) channel.reserve(format.frames.value_or(0));
}

void AudioWriter::write(Input in, std::size_t frames, float gain) {
  if (memory_ != nullptr && format_.is_float() && gain == 1) {
    for (const float* channel : in) peak_ = std::max(peak_, peak_of({channel, frames}));
    frames_ += frames;
    return memory_->append(in, frames);
  }
  const std::size_t channels = format().channels;
  std::vector<const float*> in_order(channels);
  for (std::size_t done = 0; done < frames; done += most_frames) {
    const std::size_t count = std::min(most_frames, frames - done);
    floats_.resize(count * channels);
    for (std::size_t c = 0; c < channels; ++c) in_order[places_[c]] = in[c] + done;
    interleave(in_order, count, floats_.data(), gain);
    write_interleaved(count);
  }
}

void AudioWriter::write_interleaved(std::size_t frames) {
  peak_ = std::max(peak_, peak_of(floats_));
  if (!format().is_float() && peak_ > 1) {
    const auto is_over = [](float x) { return std::abs(x) > 1; };
    if (clipped_ == 0)
      first_clipped_ =
          this->frames() +
          static_cast<std::size_t>(std::ranges::find_if(floats_, is_over) - floats_.begin()) /
              format().channels;
    clipped_ += static_cast<std::uint64_t>(std::ranges::count_if(floats_, is_over));
    for (float& sample : floats_) sample = std::clamp(sample, -1.0F, 1.0F);
  }
  const bool is_integer = format().integer_bits() > 0;
  if (is_integer) {
    integers_.resize(floats_.size());
    if (dither_ != nullptr) {
      quantise(floats_, format().integer_bits(), integers_.data(), [&] {
        const std::uint64_t bits = dither_->bits();
        return (static_cast<double>(bits >> 32) - static_cast<double>(bits & 0xFFFFFFFF)) * 0x1p-32;
      });
    } else {
      quantise(floats_, format().integer_bits(), integers_.data(), [] { return 0.0; });
    }
  }
  if (encoder_) is_integer ? encoder_->write(integers_) : encoder_->write(floats_);
  for (std::size_t i = 0; memory_ != nullptr && i < floats_.size(); ++i)
    memory_->channels[i % format_.channels].push_back(
        is_integer ? static_cast<float>(integers_[i]) * 0x1p-31F : floats_[i]);
  frames_ += frames;
}

void write_audio(const std::string& path, const Audio& audio, SampleFormat format) {
  const AudioFormat source{static_cast<int>(audio.rate), audio.channels.size(), 0, audio.frames()};
  AudioWriter writer(path, choose_format(path, source, format));
  writer.write(audio.inputs(), audio.frames());
  writer.commit();
}

}  // namespace tapegraph
