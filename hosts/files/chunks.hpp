// The chunks of WAV, RF64, W64, AIFF, CAF and AU files. libsndfile does the audio; it drops most of
// the rest.
#pragma once

#include <optional>
#include <vector>

#include "hosts/files/bytes.hpp"

namespace tapegraph {

struct Chunk {
  std::string id;
  std::string body;
};

struct ChunkFile {
  enum class Kind : std::uint8_t { wav, big_endian_wav, aiff, w64, caf, au };

  Kind kind = Kind::wav;
  std::vector<Chunk> chunks;  // all but the audio's
  std::uint64_t size = 0;     // of the file, as its header has it
  std::uint64_t audio_start = 0;
  std::uint64_t audio_size = 0;
  std::uint64_t end = audio_start + audio_size;  // of the last chunk that was found

  /// Nothing for another kind of file. With `front_only` it stops at the audio's start.
  static std::optional<ChunkFile> read(const ReadAt& read, bool front_only = false);

  /// Its writer could not go back to give the audio's size.
  [[nodiscard]] bool is_unsized() const;
  [[nodiscard]] bool promises_more_than(std::uint64_t file_size) const;
  /// An item of one of its lists has a size that, read with a sign, could lead back. libsndfile
  /// would then go round for ever.
  [[nodiscard]] bool has_circular_list() const;
  [[nodiscard]] std::string_view layout() const;
  /// Of a WAV or a W64: 1 is integers and 3 floats. It looks inside an extensible format.
  [[nodiscard]] std::uint64_t format_tag() const;
};

constexpr std::uint64_t extensible_format = 0xFFFE;

/// The body of the first chunk with that id, or nothing.
std::string_view body_of(const std::vector<Chunk>& chunks, std::string_view id);

/// The chunks within a WAV's lists of one kind.
std::vector<Chunk> lists_of(const std::vector<Chunk>& chunks, std::string_view kind);

/// With its id, its size and its padding.
std::string bytes_of(const Chunk& chunk, Order order = Order::little);

// These change a head, which is all of a WAV or an AIFF up to its first sample.

void insert_chunks(std::string& head, const std::vector<Chunk>& chunks);
/// If it has a place for one.
void set_channel_mask(std::string& head, std::uint32_t mask);
/// For a WAV in a pipe, whose header cannot be mended afterwards.
void promise_frames(std::string& head, std::optional<std::uint64_t> frames);

}  // namespace tapegraph
