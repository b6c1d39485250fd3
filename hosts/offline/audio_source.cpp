#include "hosts/offline/audio_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <sstream>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "hosts/offline/header_faults.hpp"
#include "hosts/offline/pending_file.hpp"

namespace tapegraph {
namespace {

constexpr std::int64_t endless = std::int64_t{1} << 60;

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
    const long long slack = chunk.starts_with("riff") ? 8 : 1;  // writers often miscount the header
    if (promised > found + slack && !is_placeholder(static_cast<std::uint64_t>(promised)))
      return true;
  }
  return false;
}

AudioSource::Window& window_of(void* data) { return *static_cast<AudioSource::Window*>(data); }

SF_VIRTUAL_IO window_io{
    [](void* data) -> sf_count_t { return window_of(data).size; },
    [](sf_count_t offset, int whence, void* data) -> sf_count_t {
      AudioSource::Window& window = window_of(data);
      const sf_count_t from = whence == SEEK_SET   ? 0
                              : whence == SEEK_CUR ? window.position
                                                   : window.size;
      return window.position =
                 std::clamp<sf_count_t>(from + std::clamp(offset, -endless, endless), 0, endless);
    },
    [](void* to, sf_count_t bytes, void* data) -> sf_count_t {
      return window_of(data).read(to, bytes);
    },
    nullptr,
    [](void* data) -> sf_count_t { return window_of(data).position; },
};

AudioFormat format_of(const SF_INFO& info, bool has_length) {
  return {info.samplerate, static_cast<std::size_t>(info.channels), info.format,
          has_length ? std::optional<std::uint64_t>(info.frames) : std::nullopt};
}

std::string reason(int error) { return std::generic_category().message(error); }

}  // namespace

std::unique_lock<std::mutex> lock_opening() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

void AudioSource::Descriptor::replace(int other) {
  if (number >= 0) close(number);
  number = other;
}

std::int64_t AudioSource::Window::read(void* to, std::int64_t bytes) {
  const auto wanted =
      static_cast<std::size_t>(std::max<std::int64_t>(std::min(bytes, size - position), 0));
  char* const first = static_cast<char*>(to);
  auto got = static_cast<std::int64_t>(
      source->read_at(start + static_cast<std::uint64_t>(position), first, wanted));
  if (pretends && position + bytes == size) {  // where the MP3 decoder looks for a tag
    got = std::fill_n(first, wanted, '\0') - first;
  }
  position += got;
  return got;
}

AudioSource::AudioSource(std::string path)
    : path_(std::move(path)), header_(nullptr, sf_close), samples_(nullptr, sf_close) {
  descriptor_.replace(path_ == "-" ? dup(STDIN_FILENO) : open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (descriptor_.number < 0 || fstat(descriptor_.number, &status) != 0) fail(reason(errno));
  if (S_ISDIR(status.st_mode)) fail("it is a folder");
  if (isatty(descriptor_.number) != 0) fail("it is a terminal; pipe audio into it");
  if (S_ISREG(status.st_mode)) file_size_ = status.st_size;

  const std::optional<ChunkFile> chunks = ChunkFile::read(header_reader(), true);
  if (chunks && chunks->order == Order::little && chunks->audio_start > 0) {
    if (chunks->audio_start <= most_header_bytes) head_ = header_reader()(0, chunks->audio_start);
    count_padding(head_);
    long_integers_ = disguise_long_integers(head_, find_chunk(head_, "fmt ") + 8);
    if (open_raw(*chunks)) return;
  }
  if (S_ISCHR(status.st_mode) && !head_.empty()) fail("it is a device, and gives no audio file");
  if (!file_size_) spool();
  open_whole();
}

/// From the file at `at`, or else from where the pipe stands.
std::size_t AudioSource::fill(char* to, std::size_t size, std::optional<std::uint64_t> at) {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t got =
        at ? pread(descriptor_.number, to + done, size - done, static_cast<off_t>(*at + done))
           : read(descriptor_.number, to + done, size - done);
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) error_ = errno;
    if (got <= 0) break;
    done += static_cast<std::size_t>(got);
  }
  return done;
}

/// Past its head, a pipe is read in order.
std::size_t AudioSource::read_at(std::uint64_t at, char* to, std::size_t size) {
  if (!file_size_)
    return at < head_.size() ? head_.copy(to, size, at) : fill(to, size, std::nullopt);
  const std::size_t got = at < *file_size_ ? fill(to, size, at) : 0;
  if (at < head_.size()) head_.copy(to, got, at);
  return got;
}

ReadAt AudioSource::header_reader() {
  return [this](std::uint64_t at, std::size_t size) {
    if (const std::size_t had = head_.size(); !file_size_ && !samples_ && at + size > had) {
      head_.resize(at + size);
      head_.resize(had + fill(&head_[had], at + size - had, std::nullopt));
    }
    if (!file_size_) return std::string(part_of(head_, at, size));
    std::string bytes(size, '\0');
    bytes.resize(read_at(at, bytes.data(), size));
    return bytes;
  };
}

bool AudioSource::open_raw(const ChunkFile& wav) {
  const bool unsized =
      is_placeholder(wav.audio_size) ||
      (wav.audio_size == 0 && (wav.size <= wav.audio_start || is_placeholder(wav.size)));
  if (file_size_ && (!unsized || wav.size == *file_size_)) return false;

  const auto lock = lock_opening();
  SF_INFO info{};
  windows_[0] = {this, 0, static_cast<std::int64_t>(wav.audio_start)};
  header_.reset(sf_open_virtual(&window_io, SFM_READ, &info, windows_.data()));
  if (!header_) return false;

  SF_INFO raw{0,
              info.samplerate,
              info.channels,
              SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info.format & SF_FORMAT_SUBMASK),
              0,
              0};
  const std::uint64_t size = file_size_ ? *file_size_ - wav.audio_start
                             : unsized  ? endless
                                        : wav.audio_size;
  windows_[1] = {this, wav.audio_start, static_cast<std::int64_t>(size)};
  if (format_of(info, false).bytes_per_sample() > 0)
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &raw, &windows_[1]));
  info.frames = raw.frames;
  format_ = format_of(info, size != endless);
  if (!samples_) header_.reset();
  return samples_ != nullptr;
}

void AudioSource::spool() {
  std::error_code ignored;
  const PendingFile file(
      (std::filesystem::temp_directory_path(ignored) / "tapegraph-input").string());
  std::uint64_t size = 0;
  for (; !head_.empty(); head_.resize(fill(head_.data(), head_.size(), std::nullopt))) {
    file.write(head_);
    size += head_.size();
    head_.resize(1 << 16);
  }
  file_size_ = size;
  descriptor_.replace(dup(file.descriptor()));
}

void AudioSource::open_whole() {
  check();
  if (file_size_ == 0U) fail("it is empty");
  if (WideHeader::starts(header_reader()(0, 4))) {
    WideHeader header(header_reader()(0, 1 << 18));
    if (header.is_repeated())
      fail("it repeats its header, as sox does in a pipe; tell sox '-t wav'");
    long_integers_ = header.disguise_long_integers();
    cut_ = header.mend(*file_size_);
    head_ = header.bytes();
  }
  const auto lock = lock_opening();
  SF_INFO info{};
  windows_[0] = {this, 0, static_cast<std::int64_t>(*file_size_)};
  std::error_code ignored;
  // By name if it has one: a few formats are known only by their ending.
  samples_.reset(head_.empty() && path_ != "-" && std::filesystem::is_regular_file(path_, ignored)
                     ? sf_open(path_.c_str(), SFM_READ, &info)
                     : sf_open_virtual(&window_io, SFM_READ, &info, windows_.data()));
  if (samples_ && (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
      !counts_its_frames(header_reader())) {
    windows_[1] = {this, 0, 64 * windows_[0].size, true};  // so that the guess is too long
    info = {};
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &windows_[1]));
    info.frames = SF_COUNT_MAX;
  }
  if (!samples_) {
    fail(sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT
             ? "it is not audio in a format that libsndfile reads"
             : sf_strerror(nullptr));
  }
  format_ = format_of(info, info.frames != SF_COUNT_MAX);
  // An Ogg file's last page has its length.
  cut_ |=
      format_.container() == SF_FORMAT_OGG ? !format_.frames : header_promises_more(samples_.get());
}

Metadata AudioSource::metadata() {
  return {header_ ? header_.get() : samples_.get(), format_, header_reader()};
}

void AudioSource::check() const {
  if (error_ != 0) fail(reason(error_));
}

void AudioSource::fail(const std::string& why) const {
  throw FileError(fmt::format("cannot read {}: {}", quote(path_), why));
}

}  // namespace tapegraph
