#include "hosts/files/audio_source.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <utility>

#include "engine/errors.hpp"
#include "engine/platform/terminal.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/ffmpeg.hpp"
#include "hosts/files/mp3.hpp"

namespace tapegraph {
namespace {

constexpr std::int64_t endless = std::int64_t{1} << 60;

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

/// For libsndfile, if the samples of the WAV or W64 are plain ones; else 0.
int encoding_in(const ChunkFile& wav) {
  constexpr std::array<std::array<int, 3>, 9> by_tag_and_bytes{{{1, 1, SF_FORMAT_PCM_U8},
                                                                {1, 2, SF_FORMAT_PCM_16},
                                                                {1, 3, SF_FORMAT_PCM_24},
                                                                {1, 4, SF_FORMAT_PCM_32},
                                                                {1, 8, SF_FORMAT_DOUBLE},
                                                                {3, 4, SF_FORMAT_FLOAT},
                                                                {3, 8, SF_FORMAT_DOUBLE},
                                                                {6, 1, SF_FORMAT_ALAW},
                                                                {7, 1, SF_FORMAT_ULAW}}};
  const std::string_view fields = body_of(wav.chunks, "fmt ");
  const std::uint64_t size =
      number_at(fields, 12, 2) / std::max<std::uint64_t>(number_at(fields, 2, 2), 1);
  for (const auto& [tag, bytes, encoding] : by_tag_and_bytes) {
    if (wav.kind != ChunkFile::Kind::big_endian_wav && std::cmp_equal(tag, wav.format_tag()) &&
        std::cmp_equal(bytes, size))
      return encoding;
  }
  return 0;
}

bool are_alike(const AudioFormat& a, const AudioFormat& b) {
  return a.rate == b.rate && a.channels == b.channels && a.code == b.code;
}

}  // namespace

std::unique_lock<std::mutex> lock_opening() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

std::int64_t AudioSource::Window::read(void* to, std::int64_t bytes) {
  const auto wanted =
      static_cast<std::size_t>(std::max<std::int64_t>(std::min(bytes, size - position), 0));
  char* const first = static_cast<char*>(to);
  auto got = static_cast<std::int64_t>(source->file_.read(
      {first, wanted}, source->is_pipe_
                           ? std::nullopt
                           : std::optional(start + static_cast<std::uint64_t>(position))));
  if (extra > 0 && position + bytes == size + extra) {  // where the MP3 decoder looks for a tag
    got = std::fill_n(first, bytes, '\0') - first;
  }
  position += got;
  return got;
}

AudioSource::AudioSource(std::string path) : path_(std::move(path)), samples_(nullptr, sf_close) {
  using Kind = platform::File::Kind;
  file_ = platform::File::to_read(path_);
  check();
  const Kind kind = file_.kind();
  if (kind == Kind::folder) fail("it is a folder");
  if (kind == Kind::terminal) fail("it is a terminal; pipe audio into it");
  is_pipe_ = kind != Kind::plain;
  if (const auto wav = is_pipe_ ? ChunkFile::read(reader(), true) : std::nullopt;
      wav && wav->kind == ChunkFile::Kind::wav) {
    refuse_misleading(*wav, [](std::uint64_t, std::size_t) { return std::string(); });
    if (const auto format = open_raw(*wav, {0, endless})) {
      format_ = *format;
      return;
    }
  }
  if (kind == Kind::device && !head_.empty()) fail("it is a device, and gives no audio file");
  const std::uint64_t size = is_pipe_ ? spool() : file_.size();
  check();
  if (size == 0) fail("it is empty");
  open_parts({0, size});
}

/// Of a pipe it gives only what comes before the samples.
ReadAt AudioSource::reader() {
  return [this](std::uint64_t at, std::size_t size) {
    if (!is_pipe_) return file_.read(at, size);
    if (const std::size_t had = head_.size(); !samples_ && at + size > had) {
      head_.resize(at + size);
      head_.resize(had + file_.read(std::span(head_).subspan(had)));
    }
    return std::string(part_of(head_, at, size));
  };
}

/// Makes a file of a pipe. Returns its size.
std::uint64_t AudioSource::spool() {
  PendingFile file(scratch_path("input"));
  std::uint64_t size = 0;
  for (std::string bytes = head_; !bytes.empty();) {
    file.write(bytes);
    size += bytes.size();
    bytes.resize(1 << 16);
    bytes.resize(file_.read(bytes));
  }
  is_pipe_ = false;
  check();
  file_ = std::move(file.file());
  return size;
}

/// Adds up their lengths, and leaves the first one open.
void AudioSource::open_parts(Part whole) {
  if (const auto file = ChunkFile::read(reader(), true)) refuse_misleading(*file, reader());
  const std::vector<Part> found = joined_parts(reader(), whole);
  const Result<AudioFormat> first =
      open_part(found.front(), found.size() == 1 && head_.empty() && path_ != "-");
  if (!first) fail(first.reason());
  format_ = *first;
  const auto described = [&](const AudioFormat& format) {  // the part that is open
    return fmt::format("{}-channel {} at {} Hz", format.channels,
                       decoded_ ? decoded_codec_ : format.describe(), format.rate);
  };
  const std::string first_described = described(format_);
  for (const Part part : std::span(found).subspan(1)) {
    const Result<AudioFormat> next = open_part(part);
    cut_ |= !next;
    if (!next) continue;
    if (!are_alike(format_, *next)) {
      fail(fmt::format("it joins files that differ: {}, and from byte {} on {}", first_described,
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
  decoded_.reset();
  samples_.reset();
  const ReadAt read = part.within(reader());
  if (read(past_id3(read, 0), 4) == "fLaC") {
    if (const std::uint64_t at = change_of_flac_format(read))
      fail(fmt::format("its rate, depth or channels change at byte {}; cut it in two there",
                       part.start + at));
  }
  const auto file = ChunkFile::read(read, true);
  cut_ |= file ? file->promises_more_than(part.size) : has_broken_ogg_page(read);
  // libsndfile gets a plain WAV with true sizes, as it knows the mistakes of many writers.
  const int encoding = file ? encoding_in(*file) : 0;
  if (encoding == SF_FORMAT_PCM_32 || encoding == SF_FORMAT_DOUBLE ||
      (encoding != 0 &&
       (read(0, 4) != "RIFF" || (file->is_unsized() && file->size != part.size)))) {
    if (const auto format = open_raw(*file, part)) return *format;
  }
  const bool misread = file && file->format_tag() == 0x55;  // it guesses the length of MP3 in a WAV
  Result<AudioFormat> native =
      misread ? Failure{"libsndfile would misread it"} : open_natively(part, by_name);
  if (native) return native;

  PendingFile wav(scratch_path("decoded"));
  const Result<Decoding> decoding = decode_with_ffmpeg(file_, part, wav);
  if (!decoding) return Failure{native.reason() + "; " + decoding.reason()};
  cut_ |= decoding->damaged || (decoding->short_packet && !file);
  decoded_codec_ = decoding->codec;
  decoded_ = std::make_unique<AudioSource>(wav.temporary_path());
  AudioFormat format = decoded_->format();
  if (decoding->lossy) format.code = SF_FORMAT_WAV | SF_FORMAT_MPEG_LAYER_III;
  return format;
}

/// These would be misread by libsndfile and by ffmpeg.
void AudioSource::refuse_misleading(const ChunkFile& file, const ReadAt& read) const {
  const std::string audio = read(file.audio_start, 1 << 16);
  if (file.audio_start > 0 && !audio.empty() &&
      part_of(audio, file.kind == ChunkFile::Kind::caf ? 4 : 0, 8) == read(0, 8))
    fail("it repeats its header, as sox does in a pipe; tell sox '-t wav'");
  const std::string_view fields = body_of(file.chunks, "fmt ");
  if (encoding_in(file) != SF_FORMAT_PCM_32 || number_at(fields, 14, 2) != 24) return;
  bool in_top_bytes = audio.find_first_not_of('\0') != std::string::npos;
  for (std::size_t at = 0; at < std::min<std::uint64_t>(audio.size(), file.audio_size); at += 4)
    in_top_bytes = in_top_bytes && audio[at] == 0;
  if (!in_top_bytes)
    fail(
        "it says 24 bits but has 4 bytes a sample, so its level is in doubt; record it as S24_3LE "
        "or S32_LE");
}

/// Nothing unless it is a WAV of plain samples.
std::optional<AudioFormat> AudioSource::open_raw(const ChunkFile& wav, Part part) {
  const std::string_view fields = body_of(wav.chunks, "fmt ");
  const int encoding = encoding_in(wav);
  if (encoding == 0 || wav.audio_start == 0) return std::nullopt;
  SF_INFO info{0,
               static_cast<int>(number_at(fields, 4, 4)),
               static_cast<int>(number_at(fields, 2, 2)),
               SF_FORMAT_RAW | SF_ENDIAN_LITTLE | encoding,
               0,
               0};
  const std::uint64_t left = part.size - wav.audio_start;
  window_ = {this, part.start + wav.audio_start,
             static_cast<std::int64_t>(wav.is_unsized() ? left : std::min(left, wav.audio_size))};
  const auto lock = lock_opening();
  samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &window_));
  if (!samples_) return std::nullopt;
  long_integers_ = encoding == SF_FORMAT_DOUBLE && wav.format_tag() == 1;
  const int container = wav.kind == ChunkFile::Kind::w64               ? SF_FORMAT_W64
                        : !body_of(wav.chunks, "ds64").empty()         ? SF_FORMAT_RF64
                        : number_at(fields, 0, 2) == extensible_format ? SF_FORMAT_WAVEX
                                                                       : SF_FORMAT_WAV;
  return AudioFormat{
      info.samplerate, static_cast<std::size_t>(info.channels), container | encoding,
      is_pipe_ && wav.is_unsized() ? std::nullopt : std::optional<std::uint64_t>(info.frames)};
}

Result<AudioFormat> AudioSource::open_natively(Part part, bool by_name) {
  const auto lock = lock_opening();
  const platform::MutedErrors muted(true);
  SF_INFO info{};
  const auto open_window = [&](std::uint64_t from, std::int64_t extra) {
    samples_.reset();
    info = {};
    window_ = {this, part.start + from,
               static_cast<std::int64_t>(part.size - std::min(from, part.size)), extra};
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &window_));
  };
  // By name if it has one: a few formats are known only by their ending.
  by_name ? samples_.reset(sf_open(path_.c_str(), SFM_READ, &info)) : open_window(0, 0);
  const ReadAt read = part.within(reader());
  if (samples_ && (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
      !counts_its_frames(read)) {
    open_window(first_mpeg_frame(read),
                63 * static_cast<std::int64_t>(part.size));  // so that the guess is too long
    info.frames = SF_COUNT_MAX;
  }
  if (!samples_) {
    const std::string why =
        sf_strerror(nullptr);  // the MP3 decoder's failures come as "does not exist"
    const bool unknown =
        sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT || why.starts_with("File does not exist");
    return Failure{unknown ? "it is not audio that libsndfile reads"
                           : "libsndfile says: " + why.substr(0, why.find_last_not_of('.') + 1)};
  }
  const bool has_length = info.frames != SF_COUNT_MAX;
  // An Ogg file's last page has its length.
  cut_ |= (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && !has_length;
  return AudioFormat{info.samplerate, static_cast<std::size_t>(info.channels), info.format,
                     has_length ? std::optional<std::uint64_t>(info.frames) : std::nullopt};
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
    if (is_mpeg_frame(reader()(at, header)))
      fail(fmt::format("it joins files that differ: its rate or channels change at byte {}", at));
  }
  if (parts_.empty()) return false;
  open_next();
  return true;
}

Metadata AudioSource::metadata() {
  Metadata own(samples(), format_, reader(), is_pipe_ ? "" : file_.path());
  if (decoded_) own.fill_gaps_from(decoded_->metadata());
  return own;
}

void AudioSource::check() const {
  if (file_.error()) fail(file_.error().message());
}

void AudioSource::fail(const std::string& why) const {
  throw FileError(fmt::format("cannot read {}: {}", quote(path_), why));
}

}  // namespace tapegraph
