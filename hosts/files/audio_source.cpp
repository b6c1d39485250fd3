#include "hosts/files/audio_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "hosts/files/header_faults.hpp"
#include "hosts/files/mp3.hpp"
#include "hosts/files/pending_file.hpp"

namespace tapegraph {
namespace {

constexpr std::int64_t endless = std::int64_t{1} << 60;

std::string log_of(SNDFILE* file) {
  std::string log(16384, '\0');
  log.resize(static_cast<std::size_t>(
      sf_command(file, SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()))));
  return log;
}

AudioSource::Window& window_of(void* data) { return *static_cast<AudioSource::Window*>(data); }

SF_VIRTUAL_IO window_io{
    [](void* data) -> sf_count_t { return window_of(data).size + window_of(data).extra; },
    [](sf_count_t offset, int whence, void* data) -> sf_count_t {
      AudioSource::Window& window = window_of(data);
      const sf_count_t from = whence == SEEK_SET   ? 0
                              : whence == SEEK_CUR ? window.position
                                                   : window.size + window.extra;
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

bool are_alike(const AudioFormat& a, const AudioFormat& b) {
  return a.rate == b.rate && a.channels == b.channels && a.code == b.code;
}

std::string described(const AudioFormat& format) {
  return fmt::format("{}-channel {} at {} Hz", format.channels, format.describe(), format.rate);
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
  if (extra > 0 && position + bytes == size + extra) {  // where the MP3 decoder looks for a tag
    got = std::fill_n(first, bytes, '\0') - first;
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
    const std::size_t fields = find_chunk(head_, "fmt ") + 8;
    long_integers_ = disguise_long_integers(head_, fields);
    if (disguise_mpeg(head_, fields)) {
      open_mpeg_in(*chunks);
      return;
    }
    if (open_raw(*chunks)) return;
  }
  if (S_ISCHR(status.st_mode) && !head_.empty()) fail("it is a device, and gives no audio file");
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

bool AudioSource::open_header(const ChunkFile& wav, SF_INFO& info) {
  const auto lock = lock_opening();
  header_window_ = {this, 0, static_cast<std::int64_t>(wav.audio_start)};
  header_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &header_window_));
  return header_ != nullptr;
}

bool AudioSource::open_raw(const ChunkFile& wav) {
  const bool unsized = is_unsized(wav);
  if (file_size_ && (!unsized || wav.size == *file_size_)) return false;

  SF_INFO info{};
  if (!open_header(wav, info)) return false;

  const auto lock = lock_opening();
  SF_INFO raw{0,
              info.samplerate,
              info.channels,
              SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info.format & SF_FORMAT_SUBMASK),
              0,
              0};
  const std::uint64_t size = file_size_ ? *file_size_ - wav.audio_start
                             : unsized  ? endless
                                        : wav.audio_size;
  window_ = {this, wav.audio_start, static_cast<std::int64_t>(size)};
  if (format_of(info, false).bytes_per_sample() > 0)
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &raw, &window_));
  info.frames = raw.frames;
  format_ = format_of(info, size != endless);
  if (!samples_) header_.reset();
  return samples_ != nullptr;
}

void AudioSource::open_mpeg_in(const ChunkFile& wav) {
  if (SF_INFO info{}; !open_header(wav, info)) fail("its header is damaged");
  const std::uint64_t left = spool() - wav.audio_start;
  cut_ = !is_unsized(wav) && wav.audio_size > left;
  open_parts({wav.audio_start, is_unsized(wav) || cut_ ? left : wav.audio_size});
  format_.code = SF_FORMAT_WAV | (format_.code & SF_FORMAT_SUBMASK);
}

/// Makes a file of a pipe. Returns its size.
std::uint64_t AudioSource::spool() {
  if (file_size_) return *file_size_;
  std::error_code ignored;
  const PendingFile file(
      (std::filesystem::temp_directory_path(ignored) / "tapegraph-input").string());
  std::uint64_t size = 0;
  for (std::string bytes = head_; !bytes.empty();) {
    file.write(bytes);
    size += bytes.size();
    bytes.resize(1 << 16);
    bytes.resize(fill(bytes.data(), bytes.size(), std::nullopt));
  }
  file_size_ = size;
  descriptor_.replace(dup(file.descriptor()));
  return size;
}

void AudioSource::open_whole() {
  const std::uint64_t size = spool();
  check();
  if (size == 0) fail("it is empty");
  if (WideHeader::starts(header_reader()(0, 4))) {
    WideHeader header(header_reader()(0, 1 << 18));
    if (header.is_repeated())
      fail("it repeats its header, as sox does in a pipe; tell sox '-t wav'");
    long_integers_ = header.disguise_long_integers();
    cut_ = header.mend(size);
    head_ = header.bytes();
  }
  open_parts({0, size});
}

/// Adds up their lengths, and leaves the first one open.
void AudioSource::open_parts(Part whole) {
  const std::vector<Part> found = joined_parts(header_reader(), whole);
  const bool by_name = found.size() == 1 && head_.empty();
  const Result<AudioFormat> first = open_part(found.front(), by_name);
  if (!first)
    fail(first.reason() + " (if ffmpeg reads it, use a pipe: ffmpeg -i FILE -f wav - | ...)");
  format_ = *first;
  for (const Part part : std::span(found).subspan(1)) {
    const Result<AudioFormat> next = open_part(part);
    cut_ |= !next;
    if (!next) continue;
    if (!are_alike(format_, *next)) {
      fail(fmt::format("it joins files that differ: {}, and from byte {} on {}", described(format_),
                       part.start, described(*next)));
    }
    format_.frames = format_.frames && next->frames ? std::optional(*format_.frames + *next->frames)
                                                    : std::nullopt;
    parts_.push_back(part);
  }
  if (found.size() == 1) return;
  parts_.push_front(found.front());
  open_next();
}

Result<AudioFormat> AudioSource::open_part(Part part, bool by_name) {
  const auto lock = lock_opening();
  SF_INFO info{};
  const auto open_window = [&](std::int64_t extra) {
    samples_.reset();
    info = {};
    window_ = {this, part.start, static_cast<std::int64_t>(part.size), extra};
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &window_));
  };
  // By name if it has one: a few formats are known only by their ending.
  if (std::error_code ignored;
      by_name && path_ != "-" && std::filesystem::is_regular_file(path_, ignored)) {
    samples_.reset(sf_open(path_.c_str(), SFM_READ, &info));
  } else {
    open_window(0);
  }
  if (samples_ && (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
      !counts_its_frames(part.within(header_reader()))) {
    open_window(63 * static_cast<std::int64_t>(part.size));  // so that the guess is too long
    info.frames = SF_COUNT_MAX;
  }
  if (!samples_) {
    return Failure{sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT
                       ? "it is not audio in a format that libsndfile reads"
                       : sf_strerror(nullptr)};
  }
  const AudioFormat format = format_of(info, info.frames != SF_COUNT_MAX);
  // An Ogg file's last page has its length.
  cut_ |= format.container() == SF_FORMAT_OGG
              ? !format.frames || ends_inside_ogg_page(header_reader(), part)
              : header_promises_more(log_of(samples_.get()));
  return format;
}

void AudioSource::open_next() {
  if (const Result<AudioFormat> next = open_part(parts_.front()); !next) fail(next.reason());
  parts_.pop_front();
}

bool AudioSource::next_part() {
  // The MP3 decoder stops, as if at the end, once it has read a frame's header in another format.
  constexpr std::int64_t header = 4;
  if (window_.extra > 0 && window_.position >= header && window_.position < window_.size) {
    const std::uint64_t at = window_.start + static_cast<std::uint64_t>(window_.position - header);
    if (is_mpeg_frame(header_reader()(at, header)))
      fail(fmt::format("it joins files that differ: its rate or channels change at byte {}", at));
  }
  if (parts_.empty()) return false;
  open_next();
  return true;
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
