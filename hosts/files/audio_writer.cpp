#include "hosts/files/audio_writer.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/packed_samples.hpp"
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
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double level = std::min(std::max(samples[i] * full + dither(), -full), full - 1);
    out[i] = static_cast<int>(
        static_cast<unsigned>(static_cast<int>(level + std::copysign(0.5, level))) << shift);
  }
}

bool is_among(int container, std::initializer_list<int> some) {
  return std::find(some.begin(), some.end(), container) != some.end();
}

}  // namespace

AudioWriter::AudioWriter(const std::string& path, const AudioFormat& format, Metadata metadata)
    : pending_(path),
      sink_(pending_.file()),
      file_(nullptr, sf_close),
      format_(format),
      metadata_(std::move(metadata)),
      places_(places_in_frame(format.code, format.channels)) {
  fit_format();
  const bool own_head =
      format_.is_wav() ||
      is_among(format_.container(), {SF_FORMAT_AIFF, SF_FORMAT_FLAC, SF_FORMAT_MPEG}) ||
      (format_.container() == SF_FORMAT_CAF && format_.bytes_per_sample() > 0);
  if (own_head) sink_.hold_head();
  {
    const auto lock = lock_opening();
    file_.reset(sink_.open(format_));
    pending_.check();
    if (!file_) {
      throw FileError(fmt::format("cannot write {} as {} at {} Hz with {} channels: {}",
                                  quote(path), format.describe(), format.rate, format.channels,
                                  sf_strerror(nullptr)));
    }
  }
  // The PEAK chunk holds the time of day, and two renders should give the same bytes. RF64 has no
  // such chunk, and this command would add one.
  if (format_.container() != SF_FORMAT_RF64) {
    sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  } else if (!format.frames) {
    sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  }
  if (int mode = SF_BITRATE_MODE_CONSTANT; format_.constant_bit_rate)
    sf_command(file_.get(), SFC_SET_BITRATE_MODE, &mode, sizeof mode);
  if (format_.compression)
    sf_command(file_.get(), SFC_SET_COMPRESSION_LEVEL, &*format_.compression, sizeof(double));
  metadata_.give_to(file_.get(), format_);
  if (!own_head) return;
  sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  sink_.send_head(head());
}

/// To what the metadata needs, and to what a pipe can take.
void AudioWriter::fit_format() {
  if (pending_.file().kind() == platform::File::Kind::terminal)
    throw UsageError(fmt::format("cannot write {}: it is a terminal; pipe the audio into a program",
                                 quote(path())));
  const int encoding = format_.code & SF_FORMAT_SUBMASK;
  if (!sink_.can_seek() && format_.is_wav()) {
    const bool plain = format_.container() == SF_FORMAT_WAV || format_.channels <= 2;
    format_.code = (plain ? SF_FORMAT_WAV : SF_FORMAT_WAVEX) |
                   (format_.bytes_per_sample() > 0 ? encoding : SF_FORMAT_PCM_16);
  } else if (!sink_.can_seek() && !is_among(format_.container(), {SF_FORMAT_FLAC, SF_FORMAT_OGG,
                                                                  SF_FORMAT_AU, SF_FORMAT_RAW})) {
    throw UsageError(fmt::format("cannot write {}: a pipe takes WAV, FLAC, Ogg or AU, but not {}",
                                 quote(path()), format_.describe()));
  }
  if (format_.container() == SF_FORMAT_WAV && metadata_.needs_mask() &&
      format_.bytes_per_sample() > 0)
    format_.code = SF_FORMAT_WAVEX | (format_.code & SF_FORMAT_SUBMASK);
}

std::string AudioWriter::head() const {
  std::string head = sink_.head();
  metadata_.add_to(head, format_);
  if (!sink_.can_seek() && format_.is_wav()) promise_frames(head, format_.frames);
  return head;
}

void AudioWriter::write(Input in, std::size_t frames, float gain) {
  const std::size_t channels = format_.channels;
  for (std::size_t done = 0; done < frames; done += most_frames) {
    const std::size_t count = std::min(most_frames, frames - done);
    floats_.resize(count * channels);
    for (std::size_t c = 0; c < channels; ++c) {
      for (std::size_t i = 0; i < count; ++i)
        floats_[i * channels + places_[c]] = gain * in[c][done + i];
    }
    write_interleaved(count);
  }
}

void AudioWriter::write_interleaved(std::size_t frames) {
  peak_ = std::max(peak_, peak_of(floats_));
  if (!format_.is_float() && peak_ > 1) {
    const auto is_over = [](float x) { return std::abs(x) > 1; };
    if (clipped_ == 0)
      first_clipped_ =
          this->frames() +
          static_cast<std::size_t>(std::ranges::find_if(floats_, is_over) - floats_.begin()) /
              format_.channels;
    clipped_ += static_cast<std::uint64_t>(std::ranges::count_if(floats_, is_over));
    for (float& sample : floats_) sample = std::clamp(sample, -1.0F, 1.0F);
  }
  const auto count = static_cast<sf_count_t>(frames);
  if (format_.integer_bits() == 0) {
    check(sf_writef_float(file_.get(), floats_.data(), count) == count);
  } else {
    integers_.resize(floats_.size());
    if (dither_ != nullptr) {
      quantise(floats_, format_.integer_bits(), integers_.data(), [&] {
        const std::uint64_t bits = dither_->bits();
        return (static_cast<double>(bits >> 32) - static_cast<double>(bits & 0xFFFFFFFF)) * 0x1p-32;
      });
    } else {
      quantise(floats_, format_.integer_bits(), integers_.data(), [] { return 0.0; });
    }
    check(format_.is_packed() ? write_packed()
                              : sf_writef_int(file_.get(), integers_.data(), count) == count);
  }
  frames_ += frames;
  if (sink_.can_seek() && sink_.size() > 0xFFFFFFFF &&
      is_among(format_.container(), {SF_FORMAT_AIFF, SF_FORMAT_WAV, SF_FORMAT_WAVEX})) {
    throw FileError(
        fmt::format("cannot write {}: it would pass 4 GiB, which {} cannot hold; use "
                    ".rf64, .w64, .caf or .flac",
                    quote(path()), format_.describe()));
  }
}

bool AudioWriter::write_packed() {
  const std::size_t bytes = format_.bytes_per_sample();
  const auto size = static_cast<sf_count_t>(bytes * integers_.size());
  packed_.resize(bytes * integers_.size() + packing_margin);
  (bytes == 2 ? pack<2> : pack<3>)(integers_, packed_.data());
  return sf_write_raw(file_.get(), packed_.data(), size) == size;
}

void AudioWriter::finish() {
  if (!file_) return;
  // Where no length was promised, a closing byte of padding would be taken for a sample.
  if (!sink_.can_seek() && format_.is_wav() && format_.frames != frames_) sink_.close();
  if (frames_ == 0 && is_among(format_.container(), {SF_FORMAT_OGG, SF_FORMAT_MPEG}))
    throw FileError(fmt::format("cannot write {}: there is no audio, and a lossy file needs some",
                                quote(path())));
  file_.reset();
  if (!sink_.head().empty()) sink_.mend_head(head());
  if (format_.container() == SF_FORMAT_RF64 && sink_.head().starts_with("RIFF"))
    format_.code = SF_FORMAT_WAVEX | (format_.code & SF_FORMAT_SUBMASK);  // it turned out to fit
  pending_.check();
  if (format_.container() == SF_FORMAT_OGG && !temporary_path().empty() &&
      !metadata_.add_to_ogg(temporary_path()))
    throw FileError(fmt::format("cannot write the tags of {}", quote(path())));
}

void AudioWriter::commit() {
  finish();
  pending_.commit();
}

void AudioWriter::check(bool ok) const {
  pending_.check();
  if (ok && sf_error(file_.get()) == SF_ERR_NO_ERROR) return;
  throw FileError(
      fmt::format("cannot write {}: {}", quote(pending_.path()), sf_strerror(file_.get())));
}

}  // namespace tapegraph
