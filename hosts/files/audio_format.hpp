// Which container and sample format a file gets.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace tapegraph {

enum class SampleFormat : std::uint8_t { same, pcm16, pcm24, pcm32, float32 };

inline constexpr std::array<std::string_view, 5> sample_format_names{"same", "pcm16", "pcm24",
                                                                     "pcm32", "float"};

struct AudioFormat {
  int rate = 48000;
  std::size_t channels = 2;
  int code = 0;  // libsndfile's container and encoding; 0 for audio that came from no file
  std::optional<std::uint64_t> frames{};  // if known
  std::optional<double> compression{};    // of a lossy file, from 0 to 1, as libsndfile takes it
  bool constant_bit_rate = false;

  /// "FLAC, 16-bit".
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] int container() const;
  /// In any of its forms, RF64 included.
  [[nodiscard]] bool is_wav() const;
  /// 0 if the samples are compressed.
  [[nodiscard]] std::size_t bytes_per_sample() const;
  /// Whether packed_samples.hpp can convert them.
  [[nodiscard]] bool is_packed() const;
  /// The bits of each whole-number sample; 0 if samples are handed over as floats.
  [[nodiscard]] int integer_bits() const;
  [[nodiscard]] bool is_lossy() const;
  /// Whether it can hold samples past full scale.
  [[nodiscard]] bool is_float() const;
};

/// The container that the ending of `path` names, with the encoding of `source` if it can hold that
/// and else the nearest. Throws `UsageError` or `FileError` if what is asked for cannot be had.
AudioFormat choose_format(const std::string& path, const AudioFormat& source,
                          SampleFormat requested);

/// `quality` is from 0 to 10, and `kilobits` are for a second. Throws `UsageError` if the format
/// has no such thing.
void set_compression(AudioFormat& format, std::optional<double> quality,
                     std::optional<double> kilobits);

/// The frames of one stream after the other, if both lengths are known.
inline std::optional<std::uint64_t> joined_length(const AudioFormat& a, const AudioFormat& b) {
  return a.frames && b.frames ? std::optional(*a.frames + *b.frames) : std::nullopt;
}

/// Whether the samples lose bits on the way, and so need dither.
bool reduces_depth(const AudioFormat& from, const AudioFormat& to);

}  // namespace tapegraph
