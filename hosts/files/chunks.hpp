// The chunks of WAV, RF64 and AIFF files. libsndfile does the audio; it drops most of the rest.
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
  Order order = Order::little;  // big for AIFF
  std::vector<Chunk> chunks;    // all but the audio's
  std::uint64_t size = 0;       // of the file, as its header has it
  std::uint64_t audio_start = 0;
  std::uint64_t audio_size = 0;

  /// Nothing for another kind of file. With `front_only` it reads no further than the audio's
  /// start.
  static std::optional<ChunkFile> read(const ReadAt& read, bool front_only = false);
};

/// The body of the first chunk with that id, or nothing.
std::string_view body_of(const std::vector<Chunk>& chunks, std::string_view id);

/// The chunks within a WAV's lists of one kind.
std::vector<Chunk> lists_of(const std::vector<Chunk>& chunks, std::string_view kind);

/// With its id, its size and its padding.
std::string bytes_of(const Chunk& chunk, Order order = Order::little);

/// Where the chunk starts, or the head's size. `head` is all of a file up to its first sample.
std::size_t find_chunk(std::string_view head, std::string_view id);

// These change the head.

void insert_chunks(std::string& head, const std::vector<Chunk>& chunks);
/// In an RF64 file, makes each size even. libsndfile does not step over the byte after an odd one.
void count_padding(std::string& head);
/// If it has a place for one.
void set_channel_mask(std::string& head, std::uint32_t mask);
/// For a WAV in a pipe, whose header cannot be mended afterwards.
void promise_frames(std::string& head, std::optional<std::uint64_t> frames);

}  // namespace tapegraph
