// All that a file holds beside its samples. Within one kind of file it is copied as it is; between
// kinds, tags, speakers, the time stamp, cues and loops are translated.
#pragma once

#include "hosts/files/audio_format.hpp"
#include "hosts/files/markers.hpp"
#include "hosts/files/tags.hpp"

struct sf_private_tag;

namespace tapegraph {

class Metadata {
 public:
  Metadata() = default;
  /// `bytes` is null for a pipe. `layout` serves if the file has no chunks.
  Metadata(sf_private_tag* file, const AudioFormat& format, const ReadAt& read,
           platform::File* bytes, std::string layout);
  /// `extras` are the names of all that ffmpeg saw.
  void fill_gaps_from(const Metadata& other, const std::set<std::string>& extras);
  /// A name for each thing in it that a user would miss.
  [[nodiscard]] std::set<std::string> contents() const;

  [[nodiscard]] std::optional<std::uint32_t> mask() const { return mask_; }
  /// Whether a WAV needs a channel mask to say this.
  [[nodiscard]] bool needs_mask() const;
  /// For an output with other channels than the input, or with another rate.
  void convert(const AudioFormat& from, const AudioFormat& to);

  /// What libsndfile can write. Before the first sample.
  void give_to(sf_private_tag* file, const AudioFormat& format) const;
  /// Adds the rest to the header of a WAV, RF64, AIFF, CAF, FLAC or MP3.
  void add_to(std::string& head, const AudioFormat& format) const;
  /// Adds the rest to a finished Ogg file. Returns whether that worked.
  [[nodiscard]] bool add_to_ogg(platform::File& ogg) const {
    return !has_rare_tags() || tags_.save_to_ogg(ogg);
  }

 private:
  void take_tag(std::string_view name, std::string_view text);
  void take_chunks(ChunkFile file);
  void take_flac_blocks(const ReadAt& read);
  void add_to_flac(std::string& head, std::size_t channels) const;
  [[nodiscard]] std::vector<Chunk> chunks_for(ChunkFile::Kind kind, int rate) const;
  [[nodiscard]] bool has_rare_tags() const;

  Tags tags_;
  std::optional<std::uint32_t> mask_;
  std::string layout_;                       // as CAF and AIFF have it, if no mask can give it
  std::optional<std::uint64_t> time_stamp_;  // frames since midnight
  Markers markers_;
  std::optional<ChunkFile::Kind> kind_;
  std::vector<Chunk> chunks_;
  std::vector<std::pair<int, std::string>> flac_blocks_;  // cue sheets, and those of applications
};

}  // namespace tapegraph
