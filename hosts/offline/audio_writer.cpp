#include "hosts/offline/audio_writer.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/offline/errors.hpp"
#include "hosts/offline/planar.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t most_frames = 4096;  // in one call; a long one overflows Vorbis's stack

int descriptor_of(void* sink) { return static_cast<AudioWriter::Sink*>(sink)->descriptor; }

SF_VIRTUAL_IO checked_io{
    [](void* sink) -> sf_count_t {
      struct stat status {};
      return fstat(descriptor_of(sink), &status) == 0 ? status.st_size : 0;
    },
    [](sf_count_t offset, int whence, void* sink) -> sf_count_t {
      return lseek(descriptor_of(sink), offset, whence);
    },
    [](void* to, sf_count_t bytes, void* sink) -> sf_count_t {
      return std::max<ssize_t>(read(descriptor_of(sink), to, static_cast<std::size_t>(bytes)), 0);
    },
    [](const void* from, sf_count_t bytes, void* sink) -> sf_count_t {
      sf_count_t done = 0;
      while (done < bytes) {
        const ssize_t count = write(descriptor_of(sink), static_cast<const char*>(from) + done,
                                    static_cast<std::size_t>(bytes - done));
        if (count < 0 && errno != EINTR) {
          static_cast<AudioWriter::Sink*>(sink)->error = errno;
          break;
        }
        done += std::max<ssize_t>(count, 0);
      }
      return done;
    },
    [](void* sink) -> sf_count_t { return lseek(descriptor_of(sink), 0, SEEK_CUR); },
};

/// libsndfile's own conversion wraps around, or with clipping on rounds down, so it is done here.
/// The result is in the top bits of an int.
void quantise(std::span<const float> samples, int bits, int* out) {
  const double full = std::ldexp(1.0, bits - 1);
  const auto shift = static_cast<unsigned>(32 - bits);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double level = std::min(std::max(samples[i] * full, -full), full - 1);
    out[i] = static_cast<int>(
        static_cast<unsigned>(static_cast<int>(level + std::copysign(0.5, level))) << shift);
  }
}

}  // namespace

AudioWriter::AudioWriter(const std::string& path, const AudioFormat& format)
    : pending_(path), sink_{pending_.descriptor()}, file_(nullptr, sf_close), format_(format) {
  SF_INFO info{0, format.rate, static_cast<int>(format.channels), format.code, 0, 0};
  const auto lock = lock_opening();
  file_.reset(sf_open_virtual(&checked_io, SFM_WRITE, &info, &sink_));
  if (sink_.error != 0) pending_.fail(sink_.error);
  if (!file_) {
    throw FileError(fmt::format("cannot write {} as {} at {} Hz with {} channels: {}", quote(path),
                                format.describe(), format.rate, format.channels,
                                sf_strerror(nullptr)));
  }
  // The PEAK chunk holds the time of day, and two renders should give the same bytes. RF64 has no
  // such chunk, and this command would add one.
  if ((format.code & SF_FORMAT_TYPEMASK) != SF_FORMAT_RF64) {
    sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  } else if (!format.frames) {
    sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  }
}

void AudioWriter::copy_metadata(const AudioReader& source) {
  for (int tag = SF_STR_FIRST; tag <= SF_STR_LAST; ++tag) {
    const char* text = sf_get_string(source.handle(), tag);
    if (text != nullptr && tag != SF_STR_SOFTWARE) sf_set_string(file_.get(), tag, text);
  }
}

void AudioWriter::write(Input in, std::size_t frames, float gain) {
  const std::size_t channels = format_.channels;
  for (std::size_t done = 0; done < frames; done += most_frames) {
    const std::size_t count = std::min(most_frames, frames - done);
    floats_.resize(count * channels);
    for (std::size_t c = 0; c < channels; ++c) {
      for (std::size_t i = 0; i < count; ++i) floats_[i * channels + c] = gain * in[c][done + i];
    }
    write_interleaved(count);
  }
}

void AudioWriter::write_interleaved(std::size_t frames) {
  peak_ = std::max(peak_, peak_of(floats_));
  if (!format_.is_float() && peak_ > 1) {
    clipped_ += static_cast<std::uint64_t>(
        std::count_if(floats_.begin(), floats_.end(), [](float x) { return std::abs(x) > 1; }));
    for (float& sample : floats_) sample = std::clamp(sample, -1.0F, 1.0F);
  }
  const auto count = static_cast<sf_count_t>(frames);
  if (format_.integer_bits() == 0) {
    check(sf_writef_float(file_.get(), floats_.data(), count) == count);
  } else {
    integers_.resize(floats_.size());
    quantise(floats_, format_.integer_bits(), integers_.data());
    check(sf_writef_int(file_.get(), integers_.data(), count) == count);
  }
  frames_ += frames;
}

void AudioWriter::finish() {
  if (!file_) return;
  // FLAC writes its header with the first sample, so an empty file would have none.
  if (frames_ == 0) sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  file_.reset();
  struct stat status {};
  if ((format_.code & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64 && !format_.frames &&
      fstat(sink_.descriptor, &status) == 0 && status.st_size < 0xFFFFFFFF) {
    format_.code = SF_FORMAT_WAVEX | (format_.code & SF_FORMAT_SUBMASK);  // it turned out to fit
  }
  if (sink_.error != 0) pending_.fail(sink_.error);
}

void AudioWriter::commit() {
  finish();
  pending_.commit();
}

void AudioWriter::check(bool ok) const {
  if (sink_.error != 0) pending_.fail(sink_.error);
  if (ok && sf_error(file_.get()) == SF_ERR_NO_ERROR) return;
  throw FileError(
      fmt::format("cannot write {}: {}", quote(pending_.path()), sf_strerror(file_.get())));
}

}  // namespace tapegraph
