#include "hosts/files/audio_reader.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/cancellation.hpp"
#include "engine/errors.hpp"
#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/packed_samples.hpp"

namespace tapegraph {

AudioReader::AudioReader(const AudioSource& source, bool only_format) : memory_(source.memory) {
  if (memory_ != nullptr) {
    format_ = {static_cast<int>(memory_->rate), memory_->channels.size(),
               SF_FORMAT_WAV | SF_FORMAT_FLOAT, memory_->frames()};
    return;
  }
  decoder_.emplace(source.path).only_glances = only_format;
  if (const std::optional<AudioFormat> streamed = decoder_->open_stream()) {
    format_ = *streamed;
  } else {
    open_parts({0, decoder_->bytes.make_seekable()});
  }
  const int rate = format().rate;
  const std::size_t channels = format().channels;
  if (rate < limits::lowest_host_rate || rate > limits::highest_host_rate)
    decoder_->bytes.fail(
        fmt::format("its sample rate of {} Hz is outside the limits, 8 to 384 kHz", rate));
  if (channels > limits::channels)
    decoder_->bytes.fail(
        fmt::format("it has {} channels, more than the limit of {}", channels, limits::channels));
  places_ = decoder_->places(format_);
}

/// Adds up their lengths, and leaves the first one open.
void AudioReader::open_parts(ByteRange whole) {
  const ReadAt read = decoder_->bytes.reader();
  if (const auto file = ChunkFile::read(read, true)) decoder_->refuse_misleading(*file, read);
  const std::vector<ByteRange> found = joined_parts(read, whole);
  const Result<AudioFormat> first = decoder_->open(found.front(), found.size() == 1);
  if (!first) decoder_->bytes.fail(first.reason());
  format_ = *first;
  const std::string first_described = decoder_->describe(format_);
  for (const ByteRange part : std::span(found).subspan(1)) {
    const Result<AudioFormat> next = decoder_->open(part);
    decoder_->is_damaged |= !next;
    if (!next) continue;
    if (next->rate != format_.rate || next->channels != format_.channels ||
        next->code != format_.code) {
      decoder_->bytes.fail(fmt::format("it joins files that differ: {}, and from byte {} on {}",
                                       first_described, part.start, decoder_->describe(*next)));
    }
    format_.frames = joined_length(format_, *next);
    parts_.push_back(part);
  }
  if (found.size() == 1) return;
  parts_.push_front(found.front());
  next_part();
}

/// False if there is none.
bool AudioReader::next_part() {
  if (parts_.empty()) return false;
  if (const auto next = decoder_->open(parts_.front()); !next) decoder_->bytes.fail(next.reason());
  parts_.pop_front();
  return true;
}

std::size_t AudioReader::read(Output out, std::size_t frames) {
  if (memory_ != nullptr) {
    frames = std::min<std::size_t>(frames, memory_->frames() - position_);
    for (std::size_t c = 0; c < out.size(); ++c)
      std::copy_n(memory_->channels[c].data() + position_, frames, out[c]);
    position_ += frames;
    return frames;
  }
  const std::size_t got = format().is_packed() || decoder_->has_long_integers()
                              ? read_packed(out, frames)
                              : read_floats(out, frames);
  position_ += got;
  decoder_->is_damaged |= got < frames && position_ < format_.frames.value_or(0);
  return got;
}

/// `read` is given the frames so far and those still wanted, and returns how many it got.
template <class Read>
std::size_t AudioReader::fill(std::size_t frames, Read read) {
  std::size_t done = 0;
  while (done < frames) {
    const sf_count_t count = read(done, static_cast<sf_count_t>(frames - done));
    const int error = sf_error(decoder_->samples());
    decoder_->bytes.check();
    if (error == SF_ERR_SYSTEM) decoder_->bytes.fail(sf_strerror(decoder_->samples()));
    decoder_->is_damaged |= error != SF_ERR_NO_ERROR;
    done += static_cast<std::size_t>(std::max<sf_count_t>(count, 0));
    if (count > 0) continue;
    decoder_->check_end();
    if (!next_part()) break;
  }
  return done;
}

std::size_t AudioReader::read_packed(Output out, std::size_t frames) {
  const std::size_t bytes = format().bytes_per_sample();
  const std::size_t stride = std::max<std::size_t>(bytes * format().channels, 1);
  packed_.resize(frames * stride + packing_margin);
  const std::size_t got = fill(frames, [&](std::size_t done, sf_count_t count) {
    const auto size = static_cast<sf_count_t>(stride);
    return sf_read_raw(decoder_->samples(), &packed_[done * stride], count * size) / size;
  });
  const auto convert = bytes == 2 ? unpack<2> : bytes == 3 ? unpack<3> : unpack<4>;
  const std::size_t skipped = bytes == 8 ? 4 : 0;  // the lower half is past what a float holds
  for (std::size_t c = 0; c < format().channels; ++c)
    convert(&packed_[places_[c] * bytes + skipped], stride, {out[c], got});
  return got;
}

std::size_t AudioReader::read_floats(Output out, std::size_t frames) {
  const std::size_t channels = format().channels;
  interleaved_.resize(frames * channels);
  const std::size_t got = fill(frames, [&](std::size_t done, sf_count_t count) {
    return sf_readf_float(decoder_->samples(), &interleaved_[done * channels], count);
  });

  const std::span<float> samples(interleaved_.data(), got * channels);
  const auto is_bad = [](float sample) {
    return !(std::abs(sample) <= std::numeric_limits<float>::max());
  };
  if (format().integer_bits() == 0 && std::count_if(samples.begin(), samples.end(), is_bad) > 0) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (!is_bad(samples[i])) continue;
      if (bad_samples_++ == 0) first_bad_frame_ = position_ + i / channels;
      samples[i] = 0;
    }
  }
  for (std::size_t c = 0; c < channels; ++c) {
    for (std::size_t i = 0; i < got; ++i) out[c][i] = samples[i * channels + places_[c]];
  }
  return got;
}

std::vector<Diagnostic> AudioReader::warnings() const {
  std::vector<Diagnostic> result;
  const std::string name = decoder_ ? quote(decoder_->bytes.path()) : "";
  if (bad_samples_ > 0)
    result.push_back(warning(fmt::format(
        "{} has {} samples that are not finite numbers, the first at frame {}; they count as zero",
        name, bad_samples_, first_bad_frame_)));
  if (decoder_ && decoder_->is_damaged)
    result.push_back(warning(
        fmt::format("{} is truncated or damaged; {} frames could be read", name, position_)));
  return result;
}

Audio read_audio(const std::string& path, double most_seconds, std::vector<Diagnostic>* warnings) {
  AudioReader reader(path);
  const AudioFormat& format = reader.format();
  Audio audio{1.0 * format.rate, std::vector<Samples>(format.channels), reader.metadata().mask()};
  Planar chunk(format.channels, 2048);
  for (std::size_t got = 1; got > 0 && audio.seconds() < most_seconds;) {
    Cancellation::check();
    got = reader.read(chunk.from(0), chunk.frames());
    audio.append(as_input(chunk.from(0)), got);
  }
  if (warnings != nullptr) add_new(*warnings, reader.warnings());
  return audio;
}

Audio read_whole_audio(const std::string& path, double most_seconds, std::string_view holder) {
  const auto check = [&](double seconds) {
    if (seconds <= most_seconds) return;
    throw FileError(
        fmt::format("{} is longer than the {:.0f} s of such audio that {} holds; cut out a part",
                    quote(path), most_seconds, holder));
  };
  const AudioFormat format = AudioReader(path, true).format();
  check(static_cast<double>(format.frames.value_or(0)) / format.rate);
  Audio audio = read_audio(path, most_seconds + 1);
  check(audio.seconds());
  return audio;
}

}  // namespace tapegraph
