#include "hosts/files/audio_format.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <vector>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

struct Container {
  std::string_view name;  // the ending of a file
  int code;
  int lossy_encoding = 0;
};

constexpr std::array containers{
    Container{"wav", SF_FORMAT_WAV},
    Container{"flac", SF_FORMAT_FLAC},
    Container{"aiff", SF_FORMAT_AIFF},
    Container{"caf", SF_FORMAT_CAF},
    Container{"w64", SF_FORMAT_W64},
    Container{"rf64", SF_FORMAT_RF64},
    Container{"au", SF_FORMAT_AU},
    Container{"ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
    Container{"opus", SF_FORMAT_OGG, SF_FORMAT_OPUS},
    Container{"mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III},
    Container{"aif", SF_FORMAT_AIFF},
    Container{"aifc", SF_FORMAT_AIFF},
    Container{"bwf", SF_FORMAT_WAV},
    Container{"wave", SF_FORMAT_WAV},
    Container{"snd", SF_FORMAT_AU},
    Container{"oga", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
};
constexpr std::size_t usual_containers = 10;

int container_of(int code) { return code & SF_FORMAT_TYPEMASK; }
int encoding_of(int code) { return code & SF_FORMAT_SUBMASK; }

bool is_pcm(int encoding) { return encoding >= SF_FORMAT_PCM_S8 && encoding <= SF_FORMAT_PCM_U8; }

bool is_lossy_encoding(int encoding) {
  return encoding == SF_FORMAT_VORBIS || encoding == SF_FORMAT_OPUS ||
         (encoding >= SF_FORMAT_MPEG_LAYER_I && encoding <= SF_FORMAT_MPEG_LAYER_III);
}

/// ADPCM and its kin. Written again, they would lose more, and be padded to whole blocks.
bool is_block_coded(int encoding) {
  return encoding >= SF_FORMAT_IMA_ADPCM && encoding <= SF_FORMAT_G723_40;
}

SF_FORMAT_INFO info_of(int code) {
  SF_FORMAT_INFO info{code, "", ""};
  const bool is_known = sf_command(nullptr, SFC_GET_FORMAT_INFO, &info, sizeof info) == 0;
  return is_known ? info : SF_FORMAT_INFO{code, "unknown", ""};
}

Container find_container(const std::string& path, int source) {
  if (path == "-") return containers.front();
  std::string ending = lower(std::filesystem::path(path).extension().string());
  if (ending.empty()) {  // such as /dev/null
    const int code =
        source == 0 || AudioFormat{.code = source}.is_wav() ? SF_FORMAT_WAV : container_of(source);
    if (code == SF_FORMAT_MPEG) return {"mp3", code, SF_FORMAT_MPEG_LAYER_III};
    return {{}, code, code == SF_FORMAT_OGG ? encoding_of(source) : 0};
  }
  ending.erase(0, 1);
  const std::size_t index = index_of(containers, ending);
  if (index < containers.size()) return containers[index];

  int count = 0;  // the rarer containers go by the endings that libsndfile gives them
  sf_command(nullptr, SFC_GET_FORMAT_MAJOR_COUNT, &count, sizeof count);
  int found = 0;
  for (int i = 0; i < count; ++i) {
    SF_FORMAT_INFO info{i, nullptr, nullptr};
    sf_command(nullptr, SFC_GET_FORMAT_MAJOR, &info, sizeof info);
    if (ending == info.extension && (found == 0 || info.format == container_of(source)))
      found = info.format;
  }
  if (found != 0) return {{}, found};
  std::vector<std::string_view> known = names_of(containers);
  known.resize(usual_containers);
  throw UsageError(fmt::format("cannot write {}: no audio format ends in {}{}", quote(path),
                               quote(ending), suggest(ending, known)));
}

/// The encodings to try, the most faithful first.
std::vector<int> encodings_for(const AudioFormat& source, SampleFormat requested) {
  constexpr std::array named{0, +SF_FORMAT_PCM_16, +SF_FORMAT_PCM_24, +SF_FORMAT_PCM_32,
                             +SF_FORMAT_FLOAT};
  if (requested != SampleFormat::same) return {named[static_cast<std::size_t>(requested)]};
  const int own = encoding_of(source.code);
  if (is_lossy_encoding(own)) return {SF_FORMAT_PCM_24, SF_FORMAT_PCM_16};
  if (is_block_coded(own)) return {SF_FORMAT_PCM_24, SF_FORMAT_PCM_16, own};
  if (source.code == 0 || source.is_float())
    return {own, SF_FORMAT_FLOAT, SF_FORMAT_PCM_32, SF_FORMAT_PCM_24, SF_FORMAT_PCM_16};
  if (source.integer_bits() == 8)
    return {own, SF_FORMAT_PCM_S8, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16};
  if (source.integer_bits() <= 16) return {own, SF_FORMAT_PCM_16};
  return {own, source.integer_bits() > 24 ? SF_FORMAT_PCM_32 : SF_FORMAT_PCM_24, SF_FORMAT_PCM_24,
          SF_FORMAT_PCM_16};
}

/// A plain WAV file past 4 GiB is corrupt, and libsndfile does not say so.
bool may_outgrow_wav(const AudioFormat& format) {
  const std::size_t bytes = format.channels * std::max<std::size_t>(format.bytes_per_sample(), 1);
  return !format.frames || static_cast<double>(*format.frames) * static_cast<double>(bytes) > 4.2e9;
}

/// libsndfile would find these out late, and leak or blame something else.
void check_codec(const std::string& path, const AudioFormat& format) {
  const auto need_rate = [&](bool fits, std::string_view rule) {
    if (!fits)
      throw FileError(fmt::format("cannot write {}: {}, and this is {} Hz; convert it with --rate",
                                  quote(path), rule, format.rate));
  };
  const auto is_among = [&](std::initializer_list<int> rates) {
    return std::ranges::count(rates, format.rate) > 0;
  };
  const int encoding = encoding_of(format.code);
  need_rate(format.container() != SF_FORMAT_FLAC || format.rate <= 65535 ||
                (format.rate % 10 == 0 && format.rate <= 655'350),
            "above 65535 Hz, FLAC takes only multiples of 10 Hz, up to 655350");
  need_rate(encoding != SF_FORMAT_VORBIS || format.rate <= 200'000, "Vorbis takes up to 200 kHz");
  need_rate(encoding != SF_FORMAT_OPUS || is_among({8000, 12000, 16000, 24000, 48000}),
            "Opus's rates are 8000, 12000, 16000, 24000, and 48000 Hz");
  if (encoding != SF_FORMAT_MPEG_LAYER_III) return;
  need_rate(is_among({8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000}),
            "MP3's rates are 8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, and 48000 Hz");
  if (format.channels > 2)
    throw FileError(fmt::format("cannot write {}: MP3 holds one or two channels, and these are {}",
                                quote(path), format.channels));
}

bool can_write(const AudioFormat& format) {
  const SF_INFO info{0, format.rate, static_cast<int>(format.channels), format.code, 0, 0};
  return sf_format_check(&info) != 0;
}

}  // namespace

std::string AudioFormat::describe() const {
  const std::string_view name = info_of(container_of(code)).name;
  const int encoding = encoding_of(code);
  return fmt::format("{}, {}", name.substr(0, name.find(" (")),
                     is_pcm(encoding) ? fmt::format("{}-bit", integer_bits())
                     : is_float() ? (encoding == SF_FORMAT_FLOAT ? "32-bit float" : "64-bit float")
                                  : std::string(info_of(encoding).name));
}

int AudioFormat::container() const { return container_of(code); }

bool AudioFormat::is_wav() const {
  return container() == SF_FORMAT_WAV || container() == SF_FORMAT_WAVEX ||
         container() == SF_FORMAT_RF64;
}

std::size_t AudioFormat::bytes_per_sample() const {
  const int encoding = encoding_of(code);
  if (is_float()) return encoding == SF_FORMAT_FLOAT ? 4 : 8;
  if (encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW) return 1;
  return is_pcm(encoding) ? static_cast<std::size_t>(integer_bits() / 8) : 0;
}

bool AudioFormat::is_packed() const {
  return is_wav() && (code & SF_FORMAT_ENDMASK) != SF_ENDIAN_BIG &&
         std::endian::native == std::endian::little &&
         (encoding_of(code) == SF_FORMAT_PCM_16 || encoding_of(code) == SF_FORMAT_PCM_24);
}

bool AudioFormat::is_lossy() const { return is_lossy_encoding(encoding_of(code)); }

bool AudioFormat::is_float() const {
  return encoding_of(code) == SF_FORMAT_FLOAT || encoding_of(code) == SF_FORMAT_DOUBLE;
}

int AudioFormat::integer_bits() const {
  if (is_float() || is_lossy_encoding(encoding_of(code))) return 0;
  switch (encoding_of(code)) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_DPCM_8:
      return 8;
    case SF_FORMAT_DWVW_12:
      return 12;
    case SF_FORMAT_ALAC_20:
      return 20;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_DWVW_24:
    case SF_FORMAT_ALAC_24:
      return 24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return 32;
    default:
      return 16;
  }
}

bool reduces_depth(const AudioFormat& from, const AudioFormat& to) {
  const int bits = from.is_float() ? 32 : from.integer_bits() == 0 ? 24 : from.integer_bits();
  return to.integer_bits() > 0 && to.integer_bits() < bits;
}

void set_compression(AudioFormat& format, std::optional<double> quality,
                     std::optional<double> kilobits) {
  if (!quality && !kilobits) return;
  if (!format.is_lossy())
    throw UsageError("only MP3, Ogg and Opus outputs take a quality or a bit rate");
  const int encoding = encoding_of(format.code);
  if (quality) {
    format.compression = std::min(1 - *quality / 10, 0.999);
    return;
  }
  if (encoding == SF_FORMAT_VORBIS) throw UsageError("Vorbis takes a quality, and no bit rate");
  const auto channels = static_cast<double>(format.channels);
  const auto [least, most] = encoding == SF_FORMAT_OPUS ? std::pair(6 * channels, 256 * channels)
                             : format.rate >= 32000
                                 ? std::pair(32.0, 320.0)
                                 : std::pair(8.0, format.rate >= 16000 ? 160.0 : 64.0);
  if (*kilobits < least || *kilobits > most)
    throw UsageError(fmt::format("this output takes {:g} to {:g} kbit/s", least, most));
  format.compression = (most - *kilobits) / (most - least);
  format.constant_bit_rate = encoding != SF_FORMAT_OPUS;
}

AudioFormat choose_format(const std::string& path, const AudioFormat& source,
                          SampleFormat requested) {
  const Container container = find_container(path, source.code);
  const int own = container_of(source.code);
  AudioFormat format = source;
  if (container.lossy_encoding != 0) {
    if (requested != SampleFormat::same) {
      throw UsageError(fmt::format(
          "cannot write {} in that sample format: it is a lossy file, and has none", quote(path)));
    }
    const bool keep_opus = container.code == own && encoding_of(source.code) == SF_FORMAT_OPUS;
    format.code = container.code | (keep_opus ? SF_FORMAT_OPUS : container.lossy_encoding);
    check_codec(path, format);
    return format;
  }

  const bool keep_form =
      container.code == SF_FORMAT_WAV && (own == SF_FORMAT_WAVEX || own == SF_FORMAT_RF64);
  for (const int encoding : encodings_for(source, requested)) {
    format.code = (keep_form ? own : container.code) | encoding;
    if (encoding == 0 || !can_write(format)) continue;
    check_codec(path, format);
    if (container.code == SF_FORMAT_WAV && may_outgrow_wav(format))
      format.code = SF_FORMAT_RF64 | encoding;
    if (can_write(format)) return format;
  }
  throw UsageError(fmt::format("cannot write {}: its container cannot hold {} channels of {}",
                               quote(path), format.channels,
                               format.describe().substr(format.describe().find(", ") + 2)));
}

}  // namespace tapegraph
