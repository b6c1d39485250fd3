#include "hosts/files/decoder.hpp"

#include <filesystem>

#include <fmt/format.h>
#include <sndfile.h>

#include "engine/platform/terminal.hpp"
#include "hosts/files/flac.hpp"
#include "hosts/files/mp3.hpp"
#include "hosts/files/ogg.hpp"
#include "hosts/files/speakers.hpp"

namespace tapegraph {
namespace {

constexpr std::int64_t endless = std::int64_t{1} << 60;

Decoder::Window& window_of(void* data) { return *static_cast<Decoder::Window*>(data); }

SF_VIRTUAL_IO window_io{
    [](void* data) -> sf_count_t { return window_of(data).size + window_of(data).extra; },
    [](sf_count_t offset, int whence, void* data) -> sf_count_t {
      Decoder::Window& window = window_of(data);
      const sf_count_t from = whence == SEEK_SET   ? 0
                              : whence == SEEK_CUR ? window.position
                                                   : window.size + window.extra;
      return window.position =
                 std::clamp<sf_count_t>(from + std::clamp(offset, -endless, endless), 0, endless);
    },
    [](void* to, sf_count_t bytes, void* data) -> sf_count_t {
      return window_of(data).read(static_cast<char*>(to), bytes);
    },
    nullptr,
    [](void* data) -> sf_count_t { return window_of(data).position; },
};

template <class Letter>
SNDFILE* open_named(const Letter* path, SF_INFO* info) {
  if constexpr (sizeof(Letter) > 1) {
    return sf_wchar_open(path, SFM_READ, info);
  } else {
    return sf_open(path, SFM_READ, info);
  }
}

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

/// Whether libsndfile, which has just opened the file, found its audio where its sizes put it.
bool agrees(const ChunkFile& file, const AudioFormat& format, const Decoder::Window& window) {
  if (file.format_tag() == 0x55) return false;  // it guesses the length of MP3 in a WAV
  const std::uint64_t frame = format.bytes_per_sample() * format.channels;
  if (frame == 0 || file.audio_start == 0 || file.audio_size == 0 || file.is_unsized()) return true;
  const auto start = static_cast<std::uint64_t>(window.position);
  const std::uint64_t end =
      std::min(file.audio_start + file.audio_size, static_cast<std::uint64_t>(window.size));
  return start >= file.audio_start && start <= end && format.frames == (end - start) / frame;
}

}  // namespace

platform::ForkSafeLock<std::mutex> lock_opening() {
  static std::mutex mutex;
  return platform::ForkSafeLock(mutex);
}

std::int64_t Decoder::Window::read(char* to, std::int64_t count) {
  const auto wanted =
      static_cast<std::size_t>(std::max<std::int64_t>(std::min(count, size - position), 0));
  auto got = static_cast<std::int64_t>(
      bytes->is_pipe() ? bytes->file().read({to, wanted}, std::nullopt) : read_ahead({to, wanted}));
  if (extra > 0 && position + count == size + extra)  // where the MP3 decoder looks for a tag
    got = std::fill_n(to, count, '\0') - to;
  position += got;
  return got;
}

std::size_t Decoder::Window::read_ahead(std::span<char> to) {
  constexpr std::int64_t stretch = 1 << 18;
  if (to.empty()) return 0;
  if (position < ahead_at || position + std::ssize(to) > ahead_at + std::ssize(ahead)) {
    ahead_at = position;
    ahead.resize(std::max(to.size(), static_cast<std::size_t>(std::min(stretch, size - position))));
    ahead.resize(
        bytes->file().read(std::span(ahead), start + static_cast<std::uint64_t>(position)));
  }
  return ahead.copy(to.data(), to.size(), static_cast<std::size_t>(position - ahead_at));
}

Decoder::Decoder(std::string path) : bytes(std::move(path)), samples_(nullptr, sf_close) {}

std::optional<AudioFormat> Decoder::open_stream() {
  const auto wav = bytes.is_pipe() ? ChunkFile::read(bytes.reader(), true) : std::nullopt;
  if (!wav || wav->kind != ChunkFile::Kind::wav) return std::nullopt;
  refuse_misleading(*wav, [](std::uint64_t, std::size_t) { return std::string(); });
  bytes.end_head();
  return open_raw(*wav, {0, endless});
}

Result<AudioFormat> Decoder::open(ByteRange part, bool is_only_part) {
  copy_.reset();
  samples_.reset();
  const ReadAt read = part.within(bytes.reader());
  if (read(past_id3(read, 0), 4) == "fLaC") {
    if (const std::uint64_t at = change_of_flac_format(read))
      bytes.fail(fmt::format("its rate, depth or channels change at byte {}; cut it in two there",
                             part.start + at));
  }
  const auto file = ChunkFile::read(read);
  constexpr std::size_t closing_tag = 128;  // ID3v1
  holds_more |= file ? !file->is_unsized() && past_id3(read, file->end) + closing_tag < part.size
                     : has_several_ogg_streams(read);
  is_damaged |= file ? file->promises_more_than(part.size) : has_broken_ogg_page(read);
  if (file) layout_ = file->layout();
  Result<AudioFormat> native = open_without_ffmpeg(file, part, is_only_part);
  if (native) return native;

  PendingFile wav(scratch_path("decoded"));
  const Result<Decoding> decoding =
      decode_with_ffmpeg(bytes.file(), part, only_glances ? nullptr : &wav);
  if (!decoding) return Failure{native.reason() + "; " + decoding.reason()};
  if (only_glances) return decoding->format;
  copied_ = *decoding;
  is_damaged |= copied_.damaged || (copied_.short_packet && !file);
  holds_more |= copied_.has_other_streams;
  if (!file) layout_ = copied_.layout;
  copy_ = std::make_unique<Decoder>(wav.temporary_path());
  const ByteRange whole{0, wav.file().size()};
  ChunkFile copied = ChunkFile::read(copy_->bytes.reader(), true).value_or(ChunkFile());
  Result<AudioFormat> format = copy_->open_without_ffmpeg(copied, whole, false);
  if (!format) return Failure{native.reason() + ", and so it does of ffmpeg's copy"};
  copied.audio_start += copied_.skipped;
  copied.audio_size = whole.size - copied.audio_start;
  if (copied_.skipped > 0) format = copy_->open_raw(copied, whole).value_or(*format);
  if (copied_.lossy) (*format).code = SF_FORMAT_WAV | SF_FORMAT_MPEG_LAYER_III;
  return format;
}

Result<AudioFormat> Decoder::open_without_ffmpeg(const std::optional<ChunkFile>& file,
                                                 ByteRange part, bool is_only_part) {
  // libsndfile gets a plain WAV with true sizes, as it knows the mistakes of many writers.
  const int encoding = file ? encoding_in(*file) : 0;
  if (encoding == SF_FORMAT_PCM_32 || encoding == SF_FORMAT_DOUBLE ||
      (encoding != 0 && (bytes.reader()(part.start, 4) != "RIFF" ||
                         (file->is_unsized() && file->size != part.size)))) {
    if (const auto format = open_raw(*file, part)) return *format;
  }
  if (file && file->has_circular_list()) return Failure{"its list of tags is damaged"};
  Result<AudioFormat> format = open_natively(part, is_only_part && !file && bytes.has_name());
  if (!file || !format || agrees(*file, *format, window_)) return format;
  samples_.reset();
  return Failure{"libsndfile would misread it"};
}

void Decoder::refuse_misleading(const ChunkFile& file, const ReadAt& read) const {
  const std::string audio = read(file.audio_start, 1 << 16);
  if (file.audio_start > 0 && !audio.empty() &&
      part_of(audio, file.kind == ChunkFile::Kind::caf ? 4 : 0, 8) == read(0, 8))
    bytes.fail("it repeats its header, as sox does in a pipe; tell sox '-t wav'");
  const std::string_view fields = body_of(file.chunks, "fmt ");
  if (encoding_in(file) != SF_FORMAT_PCM_32 || number_at(fields, 14, 2) != 24) return;
  bool in_top_bytes = audio.find_first_not_of('\0') != std::string::npos;
  for (std::size_t at = 0; at < std::min<std::uint64_t>(audio.size(), file.audio_size); at += 4)
    in_top_bytes = in_top_bytes && audio[at] == 0;
  if (!in_top_bytes)
    bytes.fail(
        "it says 24 bits but has 4 bytes a sample, so its level is in doubt; record it as S24_3LE "
        "or S32_LE");
}

/// Nothing unless it is a WAV of plain samples.
std::optional<AudioFormat> Decoder::open_raw(const ChunkFile& wav, ByteRange part) {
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
  window_ = {&bytes, part.start + wav.audio_start,
             static_cast<std::int64_t>(wav.is_unsized() ? left : std::min(left, wav.audio_size))};
  const auto lock = lock_opening();
  samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &window_));
  if (!samples_) return std::nullopt;
  long_integers_ = encoding == SF_FORMAT_DOUBLE && wav.format_tag() == 1;
  const int container = wav.kind == ChunkFile::Kind::w64               ? SF_FORMAT_W64
                        : !body_of(wav.chunks, "ds64").empty()         ? SF_FORMAT_RF64
                        : number_at(fields, 0, 2) == extensible_format ? SF_FORMAT_WAVEX
                                                                       : SF_FORMAT_WAV;
  return AudioFormat{info.samplerate, static_cast<std::size_t>(info.channels), container | encoding,
                     bytes.is_pipe() && wav.is_unsized()
                         ? std::nullopt
                         : std::optional<std::uint64_t>(info.frames)};
}

Result<AudioFormat> Decoder::open_natively(ByteRange part, bool by_name) {
  const auto lock = lock_opening();
  const platform::MutedErrors muted(true);
  SF_INFO info{};
  const auto open_window = [&](std::uint64_t from, std::int64_t extra) {
    samples_.reset();
    info = {};
    window_ = {&bytes, part.start + from,
               static_cast<std::int64_t>(part.size - std::min(from, part.size)), extra};
    samples_.reset(sf_open_virtual(&window_io, SFM_READ, &info, &window_));
  };
  by_name ? samples_.reset(open_named(std::filesystem::path(bytes.path()).c_str(), &info))
          : open_window(0, 0);
  const ReadAt read = part.within(bytes.reader());
  if (samples_ && (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
      !counts_its_frames(read)) {
    // Overstates the size, so that the MP3 decoder cannot stop early.
    open_window(first_mpeg_frame(read), 63 * static_cast<std::int64_t>(part.size));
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
  is_damaged |= (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && !has_length;
  return AudioFormat{info.samplerate, static_cast<std::size_t>(info.channels), info.format,
                     has_length ? std::optional<std::uint64_t>(info.frames) : std::nullopt};
}

void Decoder::check_end() {
  // The MP3 decoder stops, as if at the end, once it has read a frame's header in another format.
  constexpr std::int64_t header = 4;
  if (window_.extra == 0 || window_.position < header || window_.position >= window_.size) return;
  const std::uint64_t at = window_.start + static_cast<std::uint64_t>(window_.position - header);
  if (is_mpeg_frame(bytes.reader()(at, header)))
    bytes.fail(
        fmt::format("it joins files that differ: its rate or channels change at byte {}", at));
}

std::string Decoder::describe(const AudioFormat& format) const {
  return fmt::format("{}-channel {} at {} Hz", format.channels,
                     copy_ ? copied_.codec : format.describe(), format.rate);
}

std::vector<std::size_t> Decoder::places(const AudioFormat& format) const {
  // A codec has an order of its own, which its decoder undoes.
  const bool as_stored = copy_ ? copied_.codec.starts_with("pcm_") : format.bytes_per_sample() > 0;
  const Speakers stated(layout_, format.channels);
  return as_stored && !stated.places.empty() ? stated.places
                                             : places_in_frame(format.code, format.channels);
}

Metadata Decoder::metadata(const AudioFormat& format) {
  Metadata own(samples(), format, bytes.reader(), bytes.is_pipe() ? nullptr : &bytes.file(),
               copied_.lossy ? "" : copied_.layout);
  if (copy_) own.fill_gaps_from(copy_->metadata(format), copied_.extras);
  return own;
}

}  // namespace tapegraph
