#include "hosts/files/encoder.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/packed_samples.hpp"

namespace tapegraph {
namespace {

bool is_among(int container, std::initializer_list<int> some) {
  return std::find(some.begin(), some.end(), container) != some.end();
}

}  // namespace

Encoder::Encoder(const std::string& path, const AudioFormat& format, Metadata metadata)
    : pending_(path),
      sink_(pending_.file()),
      file_(nullptr, sf_close),
      format_(format),
      metadata_(std::move(metadata)) {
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
void Encoder::fit_format() {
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

std::string Encoder::head() const {
  std::string head = sink_.head();
  metadata_.add_to(head, format_);
  if (!sink_.can_seek() && format_.is_wav()) promise_frames(head, format_.frames);
  return head;
}

void Encoder::write(std::span<const float> samples) {
  count(samples.size(), sf_write_float(file_.get(), samples.data(), std::ssize(samples)));
}

void Encoder::write(std::span<const int> samples) {
  if (!format_.is_packed())
    return count(samples.size(), sf_write_int(file_.get(), samples.data(), std::ssize(samples)));
  const auto bytes = static_cast<sf_count_t>(format_.bytes_per_sample());
  packed_.resize(format_.bytes_per_sample() * samples.size());
  (bytes == 2 ? pack<2> : pack<3>)(samples, packed_.data());
  count(samples.size(),
        sf_write_raw(file_.get(), packed_.data(), bytes * std::ssize(samples)) / bytes);
}

void Encoder::count(std::size_t samples, std::int64_t written) {
  pending_.check();
  if (std::cmp_not_equal(samples, written) || sf_error(file_.get()) != SF_ERR_NO_ERROR)
    throw FileError(fmt::format("cannot write {}: {}", quote(path()), sf_strerror(file_.get())));
  frames_ += samples / format_.channels;
  if (!can_hold(sink_.size())) {
    throw FileError(
        fmt::format("cannot write {}: it would pass 4 GiB, which {} cannot hold; use "
                    ".rf64, .w64, .caf or .flac",
                    quote(path()), format_.describe()));
  }
}

bool Encoder::can_hold(std::int64_t bytes) const {
  return !sink_.can_seek() || bytes <= 0xFFFFFFFF ||
         !is_among(format_.container(), {SF_FORMAT_AIFF, SF_FORMAT_WAV, SF_FORMAT_WAVEX});
}

bool Encoder::reserve(std::size_t frames) {
  constexpr std::size_t held_by_codec = 4096;  // frames
  const auto size =
      static_cast<std::size_t>(sink_.size()) + 4 * format_.channels * (frames + held_by_codec);
  return temporary_path().empty() ||
         (can_hold(static_cast<std::int64_t>(size)) && pending_.file().resize(size));
}

void Encoder::finish() {
  if (!file_) return;
  // Where no length was promised, a closing byte of padding would be taken for a sample.
  if (!sink_.can_seek() && format_.is_wav() && format_.frames != frames_) sink_.close();
  if (frames_ == 0 && is_among(format_.container(), {SF_FORMAT_OGG, SF_FORMAT_MPEG}))
    throw FileError(fmt::format("cannot write {}: there is no audio, and a lossy file needs some",
                                quote(path())));
  file_.reset();
  if (!sink_.head().empty()) sink_.mend_head(head());
  sink_.flush();
  if (format_.container() == SF_FORMAT_RF64 && sink_.head().starts_with("RIFF"))
    format_.code = SF_FORMAT_WAVEX | (format_.code & SF_FORMAT_SUBMASK);  // it turned out to fit
  pending_.check();
  if (temporary_path().empty()) return;
  pending_.file().resize(static_cast<std::uint64_t>(sink_.size()));  // without what was reserved
  if (format_.container() == SF_FORMAT_OGG && !metadata_.add_to_ogg(pending_.file()))
    throw FileError(fmt::format("cannot write the tags of {}", quote(path())));
  pending_.close();
}

std::set<std::string> Encoder::left_out() const {
  std::set<std::string> names = metadata_.contents();
  if (names.empty() || temporary_path().empty()) return {};
  Decoder written(temporary_path());
  if (written.open_natively({0, written.bytes.file().size()}, false)) {
    for (const std::string& kept : written.metadata(format_).contents()) names.erase(kept);
  }
  return names;
}

void Encoder::commit() {
  finish();
  pending_.commit();
}

}  // namespace tapegraph
