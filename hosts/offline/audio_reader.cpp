#include "hosts/offline/audio_reader.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <filesystem>
#include <limits>
#include <sstream>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/errors.hpp"

namespace tapegraph {
namespace {

std::string why_not_open(const std::string& path) {
  std::error_code ignored;
  if (path != "-" && access(path.c_str(), R_OK) != 0) return std::generic_category().message(errno);
  if (std::filesystem::is_directory(path, ignored)) return "it is a folder";
  if (std::filesystem::file_size(path, ignored) == 0) return "it is empty";
  if (sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT)
    return "it is not audio in a format that libsndfile reads";
  return sf_strerror(nullptr);
}

/// libsndfile opens a cut WAV or AIFF as a shorter file, and says so only in its log, as
/// "data : 1000 (should be 400)". A writer that could not seek leaves a huge length there instead.
bool header_promises_more(SNDFILE* file) {
  std::string log(16384, '\0');
  log.resize(static_cast<std::size_t>(
      sf_command(file, SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()))));
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t should = line.find("(should be ");
    const std::size_t colon = line.find(':');
    if (should == std::string::npos || colon > should) continue;
    const std::string chunk = lower(trim(std::string_view(line).substr(0, colon)));
    if (chunk != "data" && chunk != "ssnd" && chunk != "riff" && chunk != "riff size" &&
        chunk != "data size")
      continue;
    const long long promised = std::strtoll(&line[colon + 1], nullptr, 10);
    const long long found = std::strtoll(&line[should + 11], nullptr, 10);
    const bool placeholder = (promised >= 0x7F000000 && promised <= 0x80000100) ||
                             (promised >= 0xFFFFFF00 && promised <= 0xFFFFFFFF);
    const long long slack = chunk.starts_with("riff") ? 8 : 1;  // writers often miscount the header
    if (promised > found + slack && !placeholder) return true;
  }
  return false;
}

}  // namespace

std::unique_lock<std::mutex> lock_opening() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

AudioReader::AudioReader(std::string path) : path_(std::move(path)), file_(nullptr, sf_close) {
  SF_INFO info{};
  const auto lock = lock_opening();
  file_.reset(sf_open(path_.c_str(), SFM_READ, &info));
  const auto fail = [&](const std::string& why) {
    throw FileError(fmt::format("cannot read {}: {}", quote(path_), why));
  };
  if (!file_) fail(why_not_open(path_));
  format_ = {info.samplerate, static_cast<std::size_t>(info.channels), info.format};
  if (format_.rate < limits::lowest_host_rate || format_.rate > limits::highest_host_rate) {
    fail(fmt::format("its sample rate of {} Hz is outside the limits, 8 to 384 kHz", format_.rate));
  }
  if (format_.channels > limits::channels) {
    fail(fmt::format("it has {} channels, more than the limit of {}", format_.channels,
                     limits::channels));
  }
  const bool has_length = info.seekable != 0 && info.frames != SF_COUNT_MAX;
  if (has_length) format_.frames = static_cast<std::uint64_t>(info.frames);
  const bool ogg =
      (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;  // its last page has the length
  damaged_ = info.seekable != 0 && (ogg ? !has_length : header_promises_more(file_.get()));
}

std::size_t AudioReader::read(Output out, std::size_t frames) {
  const std::size_t channels = format_.channels;
  interleaved_.resize(frames * channels);
  std::size_t got = 0;
  while (got < frames) {
    const sf_count_t count = sf_readf_float(file_.get(), &interleaved_[got * channels],
                                            static_cast<sf_count_t>(frames - got));
    const int error = sf_error(file_.get());
    if (error == SF_ERR_SYSTEM)
      throw FileError(fmt::format("cannot read {}: {}", quote(path_), sf_strerror(file_.get())));
    damaged_ = damaged_ || error != SF_ERR_NO_ERROR;
    if (count <= 0) break;
    got += static_cast<std::size_t>(count);
  }

  const std::span<float> samples(interleaved_.data(), got * channels);
  const auto is_bad = [](float sample) {
    return !(std::abs(sample) <= std::numeric_limits<float>::max());
  };
  if (format_.integer_bits() == 0 && std::count_if(samples.begin(), samples.end(), is_bad) > 0) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (!is_bad(samples[i])) continue;
      if (bad_samples_++ == 0) first_bad_frame_ = position_ + i / channels;
      samples[i] = 0;
    }
  }
  for (std::size_t c = 0; c < channels; ++c) {
    for (std::size_t i = 0; i < got; ++i) out[c][i] = samples[i * channels + c];
  }
  position_ += got;
  damaged_ = damaged_ || (got < frames && position_ < format_.frames.value_or(0));
  return got;
}

std::vector<std::string> AudioReader::warnings() const {
  std::vector<std::string> result;
  if (bad_samples_ > 0) {
    result.push_back(fmt::format(
        "{} has {} samples that are not finite numbers, the first at frame {}; they count as zero",
        quote(path_), bad_samples_, first_bad_frame_));
  }
  if (damaged_) {
    result.push_back(fmt::format("{} is truncated or damaged; {} frames could be read",
                                 quote(path_), position_));
  }
  return result;
}

}  // namespace tapegraph
